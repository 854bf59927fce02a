// The energy of a combinational netlist by other tools than ours. OpenSTA gives each arc's delay, and by report_power
// each cell's energy for one edge at its pins. Icarus simulates the cells with those delays, and counts their edges.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import type { generateInDetail } from '#mulsmith/commands/generate/generate.js';
import type { Shape } from '#mulsmith/commands/generate/shape.js';
import type { Cell } from '#mulsmith/formats/liberty/library.js';
import { type Conditions, loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import { type Bit, isNet, type ModuleCell } from '#mulsmith/design/module.js';
import { addTo } from '#mulsmith/support/groups.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { estimateEnergy } from '#mulsmith/timing/power/energy.js';
import { measureNetlist, readTopModule } from './opensta.js';
import { binary, type Operation } from './workloads.js';

/** Of one operation. */
export interface SimulatedEnergy {
  /** At the cells' outputs. */
  readonly edges: number;
  /** In fJ. OpenSTA leaves out the nets that input ports drive. */
  readonly switchingFj: number;
  readonly internalFj: number;
}

/** The time of one operation, which is the period that `measureNetlist` gives its clock. */
const PERIOD_NS = 100;

/** A generated multiplier on some operations: by our estimate, of which the inputs' nets count only in the total, and by the tools. */
export async function measureEnergy(
  { a, b }: Shape,
  { generated, replacements: [{ implementation, request }], technology }: Awaited<ReturnType<typeof generateInDetail>>,
  conditions: Conditions,
  operations: readonly Operation[],
): Promise<{ ours: SimulatedEnergy & { totalFj: number }; theirs: SimulatedEnergy }> {
  const words = operations.map(([x, y]) => [binary(x, a.width), binary(y, b.width)]);
  const vectors = words.map((both) => both.flatMap((word) => [...word].reverse().map(Number)));
  const { netlist } = implementation;
  const { energy, edges } = estimateEnergy(netlist, technology, request.boundary, { vectors });
  const ours = {
    ...energy,
    switchingFj: energy.switchingFj - energy.byStageFj.inputs,
    edges: edges.slice(netlist.inputCount, netlist.netCount).reduce((total, count) => total + count, 0),
  };
  return {
    ours,
    theirs: await simulateEnergy(
      generated.json,
      conditions,
      words.map((both) => both.join('')),
    ),
  };
}

/** `json` is a flat netlist. A vector has the digits of its input ports, each with its top bit first. */
function simulateEnergy(json: string, conditions: Conditions, vectors: readonly string[]): Promise<SimulatedEnergy> {
  return withTemporaryFolder(async (cwd) => {
    const [netlist, sdf, report] = ['netlist.json', 'arcs.sdf', 'power.txt'].map((name) => join(cwd, name));
    const { library } = loadTechnology(conditions).technology;
    writeFileSync(netlist, json);
    const module = await readTopModule(netlist, library);
    const cells = [...module.cells];
    const commands = [
      `write_sdf -digits 6 {${sdf}}`,
      'set_power_activity -global -activity 1 -duty 0.5',
      `report_power -instances [get_cells *] -digits 6 > {${report}}`,
    ];
    await measureNetlist(netlist, conditions, { constraints: commands.join('\n') });
    const paths = pathsOf(readFileSync(sdf, 'utf8'), library.units.time);

    const inputs = module.ports.flatMap(({ direction, bits }) => (direction === 'input' ? bits.toReversed() : []));
    const nets = [
      ...new Set([...inputs, ...cells.flatMap(({ connections }) => [...connections.values()].flat())]),
    ].filter(isNet);
    const models = cells.map(({ type }, index) => modelOf(library.cells.get(type)!, index, paths.get(index) ?? []));
    writeFileSync(join(cwd, 'vectors.txt'), `${vectors.join('\n')}\n`);
    writeFileSync(
      join(cwd, 'bench.v'),
      ['`timescale 1ns / 1fs', ...models, testbench(cells, inputs, nets, vectors.length)].join('\n'),
    );
    await execa('iverilog', ['-gspecify', '-o', 'simulation', 'bench.v'], { cwd });
    const { stdout } = await execa('vvp', ['-n', 'simulation'], { cwd });
    const edgesOn = new Map<Bit, number>(
      [...stdout.matchAll(/^net (\d+) (\d+)/gm)].map(([, net, count]) => [
        Number(net),
        Number(count) / (vectors.length - 1),
      ]),
    );

    const total = { edges: 0, switchingFj: 0, internalFj: 0 };
    for (const [, internal, switching, index] of readFileSync(report, 'utf8').matchAll(
      /^ *(\S+) +(\S+) .* _c(\d+)$/gm,
    )) {
      const { type, connections } = cells[Number(index)];
      const { outputs } = library.cells.get(type)!;
      const edges = outputs.reduce((sum, { name }) => sum + (edgesOn.get(connections.get(name)?.[0] ?? 'z') ?? 0), 0);
      const energyOf = (watts: string): number => (Number(watts) * 1e6 * PERIOD_NS * edges) / outputs.length;
      total.edges += edges;
      total.switchingFj += energyOf(switching);
      total.internalFj += energyOf(internal);
    }
    return total;
  });
}

/** By cell: its module paths, each with the mean delays of its conditional arcs. */
function pathsOf(sdf: string, nsPerUnit: number): Map<number, string[]> {
  const paths = new Map<number, string[]>();
  for (const [, index, text] of sdf.matchAll(/\(INSTANCE _c(\d+)\)([^]*?)(?=\(CELLTYPE|$)/g)) {
    const arcs = new Map<string, number[][]>();
    for (const [, from, to, triples] of text.matchAll(/IOPATH (\w+) (\w+) (.*)/g)) {
      const [rise, fall = rise] = [...triples.matchAll(/\(([^()]*)\)/g)].map(([, triple]) =>
        parseFloat(triple.split(':').at(-1)!),
      );
      addTo(arcs, `${from} => ${to}`, [rise, fall]);
    }
    for (const [arc, all] of arcs) {
      const means = [0, 1].map((edge) => {
        const known = all.map((delays) => delays[edge]).filter(Number.isFinite);
        return Math.max(1e-6, (nsPerUnit * known.reduce((total, delay) => total + delay, 0)) / (known.length || 1));
      });
      addTo(paths, Number(index), `(${arc}) = (${means.map((delay) => delay.toFixed(6)).join(', ')});`);
    }
  }
  return paths;
}

function modelOf({ inputs, outputs }: Cell, index: number, paths: readonly string[]): string {
  const ports = [...inputs.map(({ name }) => `input ${name}`), ...outputs.map(({ name }) => `output ${name}`)];
  const state = `{${["1'b0", ...inputs.map(({ name }) => name).reverse()].join(', ')}}`;
  const functions = outputs.map(
    ({ name, truth }) => `assign ${name} = ${2 ** inputs.length}'h${truth!.toString(16)} >> ${state};`,
  );
  return [
    `module cell${index} (${ports.join(', ')});`,
    ...functions,
    'specify',
    ...paths,
    'endspecify',
    'endmodule',
  ].join('\n');
}

/** Prints for each net its edges. The first vector only sets the state. */
function testbench(
  cells: readonly ModuleCell[],
  inputs: readonly Bit[],
  nets: readonly number[],
  count: number,
): string {
  const signal = (bit: Bit): string => (isNet(bit) ? `n${bit}` : `1'b${bit}`);
  const instances = cells.map(({ connections }, index) => {
    const pins = [...connections].map(([pin, bits]) => `.${pin}(${bits.map(signal)})`);
    return `cell${index} c${index} (${pins.join(', ')});`;
  });
  const each = (line: (net: number) => string): string => nets.map(line).join('\n');
  return `module testbench;
reg [${inputs.length - 1}:0] vectors [0:${count - 1}], vector;
integer at;
${each((net) => `wire n${net}; integer e${net} = 0; always @(n${net}) if (at > 0) e${net} = e${net} + 1;`)}
assign {${inputs.map(signal).join(', ')}} = vector;
${instances.join('\n')}
initial begin
  $readmemb("vectors.txt", vectors);
  for (at = 0; at < ${count}; at = at + 1) begin
    vector = vectors[at];
    #${PERIOD_NS};
  end
${each((net) => `$display("net ${net} %0d", e${net});`)}
end
endmodule
`;
}
