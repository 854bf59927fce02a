import type { Stage } from '../netlist/netlist.js';
import { FALSE, TRUE, isConstant, isInverted, literalOf, not, signalOf } from './circuit.js';
import type { Circuit, Counter, Literal, Macro, MacroKind, Signal, Truncation, WordAdder } from './circuit.js';
import type { DelayModel } from './delay-model.js';

export interface SumAndCarry {
  readonly sum: Literal;
  readonly carry: Literal;
}

type Pair = readonly [Literal, Literal];

const ascending = (a: number, b: number): number => a - b;
const positive = (literal: Literal): Literal => literal & ~1;

/** Equal for macros that differ only in the order of interchangeable inputs. */
function keyOf(kind: MacroKind, inputs: readonly Literal[]): string {
  if (kind === 'mux') return `${kind} ${inputs}`;
  if (!kind.startsWith('andOr')) return `${kind} ${inputs.toSorted(ascending)}`;
  const products = [0, 2, 4].map((first) => `${inputs.slice(first, first + 2).sort(ascending)}`);
  return `${kind} ${products.sort().join(' ')}`;
}

/**
 * Builds a circuit and estimates when each signal arrives. Constant, repeated and complementary inputs are folded
 * away and equal gates are shared, so a generator can state the general case and leave the edges to the builder.
 */
export class CircuitBuilder {
  private readonly inputCount: number;
  private arrivals: number[];
  private macros: Macro[] = [];
  private adders: WordAdder[] = [];
  private counters: Counter[] = [];
  private truncations?: readonly Truncation[];
  private readonly shared = new Map<string, readonly Signal[]>();
  private readonly originals = new Map<Signal, Signal>();
  private stage: Stage = 'product';
  private column = 0;
  private pinned = false;
  private formsOperand = false;
  private readonly derived: Literal[] = [];
  private firstPool = 0;
  private poolCount = 0;

  constructor(
    inputArrivals: readonly number[],
    readonly model: DelayModel,
  ) {
    this.inputCount = inputArrivals.length;
    // A constant comes with the earliest input: it is never the latest, and times stay finite.
    const earliest = inputArrivals.reduce((a, b) => Math.min(a, b), inputArrivals[0] ?? 0);
    this.arrivals = [earliest, ...inputArrivals];
  }

  /** Continues a circuit, whose macros and signals keep their numbers. `signalArrivals` is indexed by signal. */
  static resume(circuit: Circuit, signalArrivals: ArrayLike<number>, model: DelayModel): CircuitBuilder {
    const arrivals = Array.from({ length: circuit.signalCount }, (_, signal) => signalArrivals[signal]);
    const builder = new CircuitBuilder(arrivals.slice(1, circuit.inputCount + 1), model);
    builder.arrivals = arrivals.with(0, builder.arrival(FALSE));
    builder.macros = [...circuit.macros];
    builder.adders = [...circuit.adders];
    builder.counters = [...circuit.counters];
    builder.truncations = circuit.truncations;
    for (const { kind, inputs, standIns = inputs, outputs, pool } of circuit.macros) {
      if (pool === undefined) builder.shared.set(keyOf(kind, standIns), outputs);
    }
    return builder;
  }

  input(index: number): Literal {
    return this.derived[index - this.inputCount] ?? literalOf(index + 1);
  }

  /** Makes a literal the next input after the circuit's own, so that operands may name it. */
  derive(literal: Literal): void {
    this.derived.push(literal);
  }

  forgetDerived(): void {
    this.derived.length = 0;
  }

  /** Starts another tree, whose wires are not exchanged with those of the trees so far. */
  startTree(): void {
    this.firstPool = this.poolCount;
  }

  /** Labels the macros that are made from now on. `formsOperand` is as in `Macro`. */
  at(stage: Stage, column: number, formsOperand = false): this {
    this.formsOperand = formsOperand;
    if (!this.pinned) this.stage = stage;
    this.column = column;
    return this;
  }

  /** Keeps one stage through `build`, so that an adder inside an array is not taken for the final one. */
  within<T>(stage: Stage, build: () => T): T {
    const { pinned } = this.at(stage, this.column);
    this.pinned = true;
    const result = build();
    this.pinned = pinned;
    return result;
  }

  arrival(literal: Literal): number {
    return this.arrivals[signalOf(literal)];
  }

  /** Macros that already read the signal keep their estimates. */
  setArrival(signal: Signal, ns: number): void {
    this.arrivals[signal] = ns;
  }

  /** Another name for a signal. A macro that is asked to read it reads the signal, and is shared under that name only. */
  standIn(signal: Signal): Literal {
    this.originals.set(this.arrivals.length, signal);
    return literalOf(this.arrivals.push(this.arrivals[signal]) - 1);
  }

  /** What a literal stands in for, or the literal itself. */
  original(literal: Literal): Literal {
    return literalOf(this.originals.get(signalOf(literal)) ?? signalOf(literal)) ^ (literal & 1);
  }

  /** Later gates do not reuse the macros that drive these bits. */
  unshare(bits: readonly Literal[]): void {
    const signals = new Set(bits.map(signalOf));
    for (const [key, outputs] of this.shared)
      if (outputs.some((signal) => signals.has(signal))) this.shared.delete(key);
  }

  and(a: Literal, b: Literal): Literal {
    return this.conjunction([a, b]);
  }

  and3(a: Literal, b: Literal, c: Literal): Literal {
    return this.conjunction([a, b, c]);
  }

  or(a: Literal, b: Literal): Literal {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Literal, b: Literal): Literal {
    return this.parity([a, b]);
  }

  xor3(a: Literal, b: Literal, c: Literal): Literal {
    return this.parity([a, b, c]);
  }

  mux(select: Literal, high: Literal, low: Literal): Literal {
    if (select === FALSE || high === low) return low;
    if (isInverted(select)) return this.mux(not(select), low, high);
    if (high === TRUE || high === select) return this.or(select, low);
    if (high === FALSE || high === not(select)) return this.and(not(select), low);
    if (low === FALSE || low === select) return this.and(select, high);
    if (low === TRUE || low === not(select)) return this.or(not(select), high);
    if (high === not(low)) return this.xor(select, low);
    return this.gate('mux', [select, high, low]);
  }

  majority(a: Literal, b: Literal, c: Literal): Literal {
    for (const [x, y, other] of splits(a, b, c)) {
      if (x === y) return x;
      if (x === not(y)) return other;
      if (other === FALSE) return this.and(x, y);
      if (other === TRUE) return this.or(x, y);
    }
    return this.gate('majority', [a, b, c]);
  }

  /** `a & b | c` */
  andOr21(a: Literal, b: Literal, c: Literal): Literal {
    if (isConstant(c) || isConstant(a) || isConstant(b) || signalOf(a) === signalOf(b)) {
      return c === TRUE ? TRUE : this.or(this.and(a, b), c);
    }
    if (c === a || c === b) return c;
    if (c === not(a)) return this.or(b, c);
    if (c === not(b)) return this.or(a, c);
    return this.gate('andOr21', [a, b, c]);
  }

  /** `a & b | c & d` */
  andOr22(a: Literal, b: Literal, c: Literal, d: Literal): Literal {
    if (isTrivial([c, d])) return this.andOr21(a, b, this.and(c, d));
    if (isTrivial([a, b])) return this.andOr21(c, d, this.and(a, b));
    if (a === c || a === d) return not(this.andOr21(not(b), not(a === c ? d : c), not(a)));
    if (b === c || b === d) return this.andOr22(b, a, c, d);
    if (a === not(c) && b === not(d)) return this.xor(a, d);
    if (a === not(d) && b === not(c)) return this.xor(a, c);
    return this.gate('andOr22', [a, b, c, d]);
  }

  /** `a & b | c & d | e & f` */
  andOr222(a: Literal, b: Literal, c: Literal, d: Literal, e: Literal, f: Literal): Literal {
    for (const [first, second, third] of splits<Pair>([a, b], [c, d], [e, f])) {
      if (isTrivial(third)) return this.or(this.andOr22(...first, ...second), this.and(...third));
    }
    return this.gate('andOr222', [a, b, c, d, e, f]);
  }

  halfAdder(a: Literal, b: Literal, pool?: number): SumAndCarry {
    return isTrivial([a, b]) ? { sum: this.xor(a, b), carry: this.and(a, b) } : this.adder('halfAdder', [a, b], pool);
  }

  /** `c` is the fastest input. */
  fullAdder(a: Literal, b: Literal, c: Literal, pool?: number): SumAndCarry {
    for (const [x, y, other] of splits(a, b, c)) {
      if (x === y) return { sum: other, carry: x };
      if (x === not(y)) return { sum: not(other), carry: other };
    }
    const bits = [a, b, c];
    const [x, y] = bits.filter((bit) => !isConstant(bit));
    if (bits.includes(FALSE)) return this.halfAdder(x, y, pool);
    if (!bits.includes(TRUE)) return this.adder('fullAdder', bits, pool);
    // x + y + 1 is the complement of ~x + ~y. Those are not the bits that the column counts, so there is no pool.
    const { sum, carry } = this.halfAdder(not(x), not(y));
    return { sum: not(sum), carry: not(carry) };
  }

  claimAdder(adder: WordAdder): void {
    if (!adder.columns.some((bits) => this.holdsStandIn(bits))) return void this.adders.push(adder);
    const [sums, carries] = [adder.sums, adder.carries].map((bits) => bits.map((bit) => bit && this.original(bit)));
    const columns = adder.columns.map((bits) => bits.map((bit) => this.original(bit)));
    this.adders.push({ columns, standIns: adder.columns, sums, carries });
  }

  /** Says that the last adder's sums are all clear exactly if `test` of its columns is true. Undefined if it cannot. */
  claimZero(test: (columns: WordAdder['columns']) => Literal): Literal | undefined {
    const adder = this.adders.at(-1)!;
    if (adder.standIns) return undefined;
    const zero = test(adder.columns);
    this.adders[this.adders.length - 1] = { ...adder, zero };
    return zero;
  }

  claimCounter(counter: Counter): void {
    this.counters.push(counter);
  }

  claimTruncation(truncation: Truncation): void {
    this.truncations = [...(this.truncations ?? []), truncation];
  }

  /** A snapshot: the builder can go on afterwards. */
  finish(outputs: readonly Literal[]): Circuit {
    return {
      inputCount: this.inputCount,
      signalCount: this.arrivals.length,
      macros: [...this.macros],
      outputs: [...outputs],
      adders: [...this.adders],
      counters: [...this.counters],
      ...(this.truncations && { truncations: this.truncations }),
    };
  }

  private holdsStandIn(bits: readonly Literal[]): boolean {
    return this.originals.size > 0 && bits.some((bit) => this.originals.has(signalOf(bit)));
  }

  private conjunction(bits: readonly Literal[]): Literal {
    if (bits.some((bit) => bit === FALSE || bits.includes(not(bit)))) return FALSE;
    const inputs = bits.filter((bit, index) => bit !== TRUE && bits.indexOf(bit) === index);
    if (inputs.length < 2) return inputs[0] ?? TRUE;
    return this.gate(inputs.length === 2 ? 'and' : 'and3', inputs);
  }

  private parity(bits: readonly Literal[]): Literal {
    const inversion = bits.reduce((a, b) => a ^ b) & 1;
    const inputs: Literal[] = [];
    for (const bit of bits.map(positive)) {
      if (inputs.includes(bit)) inputs.splice(inputs.indexOf(bit), 1);
      else if (bit !== FALSE) inputs.push(bit);
    }
    if (inputs.length < 2) return (inputs[0] ?? FALSE) ^ inversion;
    return this.gate(inputs.length === 2 ? 'xor' : 'xor3', inputs) ^ inversion;
  }

  private gate(kind: MacroKind, inputs: readonly Literal[]): Literal {
    return literalOf(this.sharedMacro(kind, inputs, 1)[0]);
  }

  private adder(kind: MacroKind, inputs: readonly Literal[], pool: number | undefined): SumAndCarry {
    const [sum, carry] = pool === undefined ? this.sharedMacro(kind, inputs, 2) : this.macro(kind, inputs, 2, pool);
    return { sum: literalOf(sum), carry: literalOf(carry) };
  }

  private sharedMacro(kind: MacroKind, inputs: readonly Literal[], outputCount: number): readonly Signal[] {
    const key = keyOf(kind, inputs);
    const outputs = this.shared.get(key) ?? this.macro(kind, inputs, outputCount);
    this.shared.set(key, outputs);
    return outputs;
  }

  private macro(kind: MacroKind, inputs: readonly Literal[], outputCount: number, pool?: number): Signal[] {
    const outputs: Signal[] = [];
    for (let output = 0; output < outputCount; output++) {
      const times = inputs.map((bit, pin) => this.arrival(bit) + this.model.delay(kind, pin, output));
      outputs.push(this.arrivals.push(Math.max(...times)) - 1);
    }
    let macro: Macro = { kind, inputs, outputs, stage: this.stage, column: this.column };
    if (this.formsOperand) macro = { ...macro, formsOperand: true };
    if (this.holdsStandIn(inputs))
      macro = { ...macro, inputs: inputs.map((bit) => this.original(bit)), standIns: inputs };
    if (pool !== undefined) this.poolCount = Math.max(this.poolCount, this.firstPool + pool + 1);
    this.macros.push(pool === undefined ? macro : { ...macro, pool: this.firstPool + pool });
    return outputs;
  }
}

/** The AND of such a pair needs no gate. */
function isTrivial([a, b]: Pair): boolean {
  return isConstant(a) || isConstant(b) || signalOf(a) === signalOf(b);
}

/** Each way to set one of three apart, the other two keeping their order. */
function splits<T>(a: T, b: T, c: T): [T, T, T][] {
  return [
    [a, b, c],
    [a, c, b],
    [b, c, a],
  ];
}
