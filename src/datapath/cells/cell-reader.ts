import type { Bit, ModuleCell } from '../../design/module.js';
import { integerOf } from '../../design/values.js';
import type { Operand } from '../../arithmetic/sum/sum.js';
import { InputError, type Place } from '../../support/errors.js';

/** Reads the parameters and ports of one of Yosys's own cells, and refuses a cell where they disagree. */
export class CellReader {
  constructor(
    private readonly cell: ModuleCell,
    private readonly place: Place,
  ) {}

  parameter(name: string): bigint {
    const value = this.cell.parameters.get(name);
    return integerOf(value) ?? this.fail(`its parameter ${name} is ${value === undefined ? 'missing' : 'no integer'}`);
  }

  /** Entry `index` of a parameter that packs a list, first entry lowest. */
  field(name: string, index: number, width: number): number {
    return Number(BigInt.asUintN(width, this.parameter(name) >> BigInt(index * width)));
  }

  flag(name: string): boolean {
    return this.parameter(name) !== 0n;
  }

  widthOf(port: string): number {
    return this.cell.connections.get(port)?.length ?? 0;
  }

  /** A port that must have this many bits, by default as many as its `_WIDTH` parameter says. */
  port(name: string, width: bigint | number = this.parameter(`${name}_WIDTH`)): readonly Bit[] {
    const bits = this.cell.connections.get(name) ?? (Number(width) === 0 ? [] : this.fail(`it has no port ${name}`));
    if (bits.length !== Number(width)) {
      this.fail(`its port ${name} has ${bits.length} bits, but its parameters call for ${width}`);
    }
    return bits;
  }

  operand(name: string): Operand {
    return operandOf(this.port(name), this.flag(`${name}_SIGNED`));
  }

  /** A and B, of a cell that Yosys accepts only if both are signed or neither is. */
  matchedOperands(): [Operand, Operand] {
    const [a, b] = [this.operand('A'), this.operand('B')];
    return a.signed === b.signed ? [a, b] : this.fail('A_SIGNED and B_SIGNED differ');
  }

  fail(problem: string): never {
    const remedy = 'Yosys refuses such a cell too. Mend the program that wrote the netlist.';
    throw new InputError('bad-cell', `this ${this.cell.type} is malformed: ${problem}.`, remedy, this.place);
  }
}

/** An undefined bit may take any value, and takes 0. */
export function operandOf(bits: readonly Bit[], signed: boolean): Operand {
  return { bits: bits.map((bit) => (bit === 'x' || bit === 'z' ? '0' : bit)), signed };
}
