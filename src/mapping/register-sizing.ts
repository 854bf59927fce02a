// Chooses each flip-flop among the cells that can stand in its place, and the output at which it is read, at the prices
// of the optimiser's last sweep.
import { type Cell, type Technology, hasComplementaryOutputs } from '../formats/liberty/library.js';
import { setupTime } from '../formats/liberty/lookup.js';
import { clockToOutput, drive, EDGES } from '../timing/delay-calculation.js';
import type { Draft } from './draft.js';
import { leakageSurcharge } from './gates/gate-types.js';
import { pinOf } from './network/network.js';

/** A flip-flop at the edge of a draft: the draft's input on each output pin, if any, and its output on each input. */
export interface CutRegister {
  readonly cell: Cell;
  readonly outputs: readonly (number | undefined)[];
  readonly inputs: readonly number[];
}

const pinsOf = ({ inputs, outputs, flipFlop }: Cell): string =>
  JSON.stringify([inputs.map(({ name }) => name), outputs.map(({ name }) => name), flipFlop]);

/** The allowed cells with the same pins and behaviour. */
function flipFlopSizes(cell: Cell, { flipFlops }: Technology): Cell[] {
  const pins = pinsOf(cell);
  return cell.flipFlop ? flipFlops.filter((other) => pinsOf(other) === pins) : [];
}

/** Area, raised for a leakier twin as that of a gate is. */
const flipFlopCost = (cell: Cell, { flipFlops }: Technology): number =>
  cell.area * leakageSurcharge(cell, flipFlops);

export function bestFlipFlop({ cell, inputs, outputs }: CutRegister, draft: Draft): Cell {
  const { network, timer, window, target } = draft;
  const { technology } = target.library;
  const sizes = flipFlopSizes(cell, technology);
  if (sizes.length < 2) return cell;
  /** For each pin: its share of the paths' weight, and the delay that a size puts on those paths. */
  const paths: [share: number, delayOf: (size: Cell) => number][] = [];
  outputs.forEach((input, pin) => {
    if (input === undefined) return;
    const net = draft.inputNets[input];
    const delayOf = ({ outputs: pins }: Cell): number => {
      const edges = EDGES.map((edge) => drive(pins[pin], edge, network.loads[3 * net]));
      const latest = Math.max(...edges.map(({ delay, slew }) => delay + target.scale.delayPerSlew * slew));
      return (clockToOutput(pins[pin]) ?? 0) + latest;
    };
    paths.push([shareOf(input, draft), delayOf]);
  });
  inputs.forEach((output, pin) => {
    const port = draft.ports[output]!;
    const slew = timer.slew(network.input(port, 0));
    const delayOf = ({ inputs: pins }: Cell): number =>
      Math.max(...EDGES.map((edge) => setupTime(pins[pin], edge, slew))) +
      target.scale.delayPerLoad * pins[pin].riseCapacitance;
    paths.push([timer.criticality(pinOf(port, 0)), delayOf]);
  });
  const priceOf = (size: Cell): number =>
    paths.reduce(
      (price, [share, delayOf]) => price + share * Math.exp((delayOf(size) - delayOf(cell)) / timer.tau),
      window.pricer.areaPrice * flipFlopCost(size, technology),
    );
  const prices = sizes.map(priceOf);
  const least = Math.min(...prices);
  return least < priceOf(cell) ? sizes[prices.indexOf(least)] : cell;
}

/**
 * Whether to read a flip-flop at its idle output, through an inverter. One output is often made from the other, and so
 * comes later. Later sweeps mostly merge the inverter away.
 */
export function gainsAtOtherOutput({ cell, outputs }: CutRegister, draft: Draft): boolean {
  const { timer, window, target } = draft;
  const read = outputs.findIndex((input) => input !== undefined);
  if (!hasComplementaryOutputs(cell) || read < 0 || outputs[1 - read] !== undefined) return false;
  const gain = clockToOutput(cell.outputs[read])! - clockToOutput(cell.outputs[1 - read])!;
  const saved = shareOf(outputs[read]!, draft) * (1 - Math.exp(-gain / timer.tau));
  return gain > target.scale.delay / 2 && saved > (window.pricer.areaPrice * target.library.inverters[0].cost) / 2;
}

/** Of the paths' weight, the part that starts at an input. */
function shareOf(input: number, { network, timer, inputNets }: Draft): number {
  return network.sinks[inputNets[input]].reduce((total, sink) => total + timer.criticality(sink), 0);
}
