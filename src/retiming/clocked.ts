// A netlist with flip-flops, and its timing under an ideal clock with no input or output delay.
import type { Boundary } from '../timing/boundary.js';
import type { GateNetlist, Instance, Net } from '../netlist/netlist.js';
import { EDGES, cellNamed, portBoundary, timeNetlist, type Timing } from '../timing/timer.js';
import type { Cell, Technology } from '../formats/liberty/library.js';
import { setupTime } from '../formats/liberty/lookup.js';

export const CLOCK: Net = 0;
export const ENABLE: Net = 1;
export const RESET: Net = 2;
/** Net n of the logic is net n + CONTROL_NETS of its pipeline. */
export const CONTROL_NETS = 3;

/** A register's cells take the stage and column of the net that they hold. */
export interface ClockedInstance extends Instance {
  /** Absent on the logic's own cells. A register is a flip-flop with the gates before and after it. */
  readonly role?: 'register' | 'control';
  /** The cycle that a cell works in, or that a register starts. */
  readonly cycle: number;
}

/** In topological order, but for each register's feedback to its own gate. */
export interface ClockedNetlist extends GateNetlist {
  readonly instances: readonly ClockedInstance[];
}

export interface ClockedTiming {
  readonly period: number;
  /** The flip-flops come first, and the outputs are followed by the flip-flops' data nets. */
  readonly netlist: ClockedNetlist;
  /** By output of `netlist`, and edge: the setup time. */
  readonly setups: readonly (readonly number[])[];
  readonly timing: Timing;
}

/** A driver without arcs gives an ideal edge into any load. No Liberty cell has an empty name. */
const IDEAL_SOURCE: Cell = {
  name: '',
  kind: 'other',
  area: 0,
  leakage: 0,
  dontUse: true,
  ports: [],
  inputs: [],
  outputs: [{ name: '', riseCapacitance: 0, fallCapacitance: 0, arcs: [] }],
};

export class ClockedTimer {
  private readonly technology: Technology;

  constructor(technology: Technology) {
    const cells = new Map(technology.library.cells).set(IDEAL_SOURCE.name, IDEAL_SOURCE);
    this.technology = { ...technology, library: { ...technology.library, cells } };
  }

  /** `data` is the boundary of the operands and the result. */
  time(clocked: ClockedNetlist, data: Boundary): ClockedTiming {
    const isFlipFlop = ({ cell }: Instance): boolean => cellNamed(cell, this.technology).flipFlop !== undefined;
    const flipFlops = clocked.instances.filter(isFlipFlop);
    const captures = flipFlops.map((instance) => {
      const { inputs, flipFlop } = cellNamed(instance.cell, this.technology);
      const index = inputs.findIndex(({ name }) => name === flipFlop!.data);
      return { net: instance.inputs[index], pin: inputs[index] };
    });
    const netlist = {
      ...clocked,
      instances: [...flipFlops, ...clocked.instances.filter((instance) => !isFlipFlop(instance))],
      outputs: [...clocked.outputs, ...captures.map(({ net }) => net)],
    };
    const clock = { arrival: 0, driver: { cell: '', pin: '' }, load: 0 };
    const inputs = [clock, ...portBoundary(this.technology, CONTROL_NETS - 1, 0).inputs, ...data.inputs];
    const timeWith = (tails: readonly number[]): Timing => {
      const outputs = [...data.outputs, ...tails.map((tail) => ({ tail, load: 0 }))];
      return timeNetlist(netlist, this.technology, { inputs, outputs });
    };

    const { arrival, slew, outputArrivals } = timeWith(captures.map(() => 0));
    const ports = clocked.outputs.length;
    const setups = captures.map(({ net, pin }) => EDGES.map((edge) => setupTime(pin, edge, slew[edge][net])));
    // The timer knows one tail for both edges: the one that makes the later edge end when the worse of the two does.
    const timing = timeWith(
      captures.map(({ net }, index) => {
        const ends = EDGES.map((edge, at) => arrival[edge][net] + setups[index][at]);
        return Math.max(...ends) - outputArrivals[ports + index];
      }),
    );
    const violations = timing.violations.filter(({ net }) => net !== CLOCK);
    return {
      period: timing.delay,
      netlist,
      setups: [...clocked.outputs.map(() => [0, 0]), ...setups],
      timing: { ...timing, violations },
    };
  }
}
