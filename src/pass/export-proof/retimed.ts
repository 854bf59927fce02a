// Sums into which registers have moved. check.sh looks back through those registers, which needs one clock for them
// all, enables and resets that it can hold at the ports, and no path from one such sum to another.

import { levelsOf } from '../../design/bit-cells.js';
import { type Bit, isNet, type Module } from '../../design/module.js';
import { ModuleBits, netsOn } from '../../design/module-bits.js';
import type { Library } from '../../formats/liberty/library.js';
import { demand } from '../../proof/unproved.js';
import type { RetimingRegion } from '../../retiming/regions.js';
import { layoutOf } from '../retime/layout.js';
import { concatenation, type ExpectedModules, type VerilogBit } from './expected.js';
import type { Assumption } from './folder.js';
import type { LocatedSum } from './locate.js';

const LEFT = 'so it is left to "mulsmith verify"';

export class RetimedSums {
  cycles = 0;
  private readonly assumed = new Map<string, Assumption>();
  private clock?: string;

  constructor(
    private readonly expected: ExpectedModules,
    private readonly library: Library,
    private readonly isTop: (module: Module) => boolean,
  ) {}

  get assumptions(): Assumption[] {
    return [...this.assumed.values()];
  }

  /** Gives the module that stands for the pipeline. `addSum` gives that of its logic. Throws `Unproved` with a reason. */
  add(located: LocatedSum, others: readonly LocatedSum[], addSum: () => string): string {
    const { module, inputs, replacement } = located;
    const region = replacement.region!;
    const { layers } = layoutOf(region);
    const portOf = (control: number) => this.inputPort(module, inputs[region.inputs.length + control]);
    const isAtPorts = layers.flatMap(levelsOf).every(({ net }) => portOf(net));
    demand(isAtPorts, `the clock, enable or reset of its moved registers is no port of the top module, ${LEFT}`);
    const clocks = new Set(layers.map(({ clock }) => JSON.stringify([portOf(clock.net), clock.activeHigh])));
    if (this.clock) clocks.add(this.clock);
    demand(clocks.size === 1, `its moved registers have another clock than others, ${LEFT}`);
    const assumed = new Map(this.assumed);
    for (const { net, activeHigh } of layers.flatMap((layer) => levelsOf(layer).slice(1))) {
      const key = JSON.stringify(portOf(net));
      demand(assumed.get(key)?.value !== activeHigh, `its moved registers load while others hold, ${LEFT}`);
      assumed.set(key, { ...portOf(net)!, value: !activeHigh });
    }
    const moved = new Set(others.flatMap(({ replacement, cells }) => (replacement.pipelined ? cells : [])));
    demand(!this.reads(module, inputs, moved), `its operands come from moved registers, ${LEFT}`);

    const [{ clock }] = layers;
    const edge = `${clock.activeHigh ? '' : '~'}in[${region.inputs.length + clock.net}]`;
    const name = this.addPipeline(located, region, edge, addSum);
    for (const [key, assumption] of assumed) this.assumed.set(key, assumption);
    [this.clock] = clocks;
    this.cycles = Math.max(this.cycles, layers.length);
    return name;
  }

  /** The registers stand where the source has them. */
  private addPipeline(located: LocatedSum, region: RetimingRegion, clock: VerilogBit, addSum: () => string): string {
    const { expected } = this;
    const { site, implementation } = located.replacement;
    const lines = [`wire [${site.sum.width - 1}:0] y;`];
    const bits = new Map<Bit, VerilogBit>(site.outputs.map((net, bit) => [net, `y[${bit}]`]));
    region.inputs.forEach(({ net, chain }, at) =>
      bits.set(net, expected.delay(lines, `in${at}`, `in[${at}]`, chain.length, clock)),
    );
    const bitOf = (bit: Bit): VerilogBit => {
      demand(!isNet(bit) || bits.has(bit), `it shares bits with another sum, ${LEFT}`);
      return isNet(bit) ? bits.get(bit)! : `1'b${Number(bit === '1')}`;
    };
    const read = new Set(implementation.netlist.instances.flatMap(({ inputs }) => inputs));
    const operands = concatenation(site.inputs.map((net, input) => bitOf(read.has(input) ? net : '0')));
    for (const { output, inputs, table } of region.gates) {
      const digits = `${table.length}'b${[...table].reverse().join('')}`;
      lines.push(`wire g${output} = ${digits} >> {${inputs.map(bitOf).reverse().join(', ')}};`);
      bits.set(output, `g${output}`);
    }
    const outputs = region.outputs.map(({ net, chain }, at) =>
      expected.delay(lines, `out${at}`, bitOf(net), chain.length, clock),
    );
    lines.push(`${addSum()} block (.in(${operands}), .out(y));`, `assign out = ${concatenation(outputs)};`);
    return expected.addBlock(located.inputs.length, outputs.length, lines);
  }

  private inputPort(module: Module, bit: Bit | undefined): Omit<Assumption, 'value'> | undefined {
    const port = module.ports.find(({ direction, bits }) => direction === 'input' && bits.includes(bit!));
    return port && this.isTop(module)
      ? { module: module.name, port: port.name, bit: port.bits.indexOf(bit!) }
      : undefined;
  }

  /** Whether a path with no register on it leads from one of the cells to one of the bits. */
  private reads(module: Module, bits: readonly (Bit | undefined)[], cells: ReadonlySet<number>): boolean {
    const drivers = new ModuleBits(module);
    const cone = new Set(bits);
    for (const bit of cone) {
      const id = drivers.driverOf(bit ?? 'x')?.cell;
      if (id === undefined) continue;
      if (cells.has(id)) return true;
      const cell = drivers.cellAt(id);
      const isRegister = /^\$.*dff/i.test(cell.type) || this.library.cells.get(cell.type)?.kind === 'flip-flop';
      if (!isRegister) for (const input of netsOn(cell, false)) cone.add(input);
    }
    return false;
  }
}
