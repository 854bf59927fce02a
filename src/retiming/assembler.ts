// Puts registers together from cells, and feeds their enable, reset and unused pins.
import { OPEN, type Net } from '../netlist/netlist.js';
import { cellsThatAre } from '../formats/liberty/defaults.js';
import type { Cell, CellOutput, Pin, Technology } from '../formats/liberty/library.js';
import { CLOCK, ENABLE, RESET, type ClockedInstance, type ClockedNetlist } from './clocked.js';
import { tiedPins, type Controls } from './controls.js';
import { ALWAYS, VARIABLES, type ControlLogic } from './small-logic.js';

/** A register that gives out what it took in. */
export interface Register {
  /** What the flip-flop stores, from the data, the register's own output and the `Controls`. */
  readonly next: ControlLogic;
  readonly flipFlop: Cell;
  readonly output: number;
  /** A buffer or an inverter after that output. */
  readonly driver?: Cell;
}

export type Label = Pick<ClockedInstance, 'stage' | 'column' | 'cycle' | 'role'>;

/** An input pin that waits for its net. */
interface Sink {
  readonly pin: Pin;
  readonly connect: (net: Net) => void;
}

const TREE_EFFORT = 5;
/** The largest inverter of a control tree, and the most that its root may drive, in smallest inverters. */
const TREE_SIZE = 8;
const PINS_PER_TIE = 8;
const CONTROL: Label = { stage: 'recode', column: 0, cycle: 0, role: 'control' };

const capacitanceOf = (pin: Pin): number => Math.max(pin.riseCapacitance, pin.fallCapacitance);

export class Assembler {
  private instances: ClockedInstance[] = [];
  /** By the function that they wait for: a control, or a constant. */
  private readonly sinks = new Map<number, Sink[]>();

  constructor(
    private readonly technology: Technology,
    private readonly controls: Controls,
    private readonly inputCount: number,
    private netCount: number,
  ) {}

  add(instance: ClockedInstance): void {
    this.instances.push(instance);
  }

  /** Gives the register's output. */
  addRegister({ next, flipFlop: cell, output, driver }: Register, data: Net, label: Label): Net {
    const stored = this.netCount++;
    const held = driver ? this.netCount++ : stored;
    const leaves = new Map<number, Net>().set(VARIABLES.data, data).set(VARIABLES.held, held);
    const nextNet = this.addLogic(next, leaves, label);
    const tied = tiedPins(cell);
    const inputs: Net[] = cell.inputs.map((pin, index) => {
      if (tied.has(pin.name))
        return this.wait(tied.get(pin.name) === 'high' ? ALWAYS : 0, pin, (net) => (inputs[index] = net));
      return pin.name === cell.flipFlop!.data ? nextNet : CLOCK;
    });
    this.add({
      ...label,
      cell: cell.name,
      inputs,
      outputs: cell.outputs.map((_, at) => (at === output ? stored : OPEN)),
    });
    if (driver) this.add({ ...label, cell: driver.name, inputs: [stored], outputs: [held] });
    return held;
  }

  finish(outputs: ClockedNetlist['outputs']): ClockedNetlist {
    const fed = this.instances;
    this.instances = [];
    const { ties } = this.technology;
    for (const [truth, sinks] of this.sinks) {
      const control = this.controls.signals().find((logic) => logic.truth === truth);
      if (control) this.addTree(control, sinks);
      else this.addTies((truth === 0 ? ties.low : ties.high)!, sinks);
    }
    return { inputCount: this.inputCount, netCount: this.netCount, instances: [...this.instances, ...fed], outputs };
  }

  private wait(truth: number, pin: Pin, connect: Sink['connect']): Net {
    if (!this.sinks.has(truth)) this.sinks.set(truth, []);
    this.sinks.get(truth)!.push({ pin, connect });
    return OPEN;
  }

  private addLogic({ truth, cell, inputs: below }: ControlLogic, leaves: ReadonlyMap<number, Net>, label: Label): Net {
    if (!cell) return leaves.get(truth)!;
    const inputs: Net[] = below.map((input, index) =>
      input.cell || leaves.has(input.truth)
        ? this.addLogic(input, leaves, label)
        : this.wait(input.truth, cell.inputs[index], (net) => (inputs[index] = net)),
    );
    this.add({ ...label, cell: cell.name, inputs, outputs: [this.netCount] });
    return this.netCount++;
  }

  private addTies({ cell, pin }: CellOutput, sinks: readonly Sink[]): void {
    const pins = this.technology.library.cells.get(cell)!.outputs;
    for (const group of split(sinks, Math.ceil(sinks.length / PINS_PER_TIE))) {
      const net = this.netCount++;
      this.add({ ...CONTROL, cell, inputs: [], outputs: pins.map(({ name }) => (name === pin ? net : OPEN)) });
      for (const { connect } of group) connect(net);
    }
  }

  private addTree(logic: ControlLogic, sinks: readonly Sink[]): void {
    const { usable, wireCapacitance } = this.technology;
    const sizeOf = ({ inputs }: Cell): number => capacitanceOf(inputs[0]);
    const inverters = cellsThatAre('inverter', usable).sort((a, b) => sizeOf(a) - sizeOf(b));
    const largest = TREE_SIZE * sizeOf(inverters[0]);
    const load = sinks.reduce((total, { pin }) => total + capacitanceOf(pin) + wireCapacitance, 0);
    if (sinks.length === 1 || load <= largest) {
      const ports = new Map<number, Net>().set(VARIABLES.enable, ENABLE).set(VARIABLES.reset, RESET);
      const root = this.addLogic(logic, ports, CONTROL);
      return sinks.forEach(({ connect }) => connect(root));
    }
    const inverter =
      inverters.findLast((cell) => sizeOf(cell) <= Math.min(largest, load / TREE_EFFORT)) ?? inverters[0];
    const count = Math.min(Math.ceil(load / TREE_EFFORT / sizeOf(inverter)), sinks.length >> 1);
    const level = split(sinks, count).map((group) => {
      const net = this.netCount++;
      for (const { connect } of group) connect(net);
      return { ...CONTROL, cell: inverter.name, inputs: [OPEN], outputs: [net] };
    });
    const above = level.map(({ inputs }) => ({ pin: inverter.inputs[0], connect: (net: Net) => (inputs[0] = net) }));
    this.addTree(this.controls.maker.not(logic), above);
    for (const instance of level) this.add(instance);
  }
}

function split<T>(items: readonly T[], parts: number): T[][] {
  const end = (part: number): number => Math.round((part * items.length) / parts);
  return Array.from({ length: parts }, (_, part) => items.slice(end(part), end(part + 1)));
}
