// Zero-delay simulation of library cells from their Liberty truth tables, 32 vectors to a machine word.

import type { Cell, Library } from '../formats/liberty/library.js';
import { OPEN, type GateNetlist } from './netlist.js';

/** Takes one word for each input and gives one for each output. Bit v of every word belongs to vector v. */
export type WordFunction = (inputs: ArrayLike<number>) => ArrayLike<number>;

const LANES = 32;

/** A cell as multiplexers. Slots 0 and 1 hold the constants, and multiplexer m writes slot m + 2. */
interface CellProgram {
  /** For each multiplexer: the selecting pin, the slot for 1, the slot for 0. */
  readonly multiplexers: readonly number[];
  readonly outputSlots: readonly number[];
}

function compileCell(cell: Cell): CellProgram {
  const multiplexers: number[] = [];
  const slots = new Map<string, number>();
  const slotOf = (truth: bigint, pins: number): number => {
    if (pins === 0) return Number(truth);
    const half = 2 ** (pins - 1);
    const high = slotOf(truth >> BigInt(half), pins - 1);
    const low = slotOf(BigInt.asUintN(half, truth), pins - 1);
    if (high === low) return low;
    const key = `${pins} ${high} ${low}`;
    if (!slots.has(key)) slots.set(key, multiplexers.push(pins - 1, high, low) / 3 + 1);
    return slots.get(key)!;
  };
  const outputSlots = cell.outputs.map(({ name, truth }) => {
    if (truth === undefined) throw new Error(`pin ${name} of ${cell.name} has no combinational function`);
    return slotOf(truth, cell.inputs.length);
  });
  return { multiplexers, outputSlots };
}

/** Gives a function from the inputs' words to every net's word. Each call overwrites the last one's result. */
export function netSimulator(netlist: GateNetlist, library: Library): (inputs: ArrayLike<number>) => Int32Array {
  const compiled = new Map<string, CellProgram>();
  const programs = netlist.instances.map(({ cell: name }) => {
    const cell = library.cells.get(name);
    if (cell === undefined) throw new Error(`library ${library.name} has no cell ${name}`);
    if (!compiled.has(name)) compiled.set(name, compileCell(cell));
    return compiled.get(name)!;
  });
  const slots = new Int32Array(2 + Math.max(0, ...[...compiled.values()].map((p) => p.multiplexers.length / 3)));
  slots[1] = -1;
  const nets = new Int32Array(netlist.netCount);
  return (inputWords) => {
    nets.set(inputWords);
    for (let index = 0; index < programs.length; index++) {
      const { inputs, outputs } = netlist.instances[index];
      const { multiplexers, outputSlots } = programs[index];
      for (let at = 0, slot = 2; at < multiplexers.length; at += 3, slot++) {
        const select = nets[inputs[multiplexers[at]]];
        slots[slot] = (select & slots[multiplexers[at + 1]]) | (~select & slots[multiplexers[at + 2]]);
      }
      for (let pin = 0; pin < outputs.length; pin++) {
        if (outputs[pin] !== OPEN) nets[outputs[pin]] = slots[outputSlots[pin]];
      }
    }
    return nets;
  };
}

/** Applies a word function to vectors. Input i is bit i of a vector, and output o is bit o of its result. */
export function simulateWords(run: WordFunction, inputCount: number, vectors: readonly bigint[]): bigint[] {
  const results: bigint[] = [];
  for (let first = 0; first < vectors.length; first += LANES) {
    const batch = vectors.slice(first, first + LANES);
    const inputs = new Int32Array(inputCount);
    batch.forEach((vector, lane) => {
      const digits = vector.toString(2);
      for (let bit = 0; bit < digits.length; bit++) {
        if (digits[digits.length - 1 - bit] === '1') inputs[bit] |= 1 << lane;
      }
    });
    const outputs = run(inputs);
    for (let lane = 0; lane < batch.length; lane++) {
      let result = 0n;
      for (let base = LANES * Math.floor(outputs.length / LANES); base >= 0; base -= LANES) {
        let word = 0;
        const end = Math.min(outputs.length, base + LANES);
        for (let bit = base; bit < end; bit++) word |= ((outputs[bit] >>> lane) & 1) << (bit - base);
        result = (result << 32n) | BigInt(word >>> 0);
      }
      results.push(result);
    }
  }
  return results;
}

/** The netlist's outputs for each vector. Input i is bit i of a vector, and output o is bit o of its result. */
export function simulateNetlist(netlist: GateNetlist, library: Library, vectors: readonly bigint[]): bigint[] {
  const simulateNets = netSimulator(netlist, library);
  const run: WordFunction = (inputs) => {
    const nets = simulateNets(inputs);
    return netlist.outputs.map((output) => (typeof output === 'number' ? nets[output] : -Number(output)));
  };
  return simulateWords(run, netlist.inputCount, vectors);
}
