import type { Exploration } from '../explore/exploration.js';
import * as front from '../explore/explore.js';
import type { Shape } from '../generate/shape.js';
import { watchStages } from '../../support/stages.js';
import { yosysDesignOf, type Design } from './design.js';
import { checked, type Page, type PageOption } from './options.js';

/** The flags of `mulsmith explore`, by the same names. Times are in ns and capacitances in fF. */
export interface ExploreOptions extends front.ExplorationOptions, PageOption {}

export interface ExploreResult extends Exploration, Page {}

/** The front in delay, area and energy of a shape, or of a design's multipliers. Every point is checked as `mapDesign` checks it. */
export async function explore(subject: Shape | Design, options: ExploreOptions = {}): Promise<ExploreResult> {
  const { html, reference = html } = checked(options);
  const explored = await watchStages('explore', options, () =>
    front.exploreInDetail('a' in subject ? subject : yosysDesignOf(subject), {
      ...options,
      reference,
    }),
  );
  if (!html) return explored.exploration;
  const { explorePage } = await import('../html/explore-page.js');
  return { ...explored.exploration, html: explorePage(explored) };
}
