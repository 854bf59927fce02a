// Yosys writes parameters and attributes as binary strings, most significant bit first. Text that looks like such a
// string gains a trailing blank, and `-compat-int` turns values of up to 32 bits into numbers.

import type { Module, Value, Values } from './module.js';

const BINARY = /^[01xz]*$/;

/** The value's bits as an unsigned integer; undefined for text and for unknown bits. */
export function integerOf(value: Value | undefined): bigint | undefined {
  if (typeof value === 'number') {
    if (!Number.isInteger(value)) return undefined;
    return value < 0 ? BigInt.asUintN(32, BigInt(value)) : BigInt(value);
  }
  return value !== undefined && /^[01]*$/.test(value) ? BigInt(`0b0${value}`) : undefined;
}

/** The value as it was written in Verilog: text as text, and an integer in decimal. */
export function textOf(value: Value | undefined): string | undefined {
  if (typeof value !== 'string') return value?.toString();
  if (BINARY.test(value)) return integerOf(value)?.toString() ?? value;
  return /^[01xz]* +$/.test(value) ? value.slice(0, -1) : value;
}

/** The value that Yosys reads back as this text. */
export function textValue(text: string): Value {
  return /^[01xz]* *$/.test(text) ? `${text} ` : text;
}

/** As Yosys tests a flag such as `keep`: present, and not zero. */
export function isSet(values: Values, name: string): boolean {
  const value = values.get(name);
  if (typeof value === 'string') return BINARY.test(value) ? value.includes('1') : value !== ' ';
  return value !== undefined && value !== 0;
}

/** A black or white box, whose contents are no part of the design. */
export function isBox(module: Module): boolean {
  return isSet(module.attributes, 'blackbox') || isSet(module.attributes, 'whitebox');
}
