import type { DelayModel } from '../delay-model.js';
import type { Profile } from './columns.js';

/** Follows a carry through full adders, one column at a time. */
export class RippleTimer {
  /** When the last carry leaves, and the latest sum and column bit so far. */
  carry: number;
  sum = -Infinity;
  input = -Infinity;

  /** Without a carry-in, the first column is a half adder. */
  constructor(
    private readonly model: DelayModel,
    carryIn = -Infinity,
  ) {
    this.carry = carryIn;
  }

  add(arrival: number): this {
    this.input = Math.max(this.input, arrival);
    this.sum = Math.max(this.sum, this.output(arrival, 0));
    this.carry = this.output(arrival, 1);
    return this;
  }

  addAll(profile: Profile): this {
    for (const arrival of profile) this.add(arrival);
    return this;
  }

  private output(arrival: number, output: number): number {
    const { model, carry } = this;
    if (carry === -Infinity) return arrival + model.delay('halfAdder', 0, output);
    // The later of the carry and the column's bits takes the fast pin; one of the bits takes a slow pin in any case.
    return Math.max(
      Math.max(arrival, carry) + model.delay('fullAdder', 2, output),
      arrival + model.delay('fullAdder', 1, output),
    );
  }
}
