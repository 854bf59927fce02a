import type { HostOptions } from '../../datapath/extract.js';
import type { AttemptOptions } from '../../pass/schedule.js';
import type { Design as Netlist } from '../../design/design.js';
import { exportDesignProof } from '../../pass/export-proof/design-proof.js';
import type { ExportOption, WithProof } from '../../pass/export-proof/folder.js';
import * as pass from '../../pass/map.js';
import { watchStages } from '../../support/stages.js';
import { yosysDesignOf, type Design } from './design.js';
import { checked, type Page, type PageOption } from './options.js';
import { pageOf } from './page.js';

/** The flags of `mulsmith map`, by the same names. Times are in ns and capacitances in fF. */
export interface MapOptions
  extends Omit<pass.PassOptions, keyof (HostOptions & AttemptOptions)>, PageOption, ExportOption {}

export interface MapResult extends Pick<pass.PassResult, 'json' | 'report' | 'certificate'>, Page, WithProof {}

/** Replaces the multipliers of a design by checked library cells. It leaves `design` as it is. */
export async function mapDesign(design: Design, options: MapOptions = {}): Promise<MapResult> {
  const { json, report, certificate, html, proof } = await mapNetlist(yosysDesignOf(design), options);
  return { json, report, certificate, html, ...(proof && { proof }) };
}

/** With the selection and the edits that the command inside Yosys needs. */
export async function mapNetlist(
  netlist: Netlist,
  options: pass.PassOptions & PageOption & ExportOption,
): Promise<pass.PassResult & Page & WithProof> {
  const result = await watchStages('map', options, () => pass.replaceMultipliers(netlist, checked(options)));
  const proof = options.exportProof ? exportDesignProof(netlist.copy().apply(result.edits), result) : undefined;
  return { ...result, proof, ...(await pageOf(options, `The multipliers of ${netlist.file}`, result)) };
}
