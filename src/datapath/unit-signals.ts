// The signals of some units. Logic becomes multiplexers, and each sum a word.

import { isNet } from '../design/module.js';
import { LOW, type LogicBit } from './algebra/bit-logic.js';
import { Words } from './algebra/words.js';
import { type CellLogic, readLogic } from './cells/logic-cells.js';
import { type Codes, codesOf } from './decoders.js';
import { resetOf } from './resets.js';
import type { Unit, Units } from './units.js';

/** A bit above a multiplexer's own, which Yosys has left to a register's reset. `net` is that register's data. */
export interface ResetBit {
  readonly net: number;
  readonly signal: LogicBit;
}

export class UnitSignals extends Words {
  /** A multiplexer's bits go on with its `ResetBit`s. */
  readonly results = new Map<Unit, CellLogic>();
  /** What each register's data may be in place of its own signal. */
  readonly substitutes = new Map<number, LogicBit>();
  /** The nets whose cells stay in the design, but were read. */
  readonly context = new Set<number>();
  private readonly resetBits = new Map<Unit, readonly ResetBit[]>();
  private readonly codes: Codes;

  /** Each member comes after those that it reads. */
  constructor(
    members: readonly Unit[],
    private readonly units: Units,
  ) {
    super();
    this.codes = codesOf(members, units);
    for (const unit of members) {
      const read = unit.cell
        ? readLogic(unit.cell, this.logic, this.signalOf)
        : { bits: this.addWord(unit.terms, unit.root.result) };
      const bits = unit.root.result.map((_, index) => read.bits[index] ?? LOW);
      const above = unit.cell?.type === '$mux' ? this.resetBitsOf(unit) : [];
      this.resetBits.set(unit, above);
      for (const { net, signal } of above) this.substitutes.set(net, signal);
      this.results.set(unit, { ...read, bits: [...bits, ...above.map(({ signal }) => signal)] });
      this.drive(unit.root.result, bits);
    }
  }

  /** A select that is decoded from a code is read through its decoder. */
  protected override readInput(net: number): LogicBit {
    const decoder = this.codes.decoders.get(net)?.cell;
    if (!decoder) return this.logic.leaf(net, this.codes.nets.has(net) ? 'code' : 'early');
    this.context.add(net);
    return readLogic(decoder, this.logic, this.signalOf).bits[0] ?? LOW;
  }

  /** One side of the multiplexer goes on, in the member that gives it, to a register that the other side resets. */
  private resetBitsOf({ cell, root }: Unit): ResetBit[] {
    const [select] = cell!.connections.get('S')!;
    for (const [port, resetsAt] of [
      ['A', true],
      ['B', false],
    ] as const) {
      const top = cell!.connections.get(port)![root.result.length - 1];
      const source = isNet(top) ? this.units.driving(top) : undefined;
      if (!source || !this.resetBits.has(source)) continue;
      const nets = source.root.result.slice(source.root.result.indexOf(top) + 1).filter(isNet);
      const above: ResetBit[] = [];
      const resets = this.signalOf(select) ^ Number(!resetsAt);
      for (const { net, signal } of [
        ...nets.map((net) => ({ net, signal: this.signalOf(net) })),
        ...this.resetBits.get(source)!,
      ]) {
        const reset = resetOf(net, select, resetsAt, this.units);
        if (!reset) break;
        for (const each of reset.through) this.context.add(each);
        above.push({ net, signal: this.logic.choose(resets, Number(reset.value), signal) });
      }
      if (above.length > 0) return above;
    }
    return [];
  }
}
