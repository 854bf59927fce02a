// Real gates around sums that are not built yet: each sum gives way to a box, and Yosys and ABC map all the rest.

import type { Site } from '../../datapath/site.js';
import type { Cell } from '../../formats/liberty/library.js';
import { type Design, editsSinceRead } from '../../design/design.js';
import { type Bit, idsByName, isNet, type Module } from '../../design/module.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import { Timer } from '../../timing/timer.js';
import { type GateNetlist, OPEN } from '../../netlist/netlist.js';
import type { SitesInDesign } from '../schedule.js';
import { choosePrefixes, instanceName, splice } from '../splice.js';
import type { Flow, StagedDesign } from '../../yosys/flow.js';
import { lower, type LowerOptions } from '../../yosys/lowering/lower.js';
import { bufferOverloadedNets, bufferWideNets } from './buffer-trees.js';

export interface MappedSurroundings extends SitesInDesign {
  /** To this timer the boxes are registers, so it gives the paths that pass no sum. */
  readonly timer: Timer;
}

/** The sites, in the same order, amid the gates that `lowering` gives. Each has one cell, its box. */
export async function mapSurroundings(
  flow: Flow,
  source: StagedDesign,
  { design: rewritten, sites }: SitesInDesign,
  lowering: LowerOptions,
  constraints: Constraints,
): Promise<MappedSurroundings> {
  const boxes = sites.map(boxOf);
  const { library } = flow.technology;
  const cells = new Map([...library.cells, ...boxes.map(({ cell }) => [cell.name, cell] as const)]);
  const technology = { ...flow.technology, library: { ...library, cells } };
  const prefixes = choosePrefixes(sites);
  const blocks = sites.map((site, at) => ({ site, netlist: boxes[at].netlist, prefix: prefixes[at] }));
  const edits = new Map(
    [...splice(blocks, technology)].map(([name, edit]) => {
      const addedCells = edit.addedCells.map((cell) => ({ ...cell, attributes: new Map([['keep', 1]]) }));
      return [name, { ...edit, addedCells }];
    }),
  );
  const withRewrites = editsSinceRead(rewritten.modules.values(), edits);
  const { design } = await lower({ ...flow, technology }, source, withRewrites, { ...lowering, isTrial: true });
  // Closure will buffer these nets. Without that, an easy clock could seem out of reach.
  const timer = new Timer(design, flow.technology, constraints);
  bufferWideNets(timer);
  bufferOverloadedNets(timer);
  const finder = new BoxFinder(design);
  return {
    design,
    timer,
    sites: blocks.map(({ site, netlist, prefix }) => finder.find(site, instanceName(prefix, netlist.instances[0], 0))),
  };
}

function boxOf({ sum: { inputCount, width, read } }: Site): { cell: Cell; netlist: GateNetlist } {
  const pin = (name: string) => ({ name, riseCapacitance: 0, fallCapacitance: 0, arcs: [] });
  const port = (name: string, kind: 'input' | 'output') => ({ name, kind, offset: 0, width: 1 });
  const inputs = Array.from({ length: inputCount }, (_, input) => input);
  const outputs = read.map((isRead, bit) => (isRead ? inputCount + bit : OPEN));
  const cell: Cell = {
    name: `mulsmith_box_${inputCount}_${width}`,
    kind: 'other',
    area: 0,
    leakage: 0,
    dontUse: true,
    ports: [
      ...inputs.map((input) => port(`I${input}`, 'input')),
      ...outputs.map((_, bit) => port(`O${bit}`, 'output')),
    ],
    inputs: inputs.map((input) => pin(`I${input}`)),
    outputs: outputs.map((_, bit) => pin(`O${bit}`)),
  };
  const instances = [{ cell: cell.name, inputs, outputs, stage: 'tree' as const, column: 0 }];
  return { cell, netlist: { inputCount, netCount: inputCount + width, instances, outputs } };
}

class BoxFinder {
  private readonly indices = new Map<Module, Map<string, number>>();
  private spareNets = 0;

  constructor(private readonly design: Design) {}

  find(site: Site, name: string): Site {
    const module = this.design.modules.get(site.module.name)!;
    const index = this.indicesOf(module).get(name)!;
    const { connections } = module.cells.at(index);
    // Mapping may find that an operand bit is constant. A net without a driver stands for it.
    const netOn = (pin: string): number => {
      const bit: Bit = connections.get(pin)?.[0] ?? 'x';
      return isNet(bit) ? bit : module.netLimit + this.spareNets++;
    };
    const inputs = site.inputs.map((_, input) => netOn(`I${input}`));
    return { ...site, module, cells: [index], inputs, outputs: site.sum.read.map((_, bit) => netOn(`O${bit}`)) };
  }

  private indicesOf(module: Module): Map<string, number> {
    const { cells } = module;
    if (!this.indices.has(module)) {
      this.indices.set(module, idsByName(cells));
    }
    return this.indices.get(module)!;
  }
}
