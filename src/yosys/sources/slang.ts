// The sources as `read_slang` takes them. Yosys's scripts cannot quote, so everything goes by a command file.

import type { Sources } from './sources.js';
import { includeAlias, WILDCARD } from './stage.js';

export interface SlangReading {
  /** For the working folder. They take the place of the sources' files of the same names. */
  readonly files: (folder: string) => Record<string, string>;
  readonly commands: (folder: string) => string[];
}

/** Where slang's diagnostics go, in the working folder. */
export const SLANG_LOG = 'slang.log';

/** As near to `read_verilog` as it gets: one unit of macros, and no objection to what synthesis passes over. */
const OPTIONS = [
  '--keep-hierarchy --single-unit --empty-blackboxes --ignore-assertions --ignore-timing',
  '--allow-use-before-declare --relax-enum-conversions --timescale 1ns/1ps --unroll-limit 100000 -j 1',
];

const escaped = (word: string): string => word.replace(/[^\w/.+=\x80-\uffff-]/g, '\\$&');

export function slangReading(sources: Sources, isPlugin: boolean): SlangReading {
  const { top, includes, macros, parameters, reading } = sources;
  const words = (folder: string): string[][] => [
    ...(top === undefined ? [] : [['--top', top]]),
    ...includes.map((path, index) => ['-I', WILDCARD.test(path) ? includeAlias(folder, index) : path]),
    ['-I', folder, '-I', '.'],
    ...[...parameters].map(([name, value]) => ['-G', `${name}=${value}`]),
    [`${folder}/macros.sv`],
    ...reading.map(({ path, staged }) => [staged ? `${folder}/${staged}` : path]),
  ];
  // A copy names its origin in a way of Yosys's own.
  const copies = Object.entries(sources.files)
    .filter(([name]) => name.endsWith('.v'))
    .map(([name, bytes]) => {
      const text = Buffer.from(bytes).toString();
      return [name, text.replace(/^`file_push (".*")/, '`line 1 $1 0').replace(/`file_pop\n$/, '')];
    });
  return {
    files: (folder) => ({
      ...Object.fromEntries(copies),
      'macros.sv': macros,
      'slang.f': [...OPTIONS, ...words(folder).map((line) => line.map(escaped).join(' ')), ''].join('\n'),
    }),
    commands: (folder) => [
      ...(isPlugin ? ['plugin -i slang'] : []),
      `tee -q -o ${folder}/${SLANG_LOG} read_slang -f ${folder}/slang.f`,
      `hierarchy ${top === undefined ? '-auto-top' : `-top \\${top}`}`,
    ],
  };
}
