// Runs Verilog through Yosys and the pass, and holds the result against the source in Icarus.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { mapDesign, parseDesign, type MapOptions } from '../../src/index.js';
import { readBytes } from '../../src/support/files.js';
import { GENERIC_PLATFORM, scratchFolder } from '../support/needs.js';

/** Every module of these tests has these ports. */
export const PORTS = 'input clk, clk2, rst, en, en2, s, input [3:0] a, b, input [7:0] c, output [9:0] y, z';

/** The registers as `proc` leaves them, with enables and resets folded in, and as one-bit cells. */
export const FRONTS = {
  unfolded: 'proc; opt_clean',
  folded: 'proc; opt; wreduce; opt_clean',
  fine: 'proc; opt; wreduce; opt_clean; techmap t:$*dff* t:$mux; opt_clean',
};

export const yosys = (cwd: string, script: string) => execa('yosys', ['-q', '-p', script], { cwd });

export async function mapVerilog(verilog: string, front: string, options: MapOptions = {}, folder = scratchFolder()) {
  writeFileSync(join(folder, 'source.v'), verilog);
  await yosys(folder, `read_verilog -sv source.v; ${front}; write_json source.json`);
  const source = readFileSync(join(folder, 'source.json'), 'utf8');
  const all = {
    ...GENERIC_PLATFORM.conditions,
    effort: 'low',
    goal: 'delay',
    jobs: 1,
    retime: true,
    ...options,
  } as const;
  const { json, report, certificate } = await mapDesign(parseDesign(source), all);
  const result = Buffer.concat([...json].map((chunk) => Buffer.from(chunk))).toString();
  writeFileSync(join(folder, 'result.json'), result);
  return { folder, source, result, report, certificate, liberty: all.liberty! };
}

/**
 * For each module, in how many half cycles its outputs were known, and in how many they then differed. The resets and
 * enables change at random, and the outputs are also compared between the clock's edges.
 */
export async function compareInIcarus(
  folder: string,
  modules: readonly string[],
  liberty: readonly string[],
  read = 'read_json result.json',
) {
  liberty.forEach((file, index) => writeFileSync(join(folder, `${index}.lib`), readBytes(file, 'library')));
  const script = [
    read,
    ...liberty.map((_, index) => `read_liberty -overwrite -ignore_miss_func -ignore_miss_data_latch ${index}.lib`),
    ...modules.map((name) => `rename ${name} new_${name}`),
    'flatten new_*; select new_*; opt_clean -purge; splitnets; write_verilog -selected -noattr result.v',
  ];
  await yosys(folder, script.join('; '));
  const each = (line: (name: string) => string): string => modules.map(line).join('\n');
  const inputs = 'clk, clk2, rst, en, en2, s, a, b, c';
  const bench = `module bench;
reg clk = 0, clk2 = 0, rst = 1, en = 0, en2 = 0, s = 0; reg [3:0] a = 0, b = 0; reg [7:0] c = 0; integer cycle, seed = 1;
${each(
  (m) => `wire [19:0] g_${m}, r_${m}; integer known_${m} = 0, wrong_${m} = 0;
${m} gold_${m}(${inputs}, g_${m}[9:0], g_${m}[19:10]); new_${m} ours_${m}(${inputs}, r_${m}[9:0], r_${m}[19:10]);`,
)}
task compare; begin
${each((m) => `if (^g_${m} !== 1'bx) begin known_${m} = known_${m} + 1; wrong_${m} = wrong_${m} + (g_${m} !== r_${m}); end`)}
end endtask
initial begin
  for (cycle = 0; cycle < 300; cycle = cycle + 1) begin
    #1 {s, a, b, c} = $random(seed); en = $random(seed) % 4 != 0; en2 = $random(seed) % 3 != 0;
    rst = cycle < 3 || $random(seed) % 12 == 0;
    #1 if (cycle > 0) compare; clk = 1; #1 clk2 = cycle[0]; #1 compare; clk = 0;
  end
  ${each((m) => `$display("%0d %0d", known_${m}, wrong_${m});`)}
end
endmodule`;
  writeFileSync(join(folder, 'bench.v'), bench);
  await execa('iverilog', ['-g2012', '-s', 'bench', '-o', 'bench', 'bench.v', 'source.v', 'result.v'], { cwd: folder });
  const { stdout } = await execa('vvp', ['-n', 'bench'], { cwd: folder });
  return stdout.split('\n').map((line, index) => {
    const [known, wrong] = line.split(' ').map(Number);
    return { module: modules[index], known, wrong };
  });
}
