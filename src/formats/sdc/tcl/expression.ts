// Tcl's `expr`. Integers and reals are distinct, as there: 5 / 2 is 2.

import { excerpt } from '../../../support/printable.js';
import { MAX_NESTING, nestedTooDeeply, TclParser, type TclWordPart, splitList, TclError } from './syntax.js';

type Numeric = bigint | number;
type Value = Numeric | string;
/** Parsed but not yet evaluated, since `&&`, `||` and `?:` leave an operand alone. */
type Lazy = () => Value;

const REAL = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy;
const WHOLE_REAL = new RegExp(`^[-+]?${REAL.source}$`, 'i');
const SPACE = /(?:\s|\\\n)+/y;

/** Loosest first. */
const OPERATORS = [
  /\|\|/y,
  /&&/y,
  /(?:in|ni)\b/y,
  /[=!]=|(?:eq|ne)\b/y,
  /[<>]=|<(?!<)|>(?!>)/y,
  /<<|>>/y,
  /[-+]/y,
  /\*(?!\*)|[/%]/y,
];

const toInteger = (value: number): bigint => BigInt(finite(value));
const FUNCTIONS = new Map<string, (...values: Numeric[]) => Numeric>([
  ['abs', (value) => (value < 0 ? -value : value)],
  ['min', (...values) => values.reduce((a, b) => (b < a ? b : a))],
  ['max', (...values) => values.reduce((a, b) => (b > a ? b : a))],
  ['double', (value) => Number(value)],
  ['int', (value) => toInteger(Math.trunc(Number(value)))],
  ['round', (value) => toInteger(Math.sign(Number(value)) * Math.round(Math.abs(Number(value))))],
  ['fmod', (a, b) => Number(a) % Number(b)],
  ['pow', (a, b) => Number(a) ** Number(b)],
  ...(['floor', 'ceil', 'sqrt', 'exp', 'log', 'log10'] as const).map(
    (name) => [name, (value: Numeric) => Math[name](Number(value))] as const,
  ),
]);

export function parseNumber(text: string): Numeric | undefined {
  const trimmed = text.trim();
  if (/^[-+]?\d{1,18}$|^0x[\da-f]{1,15}$/i.test(trimmed)) return BigInt(trimmed);
  return WHOLE_REAL.test(trimmed) ? Number(trimmed) : undefined;
}

export function isTrue(value: Value): boolean {
  if (/^(true|yes|on)$/i.test(String(value))) return true;
  return !/^(false|no|off)$/i.test(String(value)) && Number(numeric(value)) !== 0;
}

export function evaluateExpression(
  text: string,
  line: number,
  substitute: (parts: readonly TclWordPart[]) => string,
): string {
  const parser = new TclParser(text, line);
  let depth = 0;
  const take = (pattern: RegExp): string | undefined => (parser.take(SPACE), parser.take(pattern));
  const malformed = (): never => {
    throw new TclError(`"${excerpt(text.trim())}" is no expression.`, 'Check its operands and operators.');
  };
  const nested = (parse: () => Lazy): Lazy => {
    if (++depth > MAX_NESTING) throw nestedTooDeeply();
    const result = parse();
    depth--;
    return result;
  };

  function conditional(): Lazy {
    const condition = binary(0);
    if (!take(/\?/y)) return condition;
    const chosen = nested(conditional);
    const other = take(/:/y) ? nested(conditional) : malformed();
    return () => (isTrue(condition()) ? chosen() : other());
  }

  function binary(level: number): Lazy {
    if (level === OPERATORS.length) return power();
    const first = binary(level + 1);
    const rest: [string, Lazy][] = [];
    for (let operator; (operator = take(OPERATORS[level]));) rest.push([operator, binary(level + 1)]);
    return rest.length > 0 ? () => rest.reduce((left, [name, right]) => apply(name, left, right), first()) : first;
  }

  function power(): Lazy {
    const base = operand();
    if (!take(/\*\*/y)) return base;
    const exponent = nested(power);
    return () => apply('**', base(), exponent);
  }

  function operand(): Lazy {
    const sign = take(/[-+!]/y);
    if (sign) {
      const inner = nested(operand);
      return () => (sign === '!' ? BigInt(!isTrue(inner())) : apply(sign, 0n, inner));
    }
    if (take(/\(/y)) {
      const inner = nested(conditional);
      return take(/\)/y) ? inner : malformed();
    }
    const literal = take(/0x[\da-f]+|(?:true|false|yes|no|on|off)\b/iy) ?? take(REAL);
    if (literal) return () => literal;
    const name = take(/[a-z]\w*\s*\(/y);
    if (name) return call(name.slice(0, -1).trim());
    const parts = word() ?? malformed();
    return () => substitute(parts);
  }

  function word(): TclWordPart[] | undefined {
    const next = parser.peek();
    if (next === '$') return [parser.variable()];
    if (next === '[') return [parser.bracketed()];
    if (next === '{') return [parser.braced()];
    return next === '"' ? parser.quoted() : undefined;
  }

  function call(name: string): Lazy {
    const compute = FUNCTIONS.get(name);
    if (!compute) throw new TclError(`There is no function ${name}.`, `Use ${[...FUNCTIONS.keys()].join(', ')}.`);
    const operands = [nested(conditional)];
    while (operands.length < MAX_NESTING && take(/,/y)) operands.push(nested(conditional));
    return take(/\)/y) ? () => compute(...operands.map((each) => numeric(each()))) : malformed();
  }

  const result = conditional();
  if (take(/\S/y)) malformed();
  const value = result();
  return format(parseNumber(format(value)) ?? value);
}

function apply(operator: string, left: Value, lazyRight: Lazy): Value {
  if (operator === '||') return BigInt(isTrue(left) || isTrue(lazyRight()));
  if (operator === '&&') return BigInt(isTrue(left) && isTrue(lazyRight()));
  const right = lazyRight();
  const texts = [format(left), format(right)];
  if (operator === 'eq' || operator === 'ne') return BigInt((texts[0] === texts[1]) === (operator === 'eq'));
  if (operator === 'in' || operator === 'ni') {
    return BigInt(splitList(texts[1]).includes(texts[0]) === (operator === 'in'));
  }
  if (/^([=!<>]=|[<>])$/.test(operator)) {
    const numbers = texts.map(parseNumber);
    const [a, b] = numbers.includes(undefined) ? texts : (numbers as Numeric[]);
    const relation = a < b ? '<' : a > b ? '>' : '=';
    return BigInt(operator === '!=' ? relation !== '=' : operator.includes(relation));
  }
  const [a, b] = [numeric(left), numeric(right)];
  if (typeof a === 'bigint' && typeof b === 'bigint') return BigInt.asIntN(64, integerArithmetic(operator, a, b));
  return finite(realArithmetic(operator, Number(a), Number(b)));
}

function integerArithmetic(operator: string, a: bigint, b: bigint): bigint {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '/' || operator === '%') {
    if (b === 0n) throw outOfRange();
    const remainder = ((a % b) + b) % b;
    return operator === '%' ? remainder : (a - remainder) / b;
  }
  if (b < 0n || b > 63n) throw outOfRange();
  return operator === '**' ? a ** b : operator === '<<' ? a << b : a >> b;
}

function realArithmetic(operator: string, a: number, b: number): number {
  const result = { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '**': a ** b }[operator];
  if (result === undefined) throw new TclError(`${operator} needs integers.`, 'Convert its operands with int().');
  return result;
}

function numeric(value: Value): Numeric {
  const number = typeof value === 'string' ? parseNumber(value) : value;
  if (number !== undefined) return number;
  throw new TclError(`"${excerpt(String(value))}" is not a number.`, 'Check where it comes from.');
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw outOfRange();
}

function outOfRange(): TclError {
  return new TclError('The expression has no value in range.', 'Look for a division by zero or an overflow.');
}

function format(value: Value): string {
  if (typeof value !== 'number') return String(value);
  return /^-?\d+$/.test(String(finite(value))) ? `${value}.0` : String(value);
}
