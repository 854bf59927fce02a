import { type Circuit, type Literal, type MacroKind, type Signal, signalOf } from '../arithmetic/circuit.js';

/** A macro that some read output depends on, without the outputs that nothing reads. */
export interface LiveMacro {
  readonly index: number;
  readonly kind: MacroKind;
  /** Rewiring changes them. */
  readonly inputs: Literal[];
  readonly outputs: readonly Signal[];
  /** The macros, this one among them, with which it may exchange inputs. */
  readonly peers: readonly LiveMacro[];
  /** Its place in the present topological order. */
  rank: number;
}

const SOLE_OUTPUT: Partial<Record<MacroKind, readonly MacroKind[]>> = {
  halfAdder: ['xor', 'and'],
  fullAdder: ['xor3', 'majority'],
};

/** The part of a circuit that needs gates. */
export class MacroGraph {
  /** By the circuit's macro numbers. */
  readonly macros: (LiveMacro | undefined)[];
  readonly drivers: (LiveMacro | undefined)[];
  readonly fanouts: Int32Array;
  readonly order: LiveMacro[] = [];

  constructor(
    private readonly original: Circuit,
    read: readonly boolean[],
  ) {
    this.macros = original.macros.map(() => undefined);
    this.drivers = new Array<LiveMacro | undefined>(original.signalCount).fill(undefined);
    this.fanouts = new Int32Array(original.signalCount);
    original.outputs.forEach((literal, bit) => (this.fanouts[signalOf(literal)] += Number(read[bit])));
    const pools = new Map<string, LiveMacro[]>();
    for (const index of topologicalOrder(original).reverse()) {
      const macro = original.macros[index];
      const outputs = macro.outputs.filter((signal) => this.fanouts[signal] > 0);
      if (outputs.length === 0) continue;
      const whole = outputs.length === macro.outputs.length;
      const kind = whole ? macro.kind : SOLE_OUTPUT[macro.kind]![macro.outputs.indexOf(outputs[0])];
      const pool = `${macro.pool} ${macro.column}`;
      const peers = macro.pool === undefined ? [] : (pools.get(pool) ?? pools.set(pool, []).get(pool)!);
      const live = { index, kind, inputs: [...macro.inputs], outputs, peers, rank: 0 };
      peers.push(live);
      this.macros[index] = live;
      this.order.push(live);
      for (const signal of outputs) this.drivers[signal] = live;
      for (const literal of macro.inputs) this.fanouts[signalOf(literal)]++;
    }
    this.order.reverse().forEach((macro, rank) => (macro.rank = rank));
  }

  /** Orders the macros by when their last input arrives, which lets wires of like times be exchanged. */
  rankBy(arrival: (signal: Signal) => number): void {
    const starts = new Float64Array(this.macros.length);
    for (const macro of this.order) {
      let start = -Infinity;
      for (const literal of macro.inputs) {
        const driver = this.drivers[signalOf(literal)];
        start = Math.max(start, arrival(signalOf(literal)), driver ? starts[driver.index] : -Infinity);
      }
      starts[macro.index] = start;
    }
    this.order.sort((one, other) => starts[one.index] - starts[other.index] || one.rank - other.rank);
    this.order.forEach((macro, rank) => (macro.rank = rank));
  }

  /** Whether a macro may read a literal without upsetting the order. */
  precedes(literal: Literal, macro: LiveMacro): boolean {
    return (this.drivers[signalOf(literal)]?.rank ?? -1) < macro.rank;
  }

  /** The signals that enter a word adder, and those that leave one for more logic. */
  adderBoundary(): Set<Signal> {
    const { adders } = this.original;
    const inner = adders.slice(0, -1).flatMap((adder) => [...adder.sums, ...adder.carries]);
    const literals = [...adders.flatMap((adder) => adder.columns.flat()), ...inner];
    return new Set(literals.flatMap((literal) => (literal === undefined ? [] : signalOf(literal))));
  }

  /** The circuit as now wired. Its macros keep their numbers, so they may be out of order. */
  circuit(): Circuit {
    const macros = this.original.macros.map((macro, index) => {
      const live = this.macros[index];
      return live && live.peers.length > 1 ? { ...macro, inputs: [...live.inputs] } : macro;
    });
    return { ...this.original, macros };
  }
}

/** The numbers of a circuit's macros, each after those that drive it, and otherwise as they stand. */
export function topologicalOrder({ macros, signalCount }: Circuit): number[] {
  const drivers = new Int32Array(signalCount).fill(-1);
  macros.forEach((macro, index) => macro.outputs.forEach((signal) => (drivers[signal] = index)));
  const placed = new Uint8Array(macros.length);
  const order: number[] = [];
  const stack = macros.map((_, index) => macros.length - 1 - index);
  while (stack.length > 0) {
    const index = stack.at(-1)!;
    const waiting = macros[index].inputs
      .map((literal) => drivers[signalOf(literal)])
      .filter((m) => m >= 0 && !placed[m]);
    stack.push(...waiting);
    if (waiting.length > 0) continue;
    stack.pop();
    if (!placed[index]) order.push(index);
    placed[index] = 1;
  }
  return order;
}
