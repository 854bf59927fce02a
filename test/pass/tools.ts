// Yosys in front of the pass, and Icarus behind it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { GENERIC_LIBRARY } from '../../src/formats/liberty/technology.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { replaceMultipliers, type PassOptions } from '../../src/pass/map.js';
import { textOf } from '../formats-yosys/sketch.js';
import { scratchFolder } from '../support/needs.js';

type Files = Record<string, string>;

/** Runs a script on some files, and gives the files that are there afterwards. */
export type Yosys = (script: string, files: Files) => Promise<Files>;

async function runIn(files: Files, program: string, words: string[]) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const { stdout } = await execa(program, words, { cwd });
  const after = readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]);
  return { stdout, files: Object.fromEntries(after) as Files };
}

export const installedYosys: Yosys = async (script, files) =>
  (await runIn({ ...files, 'run.ys': script }, 'yosys', ['-q', 'run.ys'])).files;

export const embeddedYosys: Yosys = async (script, files) => {
  const { runYosys } = await import('@yowasp/yosys');
  let log = '';
  const stderr = (bytes) => (log += Buffer.from(bytes ?? []));
  const run = runYosys(['-q', 'run.ys'], { ...files, 'run.ys': script }, { stderr, fetchProgress() {} });
  return (await Promise.resolve(run).catch(() => expect.fail(log))) as Files;
};

export const LIBRARY = { 'cells.lib': readFileSync(GENERIC_LIBRARY, 'utf8') };

/** Runs the pass on the generic library, as cheaply as it goes. */
export async function map(json: string, options: PassOptions = {}) {
  const result = await replaceMultipliers(parseYosysJson(json), { effort: 'low', goal: 'area', jobs: 1, ...options });
  return { json: textOf(result.json), entries: result.report.multipliers, report: result.report };
}

const VECTOR_BITS = 10;

/**
 * Simulates each module of the source beside its mapped form: on every input if it has few bits, and otherwise on
 * random ones. Ports are connected by position, and one called `clk` ticks.
 */
export async function expectSameInIcarus(source: string, mapped: string, yosys: Yosys) {
  const modules = [...parseYosysJson(mapped).modules.values()];
  const script = [
    'read_liberty -ignore_miss_func cells.lib; read_json mapped.json; rename -enumerate; hierarchy -check',
    'check -assert; flatten; memory; techmap; opt_clean -purge',
    ...modules.map(({ name }) => `rename ${name} ${name}_mapped`),
    'select *_mapped; write_verilog -selected -noattr mapped.v',
  ];
  const written = await yosys(script.join('\n'), { ...LIBRARY, 'mapped.json': mapped });
  const files = { 'source.v': source, 'mapped.v': written['mapped.v'], 'bench.v': modules.map(benchOf).join('\n') };
  const compiled = await runIn(files, 'iverilog', ['-g2005', '-o', 'bench', ...Object.keys(files)]);
  const { stdout } = await runIn(compiled.files, 'vvp', ['-n', 'bench']);
  expect(stdout.split('\n').sort()).toEqual(modules.map(({ name }) => `${name} is right`).sort());
}

function benchOf({ name, ports }) {
  const widths = { input: 0, output: 0 };
  const slices = ports.map(({ name, direction, bits }) => {
    if (name === 'clk') return 'clk';
    widths[direction] += bits.length;
    return `${direction === 'input' ? 'in' : 'OUT'}[${widths[direction] - 1} -: ${bits.length}]`;
  });
  const exhaustive = widths.input <= VECTOR_BITS;
  const random = '{$random(seed), $random(seed), $random(seed), $random(seed)}';
  return `module ${name}_bench;
    reg clk = 0;
    reg [${widths.input - 1}:0] in;
    wire [${widths.output - 1}:0] wanted, got;
    integer i, seed = 1, wrong = 0, defined = 0;
    ${name} source(${slices.join(', ').replaceAll('OUT', 'wanted')});
    ${name}_mapped mapped(${slices.join(', ').replaceAll('OUT', 'got')});
    initial begin
      for (i = 0; i < ${exhaustive ? 2 ** widths.input : 200}; i = i + 1) begin
        in = ${exhaustive ? 'i' : `i % 4 == 0 ? ${random} | ${random} | ${random} : ${random}`};
        #1 if (^wanted !== 1'bx) begin defined = 1; wrong = wrong + (got !== wanted); end
        clk = 1;
        #1 clk = 0;
      end
      $display("${name} is %0s", !defined ? "undefined" : wrong ? "wrong" : "right");
    end
  endmodule`;
}
