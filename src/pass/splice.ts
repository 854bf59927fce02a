// Turns mapped sums into edits of their modules. A result bit keeps its net number wherever a new cell drives it, so
// that its readers need no change.

import type { Site } from '../extract/site.js';
import { OPEN, type GateNetlist, type Instance, type Net } from '../gates/netlist.js';
import type { Library } from '../liberty/library.js';
import { isNet, type Bit, type Direction, type Module, type ModuleCell, type ModuleEdit } from '../netlist/design.js';
import type { Values, Wire } from '../netlist/design.js';
import { textValue } from '../netlist/values.js';

export interface Block {
  readonly site: Site;
  readonly netlist: GateNetlist;
  /** Starts the name of each new cell and net. No other name of the module starts with it. */
  readonly prefix: string;
}

const PREFIX = /^mulsmith(\d+)_/;

/** The name of the one-bit wire on a net that an instance drives. */
export const netName = (prefix: string, net: Net): string => `${prefix}n${net}`;

/** `index` is the instance's place in its netlist. */
export const instanceName = (prefix: string, { stage, column }: Instance, index: number): string =>
  `${prefix}${stage}_c${column}_${index}`;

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
    for (let index = 0; index < entries.count; index++) taken.add(PREFIX.exec(entries.nameAt(index))?.[0]);
  }
  for (let serial = 0; ; serial++) if (!taken.has(`mulsmith${serial}_`)) yield `mulsmith${serial}_`;
}

/** The edit of each module that has blocks, by name. */
export function splice(blocks: readonly Block[], library: Library): Map<string, ModuleEdit> {
  const splicers = new Map<string, Splicer>();
  for (const block of blocks) {
    const { module } = block.site;
    if (!splicers.has(module.name)) splicers.set(module.name, new Splicer(module.netLimit, library));
    splicers.get(module.name)!.add(block);
  }
  return new Map([...splicers].map(([name, splicer]) => [name, splicer.finish()]));
}

class Splicer {
  private readonly removedCells = new Set<number>();
  private readonly addedCells: ModuleCell[] = [];
  private readonly addedWires: Wire[] = [];
  private readonly aliases = new Map<number, Bit>();

  constructor(
    private nextNet: number,
    private readonly library: Library,
  ) {}

  add({ site, netlist, prefix }: Block): void {
    for (const index of site.cells) this.removedCells.add(index);
    const bits = new Map<Net, number>(site.inputs.entries());
    for (const [column, net] of netlist.outputs.entries()) {
      if (!site.sum.read[column]) continue;
      const result = site.outputs[column] as number;
      if (typeof net === 'string') this.aliases.set(result, net);
      else if (bits.has(net)) this.aliases.set(result, bits.get(net)!);
      else bits.set(net, result);
    }
    const attributes: Values = new Map(site.origin.source ? [['src', textValue(site.origin.source)]] : []);
    for (const [index, instance] of netlist.instances.entries()) {
      for (const net of instance.outputs) {
        if (net === OPEN) continue;
        if (!bits.has(net)) bits.set(net, this.nextNet++);
        this.addedWires.push({ ...SCALAR_WIRE, name: netName(prefix, net), bits: [bits.get(net)!] });
      }
      const name = instanceName(prefix, instance, index);
      this.addedCells.push(cellOf(instance, this.library, name, attributes, (net) => bits.get(net)!));
    }
  }

  finish(): ModuleEdit {
    const aliases = new Map([...this.aliases.keys()].map((net) => [net, this.resolve(net)]));
    return { removedCells: this.removedCells, addedCells: this.addedCells, addedWires: this.addedWires, aliases };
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

const NONE: Values = new Map();
const SCALAR_WIRE = { attributes: NONE, offset: 0, upto: false };

/** An instance as a cell of a module. Its open outputs are left out. */
export function cellOf(
  instance: Instance,
  library: Library,
  name: string,
  attributes: Values,
  bitOf: (net: Net) => Bit,
): ModuleCell {
  const { inputs, outputs } = library.cells.get(instance.cell)!;
  const pins = [
    ...inputs.map((pin, index): [string, Direction, Net] => [pin.name, 'input', instance.inputs[index]]),
    ...outputs.map((pin, index): [string, Direction, Net] => [pin.name, 'output', instance.outputs[index]]),
  ].filter(([, , net]) => net !== OPEN);
  return {
    name,
    type: instance.cell,
    parameters: NONE,
    attributes,
    connections: new Map(pins.map(([pin, , net]) => [pin, [bitOf(net)]])),
    directions: new Map(pins.map(([pin, direction]) => [pin, direction])),
  };
}
