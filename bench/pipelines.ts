// The clock rate of pipelined multipliers, beside Yosys with ABC's retiming, timed by OpenSTA.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Command } from 'commander';
import { flag } from '#mulsmith/cli/flags.js';
import type { Goal } from '#mulsmith/arithmetic/sum/choices.js';
import { generate, synthesize } from '#mulsmith/index.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Technology } from '#mulsmith/formats/liberty/library.js';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { abcCommand } from '#mulsmith/yosys/lowering/abc.js';
import { storageMap } from '#mulsmith/yosys/lowering/storage.js';
import { findYosys, runScript } from '#mulsmith/yosys/yosys.js';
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
      'dffunmap',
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

/** One design's table: mulsmith's netlists, each as Yosys JSON, and then the peers'. */
async function compare(
  name: string,
  source: string,
  ours: Record<string, () => Promise<string>>,
  flags: Flags,
): Promise<void> {
  const { technology } = loadTechnology(flags);
  const print = tablePrinter(name, 'period ns', 'MHz', 'area', 'flip-flops');
  const measure = (flow: string, json: string | Buffer): Promise<void> =>
    withTemporaryFolder(async (folder) => {
      const netlist = join(folder, 'netlist.json');
      writeFileSync(netlist, json);
      const { delayNs, area } = await measureNetlist(netlist, flags);
      const { cells } = await readTopModule(netlist, technology.library);
      const flipFlops = [...cells].filter(({ type }) => technology.library.cells.get(type)?.flipFlop).length;
      print(flow, delayNs.toFixed(3), (1000 / delayNs).toFixed(0), area.toFixed(0), flipFlops);
    });
  for (const [flow, build] of Object.entries(ours)) await measure(`mulsmith ${flow}`, await build());
  for (const flow of PEER_FLOWS) {
    const gates = await buildGates(source, flow);
    for (const [kind, retiming] of Object.entries(RETIMINGS)) {
      const label = `Yosys ${flow}, retimed as ${kind}`;
      await retimed(gates, flow, retiming, technology).then(
        (json) => measure(label, json),
        // ABC's retiming aborts on some designs.
        (error: Error) => print(label, `failed: ${error.message.split('\n')[0]}`, '', '', ''),
      );
    }
  }
}

function compareBlock(latency: number, { width, ...flags }: Flags): Promise<void> {
  const build = (goal: Goal) => async () =>
    (await generate({ a: { width }, b: { width } }, { ...flags, pipeline: latency, goal })).json;
  const ours = { '--goal delay': build('delay'), '--goal balanced': build('balanced') };
  return withTemporaryFolder((folder) => {
    const source = join(folder, 'top.v');
    writeFileSync(source, sourceOf(width, latency));
    return compare(`${latency + 1} stages`, source, ours, { width, ...flags });
  });
}

function compareFile(file: string, flags: Flags): Promise<void> {
  const build = (retime: boolean) => async () =>
    (await synthesize({ ...flags, files: [file], goal: 'delay', retime, format: 'json' })).netlist;
  return compare(basename(file), file, { '--goal delay': build(false), '--goal delay --retime': build(true) }, flags);
}

export function addPipelinesBenchmark(program: Command): void {
  benchmark(program, 'pipelines', "pipelined multipliers beside Yosys with ABC's retiming")
    .argument('[designs...]', "Verilog files, such as Rocket's PipelinedMultiplier, in place of generated blocks")
    .addOption(flag('--width <bits>', 'of each operand', wholeNumber(2)).default(32))
    .addOption(listFlag('--latencies <list>', 'in cycles', wholeNumber(1), '1,2,3,4'))
    .action(async (files: string[], given: Flags) => {
      // One lumped wire for all, since ABC knows no other model.
      const flags = { ...given, wireCap: loadTechnology(given).technology.wireCapacitance };
      for (const file of files) await compareFile(file, flags);
      for (const latency of files.length > 0 ? [] : flags.latencies) await compareBlock(latency, flags);
    });
}
