// Decides whether pairs of signals are equal: by their structure, by random simulation, and then by ABC's SAT sweeping
// (Mishchenko et al., "Improvements to Combinational Equivalence Checking"). Its budgets count conflicts, not seconds.

import { Random } from '../../support/random.js';
import { AIG_FALSE, type Aig, type AigLiteral } from './aig.js';

const SIMULATED_WORDS = 32;
/** Most of a mapping is local. A higher budget is mostly spent on telling apart signals that are seldom true. */
const LOCAL_SWEEP = '&fraig -x -C 10';
/** Four sweeps of what is left, from 4 to 2,048 conflicts a node, and then the solver alone. */
const DEEP_SWEEPS = 'iprove -r -N 4 -C 1000 -F 4 -M 100000';

export interface AbcJob {
  /** Written into the folder that `commands` is told of. */
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly commands: (folder: string) => readonly string[];
  /** Files that the commands leave in the folder. */
  readonly results: readonly string[];
}

/** Gives the job's `results`. */
export type RunAbc = (job: AbcJob) => Promise<Buffer[]>;

export interface SignalPair {
  readonly name: string;
  readonly literals: readonly [AigLiteral, AigLiteral];
}

export interface MiterVerdict {
  /** The pairs that are not proved equal. */
  readonly open: readonly SignalPair[];
  /** Whether some vector tells one of them apart. */
  readonly differs: boolean;
}

/** Without `runAbc`, it stops after the simulation. */
export async function decideMiter(aig: Aig, pairs: readonly SignalPair[], runAbc?: RunAbc): Promise<MiterVerdict> {
  const random = new Random(1);
  for (let word = 0; word < SIMULATED_WORDS && pairs.length > 0; word++) {
    const valueOf = aig.simulate(() => random.word());
    const different = pairs.find(({ literals: [a, b] }) => valueOf(a) !== valueOf(b));
    if (different) return { open: [different], differs: true };
  }
  if (!runAbc || pairs.length === 0) return { open: pairs, differs: false };

  const outputs = await runAbc({
    files: { 'miter.aig': aig.toAiger(pairs.map(({ literals: [a, b] }) => aig.choose(a, b ^ 1, b))) },
    commands: (folder) => [
      `&r ${folder}/miter.aig`,
      LOCAL_SWEEP,
      `&w ${folder}/swept.aig`,
      '&put',
      'orpos',
      DEEP_SWEEPS,
      `write_status ${folder}/status`,
    ],
    results: ['swept.aig', 'status'],
  });
  const [swept, status] = outputs.map((bytes) => bytes.toString('latin1'));
  if (status.startsWith('snl_UNSAT')) return { open: [], differs: false };
  const differences = swept.split('\n', pairs.length + 1).slice(1);
  const open = pairs.filter((_, index) => differences[index] !== String(AIG_FALSE));
  return { open, differs: status.startsWith('snl_SAT') };
}
