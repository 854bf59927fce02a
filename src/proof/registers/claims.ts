// What a certificate says of registers that have moved. None of it is believed.

import type { RegisterControl } from '../../design/bit-cells.js';
import type { Bit } from '../../design/module.js';

/** A register bit of the source: the net that it drives, the net that it takes, and its reset value. */
export type MovedBit = readonly [stored: number, data: number, resetValue: '0' | '1'];

export interface MovedRegisters {
  readonly module: string;
  /** How messages name it: the cell that multiplies. */
  readonly name: string;
  /** Layer k lies between cycle k and cycle k + 1. */
  readonly layers: readonly RegisterControl[];
  readonly registers: readonly MovedBit[];
  /** The outputs of the multiplexers that held and reset them. */
  readonly multiplexers: readonly number[];
}

/** Says that registers went from behind some arithmetic cells to their operands. */
export interface ProductMove extends MovedRegisters {
  readonly cells: readonly string[];
}

/**
 * Says that a pin of a new cell carries a signal of the retimed circuit, or its complement. `7@2` is the logic's net 7
 * as cycle 2 has it. `1/00` is the constant 1 after the first two layers behind the logic, if both reset to 0.
 */
export type SignalTie = readonly [cell: string, pin: string, signal: string, inverted: boolean];

export interface RetimingHints {
  /** The cycle in which the gate that drives each net of the logic has come to work. */
  readonly cycles: readonly (readonly [net: number, cycle: number])[];
  readonly ties: readonly SignalTie[];
}

/** Says that some gates, with the registers before and after them, were replaced by library cells. */
export interface PipelineClaim extends MovedRegisters, RetimingHints {
  /** How many of the layers lay before the gates. */
  readonly layersBefore: number;
}

/** A module as the pass left it before its registers moved: an edit of it, by names. */
export interface UnretimedModule {
  readonly module: string;
  readonly removed: readonly string[];
  readonly added: readonly (readonly [name: string, type: string, pins: Readonly<Record<string, Bit>>])[];
  readonly aliases: readonly (readonly [number, Bit])[];
}

/** The steps from the source to the result, in their order. The certificate's own claims prove the second. */
export interface RetimingCertificate {
  readonly products: readonly ProductMove[];
  readonly unretimed: readonly UnretimedModule[];
  readonly pipelines: readonly PipelineClaim[];
}
