import { InputError } from '#mulsmith/support/errors.js';

/** A bare multiplier: the module `top`, with ports a, b and y. */
export interface Multiplier {
  readonly name: string;
  readonly signed: boolean;
  readonly a: number;
  readonly b: number;
  readonly y: number;
}

/** `16`, `s16` if it is signed, `21x16`, or `low32` for the low half of a product. */
export function parseMultiplier(name: string, what: string): Multiplier {
  const [, kind, a, b = a] = /^(u|s|low)?([1-9]\d*)(?:x([1-9]\d*))?$/.exec(name) ?? [];
  if (!a) throw new InputError('bad-shape', `${what} cannot be "${name}".`, 'Write 16, s16, s21x16 or low32.');
  const y = kind === 'low' ? Number(a) : Number(a) + Number(b);
  return { name, signed: kind === 's', a: Number(a), b: Number(b), y };
}

export function verilogOf({ signed, a, b, y }: Multiplier, body = 'assign y = a * b;'): string {
  const range = (width: number): string => `${signed ? 'signed ' : ''}[${width - 1}:0]`;
  return `module top(input ${range(a)} a, input ${range(b)} b, output ${range(y)} y);\n  ${body}\nendmodule\n`;
}
