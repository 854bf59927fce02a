// Yosys's flip-flops and bitwise gates, read one bit at a time, after its simlib.v and simcells.v.

import { type Bit, isNet, type ModuleCell, type Value } from './module.js';
import { integerOf } from './values.js';

export interface Level {
  readonly net: number;
  /** For a clock: whether it acts on the rising edge. */
  readonly activeHigh: boolean;
}

/** What keeps a register from taking its data at a clock edge. */
export interface Override extends Level {
  readonly action: 'hold' | 'reset';
}

export interface RegisterControl {
  readonly clock: Level;
  readonly asyncReset?: Level;
  /** The strongest first. */
  readonly overrides: readonly Override[];
}

export interface RegisterBit {
  readonly output: number;
  readonly data: Bit;
  readonly control: RegisterControl;
  /** 0 if it has no reset, or resets to x. */
  readonly resetValue: '0' | '1';
}

export interface GateBit {
  readonly output: number;
  readonly inputs: readonly Bit[];
  /** Digit m, from the left, is the value when input i has bit i of m. */
  readonly table: string;
}

/** Its inputs are the value for 0, the value for 1, and the select. */
export const MUX_TABLE = '01010011';
export const NOT_TABLE = '10';

const GATE = /^\$(?:(mux|and|or|xor|not|logic_not)|_(MUX|AND|OR|XOR|NOT)_)$/;
const TABLES: Record<string, string> = { mux: MUX_TABLE, and: '0001', or: '0111', xor: '0110' };
const REGISTER = /^\$(?:(dffe?|adffe?|sdff|sdffc?e)|_(DFFE?|SDFF|SDFFC?E)_([NP])([NP][01])?([NP])?_)$/;

export const hasReset = ({ asyncReset, overrides }: RegisterControl): boolean =>
  asyncReset !== undefined || overrides.some(({ action }) => action === 'reset');

export const withoutReset = ({ clock, overrides }: RegisterControl): RegisterControl => ({
  clock,
  overrides: overrides.filter(({ action }) => action === 'hold'),
});

export const levelsOf = ({ clock, asyncReset, overrides }: RegisterControl): Level[] =>
  asyncReset ? [clock, asyncReset, ...overrides] : [clock, ...overrides];

export function withNets(control: RegisterControl, netOf: (net: number) => number): RegisterControl {
  const moved = <Kind extends Level>(level: Kind): Kind => ({ ...level, net: netOf(level.net) });
  const { clock, asyncReset, overrides } = control;
  return { clock: moved(clock), asyncReset: asyncReset && moved(asyncReset), overrides: overrides.map(moved) };
}

/** One for each bit of the cell's output. Undefined for any other cell, and where a control is a constant. */
export function bitsOf(cell: ModuleCell): readonly (RegisterBit | GateBit)[] | undefined {
  const outputs = cell.connections.get('Q') ?? cell.connections.get('Y');
  if (!outputs?.every(isNet)) return undefined;
  return REGISTER.test(cell.type) ? registerBits(cell, outputs) : gateBits(cell, outputs);
}

function gateBits({ type, connections }: ModuleCell, outputs: readonly number[]): GateBit[] | undefined {
  const [, word, fine] = GATE.exec(type) ?? [];
  const name = word ?? fine?.toLowerCase();
  if (!name || (name === 'logic_not' && outputs.length > 1)) return undefined;
  const operands = (name in TABLES ? ['A', 'B'] : ['A']).map((port) => connections.get(port) ?? []);
  const select = name === 'mux' ? [connections.get('S')?.[0] ?? 'x'] : [];
  if (operands.some(({ length }) => length !== outputs.length)) return undefined;
  const table = TABLES[name] ?? NOT_TABLE;
  return outputs.map((output, bit) => ({ output, inputs: [...operands.map((bits) => bits[bit]), ...select], table }));
}

function registerBits(cell: ModuleCell, outputs: readonly number[]): RegisterBit[] | undefined {
  const [, word, fine, clockSense, resetSense, enableSense] = REGISTER.exec(cell.type)!;
  const kind = word ?? fine.toLowerCase();
  // The one-bit cells have their polarities and reset value in their names.
  const level = (port: string, finePort: string, sense?: string): Level => ({
    net: cell.connections.get(word ? port : finePort)?.[0] as number,
    activeHigh: word ? integerOf(cell.parameters.get(`${port}_POLARITY`)) === 1n : sense === 'P',
  });
  const resetPort = kind.startsWith('s') ? 'SRST' : kind.startsWith('a') || resetSense ? 'ARST' : undefined;
  const reset = resetPort && level(resetPort, 'R', resetSense?.[0]);
  const enable = level('EN', 'E', enableSense);
  const overrides: Override[] = [
    ...(reset && resetPort === 'SRST' ? [{ ...reset, action: 'reset' as const }] : []),
    ...(kind.endsWith('e') ? [{ ...enable, activeHigh: !enable.activeHigh, action: 'hold' as const }] : []),
  ];
  const control = {
    clock: level('CLK', 'C', clockSense),
    asyncReset: resetPort === 'ARST' ? reset : undefined,
    overrides: kind === 'sdffce' ? overrides.reverse() : overrides,
  };
  const data = cell.connections.get('D');
  if (data?.length !== outputs.length || !levelsOf(control).every(({ net }) => isNet(net))) return undefined;
  const values = digitsOf(word ? cell.parameters.get(`${resetPort}_VALUE`) : resetSense?.[1]);
  return outputs.map((output, bit) => ({
    output,
    data: data[bit],
    control,
    resetValue: values[bit] === '1' ? '1' : '0',
  }));
}

/** Least significant first. */
const digitsOf = (value: Value = ''): string[] =>
  [...(typeof value === 'number' ? integerOf(value)!.toString(2) : value)].reverse();

const integer = (value: number): Value => value.toString(2).padStart(32, '0');

/** A cell that `bitsOf` reads, with only some of its bits. */
export function narrowed(cell: ModuleCell, kept: readonly number[]): ModuleCell {
  const connections = [...cell.connections].map(
    ([port, bits]) => [port, /^[ABYDQ]$/.test(port) ? kept.map((bit) => bits[bit]) : bits] as const,
  );
  const parameters = [...cell.parameters].map(([name, value]): [string, Value] => {
    if (name.endsWith('WIDTH')) return [name, integer(kept.length)];
    const digits = digitsOf(value);
    return [name, name.endsWith('_VALUE') ? kept.reduce((text, bit) => (digits[bit] ?? '0') + text, '') : value];
  });
  return { ...cell, connections: new Map(connections), parameters: new Map(parameters) };
}

/** The cells of a register that resets to zero: a multiplexer for each override, and last the flip-flop. */
export function registerCells(
  name: string,
  { clock, asyncReset, overrides }: RegisterControl,
  data: readonly Bit[],
  newNet: () => number,
): { cells: ModuleCell[]; stored: number[] } {
  const stored = data.map(newNet);
  const cells: ModuleCell[] = [];
  const add = (type: string, parameters: Record<string, Value>, ports: Record<string, readonly Bit[]>): void =>
    void cells.push({
      name: `${name}$${cells.length}`,
      type,
      parameters: new Map(Object.entries({ ...parameters, WIDTH: integer(data.length) })),
      attributes: new Map(),
      connections: new Map(Object.entries(ports)),
      directions: new Map(Object.keys(ports).map((port) => [port, /^[YQ]$/.test(port) ? 'output' : 'input'])),
    });
  const next = overrides.reduceRight((value, { net, activeHigh, action }) => {
    const other = action === 'hold' ? stored : data.map((): Bit => '0');
    const chosen = data.map(newNet);
    add('$mux', {}, { A: activeHigh ? value : other, B: activeHigh ? other : value, S: [net], Y: chosen });
    return chosen;
  }, data);
  const [timing, ports] = [{ CLK_POLARITY: `${+clock.activeHigh}` }, { CLK: [clock.net], D: next, Q: stored }];
  if (!asyncReset) add('$dff', timing, ports);
  else {
    const reset = { ARST_POLARITY: `${+asyncReset.activeHigh}`, ARST_VALUE: '0'.repeat(data.length) };
    add('$adff', { ...timing, ...reset }, { ...ports, ARST: [asyncReset.net] });
  }
  return { cells, stored };
}
