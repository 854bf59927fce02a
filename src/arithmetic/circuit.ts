import type { Stage } from '../netlist/netlist.js';

/** Signal 0 is constant false, 1 .. inputCount are the sum's inputs, and macros drive the rest. */
export type Signal = number;

/** Twice a signal, plus one for its complement. Inversion is free until mapping. */
export type Literal = number;

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

export const literalOf = (signal: Signal): Literal => 2 * signal;
export const signalOf = (literal: Literal): Signal => literal >> 1;
export const isInverted = (literal: Literal): boolean => (literal & 1) === 1;
export const isConstant = (literal: Literal): boolean => literal <= TRUE;
export const not = (literal: Literal): Literal => literal ^ 1;

const majority = (a: number, b: number, c: number): number => (a & b) | (c & (a | b));

/** Each macro's outputs as a bitwise function of its inputs, so that one call evaluates 32 vectors. */
export const MACRO_FUNCTIONS = {
  and: (a: number, b: number): number[] => [a & b],
  and3: (a: number, b: number, c: number): number[] => [a & b & c],
  xor: (a: number, b: number): number[] => [a ^ b],
  xor3: (a: number, b: number, c: number): number[] => [a ^ b ^ c],
  majority: (a: number, b: number, c: number): number[] => [majority(a, b, c)],
  mux: (select: number, high: number, low: number): number[] => [(select & high) | (~select & low)],
  andOr21: (a: number, b: number, c: number): number[] => [(a & b) | c],
  andOr22: (a: number, b: number, c: number, d: number): number[] => [(a & b) | (c & d)],
  andOr222: (a: number, b: number, c: number, d: number, e: number, f: number): number[] => [
    (a & b) | (c & d) | (e & f),
  ],
  halfAdder: (a: number, b: number): number[] => [a ^ b, a & b],
  fullAdder: (a: number, b: number, c: number): number[] => [a ^ b ^ c, majority(a, b, c)],
} satisfies Record<string, (...inputs: number[]) => number[]>;

export type MacroKind = keyof typeof MACRO_FUNCTIONS;

export function evaluateMacro(kind: MacroKind, inputs: readonly number[]): number[] {
  return (MACRO_FUNCTIONS[kind] as (...inputs: number[]) => number[])(...inputs);
}

export interface Macro {
  readonly kind: MacroKind;
  /** Never constant. */
  readonly inputs: readonly Literal[];
  /** An adder's are its sum, then its carry. An output may have no reader. */
  readonly outputs: readonly Signal[];
  readonly stage: Stage;
  readonly column: number;
  /**
   * Set on the adders of a tree whose wiring is free. Input literals of macros with the same pool and column weigh
   * the same, and only their total matters, so mapping may exchange any two.
   */
  readonly pool?: number;
  /** It makes a bit that an array reads as it would an input. Only the proof needs to know. */
  readonly formsOperand?: boolean;
  /** The inputs as they were asked for, if some were stand-ins: see `CircuitBuilder.standIn`. Only the proof reads them. */
  readonly standIns?: readonly Literal[];
}

/** Says that some logic, of any shape, equals a ripple-carry adder. A hint for the proof, which checks it. */
export interface WordAdder {
  /** At most two bits in each column, and three in the first. */
  readonly columns: readonly (readonly Literal[])[];
  /** The same bits as the logic asked for them, if some were stand-ins. */
  readonly standIns?: readonly (readonly Literal[])[];
  /** By column, where the logic has them: the sum bit, and the carry out of the column. */
  readonly sums: readonly (Literal | undefined)[];
  readonly carries: readonly (Literal | undefined)[];
  /** True exactly if all the sum bits are clear. */
  readonly zero?: Literal;
}

/** Says that the inputs add up to `sum` plus twice each carry, for a compressor that is no single macro. */
export interface Counter {
  readonly inputs: readonly Literal[];
  readonly sum: Literal;
  readonly carries: readonly Literal[];
}

/** Says that a faithful total's bits and the dropped ones add up to its terms plus the correction. A hint for the proof. */
export interface Truncation {
  /** The total's place among the outputs. */
  readonly first: number;
  /** The bits that a faithful array leaves out. */
  readonly dropped: readonly (readonly [bit: Literal, column: number])[];
  /** In decimal digits. */
  readonly correction: string;
}

/** Arithmetic without cells. It may hold macros that no output depends on: mapping drops them. */
export interface Circuit {
  readonly inputCount: number;
  readonly signalCount: number;
  /** In topological order. */
  readonly macros: readonly Macro[];
  /** Every bit of the sum, read or not. */
  readonly outputs: readonly Literal[];
  readonly adders: readonly WordAdder[];
  readonly counters: readonly Counter[];
  /** Only of a faithful sum. */
  readonly truncations?: readonly Truncation[];
}
