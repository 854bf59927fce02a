// The two things that can be explored. Each tries settings by the very code of the command that reproduces them.
import type { Boundary } from '../../timing/boundary.js';
import { timeNetlist } from '../../timing/block.js';
import { BlockBuilder, type BlockRequest } from '../generate/blocks.js';
import { describeUnusedFaithful, requestOf, type GenerationOptions } from '../generate/generate.js';
import { pipelineOf } from '../generate/pipeline-options.js';
import { workloadOf } from '../generate/workload.js';
import { sumOf, type Shape } from '../generate/shape.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Design } from '../../design/design.js';
import { replaceMultipliers, type PassOptions } from '../../pass/map.js';
import type { Figures } from '../../pass/report/report.js';
import { describeShape } from '../../pass/report/shape.js';
import type { SearchOptions } from '../../mapping/search/implementation.js';
import { SETTING_NAMES, type Settings } from '../../arithmetic/sum/settings.js';
import { InputError } from '../../support/errors.js';
import { flagsOf, shapeFlags } from './command-line.js';

/** A block in a design has its surroundings there, besides those that it was built for. */
export interface Placed extends BlockRequest {
  readonly boundary?: Boundary;
}

export interface Measured extends Placed {
  readonly figures: Figures;
  /** What `--max-delay` limits: the path through the block and its surroundings, or the clock period. */
  readonly delay: number;
}

export interface TriedSettings {
  readonly settings: Settings;
  /** The slowest first. */
  readonly blocks: readonly Measured[];
  readonly warnings: readonly string[];
}

export interface Target {
  readonly subject: string;
  readonly command: readonly string[];
  run(settings: readonly Settings[]): Promise<TriedSettings[]>;
}

const SHARED_FLAGS = [
  'clockPeriod',
  'effort',
  'energy',
  'activity',
  'liberty',
  'corner',
  'platform',
  'dontUse',
  'dontUseFile',
  'presetDontUse',
  'allow',
  'driver',
  'load',
  'wireCap',
  'lef',
] as const;
const NO_SETTINGS: Settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, undefined]));

export async function shapeTarget(
  shape: Shape,
  technology: Technology,
  options: GenerationOptions & SearchOptions,
): Promise<Target> {
  if (options.sdc !== undefined) {
    throw new InputError(
      'stray-flag',
      '--sdc is for a netlist, and this explores a shape.',
      'Drop the one or the other.',
    );
  }
  const { workload, warnings: unmatched } = await workloadOf(shape, options);
  const builder = new BlockBuilder(technology, pipelineOf(options), { ...options, workload });
  const registers = flagsOf(options, ['pipeline', 'registerInputs', 'registerOutputs', 'enable', 'reset']);
  return {
    subject: describeShape(sumOf(shape)),
    command: ['generate', ...shapeFlags(shape), ...registers, ...flagsOf(options, SHARED_FLAGS)],
    async run(settings) {
      const requests = settings.map((each) => requestOf(shape, { ...options, ...NO_SETTINGS, ...each }, technology));
      return (await builder.draft(requests)).map((draft, index) => {
        const { warnings, figures } = builder.check(draft);
        return {
          settings: settings[index],
          blocks: [{ ...draft, figures, delay: figures.delayNs }],
          warnings: [...unmatched, ...describeUnusedFaithful(shape, options), ...warnings],
        };
      });
    },
  };
}

export function designTarget(design: Design, options: PassOptions): Target {
  const minBits = options.minBits || undefined;
  const flags = flagsOf({ ...options, minBits }, ['sdc', 'clockMargin', 'minBits', 'fuse', ...SHARED_FLAGS]);
  return {
    subject: design.file,
    command: ['map', design.file, ...flags],
    async run(settings) {
      const trials: TriedSettings[] = [];
      for (const each of settings) {
        const onProgress = (done: number, total: number) =>
          options.onProgress?.(trials.length + done / (total || 1), settings.length);
        const { replacements, report, technology } = await replaceMultipliers(design, {
          ...options,
          ...NO_SETTINGS,
          ...each,
          onProgress,
        });
        if (replacements.length === 0)
          throw nothingToExplore(
            design,
            report.multipliers.find((entry) => entry.status === 'skipped'),
          );
        const blocks = replacements.map(({ request, implementation, boundary, entry }) => {
          const { delay } = timeNetlist(implementation.netlist, technology, boundary);
          return { request, implementation, boundary, figures: entry, delay };
        });
        trials.push({ settings: each, blocks: blocks.sort((a, b) => b.delay - a.delay), warnings: report.warnings });
      }
      return trials;
    },
  };
}

function nothingToExplore({ file }: Design, skipped?: { reason: string }): InputError {
  const problem = skipped
    ? `every multiplier is left alone, the first because: ${skipped.reason}`
    : 'the netlist has no multipliers.';
  const remedy = 'Give a netlist from before Yosys maps its multipliers, or explore a shape with --width.';
  return new InputError('nothing-to-explore', problem, remedy, { file });
}
