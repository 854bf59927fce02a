// What a user asks for, by flag, attribute or API, before the defaults that depend on the sum are filled in.

import { InputError } from '../../support/errors.js';
import { parseTime } from '../../support/quantities.js';
import { didYouMean } from '../../support/suggest.js';
import {
  ADDERS,
  APPROXIMATIONS,
  EFFORTS,
  GOALS,
  PARTIAL_PRODUCTS,
  TREES,
  type AdderName,
  type ApproximationName,
  type Choices,
  type Effort,
  type Goal,
  type PartialProductsName,
  type TreeName,
} from './choices.js';
import { pairTerms } from './pairs.js';
import { columnsOf, isLoneProduct, type Sum } from './sum.js';

/** Each is also a flag, such as `--max-delay`, and an attribute, such as `mulsmith_max_delay`. */
export interface Settings {
  /** By default `balanced`; given a clock, the least area that meets it. */
  readonly goal?: Goal;
  /** In ns. */
  readonly maxDelay?: number;
  /** By default `normal`. */
  readonly effort?: Effort;
  readonly partialProducts?: PartialProductsName;
  readonly tree?: TreeName;
  readonly adder?: AdderName;
  readonly approximate?: ApproximationName;
  /** By default the lower half of the product's columns. */
  readonly approximateColumns?: number;
  /** A sum whose low bits nobody reads may err by less than one unit of the lowest bit that is read. */
  readonly faithful?: boolean;
  /** Registers next to the sum may move into it. */
  readonly retime?: boolean;
  /** The path of a VCD or SAIF file that has the operands' values. By default they are uniformly random. */
  readonly activity?: string;
  /** By default `auto`: under the goal `power`, operands are gated while an enable leaves their product unused. */
  readonly isolation?: 'auto' | 'off';
  /** Additions of three or more operands are built even where they hold no product. By default they are not. */
  readonly sums?: boolean;
}

/** Reads a value's text. `what` names the flag or attribute in an error. */
export type Parser<T> = (text: string, what: string) => T;

export function oneOf<T extends string>(names: readonly T[]): Parser<T> {
  return (text, what) => {
    if (names.includes(text as T)) return text as T;
    const remedy = `${didYouMean(text, names)}Choose from ${names.join(', ')}.`;
    throw new InputError('unknown-name', `${what} cannot be "${text}".`, remedy);
  };
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Parser<number> {
  return (text, what) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InputError('bad-number', `${what} cannot be "${text}".`, `Give a whole number ${range}.`);
  };
}

const yesOrNo: Parser<boolean> = (text, what) =>
  ['1', 'true', 'yes'].includes(oneOf(['1', 'true', 'yes', '0', 'false', 'no'])(text.toLowerCase(), what));

export const SETTING_PARSERS: { readonly [Name in keyof Required<Settings>]: Parser<NonNullable<Settings[Name]>> } = {
  goal: oneOf(GOALS),
  maxDelay: parseTime,
  effort: oneOf(EFFORTS),
  partialProducts: oneOf(PARTIAL_PRODUCTS),
  tree: oneOf(TREES),
  adder: oneOf(ADDERS),
  approximate: oneOf(APPROXIMATIONS),
  approximateColumns: wholeNumber(0),
  faithful: yesOrNo,
  retime: yesOrNo,
  activity: (path) => path,
  isolation: oneOf(['auto', 'off']),
  sums: yesOrNo,
};

export const SETTING_NAMES = Object.keys(SETTING_PARSERS) as (keyof Settings)[];

/** The settings that are given among some options, checked, since callers in JavaScript have no types. */
export function settingsOf(options: Settings): Settings {
  const given = SETTING_NAMES.filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, SETTING_PARSERS[name](String(options[name]), name)]));
}

const FORCING_SETTINGS = ['maxDelay', 'partialProducts', 'tree', 'adder'];

/** Fills in the defaults. Only a lone product can be approximate: any other sum stays exact. */
export function choicesOf(settings: Settings, sum: Sum): Choices {
  const { goal = 'balanced', effort = 'normal', approximate, approximateColumns, ...others } = settingsOf(settings);
  const forced = Object.fromEntries(Object.entries(others).filter(([name]) => FORCING_SETTINGS.includes(name)));
  // Only Booth's array takes a factor in carry-save form.
  if (sum.datapath && pairTerms(sum.terms).pairs.length > 0)
    return { goal, effort, partialProducts: 'booth4', ...forced };
  if (!approximate || !isLoneProduct(sum)) return { goal, effort, ...forced };
  const columns = approximateColumns ?? columnsOf(sum.terms[0]) >> 1;
  return { goal, effort, ...forced, approximate: { name: approximate, columns } };
}
