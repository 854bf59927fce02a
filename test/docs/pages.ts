// The manual's examples, taken from its Markdown, and a place to run them.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { PACKAGE_ROOT, packagePath } from '../../src/support/package-root.js';
import { expectSuccess, folderWith, GENERIC } from '../flows/tools.js';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { COMMAND } from '../support/needs.js';

export const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const textOf = (page: string) => readFileSync(packagePath(page), 'utf8');

export function examplesOf(page: string, language: string) {
  const blocks = [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)];
  return blocks.flatMap(([, kind, text]) => (kind === language ? text : []));
}

/** Of a flag that is given twice the last counts, so this runs each example as it is written, only smaller. */
const QUICK_COMMAND = `#!/bin/sh
case "$1" in
  generate) case "$*" in *--drop*) ;; *) set -- "$@" --width 3 ;; esac ;;
  explore) set -- "$@" --width 2 --limits 0 ;;
esac
case "$*" in synth*examples/mac.v*) set -- "$@" --top mac --param WIDTH=3 ;; esac
case "$1" in map | synth | generate | explore)
  name=$1; shift; set -- "$name" --partial-products and "$@" --effort low --jobs 1 ;;
esac
exec "$MULSMITH_NODE" "$MULSMITH_PROGRAM" "$@"
`;

const productIn = (name: string, bits: string) =>
  `module ${name}(input clk, input [${bits}-1:0] a, b, output reg [5:0] y); always @(posedge clk) y <= a * b; endmodule\n`;

/** A user's project, with the package installed and the files that the examples take for granted. */
export function project() {
  const cwd = folderWith({
    'bin/mulsmith': QUICK_COMMAND,
    'cells.lib': readFileSync(GENERIC),
    'cells.lib.gz': gzipSync(readFileSync(GENERIC)),
    'design.v': productIn('cpu', '3') + productIn('top', '3'),
    'rtl/cpu.sv': `\`include "width.svh"\n${productIn('cpu', '`WIDTH')}`,
    'include/width.svh': '`define WIDTH (2 + `FAST)\n',
    'in.json': jsonOf({ top: multiplier(3, 3) }),
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(PACKAGE_ROOT, join(cwd, 'node_modules', 'mulsmith'));
  symlinkSync(packagePath('examples'), join(cwd, 'examples'));
  const PATH = join(cwd, 'bin') + delimiter + process.env.PATH;
  const env = { PATH, MULSMITH_NODE: process.execPath, MULSMITH_PROGRAM: COMMAND };

  /** Gives all that the program prints. */
  async function run(program: string, words: string[], input = '') {
    const { exitCode, all } = await execa(program, words, { cwd, env, input, all: true, reject: false });
    expectSuccess({ exitCode, log: all });
    return all;
  }
  return {
    cwd,
    run,
    shell: (script: string) => run('sh', ['-ec', script]),
    node: (script: string) => run(process.execPath, ['--input-type=module', '-e', script]),
  };
}
