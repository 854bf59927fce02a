// The energy of one operation, from a timed simulation of many, so that glitches count.
// Each cell is visited once, in topological order, with all the operations together, so no event queue is needed.
import type { Cell, Technology } from '../../formats/liberty/library.js';
import { loadPower, type CellPower } from '../../formats/liberty/power.js';
import { atPowerCorner } from '../../formats/liberty/technology.js';
import { InputError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import type { Boundary } from '../boundary.js';
import type { GateNetlist, Net, Stage } from '../../netlist/netlist.js';
import { cellNamed, connectOpenOutputs, timeNetlist } from '../block.js';
import { CellSetting, simulatorOf } from './cell-simulator.js';
import { inputTimes, Waveform } from './waveforms.js';
import { drawOperations } from './workload.js';

/** Means over the operations, in fJ. */
export interface Energy {
  readonly totalFj: number;
  /** Charging the nets' pins and wires. */
  readonly switchingFj: number;
  readonly internalFj: number;
  /** Over the clock period, or without a clock for as long as the block takes. */
  readonly leakageFj: number;
  /** The total again. `inputs` is the charging of the block's own pins and wires on its input nets. */
  readonly byStageFj: Readonly<Record<Stage | 'inputs', number>>;
  readonly operations: number;
  /** How many input bits follow `--activity`, if any do. The others are uniformly random. */
  readonly recordedInputs?: number;
}

export interface EnergyOptions {
  /** The value of each input, vector by vector. The first only sets the state. By default, the boundary's workload. */
  readonly vectors?: readonly ArrayLike<number>[];
  /** False lets each net change at most once in an operation. */
  readonly glitches?: boolean;
  /** The operations times the cells, since large blocks average over their many cells. */
  readonly cellVisits?: number;
  /** Takes the supply as 1 V and leaves out the cells' internal energy, so that no power data is read. */
  readonly chargeOnly?: boolean;
}

export interface EnergyEstimate {
  readonly energy: Energy;
  /** By net: its mean count of edges in one operation. */
  readonly edges: Float64Array;
  readonly warnings: string[];
}

const [FEWEST_OPERATIONS, MOST_OPERATIONS] = [16, 1000];

const withoutTables = new WeakMap<Cell, CellPower>();

/** Of a block's gates. The output of a flip-flop counts as one more random input. */
export function estimateEnergy(
  block: GateNetlist,
  given: Technology,
  boundary: Boundary,
  { vectors, glitches = true, cellVisits = 500_000, chargeOnly }: EnergyOptions = {},
): EnergyEstimate {
  const [netlist, technology] = [connectOpenOutputs(block), atPowerCorner(given)];
  const timing = timeNetlist(netlist, technology, boundary);
  const powerOf = (name: string): CellPower => {
    if (!chargeOnly) return powerOfCell(name, technology);
    const cell = cellNamed(name, technology);
    return withoutTables.get(cell) ?? withoutTables.set(cell, { voltage: 1 }).get(cell)!;
  };
  const wanted = Math.max(FEWEST_OPERATIONS, Math.min(MOST_OPERATIONS, cellVisits / block.instances.length));
  const random = new Random(1);
  const values = vectors
    ? boundary.inputs.map((_, input) => vectors.map((vector) => vector[input]))
    : drawOperations(boundary, Math.floor(wanted), random);
  const operations = Math.max(1, (values[0]?.length ?? Math.floor(wanted)) - 1);
  const nets = Array.from({ length: netlist.netCount }, () => new Waveform());
  inputTimes(boundary).forEach((time, net) => nets[net].follow(values[net], time));

  const firstInput = boundary.inputs.reduce(
    (first, { arrival }) => (arrival > -Infinity ? Math.min(first, arrival) : first),
    Infinity,
  );
  const duration =
    boundary.workload?.period ??
    timing.outputArrivals.reduce((longest, arrival) => Math.max(longest, arrival - firstInput), 0);
  const kinds = { switchingFj: 0, internalFj: 0, leakageFj: 0 };
  const byStageFj = { inputs: 0, recode: 0, product: 0, tree: 0, adder: 0 };
  const add = (kind: keyof typeof kinds, stage: keyof typeof byStageFj, amount: number): void => {
    kinds[kind] += amount;
    byStageFj[stage] += amount;
  };
  const charging = (net: Net, { voltage }: CellPower, foreignLoad = 0): number => {
    const capacitance = (timing.load.rise[net] + timing.load.fall[net]) / 2 - foreignLoad;
    return ((nets[net].count / operations) * capacitance * voltage ** 2) / 2;
  };
  boundary.inputs.forEach(({ driver, load }, net) =>
    add('switchingFj', 'inputs', charging(net, powerOf(driver.cell), load)),
  );
  const setting = Object.assign(new CellSetting(), { glitches });
  for (const { cell: name, stage, inputs, outputs } of netlist.instances) {
    const [cell, power] = [cellNamed(name, technology), powerOf(name)];
    if (cell.kind === 'flip-flop') {
      const states = Array.from({ length: operations + 1 }, () => random.below(2));
      for (const net of outputs) nets[net].follow(states, 0);
    } else {
      [...inputs, ...outputs].forEach((net, pin) => {
        setting.waveforms[pin] = nets[net];
        setting.slews.set([timing.slew.rise[net], timing.slew.fall[net]], 2 * pin);
        setting.loads.set([timing.load.rise[net], timing.load.fall[net]], 2 * pin);
      });
      add('internalFj', stage, simulatorOf(cell, power).run(setting) / operations);
    }
    for (const net of outputs) add('switchingFj', stage, charging(net, power));
    add('leakageFj', stage, leakageEnergy(cell.leakage, duration));
  }

  const totalFj = kinds.switchingFj + kinds.internalFj + kinds.leakageFj;
  const recordedInputs = boundary.workload?.traces?.filter((trace) => trace !== '').length || undefined;
  const untabled = [...new Set(netlist.instances.map(({ cell }) => cell))].filter((cell) => !powerOf(cell).internal);
  return {
    energy: { totalFj, ...kinds, byStageFj, operations, ...(recordedInputs && { recordedInputs }) },
    edges: Float64Array.from(nets, ({ count }) => count / operations),
    warnings:
      untabled.length > 0
        ? [
            `the energy lacks the internal part of ${untabled.length} cell types without usable power tables, such as ${untabled[0]}.`,
          ]
        : [],
  };
}

/** In fJ, from nW and ns. */
export const leakageEnergy = (leakage: number, duration: number): number => (leakage * duration) / 1000;

export function powerOfCell(cell: string, technology: Technology): CellPower {
  const { library } = atPowerCorner(technology);
  const power = loadPower(library).get(cell);
  if (power) return power;
  throw new InputError(
    'no-voltage',
    `energy depends on the supply voltage, and the library ${library.name} does not state it.`,
    'Add nom_voltage to each Liberty file, or do without --energy, --activity and --goal power.',
  );
}
