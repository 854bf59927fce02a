// Hands Yosys the preparing script, which the flows' hooks run too.

import { readFileSync } from 'node:fs';
import type { Module } from '../design/module.js';
import { isSet } from '../design/values.js';
import { packagePath } from '../support/package-root.js';

const SCRIPT = 'prepare.ys';

export type PreparingPart = 'before_flatten' | 'before_pass' | 'after_pass' | 'before_mapping';

/** Every script's folder has this file. */
export function preparingFile(): Record<string, Buffer> {
  return { [SCRIPT]: readFileSync(packagePath('passes', SCRIPT)) };
}

/** The command that runs one part of it. */
export function prepare(folder: string, part: PreparingPart): string {
  return `script ${folder}/${SCRIPT} ${part}`;
}

/** Whether the script holds a module back from flattening until after the pass. */
export const isHeld = ({ attributes }: Module): boolean => isSet(attributes, 'held_for_mulsmith');
