import type { ExportOption, WithProof } from '../../pass/export-proof/folder.js';
import { exportBlockProof } from '../generate/exported-proof.js';
import { pipelineOf } from '../generate/pipeline-options.js';
import * as block from '../generate/generate.js';
import type { Shape } from '../generate/shape.js';
import { watchStages } from '../../support/stages.js';
import { checked, type Page, type PageOption } from './options.js';
import { pageOf } from './page.js';

/** The flags of `mulsmith generate`, by the same names. Times are in ns and capacitances in fF. */
export interface GenerateOptions extends block.GenerationOptions, PageOption, ExportOption {}

export interface GenerateResult extends block.Generated, Page, WithProof {}

/** One checked multiplier or multiply-add of library cells. */
export async function generate(shape: Shape, options: GenerateOptions = {}): Promise<GenerateResult> {
  const { generated, ...details } = await watchStages('generate', options, () =>
    block.generateInDetail(shape, checked(options)),
  );
  const { report } = generated;
  const [{ module }] = report.multipliers;
  const [built] = details.replacements;
  return {
    ...generated,
    ...(options.exportProof && {
      proof: exportBlockProof(module, shape, pipelineOf(options), built, details.technology.library),
    }),
    ...(await pageOf(options, `The module ${module}`, { ...details, report })),
  };
}
