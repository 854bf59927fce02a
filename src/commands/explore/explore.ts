import { availableParallelism } from 'node:os';
import type { HostOptions } from '../../datapath/extract.js';
import type { PipelineOptions } from '../generate/pipeline-options.js';
import type { Shape } from '../generate/shape.js';
import type { Technology } from '../../formats/liberty/library.js';
import { loadTechnology } from '../../formats/liberty/technology.js';
import type { Design } from '../../design/design.js';
import { judgeSlack } from '../../pass/assess.js';
import type { PassOptions } from '../../pass/map.js';
import { createReport } from '../../pass/report/report.js';
import { oneOf, settingsOf, wholeNumber } from '../../arithmetic/sum/settings.js';
import { columnsOf } from '../../arithmetic/sum/sum.js';
import { InputError } from '../../support/errors.js';
import { powerOfCell } from '../../timing/power/energy.js';
import { findYosys } from '../../yosys/yosys.js';
import { COMPARISONS, DEFAULT_LIMITS, MAX_LIMITS, type ComparedPart } from './comparisons.js';
import { EXPLORATION_VERSION, type Exploration, type ReferenceFlow } from './exploration.js';
import { pointsOf } from './front.js';
import { comparisonTrials, goalTrials, limitTrials } from './plan.js';
import { referencesFor } from './reference.js';
import { designTarget, shapeTarget, type TriedSettings } from './targets.js';

/** The flags of `mulsmith explore`, by the same names. Times are in ns and capacitances in fF. */
export interface ExplorationOptions extends Omit<PassOptions, keyof HostOptions>, PipelineOptions {
  /** How many delay limits to try between the fastest and the smallest. By default 8. */
  readonly limits?: number;
  /** Adds a point for each name of these parts. */
  readonly compare?: readonly ComparedPart[];
  /** Also run plain Yosys, for scale. Pipelines have no such reference. */
  readonly reference?: boolean;
  /** A program, or `embedded`. By default `yosys` on PATH, else the embedded one. */
  readonly yosys?: string;
}

export interface Explored {
  readonly exploration: Exploration;
  /** By point. */
  readonly trials: readonly TriedSettings[];
  readonly technology: Technology;
}

/** The front in delay, area and energy of a shape, or of a design's multipliers. Every point is checked as `map` checks it. */
export async function exploreInDetail(subject: Shape | Design, options: ExplorationOptions): Promise<Explored> {
  const base = settingsOf(options);
  const limits = wholeNumber(0, MAX_LIMITS)(`${options.limits ?? DEFAULT_LIMITS}`, 'limits');
  const compare = new Set(options.compare?.map((name) => oneOf(COMPARISONS)(name, 'compare')));
  if (base.approximate) compare.add('approximate');
  const { technology, warnings } = loadTechnology(options);
  const isAsked = options.energy || base.activity !== undefined || base.goal === 'power' || compare.has('approximate');
  const lack = isAsked ? undefined : lackOfEnergy(technology);
  const shared = {
    ...options,
    strict: false,
    jobs: options.jobs ?? availableParallelism(),
    energy: lack === undefined,
  };
  const target = 'modules' in subject ? designTarget(subject, shared) : await shapeTarget(subject, technology, shared);

  const goals = await target.run(goalTrials(base, shared.energy));
  if (options.strict) for (const { figures } of goals[0].blocks) judgeSlack(figures.slackNs, options, {});
  const delays = goals.map(({ blocks }) => blocks[0].delay);
  const columns = Math.max(0, ...goals[0].blocks.flatMap(({ request }) => request.sum.terms.map(columnsOf)));
  const others = await target.run([
    ...limitTrials(base, Math.min(...delays), Math.max(...delays), limits, shared.energy),
    ...comparisonTrials(base, [...compare], columns),
  ]);
  const found = pointsOf([...goals, ...others], base);

  const notices = new Set([...warnings, ...goals[0].warnings]);
  if (lack !== undefined) notices.add(`Energy is not shown: ${lack}`);
  for (const { trial, point } of found) {
    const flags = point.flags.join(' ');
    for (const warning of trial.warnings) if (!notices.has(warning)) notices.add(`With ${flags}: ${warning}`);
  }
  const references = options.reference ? await findReferences(goals[0], technology, options, notices) : [];
  const { creator, conditions } = createReport(technology, [], []);
  const { subject: name, command } = target;
  return {
    exploration: {
      version: EXPLORATION_VERSION,
      creator,
      conditions,
      subject: name,
      command,
      points: found.map(({ point }) => point),
      references,
      warnings: [...notices],
    },
    trials: found.map(({ trial }) => trial),
    technology,
  };
}

/** Why the library gives no energy, if it does not. Delay and area are worth having without it. */
function lackOfEnergy(technology: Technology): string | undefined {
  try {
    for (const { name } of technology.usable) powerOfCell(name, technology);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.problem;
    throw error;
  }
}

/** The front is worth having even where Yosys fails, unless the user named that Yosys. */
async function findReferences(
  { blocks }: TriedSettings,
  technology: Technology,
  { yosys }: ExplorationOptions,
  warnings: Set<string>,
): Promise<ReferenceFlow[]> {
  if (blocks[0].pipelined) return [];
  try {
    return await referencesFor(
      blocks.map(({ request }) => request),
      technology,
      findYosys(yosys),
    );
  } catch (error) {
    if (!(error instanceof InputError) || yosys !== undefined) throw error;
    warnings.add(`Plain Yosys is not shown: ${error.problem}`);
    return [];
  }
}
