// Whether the lead survives placement and routing: mulsmith and the fastest Yosys-and-ABC flow through qflow, timed by
// OpenSTA with the capacitance of each routed wire. node bench/routed.js [--widths 8,16] [--seeds 3] [flags of synth]
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { readYosysJson } from '../src/formats/yosys/read.js';
import { packagePath } from '../src/support/package-root.js';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { findYosys, runScript } from '../src/commands/synth/yosys.js';
import { findTechnology, placeAndRoute, wireCapacitances } from '../flows/qflow/qflow.js';
import { measureNetlist } from './opensta.js';
import { buildGates, mappingScript, PEER_FLOWS } from './peers.js';

const TOP = 'multiplier';

const command = new Command('node bench/routed.js')
  .option('--widths <list>', 'unsigned multipliers, in bits', '8,16')
  .option('--seeds <count>', 'placements of each netlist, whose figures are averaged', Number, 3)
  .option('--tech <name>', "one of qflow's technologies", 'osu018')
  .option('--wire-cap <fF>', 'the wires that both sides are told of, for each sink (default: as in route.js)', Number)
  .argument('[flags...]', 'for mulsmith synth, after --goal delay')
  .allowUnknownOption()
  .parse();
const { widths, seeds, tech, wireCap } = command.opts();
const qflow = findTechnology(tech);
const { technology } = loadTechnology({ liberty: [qflow.liberty], wireCap: wireCap ?? qflow.wireCap });
const { wireCapacitance } = technology;
const conditions = { liberty: [qflow.liberty], wireCap: wireCapacitance };

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

async function measureVerilog(verilog, folder) {
  writeFileSync(join(folder, 'netlist.v'), verilog);
  return { verilog, ...(await measureNetlist(join(folder, 'netlist.v'), conditions)) };
}

async function fastestPeer(design, folder) {
  const peers = [];
  for (const flow of PEER_FLOWS.filter((name) => name.endsWith('/map'))) {
    const script = mappingScript(await buildGates(design, flow), flow, technology, 'write_verilog -noattr');
    const verilog = (await runScript(findYosys(), script)).outputs[0].toString();
    peers.push({ name: flow, ...(await measureVerilog(verilog, folder)) });
  }
  return peers.sort((a, b) => a.delayNs - b.delayNs)[0];
}

async function ours(design, folder) {
  const words = ['synth', design, '-o', '-', '--liberty', qflow.liberty, '--wire-cap', `${wireCapacitance}`];
  const program = packagePath('dist', 'cli', 'main.js');
  const { stdout } = await execa(process.execPath, [program, ...words, '--goal', 'delay', ...command.args]);
  return { name: 'mulsmith', ...(await measureVerilog(`${stdout}\n`, folder)) };
}

async function routeOnce(verilog, seed, folder) {
  const { def, rc, json, density } = await placeAndRoute(verilog, TOP, qflow, { seed });
  const path = join(folder, 'routed.json');
  writeFileSync(path, json);
  const byName = wireCapacitances(rc);
  const byNet = new Map();
  for (const { name, bits } of readYosysJson(path).modules.get(TOP).wires) {
    for (const [index, bit] of bits.entries()) {
      byNet.set(bit, byNet.get(bit) ?? byName.get(bits.length > 1 ? `${name}[${index}]` : name));
    }
  }
  const wires = { capacitance: 0, sinks: 0 };
  const netCapacitance = (net, sinks) => {
    if (sinks > 0 && byNet.get(net) === undefined) throw new Error(`qrouter gave no wire for net ${net}.`);
    wires.capacitance += byNet.get(net) ?? 0;
    wires.sinks += sinks;
    return byNet.get(net) ?? 0;
  };
  const { delayNs } = await measureNetlist(path, conditions, { netCapacitance });
  const [left, bottom, right, top] = /^DIEAREA.*/m.exec(def)[0].match(/-?\d+/g).map(Number);
  const die = ((right - left) * (top - bottom)) / Number(/MICRONS (\d+)/.exec(def)[1]) ** 2;
  return { delayNs, die, density, perSink: wires.capacitance / wires.sinks };
}

async function route({ name, verilog, delayNs, area }, folder) {
  const runs = [];
  for (let seed = 1; seed <= seeds; seed++) runs.push(await routeOnce(verilog, seed, folder));
  const of = (figure) => runs.map((run) => run[figure]);
  const result = { estimated: delayNs, routed: mean(of('delayNs')), area, die: mean(of('die')) };
  const range = `${Math.min(...of('delayNs')).toFixed(3)} to ${Math.max(...of('delayNs')).toFixed(3)}`;
  const cells = [name, delayNs.toFixed(3), `${result.routed.toFixed(3)} (${range})`, area, result.die.toFixed(0)];
  return { ...result, cells: [...cells, of('density').join(', '), mean(of('perSink')).toFixed(2)] };
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
console.log(`${tech}, with wires estimated at ${wireCapacitance} fF for each sink, and ${seeds} placements each\n`);
const heads = ['Bits', 'Flow', 'Estimated ns', 'Routed ns', 'Cell area', 'Die um2', 'Density', 'Wire fF a sink'];
printRow(heads);
printRow(heads.map(() => '---'));
await withTemporaryFolder(async (folder) => {
  const example = readFileSync(packagePath('examples', `${TOP}.v`), 'utf8');
  const design = join(folder, 'design.v');
  for (const width of widths.split(',')) {
    writeFileSync(design, example.replace(/WIDTH = \d+/, `WIDTH = ${width}`));
    const peer = await route(await fastestPeer(design, folder), folder);
    printRow([width, ...peer.cells]);
    const own = await route(await ours(design, folder), folder);
    printRow([width, ...own.cells]);
    printRow([
      width,
      'ratio',
      ...['estimated', 'routed', 'area', 'die'].map((key) => (own[key] / peer[key]).toFixed(2)),
      '',
      '',
    ]);
  }
});
