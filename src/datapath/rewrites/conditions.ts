// Selects and enables, as functions of the few nets that they are decoded from.

import { HIGH, type LogicBit, uncomplemented } from '../algebra/bit-logic.js';
import { Words } from '../algebra/words.js';
import { readLogic } from '../cells/logic-cells.js';
import type { Unit } from '../units.js';
import type { RuleScope } from './rule.js';

/** The proof doubles with each. */
export const MOST_CONDITION_BITS = 8;

export interface Decoding {
  readonly inputs: readonly number[];
  readonly decoders: readonly Unit[];
}

export const joined = (all: readonly Decoding[]): Decoding => ({
  inputs: [...new Set(all.flatMap(({ inputs }) => inputs))],
  decoders: [...new Set(all.flatMap(({ decoders }) => decoders))],
});

/** Every way to give these nets values. */
export const assignmentsOf = (nets: readonly number[]): Map<number, boolean>[] =>
  Array.from(
    { length: 2 ** nets.length },
    (_, choice) => new Map(nets.map((net, at) => [net, ((choice >> at) & 1) === 1])),
  );

export class Conditions extends Words {
  private readonly decodings = new Map<number, Decoding>();

  constructor(private readonly scope: RuleScope) {
    super();
  }

  /** A net that depends on too many others is an input itself. */
  decodingOf(net: number): Decoding {
    if (!this.decodings.has(net)) {
      // This also ends the walk on a loop.
      this.decodings.set(net, { inputs: [net], decoders: [] });
      const [unit] = this.scope.driversOf([net]);
      if (unit?.cell && unit.root.result.length === 1 && unit.operands.length <= MOST_CONDITION_BITS) {
        const whole = joined([...unit.operands.map((own) => this.decodingOf(own)), { inputs: [], decoders: [unit] }]);
        if (whole.inputs.length <= MOST_CONDITION_BITS && !whole.inputs.includes(net)) this.decodings.set(net, whole);
      }
    }
    return this.decodings.get(net)!;
  }

  /** The assignment has all the signal's inputs. */
  isSet(signal: LogicBit, assignment: ReadonlyMap<number, boolean>): boolean {
    const [node, mux] = [uncomplemented(signal), this.logic.muxOf(signal)];
    const value = mux
      ? this.isSet(mux[this.isSet(mux[0], assignment) ? 1 : 2], assignment)
      : node > HIGH && assignment.get(this.logic.netOf(node)!)!;
    return value !== (signal !== node);
  }

  protected override readInput(net: number): LogicBit {
    const decoder = this.decodingOf(net).decoders.at(-1)?.cell;
    return decoder ? readLogic(decoder, this.logic, this.signalOf).bits[0] : super.readInput(net);
  }
}
