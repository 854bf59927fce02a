// Decides whether pairs of signals are equal: by their structure, by random simulation, and then by ABC's SAT sweeping
// (Mishchenko et al., "Improvements to Combinational Equivalence Checking"). Its budgets count conflicts, not seconds.

import { Random } from '../../support/random.js';
import { AIG_FALSE, type Aig, type AigLiteral } from './aig.js';
import { distinctParts, type MiterPart } from './parts.js';

const SIMULATED_WORDS = 32;
/** ABC gets about this many nodes at a time, so that its time and its budget grow in step with the design. */
const BATCH_NODES = 20_000;
/** Most of a mapping is local. A much higher budget is mostly spent on telling apart signals that are seldom true. */
const LOCAL_SWEEP = '&fraig -x -C 100';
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
export async function decideMiter(
  aig: Aig,
  pairs: readonly SignalPair[],
  runAbc?: RunAbc,
  batchNodes = BATCH_NODES,
): Promise<MiterVerdict> {
  const differences = pairs.map(({ literals: [a, b] }) => aig.choose(a, b ^ 1, b));
  const parts = distinctParts(aig, differences);
  const pairsAt = (indices: readonly number[]): SignalPair[] =>
    indices.toSorted((a, b) => a - b).map((at) => pairs[at]);
  const random = new Random(1);
  const different = parts.flatMap((part) => simulate(part, random));
  if (different.length > 0) return { open: pairsAt(different).slice(0, 1), differs: true };
  if (!runAbc || pairs.length === 0) return { open: pairs, differs: false };

  const batches = inBatches(parts, batchNodes);
  const outputs = await runAbc({
    files: Object.fromEntries(batches.map((batch, at) => [`miter${at}.aig`, aigerOf(batch)])),
    commands: (folder) =>
      batches.flatMap((_, at) => [
        `&r ${folder}/miter${at}.aig`,
        LOCAL_SWEEP,
        `&w ${folder}/swept${at}.aig`,
        '&put',
        'orpos',
        DEEP_SWEEPS,
        `write_status ${folder}/status${at}`,
      ]),
    results: batches.flatMap((_, at) => [`swept${at}.aig`, `status${at}`]),
  });
  const unproved = batches.flatMap((batch, at) => {
    const [swept, status] = [outputs[2 * at], outputs[2 * at + 1]].map((bytes) => bytes.toString('latin1'));
    if (status.startsWith('snl_UNSAT')) return [];
    const standsFor = batch.flatMap((part) => part.standsFor);
    const literals = swept.split('\n', standsFor.length + 1).slice(1);
    const open = standsFor.filter((_, index) => literals[index] !== String(AIG_FALSE)).flat();
    return { open, differs: status.startsWith('snl_SAT') };
  });
  const refuted = unproved.find(({ differs }) => differs);
  return { open: pairsAt(refuted?.open ?? unproved.flatMap(({ open }) => open)), differs: refuted !== undefined };
}

/** The miter's outputs that some random vector sets. */
function simulate({ nodes, outputs, standsFor }: MiterPart, random: Random): number[] {
  const words = new Int32Array(nodes.length / 2 + 1);
  const valueOf = (literal: AigLiteral): number => words[literal >> 1] ^ -(literal & 1);
  for (let round = 0; round < SIMULATED_WORDS; round++) {
    for (let at = 0; at < nodes.length; at += 2) {
      words[at / 2 + 1] = nodes[at] === 0 ? random.word() : valueOf(nodes[at]) & valueOf(nodes[at + 1]);
    }
    const set = standsFor.filter((_, at) => valueOf(outputs[at]) !== 0);
    if (set.length > 0) return set.flat();
  }
  return [];
}

function inBatches(parts: readonly MiterPart[], batchNodes: number): MiterPart[][] {
  const batches: MiterPart[][] = [];
  let size = Infinity;
  for (const part of parts) {
    if (size >= batchNodes) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)!.push(part);
    size += part.nodes.length / 2;
  }
  return batches;
}

/** The parts side by side, as a binary file (Biere, "The AIGER And-Inverter Graph Format"). */
function aigerOf(parts: readonly MiterPart[]): Buffer {
  const isInput = (literal: number, at: number): boolean => literal === 0 && at % 2 === 0;
  const inputCount = parts.reduce((count, { nodes }) => count + nodes.filter(isInput).length, 0);
  const bytes: number[] = [];
  const addDifference = (difference: number): void => {
    for (; difference >= 0x80; difference >>= 7) bytes.push(0x80 | (difference & 0x7f));
    bytes.push(difference);
  };
  let [lastInput, lastGate] = [0, inputCount];
  const outputs = parts.flatMap(({ nodes, outputs }) => {
    const numbers = [0];
    const renumbered = (literal: AigLiteral): number => 2 * numbers[literal >> 1] + (literal & 1);
    for (let at = 0; at < nodes.length; at += 2) {
      numbers.push(nodes[at] === 0 ? ++lastInput : ++lastGate);
      if (nodes[at] === 0) continue;
      const [a, b] = [renumbered(nodes[at]), renumbered(nodes[at + 1])];
      addDifference(2 * lastGate - Math.max(a, b));
      addDifference(Math.abs(a - b));
    }
    return [...outputs].map(renumbered);
  });
  const header = `aig ${lastGate} ${inputCount} 0 ${outputs.length} ${lastGate - inputCount}`;
  return Buffer.concat([Buffer.from(`${[header, ...outputs].join('\n')}\n`), Buffer.from(bytes)]);
}
