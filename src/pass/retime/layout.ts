// A region of a module as the retiming takes it: its layout, its logic as a netlist, and what lies around it.

import type { Technology } from '../../formats/liberty/library.js';
import { levelsOf, withNets } from '../../design/bit-cells.js';
import { type Bit, isNet } from '../../design/module.js';
import { type GateNetlist, type Net, OPEN, type Stage } from '../../netlist/netlist.js';
import { placeIn } from '../../netlist/place-attribute.js';
import { GateBuilder, type NetOrConstant } from '../../retiming/gate-builder.js';
import type { LogicInstance, RegisterLayout } from '../../retiming/registered-logic.js';
import { inputNet, outputNet, type RetimingRegion, registersIn, type Terminal } from '../../retiming/regions.js';
import type { Surroundings } from '../../timing/boundary.js';
import type { Timer } from '../../timing/timer.js';
import type { SiteRegion } from './site-regions.js';

const controlsOf = ({ layers }: RetimingRegion): number[] => [
  ...new Set(layers.flatMap(levelsOf).map(({ net }) => net)),
];

/** The module's nets at the pipeline's inputs and outputs. */
export const boundaryNetsOf = (region: RetimingRegion): { inputs: number[]; outputs: number[] } => ({
  inputs: [...region.inputs.map(inputNet), ...controlsOf(region)],
  outputs: region.outputs.map(outputNet),
});

export function layoutOf(region: RetimingRegion): RegisterLayout {
  const { layers, layersBefore, inputs, outputs } = region;
  const controls = controlsOf(region);
  const resetValues = ({ chain }: Terminal): string => chain.map(({ resetValue }) => resetValue).join('');
  return {
    layers: layers.map((layer) => withNets(layer, (net) => controls.indexOf(net))),
    controlCount: controls.length,
    layersBefore,
    before: inputs.map(resetValues),
    after: outputs.map(resetValues),
    firstCycle: 0,
    lastCycle: layers.length,
  };
}

/** The nets that the region's registers and gates drive. */
export const netsBesideSum = (region: RetimingRegion): number[] => [
  ...registersIn(region).flatMap(({ output, multiplexers }) => [output, ...multiplexers]),
  ...region.gates.map(({ output }) => output),
];

export function surroundingsOf({ region, registers }: SiteRegion, timed: Timer): Surroundings {
  const { module } = registers;
  const cells = new Set([...region.sum.cells, ...netsBesideSum(region).map((net) => registers.driverOf(net)!.cell)]);
  return fromOwnEdges(timed.surroundingsOf({ module, cells: [...cells], ...boundaryNetsOf(region) }));
}

/** Makes times count from the clock edges of the registers inside, so that the limit is their period. */
export function fromOwnEdges({ boundary, limit }: Surroundings): Surroundings {
  const [{ launch, tail }] = boundary.registers!;
  return {
    boundary: {
      inputs: boundary.inputs.map((input) => ({ ...input, arrival: input.arrival - launch })),
      outputs: boundary.outputs.map((output) => ({ ...output, tail: output.tail - tail })),
    },
    limit: limit === undefined ? undefined : limit - launch - tail,
  };
}

/** Of a sum whose cells are the library's. `nets` has the module's net for each of the netlist's, where there is one. */
export function logicOf(
  { region, registers }: SiteRegion,
  technology: Technology,
): { logic: GateNetlist<LogicInstance>; nets: number[] } {
  const nets = region.inputs.map(({ net }) => net);
  const signals = new Map<Bit, NetOrConstant>(nets.map((net, index) => [net, index]));
  const builder = new GateBuilder<LogicInstance>(technology, nets.length);
  const define = (bit: Bit | undefined, net: Net): Net => {
    signals.set(bit!, net);
    nets[net] = bit as number;
    return net;
  };
  for (const index of region.sum.cells) {
    const { name, type, connections, attributes } = registers.cellAt(index);
    const [, stage = 'adder', column = 0] = /_(recode|product|tree|adder)_c(\d+)_\d+$/.exec(name) ?? [];
    const { inputs, outputs } = technology.library.cells.get(type)!;
    const [read, driven] = [inputs, outputs].map((pins) => pins.map((pin) => connections.get(pin.name)?.[0]));
    builder.label = { stage: stage as Stage, column: Number(column), place: placeIn(attributes) };
    builder.add(
      type,
      read.map((bit) => signals.get(bit!) as Net),
      driven.map((bit) => (bit === undefined ? OPEN : define(bit, builder.netCount++))),
    );
  }
  for (const { output, inputs, table } of region.gates) {
    // Each gate gets cells of its own, so that its output is the only net of theirs that takes a register.
    const own = new GateBuilder<LogicInstance>(technology, builder.netCount);
    own.label = { stage: 'adder', column: 0, isPart: true };
    const pins = inputs.map((bit) => (isNet(bit) ? signals.get(bit)! : bit === '1' ? bit : '0'));
    const value = own.gate(
      pins,
      (values) => table[values.reduce((row, is, pin) => row | (+is << pin), 0)] === '1',
    ) as Net;
    if (own.instances.length === 0) own.not(own.not(value));
    builder.instances.push(...own.instances.slice(0, -1), { ...own.instances.at(-1)!, isPart: false });
    builder.netCount = own.netCount;
    define(output, own.netCount - 1);
  }
  const outputs = region.outputs.map(({ net }) => signals.get(net)!);
  return {
    logic: { inputCount: region.inputs.length, netCount: builder.netCount, instances: builder.instances, outputs },
    nets,
  };
}
