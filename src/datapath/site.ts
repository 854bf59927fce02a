import type { Bit, Module } from '../formats/yosys/design.js';
import type { Settings } from '../arithmetic/sum/settings.js';
import type { Sum } from '../arithmetic/sum/sum.js';

/** How reports and messages name a multiplier: by the first cell in it that multiplies. */
export interface Origin {
  readonly module: string;
  readonly cell: string;
  /** The cell's `src` attribute, or empty. */
  readonly source: string;
}

/** A sum, and the place in a module that it stands for. */
export interface Site {
  readonly origin: Origin;
  readonly module: Module;
  /**
   * The indices in `module.cells` of the cells that the sum replaces. The first drives `outputs`. Each of the others
   * is read by just one cell, an earlier one, and only as an addend: a run of its `Y` from bit 0 up, anywhere in that
   * operand. Either the run reaches the top of the bits that count, or interval arithmetic shows that it holds the
   * whole value, unsigned, or signed with only copies of its top bit above it.
   *
   * The types are `$mul`, `$macc`, `$macc_v2`, `$pow` by the constant 2, `$add`, `$sub`, `$neg`, `$pos`, `$shl` and
   * `$sshl` by a constant, and `$alu` with a constant `BI` and unread `X` and `CO`. Operand bits x and z count as 0.
   */
  readonly cells: readonly number[];
  readonly sum: Sum;
  /** The net of each input of the sum. They are distinct, and none is among `outputs`. */
  readonly inputs: readonly number[];
  /** The first cell's `Y` up to its last bit that is read: `sum.width` bits, of which `sum.read` tells which count. */
  readonly outputs: readonly Bit[];
  /** The options, overridden by the attributes of the module, the result wires and the cells. */
  readonly settings: Settings;
}

/** A multiplier that is left as it is. */
export interface Skipped {
  readonly origin: Origin;
  readonly reason: string;
}
