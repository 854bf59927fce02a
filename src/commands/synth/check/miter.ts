// Decides whether pairs of signals are equal: by their structure, by random simulation, and then by ABC's SAT sweeping
// (Mishchenko et al., "Improvements to Combinational Equivalence Checking"). Its budgets count conflicts, not seconds.

import { Random } from '../../../support/random.js';
import type { Flow } from '../flow.js';
import { runScript } from '../yosys.js';
import { AIG_FALSE, type Aig, type AigLiteral } from './aig.js';

const SIMULATED_WORDS = 32;
const SWEEP_CONFLICTS = 1000;
const FINAL_CONFLICTS = 100_000;

/** Yosys starts ABC only for some logic. The script leaves that aside while it works on the miter. */
const PLACEHOLDER = 'module placeholder(input a, b, output y); assign y = a & b; endmodule\n';

export interface SignalPair {
  readonly name: string;
  readonly literals: readonly [AigLiteral, AigLiteral];
}

export interface MiterVerdict {
  /** A pair that some vector tells apart. */
  readonly different?: SignalPair;
  /** The pairs that are neither proved nor refuted. */
  readonly open: readonly SignalPair[];
}

/** Without `prove`, it stops after the simulation. */
export async function decideMiter(
  flow: Flow,
  aig: Aig,
  all: readonly SignalPair[],
  prove: boolean,
): Promise<MiterVerdict> {
  const pairs = all.filter(({ literals: [a, b] }) => a !== b);
  const differentUnder = (wordOf: (input: number) => number): SignalPair | undefined => {
    const valueOf = aig.simulate(wordOf);
    return pairs.find(({ literals: [a, b] }) => valueOf(a) !== valueOf(b));
  };
  const random = new Random(1);
  for (let word = 0; word < SIMULATED_WORDS && pairs.length > 0; word++) {
    const different = differentUnder(() => random.word());
    if (different) return { different, open: [] };
  }
  if (!prove || pairs.length === 0) return { open: pairs };

  const { outputs } = await runScript(flow.yosys, {
    signal: flow.signal,
    files: {
      'placeholder.v': PLACEHOLDER,
      'miter.aig': aig.toAiger(pairs.map(({ literals: [a, b] }) => aig.choose(a, b ^ 1, b))),
    },
    commands: (folder) => [
      `read_verilog ${folder}/placeholder.v`,
      'simplemap',
      `abc -script +${abcScript(folder).join(';').replaceAll(' ', ',')}`,
    ],
    writers: [],
    results: ['swept.aig', 'status'],
  });
  const [swept, status] = outputs.map((bytes) => bytes.toString('latin1'));
  if (status.startsWith('snl_UNSAT')) return { open: [] };
  // A counterexample counts only if it is one here too.
  const vector = /^snl_SAT.*\n\s*([01]+)/.exec(status)?.[1];
  const different = vector ? differentUnder((input) => -Number(vector[input])) : undefined;
  const differences = swept.split('\n', pairs.length + 1).slice(1);
  return { different, open: pairs.filter((_, index) => differences[index] !== String(AIG_FALSE)) };
}

function abcScript(folder: string): string[] {
  return [
    `write_blif ${folder}/placeholder.blif`,
    `&r ${folder}/miter.aig`,
    `&fraig -x -C ${SWEEP_CONFLICTS}`,
    `&w ${folder}/swept.aig`,
    '&put',
    'orpos',
    `dsat -C ${FINAL_CONFLICTS}`,
    `write_status ${folder}/status`,
    `read_blif ${folder}/placeholder.blif`,
    'strash',
    'map',
  ];
}
