import type { Bit, Module } from '../design/module.js';
import type { WordHints } from '../proof/certificate.js';
import type { Settings } from '../arithmetic/sum/settings.js';
import type { Sum } from '../arithmetic/sum/sum.js';

/** How reports and messages name a multiplier: by the first cell in it that multiplies. */
export interface Origin {
  readonly module: string;
  readonly cell: string;
  /** The cell's `src` attribute, or empty. */
  readonly source: string;
}

/** A sum, and the nets that it stands between. */
export interface PlacedSum {
  readonly sum: Sum;
  /** The net of each input of the sum. They are distinct, and none is among `outputs`. */
  readonly inputs: readonly number[];
  /** The net of each bit of the result, where `sum.read` says that it counts. */
  readonly outputs: readonly Bit[];
  /** For the proof of a sum that has a datapath. */
  readonly words?: WordHints;
}

/** A cell that reads a sum and is no part of it. */
export interface FusionStop extends Omit<Origin, 'module'> {
  readonly type: string;
  readonly reason: string;
}

/** A sum, and the place in a module that it stands for. */
export interface Site extends PlacedSum {
  readonly origin: Origin;
  readonly module: Module;
  /**
   * The indices in `module.cells` of the cells that the sum replaces, each before those that it reads. In a plain sum
   * the first drives `outputs`, and each of the others is read by one of them alone. In a datapath any may drive some.
   * Operand bits x and z count as 0.
   */
  readonly cells: readonly number[];
  /** The options, overridden by the attributes of the module, the result wires and the cells. */
  readonly settings: Settings;
  readonly stops?: readonly FusionStop[];
  /** Of a faithful sum: low bits that registers or selects take, but on which nothing depends. They become 0. */
  readonly zeroed?: readonly number[];
  /** Of an exact sum: what `--faithful` would make of it. */
  readonly faithfulSum?: Sum;
  /** Why a sum that was asked to be faithful is not, though nobody reads its low bits. */
  readonly exactBecause?: string;
}

/** A multiplier that is left as it is. */
export interface Skipped {
  readonly origin: Origin;
  readonly reason: string;
}
