// What a certificate says of arithmetic that was rewritten before its sums were built. None of it is believed.

import type { Bit } from '../../design/module.js';

/** Starts the name of every cell that a rewrite adds. */
export const REWRITTEN_CELL = '$mulsmith$rewrite$';

/** One of Yosys's word-level cells. A rewrite numbers its new nets -1, -2 and so on, in the order of its cells' results. */
export interface NewCell {
  readonly type: '$add' | '$sub' | '$mul' | '$div' | '$mod' | '$shr' | '$xor' | '$mux';
  /** Of both operands. */
  readonly signed: boolean;
  readonly a: readonly Bit[];
  readonly b: readonly Bit[];
  /** Of a `$mux`. */
  readonly select?: Bit;
  readonly width: number;
}

/** Nets that removed cells drove, least significant first, and what takes their place. */
export interface RewrittenWord {
  readonly nets: readonly number[];
  readonly bits: readonly Bit[];
}

/** Says that some word-level cells were replaced by others, and that nothing outside them can tell. */
export interface RewriteClaim {
  readonly module: string;
  /** The first names the rewrite in messages, and gives the new cells their source line. */
  readonly removed: readonly string[];
  /** Cells that stay, and whose results are taken for what they compute and not for free inputs. */
  readonly context: readonly string[];
  readonly added: readonly NewCell[];
  readonly results: readonly RewrittenWord[];
  /** Lists of input nets. The proof is made once with each list all zero, and once with it not. */
  readonly cases: readonly (readonly number[])[];
}
