// The values of the nets around a rewrite, in one case of its proof.

import { type Bit, isNet, type ModuleCell } from '../../design/module.js';
import { isSet } from '../../design/values.js';
import { powerOfTwo } from '../expression.js';
import { demand } from '../unproved.js';
import { portOf } from '../yosys-cells.js';
import { resultOfCell } from './cells.js';
import { Integers } from './integers.js';
import { bitsOfWord, type WordBit } from './word-bits.js';

/** Cells to evaluate, and their free inputs as words. Any division into words is sound, and a poor one proves less. */
export class WordCircuit {
  readonly drivers = new Map<Bit, ModuleCell>();
  /** Each bit's neighbours, where they are the same in every operand. */
  private readonly above = new Map<Bit, Bit | undefined>();
  private readonly below = new Map<Bit, Bit | undefined>();

  constructor(
    cells: readonly ModuleCell[],
    readonly cases: readonly (readonly number[])[],
  ) {
    for (const cell of cells) {
      for (const net of portOf(cell, 'Y')) {
        demand(isNet(net) && !this.drivers.has(net), `${cell.name} drives a constant, or a net that has a driver`);
        this.drivers.set(net, cell);
      }
      for (const port of ['A', 'B', 'S']) {
        const bits = portOf(cell, port);
        const sign = isSet(cell.parameters, `${port}_SIGNED`) ? bits.length - 1 : bits.length;
        for (const part of [bits.slice(0, sign), bits.slice(sign)]) this.noteNeighbours(part);
      }
    }
    const split = cases.flat();
    const isFree = new Set(split).size === split.length && !split.some((net) => this.drivers.has(net));
    demand(isFree && cases.every(({ length }) => length > 0), 'its cases are not about distinct inputs');
    for (const net of split) this.noteNeighbours([net]);
  }

  /** The input word that holds a net. */
  wordAround(net: number): Bit[] {
    const areJoined = (low: Bit | undefined, high: Bit | undefined): boolean =>
      [low, high].every((bit) => bit !== undefined && isNet(bit) && !this.drivers.has(bit)) &&
      this.above.get(low!) === high &&
      this.below.get(high!) === low;
    const word: Bit[] = [net];
    while (areJoined(this.below.get(word[0]), word[0])) word.unshift(this.below.get(word[0])!);
    while (areJoined(word.at(-1), this.above.get(word.at(-1)!))) word.push(this.above.get(word.at(-1)!)!);
    return word;
  }

  private noteNeighbours(bits: readonly Bit[]): void {
    const note = (known: Map<Bit, Bit | undefined>, bit: Bit, neighbour: Bit | undefined): void =>
      void known.set(bit, !known.has(bit) || known.get(bit) === neighbour ? neighbour : undefined);
    bits.forEach((bit, at) => {
      note(this.below, bit, bits[at - 1]);
      note(this.above, bit, bits[at + 1]);
    });
  }
}

export class Evaluation {
  readonly integers = new Integers();
  private readonly values = new Map<Bit, WordBit>();
  private readonly entered = new Set<ModuleCell>();

  /** Bit i of `choice` says that list i of the cases is not zero. */
  constructor(
    private readonly circuit: WordCircuit,
    choice: number,
  ) {
    circuit.cases.forEach((nets, index) =>
      this.addInput(nets, (choice >> index) & 1 ? [1n, powerOfTwo(nets.length) - 1n] : [0n, 0n]),
    );
  }

  readonly bitOf = (bit: Bit): WordBit => {
    if (!isNet(bit)) return bit === '1';
    if (this.values.has(bit)) return this.values.get(bit)!;
    const cell = this.circuit.drivers.get(bit);
    if (cell) {
      demand(!this.entered.has(cell), `${cell.name} lies on a loop`);
      this.entered.add(cell);
      this.drive(portOf(cell, 'Y'), resultOfCell(cell, this.integers, this.bitOf));
    } else {
      const nets = this.circuit.wordAround(bit);
      this.addInput(nets, [0n, powerOfTwo(nets.length) - 1n]);
    }
    return this.values.get(bit)!;
  };

  private addInput(nets: readonly Bit[], range: readonly [bigint, bigint]): void {
    this.drive(nets, bitsOfWord(this.integers.variable(range), nets.length));
  }

  private drive(nets: readonly Bit[], bits: readonly WordBit[]): void {
    nets.forEach((net, index) => this.values.set(net, bits[index]));
  }
}
