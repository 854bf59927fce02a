// The libraries and LEF files that a flow names. One that synthesis itself does not need may be missing or unreadable,
// which is a warning.

import { basename } from 'node:path';
import { readLef } from '../../formats/lef/read.js';
import { cornerFiles } from '../../formats/liberty/corners.js';
import { readLibrary } from '../../formats/liberty/read.js';
import { type Conditions, libertyFiles, loadTechnology } from '../../formats/liberty/technology.js';
import { InputError } from '../../support/errors.js';

/** What a hook hands over, besides `liberty` and the other flags that users have too. */
export interface FlowFiles {
  /** Each as NAME=FILE. A corner's first file is that of its gates. */
  readonly flowCorner?: readonly string[];
  /** Libraries of macros and pads: their instances are timed, and no new ones are made. */
  readonly flowMacros?: readonly string[];
  readonly flowLef?: readonly string[];
}

export interface TakenConditions {
  readonly conditions: Conditions;
  /** For the log. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

export function takeConditions(flags: Conditions & FlowFiles): TakenConditions {
  const warnings = new Set<string>();
  const canRead = (file: string, read: (files: string[]) => unknown, loss: string): boolean => {
    try {
      read([file]);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.add(`${loss}: ${error.message.split('\n')[0]}`);
      return false;
    }
  };
  const cellsOf = (files: readonly string[]): string[] => [...readLibrary(files).library.cells.keys()];

  const own = libertyFiles(flags);
  const macros = [...new Set(flags.flowMacros)].filter(
    (file) => !own.includes(file) && canRead(file, readLibrary, "a macro's library is left out"),
  );
  const gates = new Set(cellsOf(own));
  const macroCells = macros.length > 0 ? cellsOf(macros).filter((cell) => !gates.has(cell)) : [];
  const lefs = (flags.flowLef ?? []).filter((file) => canRead(file, readLef, 'a LEF file is left out'));
  const corners = [...cornerFiles(flags.flowCorner)].flatMap(([name, [first, ...more]]) => {
    if (!canRead(first, readLibrary, `the corner ${name} is not timed`)) return [];
    const others = more.filter((file) => canRead(file, readLibrary, "a macro's library is left out"));
    return [first, ...others].map((file) => `${name}=${file}`);
  });

  const conditions = {
    ...flags,
    liberty: flags.liberty && [...own, ...macros],
    dontUse: [...(flags.dontUse ?? []), ...macroCells],
    lef: [...lefs, ...[flags.lef ?? []].flat()],
    corner: [...corners, ...(flags.corner ?? [])],
  };
  const { forbidden, driver, load } = loadTechnology(conditions).technology;
  const cornerNames = [...cornerFiles(conditions.corner)].map(([name, files]) => `${name} (${namesOf(files)})`);
  const lists = flags.dontUseFile?.length ? `, by ${namesOf(flags.dontUseFile)}` : '';
  const lines = Object.entries({
    Libraries: namesOf(own),
    'Macros and pads': namesOf(macros),
    Corners: cornerNames.join(', ') || 'only that of the libraries',
    'LEF files': namesOf(conditions.lef),
    'Excluded cells': `${forbidden.filter((cell) => gates.has(cell)).length} of ${gates.size}${lists}`,
    'Ports, unless the SDC file says otherwise': `driven by ${driver.name}, loaded with ${load} fF`,
  }).flatMap(([subject, text]) => (text ? `${subject}: ${text}.` : []));
  return { conditions, lines, warnings: [...warnings] };
}

const namesOf = (files: readonly string[]): string => files.map((file) => basename(file)).join(', ');
