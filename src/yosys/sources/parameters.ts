// The values of `--param`, as Verilog constants that mean the same to every front end.

import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { ModuleOutline, ParameterOutline } from './outline.js';

const DECIMAL = /^([-+]?)(\d[\d_]*)$/;
const AS_IN_C = /^([-+]?)(0x[\da-f][\da-f_]*|0b[01][01_]*|0o[0-7][0-7_]*)$/i;
const BASED = /^([-+]?)(\d[\d_]*)? *'(s?)(b *[01xz?_]+|o *[0-7xz?_]+|d *[\d_]+|h *[\da-fxz?_]+)$/i;
const REAL = /^[-+]?\d[\d_]*(\.\d[\d_]*)?(e[-+]?\d+)?$/i;
const PREFIXES: Readonly<Record<string, string>> = { b: '0b0', o: '0o0', d: '0', h: '0x0' };
const TYPE_WIDTHS: Readonly<Record<string, number>> = { bit: 1, logic: 1, byte: 8, shortint: 16, int: 32, integer: 32 };
/** The bits of a number that has no size. */
const UNSIZED = 32;

export interface ParameterSettings {
  readonly values: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

interface Constant {
  readonly verilog: string;
  /** Of an integer. */
  readonly value?: bigint;
}

/** Without `top`, which the sources then lack, the names are not checked. */
export function parameterSettings(given: ReadonlyMap<string, string>, top?: ModuleOutline): ParameterSettings {
  const values = new Map<string, string>();
  const warnings: string[] = [];
  for (const [name, text] of given) {
    const declared = top ? declarationOf(name, top) : { name, isLocal: false, type: '', holdsText: true };
    const constant = constantOf(text, declared);
    if (!constant) {
      const remedy = `Give a number such as 16, -3, 8'hff or 1.5, or text in double quotes: --param '${name}="text"'.`;
      throw new InputError('bad-parameter', `--param ${name}: "${text}" is not a Verilog constant.`, remedy);
    }
    values.set(name, constant.verilog);
    const [{ value = 0n }, width] = [constant, widthOf(declared.type)];
    if (width !== undefined && BigInt.asUintN(width, value) !== value && BigInt.asIntN(width, value) !== value)
      warnings.push(`--param ${name}=${text} loses its upper bits, since ${name} has only ${width}.`);
  }
  return { values, warnings };
}

function declarationOf(name: string, { name: top, path: file, parameters }: ModuleOutline): ParameterOutline {
  const settable = parameters.filter(({ isLocal, type }) => !isLocal && type !== 'type');
  const found = settable.find((parameter) => parameter.name === name);
  if (found) return found;
  const other = parameters.find((parameter) => parameter.name === name);
  const problem = other
    ? `--param cannot set ${name}, which is a ${other.isLocal ? 'localparam' : 'type'} of ${top}.`
    : `--param names ${name}, but the top module ${top} has no such parameter.`;
  const names = settable.map((parameter) => parameter.name);
  const remedy = names.length > 0 ? `Its parameters are ${names.join(', ')}.` : 'It has none that can be set.';
  throw new InputError('no-such-parameter', problem, (other ? '' : didYouMean(name, names)) + remedy, { file });
}

function constantOf(given: string, { type, holdsText }: ParameterOutline): Constant | undefined {
  const text = given.trim();
  const quoted = (content: string): Constant => ({ verilog: `"${content.replace(/["\\]/g, '\\$&')}"` });
  if (/^".*"$/.test(text)) return quoted(text.slice(1, -1));
  const hasWidth = !/^(signed|unsigned)?$/.test(type);
  const number = numberOf(text, hasWidth);
  // A shell takes the quotes off a string.
  if (holdsText && (!number || AS_IN_C.test(text))) return quoted(given);
  return number ?? (isConcatenation(text) ? { verilog: text } : undefined);
}

/** `read_verilog` evaluates a value before it knows the parameter's width, so what depends on that is spelt out. */
function numberOf(text: string, hasWidth: boolean): Constant | undefined {
  if (text === "'0" || text === "'1") return { verilog: hasWidth ? `${-text[1]}` : `1'b${text[1]}` };
  const [, sign, digits] = DECIMAL.exec(text) ?? AS_IN_C.exec(text) ?? [];
  if (digits) return signedInteger(sign, BigInt(digits.replaceAll('_', '')));
  if (REAL.test(text)) return { verilog: text };

  const [, basedSign, size, signedMark, based] = BASED.exec(text.replaceAll('_', '')) ?? [];
  if (based === undefined) return undefined;
  const bits = BigInt(PREFIXES[based[0].toLowerCase()] + based.slice(1).trim().replace(/[xz?]/gi, '0'));
  const width = size === undefined ? Math.max(UNSIZED, bitsIn(bits)) : Number(size);
  if (bitsIn(bits) > width) return undefined;
  const magnitude = signedMark ? BigInt.asIntN(width, bits) : bits;
  const value = basedSign === '-' ? -magnitude : magnitude;
  if (basedSign === '-' && hasWidth) return signedInteger(value < 0n ? '-' : '', value < 0n ? -value : value);
  return { verilog: `${basedSign}${width}'${signedMark}${based.replaceAll(' ', '')}`, value };
}

/** `read_slang` would cut a plain number to 32 bits. */
function signedInteger(sign: string, magnitude: bigint): Constant {
  const size = bitsIn(magnitude) < UNSIZED ? '' : `${bitsIn(magnitude) + 1}'sd`;
  return { verilog: `${sign === '-' ? '-' : ''}${size}${magnitude}`, value: sign === '-' ? -magnitude : magnitude };
}

const bitsIn = (value: bigint): number => value.toString(2).length;

/** Of sized numbers, with replications. */
function isConcatenation(text: string): boolean {
  let shape = text.replaceAll(' ', '').replace(/\d+'\w+/g, (number) => (numberOf(number, false) ? '#' : '?'));
  for (let before = ''; before !== shape;) {
    before = shape;
    shape = shape.replace(/\{\d+\{#(?:,#)*\}\}/g, '#').replace(/(?<!\d)\{#(?:,#)*\}/g, '#');
  }
  return shape === '#' && text[0] === '{';
}

/** Where the type alone tells it. */
function widthOf(type: string): number | undefined {
  const [, name = '', high, low] =
    /^(\w*)\s*(?:\[\s*(\d+)\s*:\s*(\d+)\s*\])?$/.exec(type.replace(/\b(un)?signed\b/, '').trim()) ?? [];
  if (high === undefined) return Object.hasOwn(TYPE_WIDTHS, name) ? TYPE_WIDTHS[name] : undefined;
  return /^(logic|bit|reg|)$/.test(name) ? Math.abs(Number(high) - Number(low)) + 1 : undefined;
}
