// The energy of one operation: a timed simulation of one vector after another, so that glitches count.
// Cells are visited in topological order, once for each vector, so no event queue is needed.
import type { Technology } from '../../formats/liberty/library.js';
import { loadPower, type CellPower } from '../../formats/liberty/power.js';
import { InputError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import type { Boundary } from '../boundary.js';
import type { GateNetlist, Net, Stage } from '../../netlist/netlist.js';
import { cellNamed, connectOpenOutputs, timeNetlist } from '../timer.js';
import { edgeTo, restart, TimedGate, type Waveform } from './waveforms.js';

/** Means over the operations, in fJ. */
export interface Energy {
  readonly totalFj: number;
  /** Charging the nets' pins and wires. */
  readonly switchingFj: number;
  readonly internalFj: number;
  /** For as long as the block takes, from its first input to its last output. */
  readonly leakageFj: number;
  /** The total again. `inputs` is the charging of the block's own pins and wires on its input nets. */
  readonly byStageFj: Readonly<Record<Stage | 'inputs', number>>;
  readonly operations: number;
}

export interface EnergyOptions {
  /** The value of each input, vector by vector. The first only sets the state. By default they are seeded and uniform. */
  readonly vectors?: readonly ArrayLike<number>[];
  /** False lets each net change at most once in an operation. */
  readonly glitches?: boolean;
}

/** Large blocks average over their many cells, and need fewer vectors. */
const CELL_VISITS = 500_000;
const [FEWEST_OPERATIONS, MOST_OPERATIONS] = [16, 1000];

export function estimateEnergy(
  block: GateNetlist,
  technology: Technology,
  boundary: Boundary,
  { vectors = randomVectors(block), glitches = true }: EnergyOptions = {},
): { energy: Energy; warnings: string[] } {
  const netlist = connectOpenOutputs(block);
  const timing = timeNetlist(netlist, technology, boundary);
  const powerOf = (cell: string): CellPower => loadPower(technology.library).get(cell) ?? noVoltage(technology);
  const nets = Array.from({ length: netlist.netCount }, (): Waveform => ({
    start: 0,
    count: 0,
    times: [],
    energies: [],
  }));
  const gates = netlist.instances.map(
    (instance) => new TimedGate(instance, cellNamed(instance.cell, technology), powerOf(instance.cell), timing),
  );
  const edgeCounts = new Float64Array(netlist.netCount);
  const internal = new Float64Array(gates.length);

  vectors.forEach((vector, index) => {
    for (let net = 0; net < netlist.inputCount; net++) {
      const waveform = restart(nets[net]);
      if (vector[net] !== waveform.start) waveform.times[waveform.count++] = timing.arrival[edgeTo(vector[net])][net];
    }
    gates.forEach((gate, at) => {
      const used = gate.respond(nets, glitches);
      if (index > 0) internal[at] += used;
    });
    if (index > 0) nets.forEach(({ count }, net) => (edgeCounts[net] += count));
  });

  const operations = vectors.length - 1;
  const firstInput = boundary.inputs.reduce(
    (first, { arrival }) => (arrival > -Infinity ? Math.min(first, arrival) : first),
    Infinity,
  );
  const duration = timing.outputArrivals.reduce((longest, arrival) => Math.max(longest, arrival - firstInput), 0);
  const kinds = { switchingFj: 0, internalFj: 0, leakageFj: 0 };
  const byStageFj = { inputs: 0, recode: 0, product: 0, tree: 0, adder: 0 };
  const add = (kind: keyof typeof kinds, stage: keyof typeof byStageFj, amount: number): void => {
    kinds[kind] += amount;
    byStageFj[stage] += amount;
  };
  const charging = (net: Net, { voltage }: CellPower, foreignLoad = 0): number => {
    const capacitance = (timing.load.rise[net] + timing.load.fall[net]) / 2 - foreignLoad;
    return ((edgeCounts[net] / operations) * capacitance * voltage ** 2) / 2;
  };
  boundary.inputs.forEach(({ driver, load }, net) =>
    add('switchingFj', 'inputs', charging(net, powerOf(driver.cell), load)),
  );
  netlist.instances.forEach(({ cell, stage, outputs }, at) => {
    for (const net of outputs) add('switchingFj', stage, charging(net, powerOf(cell)));
    add('internalFj', stage, internal[at] / operations);
    // nW times ns is a thousandth of a fJ.
    add('leakageFj', stage, (cellNamed(cell, technology).leakage * duration) / 1000);
  });

  const untabled = [...new Set(netlist.instances.map(({ cell }) => cell))].filter((cell) => !powerOf(cell).internal);
  return {
    energy: { totalFj: kinds.switchingFj + kinds.internalFj + kinds.leakageFj, ...kinds, byStageFj, operations },
    warnings:
      untabled.length > 0
        ? [
            `the energy lacks the internal part of ${untabled.length} cell types without usable power tables, such as ${untabled[0]}.`,
          ]
        : [],
  };
}

function randomVectors({ inputCount, instances }: GateNetlist): Uint8Array[] {
  const random = new Random(1);
  const operations = Math.max(FEWEST_OPERATIONS, Math.min(MOST_OPERATIONS, Math.floor(CELL_VISITS / instances.length)));
  return Array.from({ length: operations + 1 }, () => Uint8Array.from({ length: inputCount }, () => random.below(2)));
}

function noVoltage({ library }: Technology): never {
  throw new InputError(
    'no-voltage',
    `--energy needs the supply voltage, and the library ${library.name} does not state it.`,
    'Add nom_voltage to each Liberty file, or drop --energy.',
  );
}
