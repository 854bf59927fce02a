// The clock rate of pipelined multipliers, beside Yosys with ABC's retiming, timed by OpenSTA.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { flag } from '#mulsmith/cli/flags.js';
import { generate } from '#mulsmith/index.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Technology } from '#mulsmith/formats/liberty/library.js';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { abcCommand } from '#mulsmith/commands/synth/abc.js';
import { storageMap } from '#mulsmith/commands/synth/storage.js';
import { findYosys, runScript } from '#mulsmith/commands/synth/yosys.js';
import { measureNetlist, readTopModule } from './opensta.js';
import { mappingScript } from './peers/abc.js';
import { buildGates } from './peers/yosys.js';
import { benchmark, type CommonFlags, listFlag } from './flags.js';
import { tablePrinter } from './table.js';

const PEER_FLOWS = ['and/kogge-stone/map', 'booth/kogge-stone/map'];
/** ABC retimes by unit delays: on its and-inverter graph, or on Yosys's simple gates. */
const RETIMINGS = {
  aig: 'strash; dch; strash; retime -M 4; strash; map',
  gates: 'strash; dch; map; retime -M 4; strash; map',
};

interface Flags extends CommonFlags {
  readonly width: number;
  readonly latencies: readonly number[];
}

function sourceOf(width: number, latency: number): string {
  return `module top(input clk, input [${width - 1}:0] a, b, output [${2 * width - 1}:0] y);
  wire [${2 * width - 1}:0] product = a * b;
  reg [${2 * width * latency - 1}:0] line;
  always @(posedge clk) line <= {line, product};
  assign y = line >> ${2 * width * (latency - 1)};
endmodule
`;
}

/** The benchmark's usual mapping, after retiming and mapping the flip-flops. */
async function retimed(gates: Buffer, flow: string, retiming: string, technology: Technology): Promise<Buffer> {
  const script = mappingScript(gates, flow, technology, 'write_json');
  const { legalize, techmap } = storageMap(technology, new Set(['$dff']));
  const files = { ...script.files, 'storage.v': techmap, 'retime.abc': `${retiming.replaceAll('; ', '\n')}\n` };
  const commands = (folder: string) => {
    const retime = [
      `abc -dff -script ${folder}/retime.abc`,
      'opt_clean',
      ...legalize,
      `techmap -map ${folder}/storage.v`,
      'techmap',
    ];
    return script
      .commands(folder)
      .flatMap((command) => (command === abcCommand(folder) ? [...retime, command] : command));
  };
  return (await runScript(findYosys(), { ...script, files, commands })).outputs[0];
}

async function compare(latency: number, folder: string, flags: Flags): Promise<void> {
  const { width, effort } = flags;
  const { technology } = loadTechnology(flags);
  const conditions = { ...flags, wireCap: technology.wireCapacitance };
  const [source, netlist] = [join(folder, 'top.v'), join(folder, 'netlist.json')];
  const print = tablePrinter('latency', 'flow', 'period ns', 'MHz', 'area', 'flip-flops');
  const measure = async (name: string, json: string | Buffer): Promise<void> => {
    writeFileSync(netlist, json);
    const { delayNs, area } = await measureNetlist(netlist, conditions);
    const { cells } = await readTopModule(netlist, technology.library);
    const flipFlops = [...cells].filter(({ type }) => technology.library.cells.get(type)?.flipFlop).length;
    print(latency, name, delayNs.toFixed(3), (1000 / delayNs).toFixed(0), area.toFixed(0), flipFlops);
  };
  for (const goal of ['delay', 'balanced'] as const) {
    const { json } = await generate({ a: { width }, b: { width } }, { ...conditions, pipeline: latency, goal, effort });
    await measure(`mulsmith --goal ${goal}`, json);
  }
  writeFileSync(source, sourceOf(width, latency));
  for (const flow of PEER_FLOWS) {
    const gates = await buildGates(source, flow);
    for (const [name, retiming] of Object.entries(RETIMINGS)) {
      await measure(`Yosys ${flow}, retimed as ${name}`, await retimed(gates, flow, retiming, technology));
    }
  }
}

export function addPipelinesBenchmark(program: Command): void {
  benchmark(program, 'pipelines', "a pipelined multiplier beside Yosys with ABC's retiming")
    .addOption(flag('--width <bits>', 'of each operand', wholeNumber(2)).default(32))
    .addOption(listFlag('--latencies <list>', 'in cycles', wholeNumber(1), '2,4'))
    .action(async (flags: Flags) => {
      for (const latency of flags.latencies) await withTemporaryFolder((folder) => compare(latency, folder, flags));
    });
}
