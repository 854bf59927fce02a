// The flags that describe one block, for `generate` and `explore`.
import type { Command, Option } from 'commander';
import { MAX_LATENCY } from '../commands/generate/pipeline-options.js';
import type { Shape } from '../commands/generate/shape.js';
import { wholeNumber } from '../arithmetic/sum/settings.js';
import { InputError } from '../support/errors.js';
import { flag } from './flags.js';

export interface ShapeFlags {
  readonly width: readonly [number, number];
  readonly addend?: number;
  readonly result?: number;
  readonly drop?: number;
  readonly signed?: boolean;
  readonly signedA?: boolean;
  readonly signedB?: boolean;
  readonly signedC?: boolean;
}

function parseWidths(text: string, what: string): [number, number] {
  const found = /^(\d+)(?:[x*×](\d+))?$/i.exec(text);
  if (found) return [Number(found[1]), Number(found[2] ?? found[1])];
  throw new InputError('bad-width', `${what} cannot be "${text}".`, 'Give the bits of a and b, such as 24x16.');
}

export function blockFlags(): Option[] {
  const shape = [
    flag('--width <AxB>', 'the bits of a and b, such as 24x16; one number serves for both (no default)', parseWidths),
    flag('--addend <bits>', 'add a port c: y = a * b + c (default: none)', wholeNumber(1)),
    flag(
      '--result <bits>',
      'the bits of y, which wraps or extends (default: A + B, or what c needs, less --drop)',
      wholeNumber(1),
    ),
    flag('--drop <bits>', 'y starts at this bit of the sum; see --faithful (default: 0)', wholeNumber(0)),
    flag('--signed', "all operands are two's complement (default: unsigned)"),
    ...['a', 'b', 'c'].map((port) => flag(`--signed-${port}`, `${port} is two's complement (default: as --signed)`)),
  ];
  const registers = [
    flag(
      '--pipeline <cycles>',
      'the latency: registers on every path, placed by timing (default: 0, or those at the ports)',
      wholeNumber(0, MAX_LATENCY),
    ),
    flag('--register-inputs', 'put the first of them at the inputs (default: off)'),
    flag('--register-outputs', 'put the last of them at the outputs (default: off)'),
    flag('--enable', 'add a port en: while it is low, all registers hold (default: none)'),
    flag('--reset', 'add a port rst: synchronous, active high, and y is 0 after it (default: none)'),
  ];
  return [
    ...shape.map((option) => option.helpGroup('Shape:')),
    ...registers.map((option) => option.helpGroup('Registers:')),
  ];
}

export function addBlockFlags(command: Command): Command {
  for (const option of blockFlags()) command.addOption(option);
  return command;
}

export function shapeOf({
  width,
  addend,
  result,
  drop,
  signed,
  signedA,
  signedB,
  signedC,
}: Partial<ShapeFlags>): Shape {
  if (!width)
    throw new InputError('no-width', 'the size of the multiplier is missing.', 'Add --width, such as --width 16x16.');
  if (signedC && addend === undefined)
    throw new InputError('no-addend', '--signed-c needs an addend.', 'Add --addend.');
  return {
    a: { width: width[0], signed: signed || signedA },
    b: { width: width[1], signed: signed || signedB },
    c: addend === undefined ? undefined : { width: addend, signed: signed || signedC },
    result,
    drop,
  };
}
