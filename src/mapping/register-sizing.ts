// Chooses each flip-flop among the cells that can stand in its place, at the prices of the optimiser's last sweep.
import type { Cell, Technology } from '../formats/liberty/library.js';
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
export function flipFlopSizes(cell: Cell, { flipFlops }: Technology): Cell[] {
  const pins = pinsOf(cell);
  return cell.flipFlop ? flipFlops.filter((other) => pinsOf(other) === pins) : [];
}

/** Area, raised for a leakier twin as that of a gate is. */
export const flipFlopCost = (cell: Cell, { flipFlops }: Technology): number =>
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
    const share = network.sinks[net].reduce((total, sink) => total + timer.criticality(sink), 0);
    const delayOf = ({ outputs: pins }: Cell): number => {
      const edges = EDGES.map((edge) => drive(pins[pin], edge, network.loads[3 * net]));
      const latest = Math.max(...edges.map(({ delay, slew }) => delay + target.scale.delayPerSlew * slew));
      return (clockToOutput(pins[pin]) ?? 0) + latest;
    };
    paths.push([share, delayOf]);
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
