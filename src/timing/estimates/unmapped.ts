// Estimates for Yosys's own cells and for black boxes. docs/timing.md lists them. A model's size is linear in the
// cell's width: where every output depends on many inputs, they meet at points inside the cell.

import { type Bit, type Direction, isNet, type ModuleCell } from '../../design/module.js';
import { integerOf } from '../../design/values.js';
import { CellModel, type ClockPin, type CellPoint } from '../design/cell-model.js';
import { constantShift, isSigned, bitsOnPort, type WordContext } from './word-context.js';
import { adderDelay, fanoutDelay, productDelay, treeDelay } from './word-delays.js';
import type { TypicalGate } from '../typical-gate.js';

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

const levels = (inputs: number): number => Math.log2(Math.max(1, inputs));

export const isYosysType = (type: string): boolean => /^\$(?!paramod|abstract)/.test(type);

export function outputsOf({ type, connections }: ModuleCell): (readonly Bit[])[] {
  const isOutput = (port: string): boolean => OUTPUT_PORTS.has(port) || (port === 'DATA' && type.startsWith('$memrd'));
  return [...connections.keys()].filter(isOutput).map((port) => connections.get(port)!);
}

/** `index` is the cell's among those of the module that `words` is about. */
export function modelUnmappedCell(
  cell: ModuleCell,
  index: number,
  words: WordContext,
  typicalGate: TypicalGate,
): CellModel {
  const estimator = new Estimator(cell, index, words, typicalGate, new CellModel());
  estimator.estimate();
  return estimator.model;
}

/** A black box is taken to have a register on every pin. */
export function modelBlackBox(
  cell: ModuleCell,
  directionOf: (port: string) => Direction | undefined,
  { driver }: TypicalGate,
): CellModel {
  const model = new CellModel(cell.type);
  const clock = { fallingEdge: false };
  for (const [port, bits] of cell.connections) {
    const isOutput = (cell.directions.get(port) ?? directionOf(port)) === 'output';
    if (!isOutput) model.read(bits);
    for (const net of bits.filter(isNet)) {
      if (isOutput) model.sources.set(net, { kind: 'estimated', driver, from: [], delay: 0, clock });
      else model.checks.push({ net, clock, delay: 0, stored: [] });
    }
  }
  return model;
}

class Estimator {
  private readonly inputs: (readonly Bit[])[];
  private readonly outputs: (readonly Bit[])[];

  constructor(
    private readonly cell: ModuleCell,
    private readonly index: number,
    private readonly words: WordContext,
    private readonly typicalGate: TypicalGate,
    readonly model: CellModel,
  ) {
    this.outputs = outputsOf(cell);
    this.inputs = [...cell.connections.values()].filter((bits) => !this.outputs.includes(bits));
    for (const bits of this.inputs) model.read(bits);
  }

  estimate(): void {
    const { type } = this.cell;
    const [a, b, select, y] = ['A', 'B', 'S', 'Y'].map((port) => this.port(port));
    const bitwise = BITWISE.find(([pattern]) => pattern.test(type));
    if (bitwise) return this.bitwise(bitwise[1]);
    if (REGISTER.test(type)) return this.register();
    if (type.startsWith('$mem')) return this.memory();
    if (type === '$pmux') return this.parallelMux(a, b, select, y);
    if (/^\$(add|sub|neg|alu)$/.test(type)) return this.addition();
    const places = constantShift(this.cell);
    if (places !== undefined) return this.rewire(places);
    const widths = [a, b].map((bits) => this.words.widthOf(bits));
    const width = Math.max(...widths);
    if (type === '$mul') return this.upwards((columns) => PLAIN_PRODUCT * productDelay(Math.min(...widths), columns));
    if (/^\$(s?sh[lr]|shiftx?|bmux)$/.test(type)) {
      const stages = Math.min([...b, ...select].filter(isNet).length, levels(Math.max(a.length, y.length)) + 1);
      return this.allToAll(stages > 0 ? MUX * stages + fanoutDelay(width) : 0);
    }
    this.allToAll(this.wordDelay(width));
  }

  private wordDelay(width: number): number {
    const { type } = this.cell;
    const inputs = this.inputs.reduce((count, bits) => count + bits.filter(isNet).length, 0);
    if (/^\$(div|mod)/.test(type)) return 1.2 * width * adderDelay(this.words.widthOf(this.port('B')));
    if (/^\$(macc|pow)/.test(type)) return PLAIN_PRODUCT * productDelay(inputs / 2, this.port('Y').length);
    if (/^\$(lt|le|gt|ge|lcu)$/.test(type)) return 1.2 * adderDelay(width);
    if (/^\$(eq|ne)x?$/.test(type)) return (inputs > width ? XOR : 0) + GATE * levels(width);
    if (/^\$(reduce_x|_MUX\d)/.test(type)) return XOR * levels(inputs);
    return /^\$(slice|concat)$/.test(type) ? 0 : GATE * levels(inputs);
  }

  /** A narrower input is a select or a sign, which every higher bit reads. */
  private bitwise(delay: number): void {
    const width = Math.max(0, ...this.outputs.map(({ length }) => length));
    const shared = this.inputs.map((bits) =>
      this.inner(bits.slice(-1), fanoutDelay(width - bits.length + 1), bits.length < width),
    );
    for (const bits of this.outputs) {
      bits.forEach((bit, column) => {
        const from = this.inputs.map((input, index) => (column < input.length - 1 ? input[column] : shared[index]));
        this.drive(bit, from, delay);
      });
    }
  }

  private parallelMux(a: readonly Bit[], b: readonly Bit[], select: readonly Bit[], y: readonly Bit[]): void {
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
    this.upwards((columns) => PLAIN_ADDER * (tree + (isLast ? adderDelay(columns) : 0)));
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
  private upwards(delayOf: (columns: number) => number): void {
    let below: Bit = 'x';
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
    for (const [port, bits] of this.cell.connections) {
      if (port === 'D') bits.forEach((bit, column) => this.capture([bit], clock, controls, [stored[column] ?? 'x']));
      else if (port !== 'Q' && port !== clockPort)
        this.capture(bits, clock, controls + fanoutDelay(stored.length), stored, isAsync(port));
    }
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
    const unclocked = new Set<Bit>();
    for (let port = 0; port < ports; port++) {
      const part = (bits: readonly Bit[]) =>
        bits.slice((port * bits.length) / ports, ((port + 1) * bits.length) / ports);
      if ((clockedPorts >> BigInt(port)) & 1n) part(data).forEach((bit) => this.launch(bit, clock));
      else {
        const contents = this.model.innerPoint();
        this.launch(contents, clock);
        const from = [contents, this.inner(part(address), fanoutDelay(data.length))];
        part(data).forEach((bit) => this.drive(bit, from, tree));
        part(address).forEach((bit) => unclocked.add(bit));
      }
    }
    for (const [port, bits] of this.cell.connections) {
      if (this.outputs.includes(bits) || port.endsWith('CLK')) continue;
      const captured = port === `${prefix}ADDR` ? bits.filter((bit) => !unclocked.has(bit)) : bits;
      this.capture(captured, clock, port.endsWith('DATA') ? MUX + tree / 3 : tree, []);
    }
  }

  private clock(port: string, fallingEdge: boolean): ClockPin {
    return { net: this.port(port).find(isNet), fallingEdge: fallingEdge || this.parameter(`${port}_POLARITY`) === 0n };
  }

  private launch(bit: Bit, clock: ClockPin): void {
    const { driver, clockToOutput } = this.typicalGate.register;
    if (isNet(bit)) this.model.sources.set(bit, { kind: 'estimated', driver, from: [], delay: clockToOutput, clock });
  }

  private capture(bits: readonly Bit[], clock: ClockPin, delay: number, stored: readonly Bit[], isAsync = false): void {
    const { fo4, register } = this.typicalGate;
    for (const net of bits.filter(isNet)) {
      this.model.checks.push({ net, clock, delay: delay * fo4, pin: register.data, stored, isAsync });
    }
  }

  private drive(bit: Bit | undefined, from: readonly (Bit | undefined)[], delay: number): void {
    if (typeof bit !== 'number') return;
    const driver = bit < 0 ? undefined : this.typicalGate.driver;
    const points = from.filter((each): each is CellPoint => typeof each === 'number');
    this.model.sources.set(bit, { kind: 'estimated', driver, from: points, delay: delay * this.typicalGate.fo4 });
  }

  /** A point inside the cell; or if none is needed, the first of `from` itself. */
  private inner(from: readonly (Bit | undefined)[], delay: number, needed = true): Bit {
    if (!needed) return from[0] ?? 'x';
    const point = this.model.innerPoint();
    this.drive(point, from, delay);
    return point;
  }

  private port(name: string): readonly Bit[] {
    return bitsOnPort(this.cell, name);
  }

  private parameter(name: string): bigint | undefined {
    return integerOf(this.cell.parameters.get(name));
  }
}
