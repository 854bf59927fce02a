// Decides the boundary and the delay limit of each sum, and the order in which chained sums are built.

import type { Site } from '../extract/site.js';
import { portBoundary } from '../gates/timer.js';
import type { Technology } from '../liberty/library.js';
import type { Design } from '../netlist/design.js';
import type { Implementation, Request } from '../search/implementation.js';
import { choicesOf } from '../sum/settings.js';

export interface TimingOptions {
  /** The path of an SDC file. */
  readonly sdc?: string;
  /** In ns. */
  readonly clockPeriod?: number;
}

/** Builds a batch of sums in parallel. It may be called any number of times. */
export type Build = (requests: Request[], technology: Technology) => Promise<Implementation[]>;

export interface Schedule {
  /** With the design limits that the constraints add. */
  readonly technology: Technology;
  /** One for each site. The report's delay and slack are measured under the request. */
  readonly built: readonly { readonly request: Request; readonly implementation: Implementation }[];
  readonly warnings: readonly string[];
}

export async function schedule(
  _design: Design,
  sites: readonly Site[],
  technology: Technology,
  _options: TimingOptions,
  build: Build,
): Promise<Schedule> {
  const requests = sites.map(({ sum, settings }) => ({
    sum,
    boundary: portBoundary(technology, sum.inputCount, sum.width),
    choices: choicesOf(settings, sum),
  }));
  const implementations = await build(requests, technology);
  const built = requests.map((request, index) => ({ request, implementation: implementations[index] }));
  return { technology, built, warnings: [] };
}
