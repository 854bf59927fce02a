// Simulates the JSON that the pass wrote, from the library's truth tables. Bit v of a BigInt belongs to vector v.
import { GENERIC_LIBRARY } from '../../src/formats/liberty/technology.js';
import { readLibrary } from '../../src/formats/liberty/read.js';

const library = readLibrary([GENERIC_LIBRARY]).library;

/** Gives a function from a list of bits to their words. `module` is parsed JSON that has only library cells. */
export function simulate(module, inputs: Map<number, bigint>, vectorCount: number) {
  const ones = (1n << BigInt(vectorCount)) - 1n;
  const words = new Map<number | string, bigint>([...inputs, ['0', 0n], ['1', ones]]);
  const select = (truth: bigint, pins: bigint[]): bigint => {
    if (pins.length === 0) return truth & 1n ? ones : 0n;
    const [top, rest] = [pins.at(-1)!, pins.slice(0, -1)];
    return (top & select(truth >> (1n << BigInt(rest.length)), rest)) | (~top & select(truth, rest));
  };
  let waiting: { type: string; connections: object }[] = Object.values(module.cells);
  while (waiting.length > 0) {
    const later = waiting.filter(({ type, connections }) => {
      const cell = library.cells.get(type)!;
      const pins = cell.inputs.map(({ name }) => words.get(connections[name][0])!);
      if (pins.includes(undefined!)) return true;
      for (const { name, truth } of cell.outputs.filter(({ name }) => name in connections)) {
        if (words.has(connections[name][0])) throw new Error('A net has two drivers.');
        words.set(connections[name][0], select(truth!, pins));
      }
      return false;
    });
    if (later.length === waiting.length) throw new Error('A net has no driver.');
    waiting = later;
  }
  return (bits: (number | string)[]) => bits.map((bit) => words.get(bit));
}

/** One word for each of `width` bits, from one value for each vector. */
export function wordsOf(values: readonly bigint[], width: number) {
  const digits = values.map((value) => BigInt.asUintN(width, value).toString(2).padStart(width, '0')).reverse();
  return Array.from({ length: width }, (_, bit) => BigInt(`0b${digits.map((text) => text[width - 1 - bit]).join('')}`));
}
