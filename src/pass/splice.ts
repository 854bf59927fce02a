// Turns mapped sums into edits of their modules. A result bit keeps its net number wherever a new cell drives it, so
// that its readers need no change.

import type { Site } from '../datapath/site.js';
import { OPEN, type GateNetlist, type Instance, type Net } from '../netlist/netlist.js';
import { moduleCellOf } from '../netlist/module-cell.js';
import type { Technology } from '../formats/liberty/library.js';
import {
  isNet,
  NO_VALUES,
  scalarWire,
  type Bit,
  type Module,
  type ModuleCell,
  type ModuleEdit,
} from '../design/module.js';
import type { Design } from '../design/design.js';
import type { Values, Wire } from '../design/module.js';
import { isBox, textValue } from '../design/values.js';
import { InputError } from '../support/errors.js';
import { groupBy } from '../support/groups.js';

export interface MappedSum {
  readonly site: Site;
  readonly netlist: GateNetlist;
  /** Starts the name of each new cell and net. No other name of the module starts with it. */
  readonly prefix: string;
}

const PREFIX = /^mulsmith(\d+)_/;

/** The name of the one-bit wire on a net between two instances. */
export const netName = (prefix: string, net: Net): string => `${prefix}n${net}`;

/** `index` is the instance's place in its netlist. */
export const instanceName = (prefix: string, { stage, column }: Instance, index: number): string =>
  `${prefix}${stage}_c${column}_${index}`;

/** What `instanceName` has put in a name. A cell that closure makes from another keeps it. */
export function placeOfCell(name: string): Pick<Instance, 'stage' | 'column'> | undefined {
  const [, stage, column] = /mulsmith\d+_(recode|product|tree|adder)_c(\d+)_[^.]*$/.exec(name) ?? [];
  return stage === undefined ? undefined : { stage: stage as Instance['stage'], column: Number(column) };
}

/** The start of a cell's name that tells which sum it is part of, even once the design is flattened. */
export const sumOfCell = (name: string): string | undefined => /^(.*\.)?mulsmith\d+_/s.exec(name)?.[0];

/** A prefix for each site. Those that an earlier run left in a module are passed over. */
export function choosePrefixes(sites: readonly Site[]): string[] {
  const free = new Map<Module, Iterator<string, never>>();
  return sites.map(({ module }) => {
    if (!free.has(module)) free.set(module, freePrefixes(module));
    return free.get(module)!.next().value;
  });
}

function* freePrefixes({ cells, wires, ports }: Module): Generator<string, never> {
  const taken = new Set(ports.map(({ name }) => PREFIX.exec(name)?.[0]));
  for (const entries of [cells, wires]) {
    for (const index of entries.ids()) taken.add(PREFIX.exec(entries.nameAt(index))?.[0]);
  }
  for (let serial = 0; ; serial++) if (!taken.has(`mulsmith${serial}_`)) yield `mulsmith${serial}_`;
}

/** Yosys would bind a new cell to the design's own module of that name, whatever that computes. */
export function checkCellNames({ file, modules }: Design, { usable, ties }: Technology): void {
  const names = [...usable.map(({ name }) => name), ...Object.values(ties).flatMap((tie) => tie?.cell ?? [])];
  const taken = names.find((name) => modules.has(name) && !isBox(modules.get(name)!));
  if (taken === undefined) return;
  throw new InputError(
    'cell-name-taken',
    'this module has the name of a library cell, but contents of its own, which new cells would take on.',
    `If it models the cell, read it as a box (read_liberty -lib, read_verilog -lib). If not, rename it, or give --dont-use ${taken}.`,
    { file, within: `module ${taken}` },
  );
}

/** The edit of each module that has blocks, by name. */
export function splice(blocks: readonly MappedSum[], technology: Technology): Map<string, ModuleEdit> {
  return new Map(
    groupBy(blocks, ({ site }) => site.module.name).map((own) => {
      const { module } = own[0].site;
      const splicer = new Splicer(module.netLimit, technology, new Set(own.flatMap(({ site }) => site.inputs)));
      for (const block of own) splicer.add(block);
      return [module.name, splicer.finish()];
    }),
  );
}

class Splicer {
  private readonly removedCells = new Set<number>();
  private readonly addedCells: ModuleCell[] = [];
  private readonly addedWires: Wire[] = [];
  private readonly aliases = new Map<number, Bit>();

  constructor(
    private nextNet: number,
    private readonly technology: Technology,
    /** The nets that the module's blocks read. */
    private readonly operands: ReadonlySet<number>,
  ) {}

  add({ site, netlist, prefix }: MappedSum): void {
    for (const index of site.cells) this.removedCells.add(index);
    const attributes: Values = new Map(site.origin.source ? [['src', textValue(site.origin.source)]] : []);
    const bits = new Map<Net, number>(site.inputs.entries());
    for (const [column, net] of netlist.outputs.entries()) {
      if (!site.sum.read[column]) continue;
      const result = site.outputs[column] as number;
      if (typeof net === 'string') this.setConstant(result, net, `${prefix}tie_c${column}`, attributes);
      else if (bits.has(net)) this.aliases.set(result, bits.get(net)!);
      else bits.set(net, result);
    }
    site.zeroed?.forEach((net, at) => this.setConstant(net, '0', `${prefix}tie_unread${at}`, attributes));
    for (const net of netlist.instances.flatMap(({ outputs }) => outputs)) {
      // A result bit has its wires. Yosys would prefer a new one even to a port, and flows then buffer the two apart.
      if (net === OPEN || bits.has(net)) continue;
      bits.set(net, this.nextNet++);
      this.addedWires.push(scalarWire(netName(prefix, net), bits.get(net)!));
    }
    for (const [index, instance] of netlist.instances.entries()) {
      const name = instanceName(prefix, instance, index);
      this.addedCells.push(moduleCellOf(instance, this.technology.library, name, attributes, (net) => bits.get(net)!));
    }
  }

  finish(): ModuleEdit {
    const aliases = new Map([...this.aliases.keys()].map((net) => [net, this.resolve(net)]));
    return { removedCells: this.removedCells, addedCells: this.addedCells, addedWires: this.addedWires, aliases };
  }

  /** A constant that feeds another block comes from a tie cell, since back ends take none on a cell's pin. */
  private setConstant(net: number, value: '0' | '1', name: string, attributes: Values): void {
    const tie = this.technology.ties[value === '1' ? 'high' : 'low'];
    if (!tie || !this.operands.has(net)) return void this.aliases.set(net, value);
    const [connections, directions] = [new Map([[tie.pin, [net]]]), new Map([[tie.pin, 'output' as const]])];
    this.addedCells.push({ name, type: tie.cell, parameters: NO_VALUES, attributes, connections, directions });
  }

  /** One sum may pass on what another passes on. A ring of such wires has no driver, before or after. */
  private resolve(net: number): Bit {
    const chain = new Set<Bit>([net]);
    for (const bit of chain) {
      if (!isNet(bit) || !this.aliases.has(bit)) return bit;
      chain.add(this.aliases.get(bit)!);
    }
    return 'x';
  }
}
