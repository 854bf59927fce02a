// What a certificate says. None of it is believed: the checker either proves an entry or fails on it.

import type { RetimingCertificate } from './registers/claims.js';
import type { RewriteClaim } from './rewrites/claims.js';
import type { GeneratedStatement } from './generated-claim.js';

/**
 * Twice a node of a reference circuit, plus one for its complement. Node 0 is false, nodes 1 .. n are the n inputs,
 * and the gates follow in order.
 */
export type ReferenceLiteral = number;

/**
 * An index into `tables`; 1 if the gate is only a part of the gates that read it, and 0 if it is a variable of the
 * polynomial in its own right; then literals of earlier nodes.
 */
export type ReferenceGate = readonly [table: number, inner: number, ...inputs: ReferenceLiteral[]];

/** Says that literals are equal as functions of some nodes, which are listed from the root of a BDD down. */
export interface Lemma {
  readonly leaves: readonly number[];
  /** From then on, the earlier literal of each pair stands for the later. */
  readonly equal: readonly (readonly [ReferenceLiteral, ReferenceLiteral])[];
}

/** A circuit that is close to the cells, and whose arithmetic is easy to follow. */
export interface Reference {
  /** Truth tables as binary digits: digit m, from the left, is the value when input i has bit i of m. */
  readonly tables: readonly string[];
  readonly gates: readonly ReferenceGate[];
  readonly lemmas: readonly Lemma[];
  /** Least significant first. */
  readonly outputs: readonly ReferenceLiteral[];
  /** Whether any further bits of the result repeat the last output. Otherwise they are zero. */
  readonly signed: boolean;
  readonly truncations?: readonly TruncationHint[];
}

/** Of a faithful sum: the outputs from `first` on and these bits add up to the source's value plus the correction. */
export interface TruncationHint {
  readonly first: number;
  readonly dropped: readonly (readonly [bit: ReferenceLiteral, column: number])[];
  /** In decimal digits. */
  readonly correction: string;
}

/** Says that nobody reads so many low bits of these cells' results, which are the low bits of a word. */
export interface FaithfulHint {
  readonly word: number;
  readonly bits: number;
  /** The word has the results with a minus sign. */
  readonly negated?: boolean;
  readonly cells: readonly string[];
}

/** Says that an output pin of a new cell carries a literal of the reference. */
export type Tie = readonly [cell: string, pin: string, literal: ReferenceLiteral];

/**
 * For a datapath: which bits of the source the reference's first outputs are. Literals are as in a reference, with
 * `nets` for its inputs.
 */
export interface WordHints {
  /** Nets of the source, inside the replaced cells or not. */
  readonly nets: readonly number[];
  readonly gates: readonly (readonly [select: ReferenceLiteral, high: ReferenceLiteral, low: ReferenceLiteral])[];
  /** The bits of each sum, least significant first. */
  readonly words: readonly (readonly ReferenceLiteral[])[];
  /** Nets outside the replaced cells that are taken for what their own cells compute, and not for free inputs. */
  readonly context?: readonly number[];
  /** Says that a result is this literal instead while the one register that reads it is being reset. */
  readonly underReset?: readonly (readonly [net: number, literal: ReferenceLiteral])[];
  /** Says that these operands of the cells read as 0 while the enable is off, and that nothing heeds the results then. */
  readonly isolation?: { readonly enable: Enable; readonly nets: readonly number[] };
  readonly faithful?: readonly FaithfulHint[];
}

/** A net of the source, and its value when it is on. */
export interface Enable {
  readonly net: number;
  readonly active: boolean;
}

/** Says that some cells of the source were replaced by others that compute the same. */
export interface Claim {
  readonly module: string;
  /** How messages name it: the cell that multiplies. */
  readonly name: string;
  /** The replaced cells. Unless the proof has `words`, the first gives the result and absorbs the others. */
  readonly cells: readonly string[];
  /** The source's net for each input of the reference. */
  readonly inputs: readonly number[];
  /** Results that cells still read, but on which no port depends. They may now carry anything. */
  readonly unread?: readonly number[];
  /** An approximate multiplier has none. */
  readonly proof?: { readonly reference: Reference; readonly ties: readonly Tie[]; readonly words?: WordHints };
}

/** Such a claim is only that the result errs by less than one unit of the lowest bit that is read. */
export const isFaithful = ({ proof }: Claim): boolean =>
  (proof?.reference.truncations ?? proof?.words?.faithful) !== undefined;

export interface GeneratedClaim extends GeneratedStatement {
  /** An approximate multiplier has none. The ties name the cells of the pipeline's `logic`, if there is one. */
  readonly proof?: { readonly reference: Reference; readonly ties: readonly Tie[] };
}

export const CERTIFICATE_FORMAT = 'mulsmith-certificate';
export const CERTIFICATE_VERSION = 3;

export interface Certificate {
  readonly format: typeof CERTIFICATE_FORMAT;
  readonly version: 1 | 2 | typeof CERTIFICATE_VERSION;
  readonly claims: readonly Claim[];
  /** If registers have moved. The claims are then about the step between the two that this describes. */
  readonly retiming?: RetimingCertificate;
  /** If arithmetic was rewritten first, in order. All else is then about the design that these lead to. */
  readonly rewrites?: readonly RewriteClaim[];
  /** From `generate`, which has no source and so no `claims`. */
  readonly generated?: GeneratedClaim;
}
