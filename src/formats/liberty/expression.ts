// Liberty's Boolean expressions. Tightest first: ! and ', then ^, then & * and juxtaposition, then | +.
import { excerpt } from '../../support/printable.js';
import type { LibertyGroup } from './syntax.js';
import { allOnes, inputTruth } from './truth.js';

const TOKEN = /[!'^&*|+()~]|[^\s!'^&*|+()~"\\]+/g;
const OPERATORS = "!'^&*|+()~";
const MAX_NESTING = 200;

/** The truth table of each name that an expression may use. */
export interface PinScope {
  readonly ones: bigint;
  truthOf(name: string): bigint | undefined;
}

/** A scope whose variables are `inputs`, in this order. `other` gives any further name. */
export function scopeOf(inputs: readonly string[], other?: (name: string) => bigint | undefined): PinScope {
  const truths = new Map(inputs.map((name, index) => [name, inputTruth(index, inputs.length)]));
  return { ones: allOnes(inputs.length), truthOf: (name) => truths.get(name) ?? other?.(name) };
}

export function namesIn(expression: string): string[] {
  return (expression.match(TOKEN) ?? []).filter((token) => !OPERATORS.includes(token) && !/^[01]$/.test(token));
}

/** The truth table of the expression in one attribute of a group. */
export function evaluateFunction(group: LibertyGroup, attribute: string, scope: PinScope): bigint {
  const text = group.text(attribute) ?? '';
  const tokens: readonly string[] = text.match(TOKEN) ?? [];
  let at = 0;

  const fault = (problem: string): Error => group.fault(`the ${attribute} "${excerpt(text)}" ${problem}.`);

  function accept(operators: string): boolean {
    if (at === tokens.length || tokens[at].length > 1 || !operators.includes(tokens[at])) return false;
    at++;
    return true;
  }

  function operand(depth: number): bigint {
    if (depth > MAX_NESTING) throw fault(`is nested more than ${MAX_NESTING} deep`);
    if (accept('!~')) return scope.ones ^ operand(depth + 1);
    let value = accept('(') ? bracketed(depth + 1) : variable();
    while (accept("'")) value ^= scope.ones;
    return value;
  }

  function bracketed(depth: number): bigint {
    const value = disjunction(depth);
    if (!accept(')')) throw fault('lacks a closing bracket');
    return value;
  }

  function variable(): bigint {
    if (at === tokens.length || OPERATORS.includes(tokens[at])) throw fault('lacks an operand');
    const name = tokens[at++];
    const value = name === '0' ? 0n : name === '1' ? scope.ones : scope.truthOf(name);
    if (value === undefined) throw fault(`names "${excerpt(name)}", which is no pin of the cell`);
    return value;
  }

  function parity(depth: number): bigint {
    let value = operand(depth);
    while (accept('^')) value ^= operand(depth);
    return value;
  }

  function conjunction(depth: number): bigint {
    let value = parity(depth);
    while (accept('&*') || (at < tokens.length && !'|+)'.includes(tokens[at]))) value &= parity(depth);
    return value;
  }

  function disjunction(depth: number): bigint {
    let value = conjunction(depth);
    while (accept('|+')) value |= conjunction(depth);
    return value;
  }

  const value = disjunction(0);
  if (at < tokens.length) throw fault('has a spare closing bracket');
  return value;
}
