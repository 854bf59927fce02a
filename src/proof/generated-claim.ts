// What the certificate of `generate` says. There is no source, so it holds the statement as well as the hints, and
// `verify` prints that statement.

import type { Bit } from '../design/module.js';
import type { RetimingHints } from './registers/claims.js';

export interface OperandClaim {
  readonly width: number;
  readonly signed: boolean;
}

/** Says that the module's port y holds `width` bits of a * b + c, from bit `drop` up. */
export interface GeneratedStatement {
  readonly module: string;
  /** The ports a, b and perhaps c. Their bits, in turn, are the inputs of the reference. */
  readonly operands: readonly OperandClaim[];
  readonly width: number;
  readonly drop: number;
  readonly pipeline?: PipelinedClaim;
}

/** Says that the module behaves as some logic would behind `latency` registers on each operand, which reset to 0. */
export interface PipelinedClaim extends RetimingHints {
  readonly latency: number;
  /** Whether there are ports en and rst. */
  readonly enable: boolean;
  readonly reset: boolean;
  /** Its first nets are the operands' bits. */
  readonly logic: readonly (readonly [name: string, type: string, pins: Readonly<Record<string, Bit>>])[];
  /** The net of the logic for each bit of y. */
  readonly outputs: readonly Bit[];
}
