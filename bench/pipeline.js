// The clock rate of pipelined multipliers, beside Yosys with ABC's retiming, timed by OpenSTA.
// Usage: node bench/pipeline.js --liberty cells.lib [--width 32] [--latencies 2,4]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { addConditionFlags, flag } from '../src/cli/flags.js';
import { generate } from '../src/index.js';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { layOutTable } from '../src/pass/report/table.js';
import { wholeNumber } from '../src/arithmetic/sum/settings.js';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { abcCommand } from '../src/commands/synth/abc.js';
import { storageMap } from '../src/commands/synth/storage.js';
import { findYosys, runScript } from '../src/commands/synth/yosys.js';
import { measureNetlist, readTopModule } from './opensta.js';
import { buildGates, mappingScript } from './peers.js';

const PEER_FLOWS = ['and/kogge-stone/map', 'booth/kogge-stone/map'];
/** ABC retimes by unit delays: on its and-inverter graph, or on Yosys's simple gates. */
const RETIMINGS = {
  aig: 'strash; dch; strash; retime -M 4; strash; map',
  gates: 'strash; dch; map; retime -M 4; strash; map',
};
const COLUMNS = ['latency', 'flow', 'period ns', 'MHz', 'area', 'flip-flops'].map((head) => ({
  head,
  align: head === 'flow' ? 'left' : 'right',
}));

function sourceOf(width, latency) {
  return `module top(input clk, input [${width - 1}:0] a, b, output [${2 * width - 1}:0] y);
  wire [${2 * width - 1}:0] product = a * b;
  reg [${2 * width * latency - 1}:0] line;
  always @(posedge clk) line <= {line, product};
  assign y = line >> ${2 * width * (latency - 1)};
endmodule
`;
}

/** The benchmark's usual mapping, after retiming and mapping the flip-flops. */
async function retimed(gates, flow, retiming, technology) {
  const script = mappingScript(gates, flow, technology, 'write_json');
  const { legalize, techmap } = storageMap(technology, new Set(['$dff']));
  const files = { ...script.files, 'storage.v': techmap, 'retime.abc': `${retiming.replaceAll('; ', '\n')}\n` };
  const commands = (folder) => {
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

async function rowsFor(latency, folder, { width, effort, ...conditions }) {
  const { technology } = loadTechnology(conditions);
  const [source, netlist] = [join(folder, 'top.v'), join(folder, 'netlist.json')];
  const rows = [];
  const measure = async (name, json) => {
    writeFileSync(netlist, json);
    const { delayNs, area } = await measureNetlist(netlist, conditions);
    const { cells } = await readTopModule(netlist, technology.library);
    const flipFlops = [...cells].filter(({ type }) => technology.library.cells.get(type)?.flipFlop).length;
    rows.push([`${latency}`, name, delayNs.toFixed(3), (1000 / delayNs).toFixed(0), area.toFixed(0), `${flipFlops}`]);
  };
  for (const goal of ['delay', 'balanced']) {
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
  return rows;
}

const wholeNumbers = (text, name) => text.split(',').map((item) => wholeNumber(1)(item, name));
const command = new Command('node bench/pipeline.js')
  .description("Pipelines an unsigned multiplier with mulsmith and with ABC's retiming, and times all with OpenSTA.")
  .addOption(flag('--width <bits>', 'of each operand', wholeNumber(2)).default(32))
  .addOption(flag('--latencies <list>', 'in cycles', wholeNumbers).default([2, 4]))
  .option('--effort <level>', "mulsmith's effort", 'normal');

try {
  const { latencies, ...options } = addConditionFlags(command).parse().opts();
  for (const latency of latencies) {
    const rows = await withTemporaryFolder((folder) => rowsFor(latency, folder, options));
    console.log(`${layOutTable(COLUMNS, rows).join('\n')}\n`);
  }
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
