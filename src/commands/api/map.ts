import type { HostOptions } from '../../datapath/extract.js';
import type { AttemptOptions } from '../../pass/schedule.js';
import type { Design as Netlist } from '../../design/design.js';
import * as pass from '../../pass/map.js';
import { yosysDesignOf, type Design } from './design.js';
import { checked, type Page, type PageOption } from './options.js';
import { pageOf } from './page.js';

/** The flags of `mulsmith map`, by the same names. Times are in ns and capacitances in fF. */
export interface MapOptions extends Omit<pass.PassOptions, keyof (HostOptions & AttemptOptions)>, PageOption {}

export interface MapResult extends Pick<pass.PassResult, 'json' | 'report' | 'certificate'>, Page {}

/** Replaces the multipliers of a design by checked library cells. It leaves `design` as it is. */
export async function mapDesign(design: Design, options: MapOptions = {}): Promise<MapResult> {
  const { json, report, certificate, html } = await mapNetlist(yosysDesignOf(design), options);
  return { json, report, certificate, html };
}

/** With the selection and the edits that the command inside Yosys needs. */
export async function mapNetlist(
  netlist: Netlist,
  options: pass.PassOptions & PageOption,
): Promise<pass.PassResult & Page> {
  const result = await pass.replaceMultipliers(netlist, checked(options));
  return { ...result, ...(await pageOf(options, `The multipliers of ${netlist.file}`, result)) };
}
