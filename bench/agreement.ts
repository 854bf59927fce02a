// Simulates a design's sources and its netlist in Icarus, and compares their outputs cycle by cycle.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { type Conditions, loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Port } from '#mulsmith/design/module.js';
import { readBytes } from '#mulsmith/support/files.js';
import { Random } from '#mulsmith/support/random.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import type { BenchDesign } from './design-set.js';

interface PortShape {
  readonly name: string;
  readonly direction: string;
  readonly width: number;
}

/** A simulation in which fewer outputs change shows nothing. */
const LEAST_DISTINCT_ROWS = 2;

/** Throws at the first bit that the source defines and the netlist gets wrong. Gives the number of bits compared. */
export function checkAgreement(design: BenchDesign, netlist: string, conditions: Conditions): Promise<number> {
  return withTemporaryFolder(async (cwd) => {
    const { files } = loadTechnology(conditions);
    files.forEach((file, index) => writeFileSync(join(cwd, `${index}.lib`), readBytes(file, 'Liberty file')));
    writeFileSync(join(cwd, 'netlist.v'), netlist);
    const ports = await modelCells(design.top, files.length, cwd);
    writeFileSync(join(cwd, 'stimulus.txt'), stimulus(design, ports));
    const sources = design.files.map((file, index) => {
      // Icarus 11 wants the keyword that SystemVerilog lets a first parameter go without.
      writeFileSync(
        join(cwd, `${index}.sv`),
        readFileSync(file, 'latin1').replace(/#\((\s*\w+\s*=)/g, '#(parameter $1'),
      );
      return `${index}.sv`;
    });
    const includes = (design.include ?? []).map((folder) => `-I${folder}`);
    const expected = await simulate(testbench(design, ports, design.parameters), [...includes, ...sources], cwd);
    const actual = await simulate(testbench(design, ports), ['cells.v', 'netlist.v'], cwd);
    return compare(design, expected.slice(design.settle), actual.slice(design.settle));
  });
}

/** Has Yosys write the cells' Liberty functions as Verilog, with registers that start at 0. Gives the ports. */
async function modelCells(top: string, libraryCount: number, cwd: string): Promise<PortShape[]> {
  const script = [
    ...Array.from({ length: libraryCount }, (_, index) => `read_liberty -ignore_miss_func ${index}.lib`),
    'read_verilog netlist.v',
    `hierarchy -top ${top}`,
    `blackbox ${top}`,
    'write_json ports.json',
    'setundef -init -zero',
    'opt_clean -purge',
    'write_verilog -noattr cells.v',
  ];
  await execa('yosys', ['-q', '-p', script.join('; ')], { cwd });
  const { ports } = JSON.parse(readFileSync(join(cwd, 'ports.json'), 'utf8')).modules[top];
  return Object.entries<Port>(ports).map(([name, { direction, bits }]) => ({ name, direction, width: bits.length }));
}

const drivenPorts = ({ clock }: BenchDesign, ports: readonly PortShape[]): PortShape[] =>
  ports.filter(({ name, direction }) => direction === 'input' && name !== clock);

function stimulus(design: BenchDesign, ports: readonly PortShape[]): string {
  const random = new Random(1);
  const bits = (count: number): number => random.word() >>> (32 - count);
  const word = (width: number): string => {
    // Long runs of ones and of zeros reach the carries that uniform bits do not.
    const ones = random.pick([0.5, 0.5, 0.06, 0.94]);
    return Array.from({ length: width }, () => Number(random.fraction() < ones)).join('');
  };
  const row = (cycle: number): string => {
    const given = design.inputs(cycle, bits);
    const text = ({ name, width }: PortShape): string => given[name]?.toString(2).padStart(width, '0') ?? word(width);
    return drivenPorts(design, ports).map(text).join('');
  };
  return Array.from({ length: design.cycles }, (_, cycle) => `${row(cycle)}\n`).join('');
}

function testbench(
  design: BenchDesign,
  ports: readonly PortShape[],
  parameters: BenchDesign['parameters'] = {},
): string {
  const names = (list: readonly PortShape[]): string => `{${list.map(({ name }) => `port_${name}`).join(', ')}}`;
  const driven = drivenPorts(design, ports);
  const overrides = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  const clock = (level: number): string => (design.clock ? `port_${design.clock} = ${level};` : '');
  return `\`timescale 1ns / 1ps
module testbench;
${ports.map(({ name, direction, width }) => `${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0] port_${name};`).join('\n')}
reg [${driven.reduce((sum, { width }) => sum + width, 0) - 1}:0] stimulus [0:${design.cycles - 1}];
${design.top} ${overrides.length > 0 ? `#(${overrides.join(', ')})` : ''}
  unit (${ports.map(({ name }) => `.${name}(port_${name})`).join(', ')});
integer cycle;
initial begin
  $readmemb("stimulus.txt", stimulus);
  for (cycle = 0; cycle < ${design.cycles}; cycle = cycle + 1) begin
    ${clock(0)} ${names(driven)} = stimulus[cycle];
    #10 $display("outputs %b", ${names(ports.filter(({ direction }) => direction === 'output'))});
    ${clock(1)} #10;
  end
  $finish;
end
endmodule
`;
}

async function simulate(bench: string, sources: readonly string[], cwd: string): Promise<string[]> {
  writeFileSync(join(cwd, 'testbench.v'), bench);
  await execa('iverilog', ['-g2012', '-s', 'testbench', '-o', 'simulation', 'testbench.v', ...sources], { cwd });
  const { stdout } = await execa('vvp', ['-n', 'simulation'], { cwd });
  return stdout.match(/(?<=^outputs )\w+/gm) ?? [];
}

function compare({ name, settle }: BenchDesign, expected: readonly string[], actual: readonly string[]): number {
  if (new Set(expected).size < LEAST_DISTINCT_ROWS) throw new Error(`${name}: the stimulus changes no output.`);
  let compared = 0;
  expected.forEach((row, cycle) => {
    [...row].forEach((bit, at) => {
      if (bit !== '0' && bit !== '1') return;
      compared++;
      if (actual[cycle]?.[at] === bit) return;
      throw new Error(`${name} differs from its source in cycle ${settle + cycle}:\n${row}\n${actual[cycle]}`);
    });
  });
  return compared;
}
