// What a cell is to the check: a gate that it looks through, or an element that it matches by name.

import { readLatchesAndBuffers, type LatchOrBuffer } from '../../formats/liberty/latches.js';
import type { Cell, CellPort, Control, FlipFlop, Technology } from '../../formats/liberty/library.js';
import { logicOfTable, logicOfTruth, type Logic } from '../graph.js';

export interface GateRole {
  readonly kind: 'gate';
  readonly inputs: readonly string[];
  readonly outputs: ReadonlyMap<string, Logic>;
}

export interface RegisterRole {
  readonly kind: 'flip-flop' | 'latch';
  readonly register: FlipFlop;
}

export interface ThreeStateRole {
  readonly kind: 'three-state buffer';
  readonly data: Control;
  readonly enable: Control;
  readonly output: string;
}

/** Nothing is known of it but its pins. */
export interface BoxRole {
  readonly kind: 'instance';
  readonly pins: ReadonlyMap<string, CellPort['kind']>;
}

export type CellRole = GateRole | RegisterRole | ThreeStateRole | BoxRole;

/** Yosys's one-bit gates, after its simcells.v: the inputs, and the function of their values. */
const GATES: Record<string, readonly [string, (...values: boolean[]) => boolean]> = {
  BUF: ['A', (a) => a],
  NOT: ['A', (a) => !a],
  AND: ['AB', (a, b) => a && b],
  NAND: ['AB', (a, b) => !(a && b)],
  OR: ['AB', (a, b) => a || b],
  NOR: ['AB', (a, b) => !(a || b)],
  XOR: ['AB', (a, b) => a !== b],
  XNOR: ['AB', (a, b) => a === b],
  ANDNOT: ['AB', (a, b) => a && !b],
  ORNOT: ['AB', (a, b) => a || !b],
  MUX: ['ABS', (a, b, s) => (s ? b : a)],
  NMUX: ['ABS', (a, b, s) => !(s ? b : a)],
  AOI3: ['ABC', (a, b, c) => !((a && b) || c)],
  OAI3: ['ABC', (a, b, c) => !((a || b) && c)],
  AOI4: ['ABCD', (a, b, c, d) => !((a && b) || (c && d))],
  OAI4: ['ABCD', (a, b, c, d) => !((a || b) && (c || d))],
};
const REGISTER = /^\$_(DFF|DLATCH)(?:SR)?E?_([NP])(?:([NP])([NP01]))?([NP])?_$/;

export class CellRoles {
  private readonly roles = new Map<string, CellRole | undefined>();
  private latchesAndBuffers?: readonly LatchOrBuffer[];

  /** `modules` has the pins of the design's own modules and black boxes. */
  constructor(
    private readonly technology: Technology,
    private readonly modules: ReadonlyMap<string, BoxRole['pins']>,
  ) {}

  /** Undefined for a type that is unknown. */
  of(type: string): CellRole | undefined {
    if (!this.roles.has(type)) {
      const cell = this.technology.library.cells.get(type);
      this.roles.set(type, (cell ? this.libraryRole(cell) : yosysRole(type)) ?? this.boxOf(type));
    }
    return this.roles.get(type);
  }

  boxOf(type: string): BoxRole | undefined {
    const ports = this.technology.library.cells.get(type)?.ports;
    const pins = ports ? new Map(ports.map(({ name, kind }) => [name, kind])) : this.modules.get(type);
    return pins && { kind: 'instance', pins };
  }

  private libraryRole({ name, kind, inputs, outputs, flipFlop }: Cell): CellRole | undefined {
    if (flipFlop) return { kind: 'flip-flop', register: flipFlop };
    if (kind === 'combinational') {
      const functions = new Map(outputs.map((pin) => [pin.name, logicOfTruth(pin.truth!, inputs.length)]));
      return { kind: 'gate', inputs: inputs.map((pin) => pin.name), outputs: functions };
    }
    const found = (this.latchesAndBuffers ??= readLatchesAndBuffers(this.technology)).find(({ cell }) => cell === name);
    return (
      found && ('latch' in found ? { kind: 'latch', register: found.latch } : { kind: 'three-state buffer', ...found })
    );
  }
}

function yosysRole(type: string): CellRole | undefined {
  const control = (pin: string, level?: string): Control | undefined =>
    level ? { pin, activeHigh: level === 'P' } : undefined;
  if (type === '$_TBUF_') {
    return { kind: 'three-state buffer', data: control('A', 'P')!, enable: control('E', 'P')!, output: 'Y' };
  }
  const [, family, clock, first, second, enable] = REGISTER.exec(type) ?? [];
  if (family) {
    const hasBoth = second === 'N' || second === 'P';
    const register = {
      clock: control(family === 'DFF' ? 'C' : 'E', clock)!,
      data: 'D',
      enable: control('E', enable),
      set: hasBoth ? control('S', first) : control('R', second === '1' ? first : undefined),
      reset: control('R', hasBoth ? second : second === '0' ? first : undefined),
      outputs: [{ pin: 'Q', inverted: false }],
    };
    return { kind: family === 'DFF' ? 'flip-flop' : 'latch', register };
  }
  const gate = GATES[/^\$_([A-Z\d]+)_$/.exec(type)?.[1] ?? ''];
  if (!gate) return undefined;
  const inputs = [...gate[0]];
  const valueAt = (row: number): boolean => gate[1](...inputs.map((_, pin) => ((row >> pin) & 1) === 1));
  const logic = logicOfTable(Array.from({ length: 2 ** inputs.length }, (_, row) => Number(valueAt(row))).join(''));
  return { kind: 'gate', inputs, outputs: new Map([['Y', logic]]) };
}
