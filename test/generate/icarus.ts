// Simulates generated Verilog in Icarus, on cell models that Yosys makes from the Liberty files.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { readBytes } from '../../src/support/files.js';

/** Writes cells.v into the folder, with the cells that the Verilog names. */
export async function writeCellModels(folder: string, liberty: readonly string[], verilog: string) {
  const used = new Set(verilog.match(/(?<=^ {2})\w+(?= \w+ \()/gm));
  liberty.forEach((file, index) => writeFileSync(join(folder, `${index}.lib`), readBytes(file, 'library')));
  const script = [
    ...liberty.map((_, index) => `read_liberty -ignore_miss_func -ignore_miss_data_latch ${index}.lib`),
    `select ${[...used].join(' ')}`,
    'write_verilog -selected -noattr cells.v',
  ];
  await execa('yosys', ['-q', '-p', script.join('; ')], { cwd: folder });
}

/** Runs the sources with the folder's cells.v. */
export async function simulate(folder: string, ...sources: string[]) {
  writeFileSync(join(folder, 'all.v'), sources.join('\n'));
  await execa('iverilog', ['-o', 'all.vvp', 'all.v', 'cells.v'], { cwd: folder });
  const { exitCode, stdout } = await execa('vvp', ['-n', 'all.vvp'], { cwd: folder, reject: false });
  return { exitCode, stdout };
}

/** Applies one set of port values in each cycle, and gives y as it is before each clock edge. */
export async function traceOf(folder: string, verilog: string, cycles: readonly Record<string, bigint>[]) {
  const declarations = verilog.match(/^ {2}(input|output) .*$/gm)!;
  const ports = declarations.map((line) => /(\w+);/.exec(line)![1]);
  const steps = cycles.map((values) => {
    const inputs = Object.entries(values).filter(([port]) => ports.includes(port));
    const assignments = inputs.map(([port, value]) => `${port} = 200'd${value};`);
    return `clk = 0; ${assignments.join(' ')} #1 $display("%h", y); clk = 1; #1;`;
  });
  const bench = `module bench;
${declarations.join('\n').replaceAll('input', 'reg').replaceAll('output', 'wire')} ${ports.includes('clk') ? '' : 'reg clk;'}
multiplier dut (${ports.map((port) => `.${port}(${port})`)});
initial begin\n${steps.join('\n')}\nend
endmodule`;
  const { stdout } = await simulate(folder, bench, verilog);
  return stdout.split('\n').map((line) => (/x/i.test(line) ? undefined : BigInt(`0x${line}`)));
}
