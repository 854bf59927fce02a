// Every way to make one register from the library, timed alone, and the best of them for a load.
import { EDGES, portBoundary } from '../timing/timer.js';
import { cellsThatAre } from '../formats/liberty/defaults.js';
import type { Cell, Technology } from '../formats/liberty/library.js';
import { InputError } from '../support/errors.js';
import { Assembler, type Register } from './assembler.js';
import { CONTROL_NETS, ClockedTimer } from './clocked.js';
import { Controls, tiedPins } from './controls.js';
import type { Pipeline } from './pipeline-options.js';
import { ALWAYS, LogicMaker, VARIABLES, leaf, logicArea, type ControlLogic } from './small-logic.js';

export interface TimedRegister extends Register {
  readonly area: number;
  /** By edge: the output's time after the clock, and its slew. */
  readonly launch: readonly number[];
  readonly slew: readonly number[];
  /** From the data to the clock, through the gates. */
  readonly setup: number;
  readonly violations: number;
}

export interface RegisterChoice {
  readonly small: TimedRegister;
  readonly fast: TimedRegister;
}

/** Loads are rounded up to a power of this. */
const LOAD_STEP = 1.25;
/** About what a slow edge adds to the next gate's delay. */
const SLEW_COST = 0.2;
/** A fast register may be 1% larger for each 0.2% of delay. */
const AREA_EXPONENT = 0.2;
const LARGEST_FLIP_FLOP = 1.5;
/** Makes the data the critical path of a register that is timed alone. */
const LATE = 1000;

export class RegisterOptions {
  readonly controls: Controls;
  readonly timer: ClockedTimer;
  /** By reset value. */
  private readonly registers: readonly Register[][];
  private readonly choices = new Map<string, RegisterChoice>();

  constructor(
    readonly technology: Technology,
    readonly pipeline: Pipeline,
  ) {
    this.controls = new Controls(technology.usable, pipeline);
    this.timer = new ClockedTimer(technology);
    const flipFlops = plainFlipFlops(technology);
    this.registers = (pipeline.reset ? [false, true] : [false]).map((value) => this.list(flipFlops, value));
  }

  /** `load` is in fF. */
  choose(load: number, resetValue: boolean): RegisterChoice {
    const step = Math.ceil(Math.log(load) / Math.log(LOAD_STEP));
    const key = `${step} ${resetValue}`;
    if (!this.choices.has(key)) {
      const timed = this.registers[Number(resetValue)].map((register) => this.time(register, LOAD_STEP ** step));
      const best = (cost: (register: TimedRegister) => number): TimedRegister =>
        timed.sort((a, b) => a.violations - b.violations || cost(a) - cost(b) || delayOf(a) - delayOf(b))[0];
      const fast = best((register) => delayOf(register) * register.area ** AREA_EXPONENT);
      this.choices.set(key, { small: best(({ area }) => area), fast });
    }
    return this.choices.get(key)!;
  }

  private list(flipFlops: readonly Cell[], resetValue: boolean): Register[] {
    const { usable } = this.technology;
    const nextStates = this.nextStates(resetValue);
    const [buffers, inverters] = [cellsThatAre('buffer', usable), cellsThatAre('inverter', usable)];
    return flipFlops.flatMap((flipFlop) => {
      const drivers = [undefined, ...buffers, ...inverters].filter((cell) => (cell?.area ?? 0) <= flipFlop.area);
      return flipFlop.flipFlop!.outputs.flatMap(({ inverted }, output) =>
        drivers.flatMap((driver) => {
          const inverts = inverted !== inverters.includes(driver!);
          return nextStates[Number(inverts)].map((next) => ({ next, flipFlop, output, driver }));
        }),
      );
    });
  }

  /** Ways to compute the register's next value, and its complement. */
  private nextStates(resetValue: boolean): ControlLogic[][] {
    const [data, held] = [leaf(VARIABLES.data), leaf(VARIABLES.held)];
    const [load, hold] = [leaf(this.controls.load.truth), leaf(this.controls.hold.truth)];
    const signals = new Set([data, held, ...this.controls.signals()].map(({ truth }) => truth));
    const maker = new LogicMaker(this.technology.usable, [...signals]);
    const toReset = (logic: ControlLogic): ControlLogic => (resetValue ? maker.not(logic) : logic);
    const next = toReset(maker.or(maker.and(toReset(data), load), maker.and(toReset(held), hold)));
    return [maker.alternatives(next), load.truth === ALWAYS ? [maker.not(next)] : maker.alternatives(maker.not(next))];
  }

  private time(register: Register, load: number): TimedRegister {
    const assembler = new Assembler(this.technology, this.controls, CONTROL_NETS + 1, CONTROL_NETS + 1);
    const output = assembler.addRegister(register, CONTROL_NETS, { stage: 'tree', column: 0, cycle: 1 });
    const [input] = portBoundary(this.technology, 1, 0).inputs;
    const boundary = { inputs: [{ ...input, arrival: LATE }], outputs: [{ tail: 0, load }] };
    const { period, timing } = this.timer.time(assembler.finish([output]), boundary);
    return {
      ...register,
      area: logicArea(register.next) + register.flipFlop.area + (register.driver?.area ?? 0),
      launch: EDGES.map((edge) => timing.arrival[edge][output]),
      slew: EDGES.map((edge) => timing.slew[edge][output]),
      setup: period - LATE,
      violations: timing.violations.length,
    };
  }
}

/** What a register takes out of a cycle. */
export function delayOf({ launch, slew, setup }: TimedRegister): number {
  return setup + Math.max(...launch.map((time, edge) => time + SLEW_COST * slew[edge]));
}

/** Rising-edge flip-flops whose other pins can be tied off, the largest left out. */
function plainFlipFlops({ flipFlops, ties, library }: Technology): Cell[] {
  const rising = flipFlops.filter(({ flipFlop }) => flipFlop!.clock.activeHigh);
  const plain = rising.filter((cell) => [...tiedPins(cell).values()].every((level) => ties[level]));
  if (plain.length === 0) {
    const lack =
      rising.length > 0 ? `tie cell for the unused pins of ${rising[0].name}` : 'usable rising-edge flip-flop';
    throw new InputError(
      'no-flip-flop',
      `the library ${library.name} has no ${lack}, which a pipeline needs.`,
      "If such cells are in another file, add it with --liberty; if they are on the don't-use list, add --allow.",
    );
  }
  const fewestPins = Math.min(...plain.map(({ inputs }) => inputs.length));
  const simplest = plain.filter(({ inputs }) => inputs.length === fewestPins);
  const smallest = Math.min(...simplest.map(({ area }) => area));
  return simplest.filter(({ area }) => area <= LARGEST_FLIP_FLOP * smallest);
}
