// mulsmith and the fastest Yosys-and-ABC flow through qflow, timed by OpenSTA with each routed wire's capacitance.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { flag } from '#mulsmith/cli/flags.js';
import {
  findTechnology,
  placeAndRoute,
  type QflowTechnology,
  wireCapacitances,
} from '#mulsmith/commands/qflow/qflow.js';
import { findYosys, runScript } from '#mulsmith/yosys/yosys.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Bit } from '#mulsmith/design/module.js';
import { readYosysJson } from '#mulsmith/formats/yosys/read.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { listFlag } from './flags.js';
import { measureNetlist } from './opensta.js';
import { mappingScript } from './peers/abc.js';
import { buildGates, YOSYS_FLOWS } from './peers/yosys.js';
import { type Multiplier, parseMultiplier, verilogOf } from './shapes.js';
import { synthesizeAndMeasure } from './synthesis.js';
import { geometricMean, tablePrinter } from './table.js';

const TOP = 'top';

interface Flags {
  readonly widths: readonly Multiplier[];
  readonly seeds: number;
  readonly tech: string;
}

interface Routed {
  readonly delayNs: number;
  readonly die: number;
  readonly density: number;
  readonly perSink: number;
}

export function addQflowBenchmark(program: Command): void {
  program
    .command('qflow')
    .description('bare multipliers, placed and routed by qflow')
    .addOption(listFlag('--widths <list>', 'such as 16 or s16', parseMultiplier, '8,16'))
    .addOption(
      flag('--seeds <count>', 'placements of each netlist, whose figures are averaged', wholeNumber(1)).default(3),
    )
    .option('--tech <name>', "one of qflow's technologies", 'osu018')
    .action((flags: Flags) => withTemporaryFolder((folder) => run(flags, folder)));
}

async function run({ widths, seeds, tech }: Flags, folder: string): Promise<void> {
  const qflow = findTechnology(tech);
  const { technology } = loadTechnology({ liberty: [qflow.liberty], wireCap: qflow.wireCap });
  const conditions = { liberty: [qflow.liberty], wireCap: technology.wireCapacitance };
  console.log(`${tech}, with wires estimated at ${conditions.wireCap} fF for each sink, and ${seeds} placements each`);
  const print = tablePrinter(
    'Bits',
    'Flow',
    'Estimated ns',
    'Cell area',
    'Routed ns',
    'Die um2',
    'Density',
    'Wire fF a sink',
  );
  const [design, mapped] = [join(folder, 'design.v'), join(folder, 'mapped.v')];
  for (const shape of widths) {
    writeFileSync(design, verilogOf(shape));
    const peers = [];
    for (const name of YOSYS_FLOWS.filter((flow) => flow.endsWith('/map'))) {
      const script = mappingScript(await buildGates(design, name), name, technology, 'write_verilog -noattr');
      const netlist = (await runScript(findYosys(), script)).outputs[0].toString();
      writeFileSync(mapped, netlist);
      peers.push({ name, netlist, ...(await measureNetlist(mapped, conditions)) });
    }
    const [fastest] = peers.sort((a, b) => a.delayNs - b.delayNs);
    const ours = {
      name: 'mulsmith',
      ...(await synthesizeAndMeasure({ ...conditions, files: [design], goal: 'delay' })),
    };
    for (const { name, netlist, delayNs, area } of [fastest, ours]) {
      const runs: Routed[] = [];
      for (let seed = 1; seed <= seeds; seed++) runs.push(await routeOnce(netlist, seed, folder, qflow));
      const mean = (figure: keyof Routed): number =>
        Number(geometricMean(runs.map((each) => each[figure])).toPrecision(4));
      print(shape.name, name, delayNs.toFixed(3), area, mean('delayNs'), mean('die'), mean('density'), mean('perSink'));
    }
  }
}

async function routeOnce(verilog: string, seed: number, folder: string, qflow: QflowTechnology): Promise<Routed> {
  const { def, rc, json, density } = await placeAndRoute(verilog, TOP, qflow, seed);
  const path = join(folder, 'routed.json');
  writeFileSync(path, json);
  const byName = wireCapacitances(rc);
  const byNet = new Map<Bit, number | undefined>();
  for (const { name, bits } of readYosysJson(path).modules.get(TOP)!.wires) {
    for (const [index, bit] of bits.entries()) {
      byNet.set(bit, byNet.get(bit) ?? byName.get(bits.length > 1 ? `${name}[${index}]` : name));
    }
  }
  const wires = { capacitance: 0, sinks: 0 };
  const netCapacitance = (net: Bit, sinks: number): number => {
    if (sinks > 0 && byNet.get(net) === undefined) throw new Error(`qrouter gave no wire for net ${net}.`);
    wires.capacitance += byNet.get(net) ?? 0;
    wires.sinks += sinks;
    return byNet.get(net) ?? 0;
  };
  const { delayNs } = await measureNetlist(path, { liberty: [qflow.liberty] }, { netCapacitance });
  const [left, bottom, right, top] = /^DIEAREA.*/m.exec(def)![0].match(/-?\d+/g)!.map(Number);
  const die = ((right - left) * (top - bottom)) / Number(/MICRONS (\d+)/.exec(def)![1]) ** 2;
  return { delayNs, die, density, perSink: wires.capacitance / wires.sinks };
}
