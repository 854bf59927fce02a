// Cuts one combinational netlist into pipelines: retimes it on frozen delays, inserts the registers, and sizes them
// under the exact timer.
import type { Boundary } from '../timing/boundary.js';
import { OPEN, type GateNetlist, type Net } from '../netlist/netlist.js';
import { netSimulator } from '../netlist/simulate.js';
import { EDGES, areaOf, cellNamed, timeNetlist } from '../timing/timer.js';
import { Assembler, type Label } from './assembler.js';
import { CONTROL_NETS, type ClockedNetlist, type ClockedTiming } from './clocked.js';
import { delayGraphOf, freezeArcs } from './delay-graph.js';
import type { RegisterOptions, TimedRegister } from './register-options.js';
import { retime } from './retime.js';
import { shortestPeriod, transitionsOf, type DelayGraph, type CycleSchedule } from './schedule.js';

export interface Pipelined {
  readonly netlist: ClockedNetlist;
  readonly timed: ClockedTiming;
  readonly area: number;
  readonly registers: number;
}

/** One register: it holds a net of the logic for the cycle that it starts. */
interface Slot {
  readonly net: Net;
  readonly cycle: number;
  /** Of its readers, in fF. */
  readonly load: number;
}

interface Built extends Pipelined {
  /** By slot: the register's input and output. */
  readonly ends: readonly (readonly [Net, Net])[];
}

const SIZING_ROUNDS = 4;
/** The last fraction of a percent would take fast registers everywhere. */
const TOLERANCE = 1.004;

export class Pipeliner {
  /** On the frozen delays. The exact timer gives a somewhat different period. */
  readonly shortestPeriod: number;
  private readonly graph: DelayGraph;
  private readonly resetValues: readonly boolean[];

  constructor(
    private readonly logic: GateNetlist,
    private readonly boundary: Boundary,
    private readonly registerOptions: RegisterOptions,
  ) {
    const { technology, pipeline } = registerOptions;
    const atZero = netSimulator(logic, technology.library)(new Int32Array(logic.inputCount));
    this.resetValues = Array.from(atZero, (word) => pipeline.reset && word !== 0);
    const timing = timeNetlist(logic, technology, boundary);
    const registerOn = (net: Net): TimedRegister =>
      registerOptions.choose(Math.max(timing.load.rise[net], timing.load.fall[net]), this.resetValues[net]).fast;
    this.graph = delayGraphOf(logic, technology, timing, registerOn);
    this.shortestPeriod = shortestPeriod(this.graph, pipeline);
  }

  /**
   * The pipeline with the fewest registers for `target` on the frozen delays. They are small ones, but on paths that
   * would then take longer than `allowed`, or than with fast ones everywhere.
   */
  cut(target: number, allowed: number = 0): Pipelined {
    const schedule = retime(this.graph, this.registerOptions.pipeline, target);
    const slots = this.slotsOf(schedule);
    const fastest = this.build(schedule, slots, () => true);
    const period = Math.max(allowed, TOLERANCE * fastest.timed.period);
    const fast = new Set<number>();
    for (let round = 0; round < SIZING_ROUNDS; round++) {
      const built = this.build(schedule, slots, (slot) => fast.has(slot));
      if (built.timed.period <= period) return built;
      const isLate = this.lateNets(built.timed, period);
      built.ends.forEach((nets, slot) => nets.some(isLate) && fast.add(slot));
    }
    return fastest;
  }

  /** By net, and then by cycle. */
  private slotsOf(schedule: CycleSchedule): Slot[] {
    const { technology, pipeline } = this.registerOptions;
    const { instances, outputs, netCount } = this.logic;
    const made = new Array<number>(netCount).fill(0);
    const loads = made.map((): number[] => []);
    const read = (net: Net, cycle: number, load: number): number =>
      (loads[net][cycle] = (loads[net][cycle] ?? 0) + load);
    instances.forEach((instance, index) => {
      cellNamed(instance.cell, technology).inputs.forEach(({ riseCapacitance }, pin) => {
        read(instance.inputs[pin], schedule[index], riseCapacitance + technology.wireCapacitance);
      });
      for (const net of instance.outputs) if (net !== OPEN) made[net] = schedule[index];
    });
    outputs.forEach(
      (net, bit) => typeof net === 'number' && read(net, pipeline.latency, this.boundary.outputs[bit].load),
    );
    return loads.flatMap((byCycle, net) =>
      Array.from(byCycle, (load = 0, cycle) => ({ net, cycle, load })).slice(made[net] + 1),
    );
  }

  private build(schedule: CycleSchedule, slots: readonly Slot[], isFast: (slot: number) => boolean): Built {
    const { technology, pipeline, controls, timer } = this.registerOptions;
    const { inputCount, netCount, instances, outputs } = this.logic;
    const assembler = new Assembler(technology, controls, inputCount + CONTROL_NETS, netCount + CONTROL_NETS);
    const firstSlot = new Map(slots.map(({ net }, index) => [net, index] as const).reverse());
    const ends = new Array<[Net, Net]>(slots.length);
    const shifted = (net: Net): Net => (net === OPEN ? OPEN : net + CONTROL_NETS);

    const addRegisters = (net: Net, label: Pick<Label, 'stage' | 'column'>): void => {
      let data = shifted(net);
      for (let slot = firstSlot.get(net) ?? slots.length; slots[slot]?.net === net; slot++) {
        const { load, cycle } = slots[slot];
        const register = this.registerOptions.choose(load, this.resetValues[net])[isFast(slot) ? 'fast' : 'small'];
        ends[slot] = [data, (data = assembler.addRegister(register, data, { ...label, cycle, role: 'register' }))];
      }
    };
    const netAt = (net: Net, cycle: number): Net => {
      const first = firstSlot.get(net);
      return first === undefined || cycle < slots[first].cycle
        ? shifted(net)
        : ends[first + cycle - slots[first].cycle][1];
    };

    for (let net = 0; net < inputCount; net++) addRegisters(net, { stage: 'recode', column: net });
    instances.forEach((instance, index) => {
      const { stage, column } = instance;
      const cycle = schedule[index];
      const inputs = instance.inputs.map((net) => netAt(net, cycle));
      assembler.add({ ...instance, cycle, inputs, outputs: instance.outputs.map(shifted) });
      for (const net of instance.outputs) addRegisters(net, { stage, column });
    });
    const netlist = assembler.finish(
      outputs.map((net) => (typeof net === 'number' ? netAt(net, pipeline.latency) : net)),
    );
    const timed = timer.time(netlist, this.boundary);
    return { netlist, timed, area: areaOf(netlist, technology), registers: slots.length, ends };
  }

  /** Tells which nets lie on a path that is longer than the period. */
  private lateNets({ netlist, timing, setups }: ClockedTiming, period: number): (net: Net) => boolean {
    const required = new Float64Array(2 * timing.arrival.rise.length).fill(Infinity);
    const tighten = (transition: number, time: number): number =>
      (required[transition] = Math.min(required[transition], time));
    netlist.outputs.forEach((net, index) => {
      if (typeof net === 'number')
        transitionsOf(net).forEach((end, edge) => tighten(end, period - setups[index][edge]));
    });
    for (const { from, to, delay } of freezeArcs(netlist, this.registerOptions.technology, timing).flat().reverse()) {
      tighten(from, required[to] - delay);
    }
    return (net) => transitionsOf(net).some((end, edge) => timing.arrival[EDGES[edge]][net] > required[end]);
  }
}
