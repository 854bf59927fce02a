import { MACRO_FUNCTIONS } from '../../arithmetic/circuit.js';

/** What there are recipes for: the macros, and the functions that rewriting finds across them. */
const FORM_FUNCTIONS = {
  ...MACRO_FUNCTIONS,
  and4: (a: number, b: number, c: number, d: number): number[] => [a & b & c & d],
  andOr31: (a: number, b: number, c: number, d: number): number[] => [(a & b & c) | d],
  andOr211: (a: number, b: number, c: number, d: number): number[] => [(a & b) | c | d],
  andOr32: (a: number, b: number, c: number, d: number, e: number): number[] => [(a & b & c) | (d & e)],
  andOr221: (a: number, b: number, c: number, d: number, e: number): number[] => [(a & b) | (c & d) | e],
  andOr321: (a: number, b: number, c: number, d: number, e: number, f: number): number[] => [(a & b & c) | (d & e) | f],
  /** A carry through two joins of a prefix graph. */
  chain: (a: number, b: number, c: number, d: number, e: number): number[] => [(((a & b) | d) & c) | e],
  shortChain: (a: number, b: number, c: number, d: number): number[] => [((a | b) & c) | d],
} satisfies Record<string, (...inputs: number[]) => number[]>;

export type Form = keyof typeof FORM_FUNCTIONS;

export const inputCountOf = (form: Form): number => FORM_FUNCTIONS[form].length;

export function evaluateForm(form: Form, inputs: readonly number[]): number[] {
  return (FORM_FUNCTIONS[form] as (...inputs: number[]) => number[])(...inputs);
}
