import { InputError } from './errors.js';

const PREFIX_EXPONENTS = new Map(Object.entries({ a: -18, f: -15, p: -12, n: -9, u: -6, µ: -6, m: -3, '': 0 }));
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(\D*)$/;

/** The units that the project computes in. */
export type QuantityUnit = 'ns' | 'fF' | 'nW' | 'V';

/** Converts text such as `800ps` to a unit. A bare number is already in it. Undefined if the text is anything else. */
export function convertQuantity(text: string, unit: QuantityUnit): number | undefined {
  const found = QUANTITY.exec(text.trim().toLowerCase());
  if (!found) return undefined;
  const [prefix, base] = unit === 'V' ? ['', 'v'] : [unit[0], unit.slice(1).toLowerCase()];
  const suffix = found[3] || prefix + base;
  const exponent = suffix.endsWith(base) ? PREFIX_EXPONENTS.get(suffix.slice(0, -base.length)) : undefined;
  if (exponent === undefined) return undefined;
  // Shifting the decimal exponent keeps 800ps and 0.8 the very same number.
  const value = Number(`${found[1]}e${Number(found[2] ?? 0) + exponent - PREFIX_EXPONENTS.get(prefix)!}`);
  return Number.isFinite(value) ? value : undefined;
}

/** A time of zero or more, in ns. `what` names the flag or attribute in an error. */
export function parseTime(text: string, what: string): number {
  return parseQuantity(text, what, 'ns', 'time', '0.8 or 800ps');
}

/** A clock period, in ns. */
export function parsePeriod(text: string, what: string): number {
  const period = convertQuantity(text, 'ns');
  if (period !== undefined && period > 0) return period;
  throw new InputError('bad-quantity', `${what} cannot be "${text}".`, 'Give a time above zero, such as 0.8 or 800ps.');
}

/** A part of a whole, in percent. */
export function parsePercent(text: string, what: string): number {
  const percent = /^\s*[\d.][\d.e+-]*\s*%?\s*$/.test(text) ? Number(text.replace('%', '')) : NaN;
  if (percent < 100) return percent;
  throw new InputError(
    'bad-quantity',
    `${what} cannot be "${text}".`,
    'Give a percentage from 0 to under 100, such as 3.',
  );
}

/** A capacitance of zero or more, in fF. */
export function parseCapacitance(text: string, what: string): number {
  return parseQuantity(text, what, 'fF', 'capacitance', '20 or 0.02pF');
}

function parseQuantity(text: string, what: string, unit: QuantityUnit, kind: string, examples: string): number {
  const value = convertQuantity(text, unit);
  if (value !== undefined && value >= 0) return value;
  throw new InputError(
    'bad-quantity',
    `${what} needs a ${kind} of zero or more, not "${text}".`,
    `Give a number in ${unit}, or one with a unit, such as ${examples}.`,
  );
}
