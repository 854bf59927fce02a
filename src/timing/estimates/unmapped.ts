// Estimates for Yosys's own cells, fitted on nangate45. A model's size is linear in the
// cell's width: where every output depends on many inputs, they meet at points inside the cell.

import { senseOf } from '../../formats/liberty/truth.js';
import { type Bit, isNet, type ModuleCell } from '../../design/module.js';
import { integerOf } from '../../design/values.js';
import { ANY_TRANSITION, TRANSITIONS_BY_SENSE } from '../delay-calculation.js';
import { CellModel, NONE, type Slot } from '../graph/cell-model.js';
import { drivenBy } from '../graph/port-models.js';
import type { Driver, TypicalGate } from '../typical-gate.js';
import { constantShift, isSigned, bitsOnPort, type WordContext } from './word-context.js';
import { adderDelay, fanoutDelay, productDelay, treeDelay } from './word-delays.js';

/** A pin of the model, or nothing where the cell has a constant. */
type Point = Slot | undefined;

interface ClockPin {
  readonly clock: Slot;
  readonly fallingEdge: boolean;
}

// Delays here are in FO4, without that of the load on a cell's outputs.
const GATE = 0.9;
const XOR = 2;
const MUX = 1.6;
/** Yosys and ABC build slower arithmetic than the pass does. */
const PLAIN_ADDER = 1.45;
const PLAIN_PRODUCT = 1.7;

const OUTPUT_PORTS = new Set(['Y', 'Q', 'X', 'CO', 'RD_DATA', 'CTRL_OUT']);
const REGISTER = /^\$(_?(a|s|al)?dff|_?a?dlatch|_?sr(_|$)|_?ff_?$)/i;
const BITWISE: readonly (readonly [RegExp, number])[] = [
  [/^\$_?(pos|buf|not)_?$/i, 0],
  [/^\$_?(n?and|n?or|andnot|ornot|tribuf|tbuf)_?$/i, GATE],
  [/^\$_?(xn?or|bweqx|[ao][ao]i[34])_?$/i, XOR],
  [/^\$_?(n?mux|bwmux)_?$/i, MUX],
  [/^\$fa$/, 2 * XOR],
];

/** Of the gates that may be in a clock's way, over the ports A, B and S. */
const FUNCTIONS = new Map(
  Object.entries({
    not: 0b01n,
    and: 0b1000n,
    or: 0b1110n,
    nand: 0b0111n,
    nor: 0b0001n,
    andnot: 0b0010n,
    ornot: 0b1011n,
    xor: 0b0110n,
    xnor: 0b1001n,
    mux: 0b11001010n,
  }),
);

const levels = (inputs: number): number => Math.log2(Math.max(1, inputs));

const isPin = (point: Point): point is Slot => point !== undefined;

export const isYosysType = (type: string): boolean => /^\$(?!paramod|abstract)/.test(type);

export const isUnmappedStorage = (type: string): boolean => REGISTER.test(type) || type.startsWith('$mem');

export function outputsOf({ type, connections }: ModuleCell): (readonly Bit[])[] {
  const isOutput = (port: string): boolean => OUTPUT_PORTS.has(port) || (port === 'DATA' && type.startsWith('$memrd'));
  return [...connections.keys()].filter(isOutput).map((port) => connections.get(port)!);
}

/** `index` is the cell's among those of the module that `words` is about. `bits` has what each pin is connected to. */
export function modelUnmappedCell(
  cell: ModuleCell,
  index: number,
  words: WordContext,
  typicalGate: TypicalGate,
): { model: CellModel; bits: (Bit | undefined)[] } {
  const estimator = new Estimator(cell, index, words, typicalGate);
  estimator.estimate();
  return { model: estimator.model, bits: estimator.bits };
}

const drives = new WeakMap<Driver, ReturnType<typeof drivenBy>>();

/** An estimate's output has no limit on its load, since buffers are taken to come. */
function estimatedOutput(driver: Driver): ReturnType<typeof drivenBy> {
  return drives.get(driver) ?? drives.set(driver, { ...drivenBy(driver), maxCapacitance: Infinity }).get(driver)!;
}

class Estimator {
  readonly model: CellModel;
  readonly bits: (Bit | undefined)[] = [];
  private readonly ports = new Map<string, Point[]>();
  private readonly inputs: Point[][] = [];
  private readonly outputs: Point[][] = [];

  constructor(
    private readonly cell: ModuleCell,
    private readonly index: number,
    private readonly words: WordContext,
    private readonly typicalGate: TypicalGate,
  ) {
    this.model = new CellModel('estimate', cell.type);
    const outputs = outputsOf(cell);
    for (const [port, bits] of cell.connections) {
      const isOutput = outputs.includes(bits);
      const properties = isOutput ? estimatedOutput(typicalGate.driver) : ({ reads: 'unmapped', sinks: 1 } as const);
      const points = bits.map((bit) => {
        if (!isNet(bit)) return undefined;
        this.bits.push(bit);
        return this.model.addPin('', properties);
      });
      this.ports.set(port, points);
      (isOutput ? this.outputs : this.inputs).push(points);
    }
  }

  estimate(): void {
    const { type } = this.cell;
    const [a, b, select, y] = ['A', 'B', 'S', 'Y'].map((port) => this.port(port));
    const bitwise = BITWISE.find(([pattern]) => pattern.test(type));
    const isGate = /^\$logic_/.test(type) && this.inputs.every(({ length }) => length === 1) && y.length === 1;
    if (bitwise || isGate) return this.bitwise(bitwise?.[1] ?? GATE * levels(this.inputs.length));
    if (REGISTER.test(type)) return this.register();
    if (type.startsWith('$mem')) return this.memory();
    if (type === '$pmux') return this.parallelMux(a, b, select, y);
    if (/^\$(add|sub|neg|alu)$/.test(type)) return this.addition();
    const places = constantShift(this.cell);
    if (places !== undefined) return this.rewire(places);
    const widths = ['A', 'B'].map((port) => this.words.widthOf(bitsOnPort(this.cell, port)));
    const width = Math.max(...widths);
    if (type === '$mul')
      return this.fromLowerColumns((columns) => PLAIN_PRODUCT * productDelay(Math.min(...widths), columns));
    if (/^\$(s?sh[lr]|shiftx?|bmux)$/.test(type)) {
      const stages = Math.min([...b, ...select].filter(isPin).length, levels(Math.max(a.length, y.length)) + 1);
      return this.allToAll(stages > 0 ? MUX * stages + fanoutDelay(width) : 0);
    }
    this.allToAll(this.wordDelay(width));
  }

  private wordDelay(width: number): number {
    const { type } = this.cell;
    const inputs = this.inputs.reduce((count, bits) => count + bits.filter(isPin).length, 0);
    if (/^\$(div|mod)/.test(type)) return 1.2 * width * adderDelay(this.words.widthOf(bitsOnPort(this.cell, 'B')));
    if (/^\$(macc|pow)/.test(type)) return PLAIN_PRODUCT * productDelay(inputs / 2, this.port('Y').length);
    if (/^\$(lt|le|gt|ge|lcu)$/.test(type)) return 1.2 * adderDelay(width);
    if (/^\$(eq|ne)x?$/.test(type)) return (inputs > width ? XOR : 0) + GATE * levels(width);
    if (/^\$(reduce_x|_MUX\d)/.test(type)) return XOR * levels(inputs);
    return /^\$(slice|concat)$/.test(type) ? 0 : GATE * levels(inputs);
  }

  /** A narrower input is a select or a sign, which every higher bit reads. */
  private bitwise(delay: number): void {
    const width = Math.max(0, ...this.outputs.map(({ length }) => length));
    const truth = FUNCTIONS.get(this.cell.type.toLowerCase().replace(/^\$_?(logic_)?|_$/g, ''));
    const inputs =
      truth === undefined
        ? this.inputs
        : ['A', 'B', 'S'].flatMap((port) => (this.ports.has(port) ? [this.port(port)] : []));
    const shared = inputs.map((bits) =>
      this.inner(bits.slice(-1), fanoutDelay(width - bits.length + 1), bits.length < width),
    );
    for (const bits of this.outputs) {
      bits.forEach((bit, column) => {
        const from = inputs.map((input, index) => (column < input.length - 1 ? input[column] : shared[index]));
        this.drive(bit, from, delay, truth);
      });
    }
  }

  private parallelMux(a: readonly Point[], b: readonly Point[], select: readonly Point[], y: readonly Point[]): void {
    const chosen = this.inner(select, fanoutDelay(y.length));
    y.forEach((bit, column) => {
      const from = [chosen, a[column], ...select.map((_, choice) => b[choice * y.length + column])];
      this.drive(bit, from, GATE * (1 + levels(select.length + 1)));
    });
  }

  /** In a chain each adds only what its operand deepens the tree by, and the last adds the carry-propagate adder. */
  private addition(): void {
    const rows = this.words.rowsOf(this.index);
    const tree = treeDelay(rows[0] + rows[1]) - treeDelay(Math.max(...rows));
    const isLast = this.words.additionAfter(this.index) === undefined;
    this.fromLowerColumns((columns) => PLAIN_ADDER * (tree + (isLast ? adderDelay(columns) : 0)));
  }

  /** A shift by a constant is only wires. */
  private rewire(places: number): void {
    const a = this.port('A');
    const extension = isSigned(this.cell, 'A') ? a.at(-1) : undefined;
    this.port('Y').forEach((bit, column) =>
      this.drive(bit, [column - places < a.length ? a[column - places] : extension], 0),
    );
  }

  /** Each output depends on the inputs of its own column and of those below. */
  private fromLowerColumns(delayOf: (columns: number) => number): void {
    let below: Point;
    const width = Math.max(0, ...this.outputs.map(({ length }) => length));
    const used = this.words.resultWidth(this.index);
    for (let column = 0; column < width; column++) {
      below = this.inner([below, ...this.inputs.map((bits) => bits[column])], 0);
      for (const bits of this.outputs) this.drive(bits[column], [below], delayOf(Math.min(column + 1, used)));
    }
  }

  private allToAll(delay: number): void {
    const all = this.inner(this.inputs.flat(), 0);
    for (const bit of this.outputs.flat()) this.drive(bit, [all], delay);
  }

  private register(): void {
    const { type } = this.cell;
    const stored = this.port('Q');
    // Only the one-bit cells have their polarities in their names, and call their clock C and their enable E.
    const [, kind, polarity] = /^\$_?([a-z]+)(?:_([NP]))?/i.exec(type)!;
    const clockPort = /latch/i.test(kind) ? (polarity ? 'E' : 'EN') : polarity ? 'C' : 'CLK';
    const clock = this.clock(clockPort, polarity === 'N');
    const controls = Number(/dff.*e$/i.test(kind)) * MUX + Number(/^s/i.test(kind)) * GATE;
    const isAsync = (port: string): boolean =>
      /^(ARST|SET|CLR)$/.test(port) || (/^[RS]$/.test(port) && !/^sdff/i.test(kind));
    for (const bit of stored) this.launch(bit, clock);
    for (const [port, bits] of this.ports) {
      if (port === 'Q' || port === clockPort) continue;
      this.capture(bits, clock, port === 'D' ? controls : controls + fanoutDelay(stored.length), isAsync(port));
    }
    stored.forEach((output, column) => {
      for (const slot of [output, this.port('D')[column]].filter(isPin)) this.model.pins[slot].stores = output ?? NONE;
    });
  }

  /** Registers behind a tree of multiplexers. */
  private memory(): void {
    const { type } = this.cell;
    const prefix = /^\$mem(rd|wr|init)/.test(type) ? '' : 'RD_';
    const tree = MUX * Math.min(Number(this.parameter('ABITS') ?? 1), 16);
    const [data, address] = [this.port(`${prefix}DATA`), this.port(`${prefix}ADDR`)];
    const clock = this.clock(prefix ? 'WR_CLK' : 'CLK', false);
    const clockedPorts = this.parameter(`${prefix}CLK_ENABLE`) ?? 0n;
    const ports = prefix ? Math.min(Number(this.parameter('RD_PORTS') ?? 1), data.length) : Number(/rd/.test(type));
    const unclocked = new Set<Point>();
    for (let port = 0; port < ports; port++) {
      const part = (bits: readonly Point[]) =>
        bits.slice((port * bits.length) / ports, ((port + 1) * bits.length) / ports);
      if ((clockedPorts >> BigInt(port)) & 1n) part(data).forEach((bit) => this.launch(bit, clock));
      else {
        const contents = this.innerPin();
        this.launch(contents, clock);
        const from = [contents, this.inner(part(address), fanoutDelay(data.length))];
        part(data).forEach((bit) => this.drive(bit, from, tree));
        part(address).forEach((bit) => unclocked.add(bit));
      }
    }
    for (const [port, bits] of this.ports) {
      if (this.outputs.includes(bits) || port.endsWith('CLK')) continue;
      const captured = port === `${prefix}ADDR` ? bits.filter((bit) => !unclocked.has(bit)) : bits;
      this.capture(captured, clock, port.endsWith('DATA') ? MUX + tree / 3 : tree);
    }
  }

  private clock(port: string, fallingEdge: boolean): ClockPin {
    return {
      clock: this.port(port).find(isPin) ?? NONE,
      fallingEdge: fallingEdge || this.parameter(`${port}_POLARITY`) === 0n,
    };
  }

  private launch(to: Point, { clock, fallingEdge }: ClockPin): void {
    const { driver, clockToOutput } = this.typicalGate.register;
    if (!isPin(to)) return;
    Object.assign(this.model.pins[to], estimatedOutput(driver));
    this.model.addArc({
      role: 'launch',
      from: clock,
      to,
      fallingEdge,
      delay: clockToOutput,
      transitions: ANY_TRANSITION,
    });
  }

  private capture(points: readonly Point[], clock: ClockPin, delay: number, isAsync = false): void {
    const { fo4, register } = this.typicalGate;
    const check = {
      ...clock,
      kind: isAsync ? 'recovery' : 'setup',
      delay: delay * fo4,
      setups: register.data?.setups,
    } as const;
    for (const slot of points.filter(isPin)) this.model.addCheck(slot, check);
  }

  /** `truth` is the function of `from`, where that is known. */
  private drive(to: Point, from: readonly Point[], delay: number, truth?: bigint): void {
    if (!isPin(to)) return;
    const inputs = from.filter(isPin);
    const logic = truth !== undefined && inputs.length === from.length ? { inputs, truth } : undefined;
    this.model.pins[to].logic = logic;
    inputs.forEach((slot, input) => {
      const transitions = TRANSITIONS_BY_SENSE[(logic && senseOf(logic.truth, input, inputs.length)) ?? 'non-unate'];
      this.model.addArc({ role: 'logic', from: slot, to, delay: delay * this.typicalGate.fo4, transitions });
    });
  }

  /** A point inside the cell; or if none is needed, the first of `from` itself. */
  private inner(from: readonly Point[], delay: number, needed = true): Point {
    if (!needed) return from[0];
    const point = this.innerPin();
    this.drive(point, from, delay);
    return point;
  }

  private innerPin(): Slot {
    this.bits.push(undefined);
    return this.model.addPin('', { isOutput: true });
  }

  private port(name: string): readonly Point[] {
    return this.ports.get(name) ?? [];
  }

  private parameter(name: string): bigint | undefined {
    return integerOf(this.cell.parameters.get(name));
  }
}
