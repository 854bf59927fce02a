// Real gates around the sums for the command inside Yosys, which does not get to see the finished netlist. A second
// Yosys maps a copy of the design as the script or flow is expected to.

import { readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import type { Goal } from '../../arithmetic/sum/choices.js';
import { loadTechnology } from '../../formats/liberty/technology.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import type { PassOptions } from '../map.js';
import type { AttemptOptions, Surrounded } from '../schedule.js';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/files.js';
import type { StagedDesign } from '../../yosys/flow.js';
import { ROUGH_ABC_SCRIPT } from '../../yosys/lowering/abc.js';
import type { LowerOptions } from '../../yosys/lowering/lower.js';
import { findYosys } from '../../yosys/yosys.js';
import { keyOfSite } from './earlier-sums.js';
import { LOWERINGS } from './lowerings.js';
import { mapSurroundings } from './surroundings.js';

/** How the logic outside the sums will be mapped. The paths are those of files. */
export interface OtherLogicOptions {
  /** By default `balanced`, or outside a flow the goal. With `estimated` it is not mapped. */
  readonly otherLogic?: Goal | 'estimated';
  readonly abcScript?: string;
  readonly carries?: LowerOptions['carries'];
  readonly adderMap?: string;
  readonly yosys?: string;
}

/** What `synth` has done before the pass, and a script may have yet to do. */
const COARSE = ['synth -noalumacc -noshare -run coarse:fine'];

/** Closure evens out what a careful mapping would have gained or lost, so before it a rough one will do. */
export function surroundInYosys(
  source: StagedDesign,
  options: PassOptions & OtherLogicOptions,
  warn: (warning: string) => void,
  isClosedLater = false,
): AttemptOptions['surround'] {
  const { otherLogic = options.inFlow ? undefined : options.goal, abcScript, adderMap, carries } = options;
  if (otherLogic === 'estimated') return undefined;
  const isRough = isClosedLater && [abcScript, adderMap, otherLogic].every((given) => given === undefined);
  const lowering: LowerOptions = isRough
    ? { abcScript: ROUGH_ABC_SCRIPT, carries }
    : {
        abcScript:
          abcScript === undefined
            ? LOWERINGS[otherLogic ?? 'balanced'][0].abcScript
            : readText(abcScript, 'ABC script'),
        adderMap: adderMap === undefined ? undefined : readText(adderMap, 'techmap file'),
        carries,
        first: COARSE,
      };
  const known = new Map<string, Promise<Surrounded>>();
  return (given) => {
    const map = async (): Promise<Surrounded> => {
      const flow = {
        yosys: findYosys(options.yosys ?? callingYosys()),
        technology: loadTechnology(options).technology,
      };
      try {
        const { constraints } = loadConstraints(options, source.design, flow.technology.library);
        return await mapSurroundings(flow, source, given, lowering, constraints);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const [problem] = error.message.split('\n');
        warn(`the logic around the sums is estimated, since it could not be mapped: ${problem}`);
        return given;
      }
    };
    const key = given.sites.map(keyOfSite).join();
    return known.get(key) ?? known.set(key, map()).get(key)!;
  };
}

/** Only the Yosys that wrote the design is sure to know all its cells. */
export function callingYosys(): string | undefined {
  try {
    const program = readlinkSync(`/proc/${process.ppid}/exe`);
    return /^yosys/.test(basename(program)) ? program : undefined;
  } catch {
    return undefined;
  }
}
