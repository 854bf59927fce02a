// Proves library cells against the retimed circuit, by induction over the clock's edges: each flip-flop stands for one
// of its registers, has that register's clock and reset, and takes the same next value; and the outputs are the same.

import type { Cell, Control, Library, OutputPin } from '../../formats/liberty/library.js';
import { type Bit, isNet, type ModuleCell } from '../../design/module.js';
import type { ReferenceLiteral } from '../certificate.js';
import { proveTie } from '../equate.js';
import { logicOfTable } from '../graph.js';
import { demand, succeeds, Unproved } from '../unproved.js';
import { BddWindow } from '../window.js';
import type { RetimingHints } from './claims.js';
import { type RegisteredGates, RetimedCircuit } from './retimed.js';

/** A library cell with its nets, in the order of its pins. An open output has none. */
export interface ConnectedCell {
  readonly name: string;
  readonly cell: Cell;
  readonly inputs: readonly Bit[];
  readonly outputs: readonly (number | undefined)[];
}

type Equality = readonly [problem: string, net: Bit, literal: ReferenceLiteral];

/** Ties that may fail before the proof is given up. */
const MOST_MISSES = 64;

export function connectedCell(
  { name, type, connections }: Pick<ModuleCell, 'name' | 'type' | 'connections'>,
  library: Library,
): ConnectedCell {
  const cell = library.cells.get(type);
  demand(
    cell?.kind === 'combinational' || cell?.flipFlop,
    `${name} is a ${type}, which is no gate or plain flip-flop of the library`,
  );
  const pins = new Set([...cell.inputs, ...cell.outputs].map((pin) => pin.name));
  for (const [pin, nets] of connections)
    demand(pins.has(pin) && nets.length <= 1, `${name} has a pin that ${type} lacks`);
  const inputs = cell.inputs.map((pin) => connections.get(pin.name)?.[0] ?? 'z');
  const outputs = cell.outputs.map((pin) => connections.get(pin.name)?.[0]);
  demand(
    outputs.every((net) => net === undefined || isNet(net)),
    `${name} drives a constant`,
  );
  return { name, cell, inputs, outputs };
}

export function tableOf({ name, inputs }: Cell, { truth }: OutputPin): string {
  demand(truth !== undefined, `${name} is neither a gate nor a plain flip-flop`);
  return [...truth.toString(2).padStart(2 ** inputs.length, '0')].reverse().join('');
}

/** Throws `Unproved` unless the cells behave as the gates and their registers do, cycle for cycle. */
export function proveRetimed(source: RegisteredGates, cells: readonly ConnectedCell[], hints: RetimingHints): void {
  try {
    new CellProof(new RetimedCircuit(source, new Map(hints.cycles)), cells, hints).prove(source);
  } catch (error) {
    throw error instanceof RangeError ? new Unproved('too much logic lies between two hints') : error;
  }
}

class CellProof {
  private readonly drivers = new Map<Bit, ConnectedCell>();
  private readonly tied: ReadonlyMap<string, ReferenceLiteral>;
  private readonly literals: Map<Bit, ReferenceLiteral>;
  private readonly entered = new Set<Bit>();
  /** By flip-flop: the literal of what it stores. */
  private readonly stored = new Map<ConnectedCell, ReferenceLiteral>();
  private readonly taken = new Set<ReferenceLiteral>();
  /** Drivers first. */
  private readonly hinted: [ReferenceLiteral, ReferenceLiteral][] = [];
  private readonly equalities: Equality[] = [];

  constructor(
    private readonly circuit: RetimedCircuit,
    cells: readonly ConnectedCell[],
    { ties }: RetimingHints,
  ) {
    for (const cell of cells) {
      for (const net of cell.outputs.filter((each) => each !== undefined)) {
        demand(!this.drivers.has(net), `${cell.name} drives a net that has another driver`);
        this.drivers.set(net, cell);
      }
    }
    const known = ties.filter(([, , signal]) => circuit.signals.has(signal));
    this.tied = new Map(
      known.map(([cell, pin, signal, not]) => [`${pin} ${cell}`, circuit.signals.get(signal)! ^ +not]),
    );
    this.literals = new Map(circuit.inputs);
  }

  prove({ outputs }: RegisteredGates): void {
    outputs.forEach(({ to }, bit) => {
      this.equalities.push([`net ${to} has another value or another latency`, to, this.circuit.outputs[bit]]);
    });
    // Each flip-flop that is met adds to the list.
    for (const [, net] of this.equalities) this.literalOf(net);
    const window = new BddWindow(this.circuit.graph);
    const holds = (net: ReferenceLiteral, literal: ReferenceLiteral): boolean =>
      succeeds(() => proveTie(window, net, literal));
    let misses = 0;
    for (const [net, literal] of this.hinted) {
      demand(holds(net, literal) || ++misses <= MOST_MISSES, 'the new cells do not follow the retimed gates');
    }
    for (const [problem, net, literal] of this.equalities) demand(holds(this.literals.get(net)!, literal), problem);
  }

  private literalOf(net: Bit): ReferenceLiteral {
    if (this.literals.has(net)) return this.literals.get(net)!;
    const driver = this.drivers.get(net);
    demand(driver !== undefined, `the result depends on net ${net}, which no operand or new cell drives`);
    demand(!this.entered.has(net), `cell ${driver.name} lies on a loop`);
    this.entered.add(net);
    const { name, cell, inputs, outputs } = driver;
    const place = outputs.indexOf(net as number);
    const tie = this.tied.get(`${cell.outputs[place].name} ${name}`);
    let literal: ReferenceLiteral;
    if (cell.flipFlop) {
      const inverted = +cell.flipFlop.outputs[place].inverted;
      if (!this.stored.has(driver)) this.addFlipFlop(driver, tie === undefined ? undefined : tie ^ inverted);
      literal = this.stored.get(driver)! ^ inverted;
    } else {
      const logic = logicOfTable(tableOf(cell, cell.outputs[place]));
      literal = this.circuit.graph.add({ logic, inputs: inputs.map((input) => this.literalOf(input)), role: 'cell' });
      if (tie !== undefined) this.hinted.push([literal, tie]);
    }
    this.literals.set(net, literal);
    return literal;
  }

  private addFlipFlop(flipFlop: ConnectedCell, stored = 0): void {
    const { name, cell, inputs } = flipFlop;
    const [register, inverted] = [stored & ~1, stored & 1];
    const state = this.circuit.states.get(register);
    demand(state && !this.taken.has(register), `the flip-flop ${name} stands for no register of its own`);
    this.taken.add(register);
    this.stored.set(flipFlop, stored);

    const { clock, data, enable, reset, set } = cell.flipFlop!;
    const netAt = (pin: string): Bit => inputs[cell.inputs.findIndex((input) => input.name === pin)];
    const isClocked =
      netAt(clock.pin) === state.control.clock.net && clock.activeHigh === state.control.clock.activeHigh;
    demand(isClocked, `the flip-flop ${name} has another clock`);
    const acts = (problem: string, pin: Control | undefined, when: ReferenceLiteral): void => {
      if (pin) this.equalities.push([`the flip-flop ${name} ${problem}`, netAt(pin.pin), when ^ +!pin.activeHigh]);
    };
    const { asyncReset } = state.control;
    const resets = asyncReset ? this.circuit.input(asyncReset.net) ^ +!asyncReset.activeHigh : 0;
    const [forcing, idle] = +state.resetValue === inverted ? [reset, set] : [set, reset];
    demand(forcing || !asyncReset, `the flip-flop ${name} cannot take its reset value`);
    acts('has another asynchronous reset or reset value', forcing, resets);
    acts('has another asynchronous reset or reset value', idle, 0);
    acts('is not always enabled', enable, 1);
    acts('has other data, or another enable or reset value', { pin: data, activeHigh: !inverted }, state.next);
  }
}
