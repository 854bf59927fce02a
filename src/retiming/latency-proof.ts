// Proves that a pipeline is its logic delayed by the latency. Constants and single literals are propagated through
// the final cells' Liberty functions, once for each setting of enable and reset. It trusts nothing of the builder:
// a cell's role only says what to expect of it.
import { OPEN, type GateNetlist, type Instance, type Net } from '../netlist/netlist.js';
import { cellNamed } from '../timing/timer.js';
import type { Cell, Control, Library } from '../formats/liberty/library.js';
import { CheckError } from '../support/errors.js';
import { CLOCK, CONTROL_NETS, ENABLE, RESET, type ClockedInstance, type ClockedNetlist } from './clocked.js';
import type { Pipeline } from './pipeline-options.js';

/** A net's value of some cycles ago, or with `net` as `CONSTANT`, false. */
interface Value {
  readonly net: Net;
  readonly age: number;
  readonly inverted: boolean;
}

const CONSTANT: Net = -2;
const constant = (inverted: boolean): Value => ({ net: CONSTANT, age: 0, inverted });
const unknown = (net: Net): Value => ({ net, age: 0, inverted: false });
const flipped = (value: Value, flip: boolean): Value => ({ ...value, inverted: value.inverted !== flip });
const sameVariable = (a: Value, b: Value): boolean => a.net === b.net && a.age === b.age;
const equal = (a: Value, b: Value): boolean => sameVariable(a, b) && a.inverted === b.inverted;

function demand(condition: boolean, problem: string): asserts condition {
  if (condition) return;
  throw new CheckError(
    'pipeline-check-failed',
    `the pipeline is wrong: ${problem}.`,
    'This is a fault in mulsmith: please report it.',
  );
}

/** The logic without its registers, on its own net numbers. What it computes is for the caller to prove. */
export function proveLatency(netlist: ClockedNetlist, pipeline: Pipeline, library: Library): GateNetlist {
  const driven = netlist.instances.flatMap(({ outputs }) => outputs.filter((net) => net !== OPEN));
  demand(
    new Set(driven).size === driven.length && driven.every((net) => net >= netlist.inputCount),
    'a net has two drivers',
  );
  const start = (enable?: boolean, reset?: boolean): Propagation => {
    const propagation = new Propagation(netlist, library);
    if (pipeline.enable && enable !== undefined) propagation.values.set(ENABLE, constant(enable));
    if (pipeline.reset && reset !== undefined) propagation.values.set(RESET, constant(reset));
    return propagation;
  };

  if (pipeline.enable) {
    for (const { stored, next } of start(false, false).nextStates())
      demand(equal(stored, next), 'a register does not hold');
  }
  if (pipeline.reset) {
    const filled = start(true, false).statesAfterZeros();
    start(undefined, true)
      .nextStates()
      .forEach(({ next }, index) => {
        demand(next.net === CONSTANT && equal(next, filled[index]), 'a register resets to the wrong value');
      });
  }
  return start(true, false).logic(pipeline.latency);
}

class Propagation {
  /** A net that is absent is known only as itself. */
  readonly values = new Map<Net, Value>();

  constructor(
    private readonly netlist: ClockedNetlist,
    private readonly library: Library,
  ) {}

  /** What each flip-flop holds, and what it will hold after the next clock edge. */
  nextStates(): { stored: Value; next: Value }[] {
    const flipFlops = this.netlist.instances.filter((instance) => this.cellOf(instance).flipFlop);
    const states = flipFlops.map(({ outputs }): Value => ({ net: Math.max(...outputs), age: 1, inverted: false }));
    flipFlops.forEach((instance, index) => this.store(instance, states[index]));
    const gates = this.netlist.instances.filter((instance) => !this.cellOf(instance).flipFlop && instance.role);
    // Twice, since a register's output comes back to a gate that stands before it.
    for (const instance of [...gates, ...gates]) this.evaluate(instance);
    return flipFlops.map((instance, index) => ({ stored: states[index], next: this.dataOf(instance) }));
  }

  statesAfterZeros(): Value[] {
    for (let net = CONTROL_NETS; net < this.netlist.inputCount; net++) this.values.set(net, constant(false));
    return this.netlist.instances.flatMap((instance) => {
      if (this.cellOf(instance).flipFlop) return this.store(instance, this.dataOf(instance));
      this.evaluate(instance);
      return [];
    });
  }

  logic(latency: number): GateNetlist {
    const { inputCount, netCount } = this.netlist;
    /** By net of the logic: how many registers every path from the inputs has crossed. */
    const depths = new Map(Array.from({ length: inputCount - CONTROL_NETS }, (_, input) => [input + CONTROL_NETS, 0]));
    const trace = (net: Net): { source: Net; depth: number } => {
      const value = this.valueOf(net);
      demand(depths.has(value.net) && !value.inverted, `net ${net} is no delayed copy of a net of the logic`);
      return { source: value.net - CONTROL_NETS, depth: depths.get(value.net)! + value.age };
    };

    const instances: Instance[] = [];
    for (const instance of this.netlist.instances) {
      const { cell, stage, column, outputs } = instance;
      if (this.cellOf(instance).flipFlop) {
        const data = this.dataOf(instance);
        this.store(instance, { ...data, age: data.age + 1 });
      } else if (instance.role) {
        this.evaluate(instance);
      } else {
        const inputs = instance.inputs.map(trace);
        demand(new Set(inputs.map(({ depth }) => depth)).size === 1, `a ${cell} reads values of different cycles`);
        for (const net of outputs) if (net !== OPEN) depths.set(net, inputs[0].depth);
        const nets = outputs.map((net) => (net === OPEN ? OPEN : net - CONTROL_NETS));
        instances.push({ cell, stage, column, inputs: inputs.map(({ source }) => source), outputs: nets });
      }
    }
    const outputs = this.netlist.outputs.map((net, bit) => {
      if (typeof net !== 'number') return net;
      const { source, depth } = trace(net);
      demand(depth === latency, `y[${bit}] comes after ${depth} cycles, not ${latency}`);
      return source;
    });
    return { inputCount: inputCount - CONTROL_NETS, netCount: netCount - CONTROL_NETS, instances, outputs };
  }

  private cellOf({ cell }: Instance): Cell {
    return cellNamed(cell, { library: this.library });
  }

  private valueOf(net: Net): Value {
    return this.values.get(net) ?? unknown(net);
  }

  /** The flip-flop's data, once its other pins are seen to make it a plain one on the rising clock. */
  private dataOf(instance: Instance): Value {
    const { name, inputs, flipFlop } = this.cellOf(instance);
    const { clock, data, enable, reset, set } = flipFlop!;
    const netAt = (pin: string): Net => instance.inputs[inputs.findIndex((input) => input.name === pin)];
    const stays = (control: Control | undefined, active: boolean): boolean =>
      !control || equal(this.valueOf(netAt(control.pin)), constant(control.activeHigh === active));
    demand(clock.activeHigh && netAt(clock.pin) === CLOCK, `a ${name} is not on the rising clock`);
    demand(
      stays(enable, true) && stays(reset, false) && stays(set, false),
      `a ${name} has a control pin that is not tied off`,
    );
    return this.valueOf(netAt(data));
  }

  private store(instance: Instance, state: Value): Value {
    this.cellOf(instance).flipFlop!.outputs.forEach(({ inverted }, pin) => {
      this.values.set(instance.outputs[pin], flipped(state, inverted));
    });
    return state;
  }

  private evaluate(instance: ClockedInstance): void {
    const inputs = instance.inputs.map((net) => this.valueOf(net));
    this.cellOf(instance).outputs.forEach(({ truth }, pin) => {
      demand(truth !== undefined, `${instance.cell} is neither a gate nor a flip-flop`);
      this.values.set(instance.outputs[pin], reduce(truth, inputs) ?? unknown(instance.outputs[pin]));
    });
  }
}

/** The function's value, if that is a constant or one literal whatever the other inputs are. */
function reduce(truth: bigint, inputs: readonly Value[]): Value | undefined {
  const variables = inputs.filter(
    (value, index) => value.net !== CONSTANT && inputs.findIndex((other) => sameVariable(value, other)) === index,
  );
  const levelOf = (value: Value, row: number): boolean => {
    const variable = variables.findIndex((other) => sameVariable(value, other));
    return (variable >= 0 && ((row >> variable) & 1) === 1) !== value.inverted;
  };
  const results = Array.from({ length: 2 ** variables.length }, (_, row) => {
    const pins = inputs.reduce((word, value, pin) => word | (Number(levelOf(value, row)) << pin), 0);
    return ((truth >> BigInt(pins)) & 1n) === 1n;
  });
  return [constant(false), ...variables]
    .flatMap((value) => [value, flipped(value, true)])
    .find((value) => results.every((result, row) => result === levelOf(value, row)));
}
