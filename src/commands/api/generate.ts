import * as block from '../generate/generate.js';
import type { Shape } from '../generate/shape.js';
import { checked, type Page, type PageOption } from './options.js';
import { pageOf } from './page.js';

/** The flags of `mulsmith generate`, by the same names. Times are in ns and capacitances in fF. */
export interface GenerateOptions extends block.GenerationOptions, PageOption {}

export interface GenerateResult extends block.Generated, Page {}

/** One checked multiplier or multiply-add of library cells. */
export async function generate(shape: Shape, options: GenerateOptions = {}): Promise<GenerateResult> {
  const { generated, ...details } = await block.generateInDetail(shape, checked(options));
  const { report } = generated;
  return {
    ...generated,
    ...(await pageOf(options, `The module ${report.multipliers[0].module}`, { ...details, report })),
  };
}
