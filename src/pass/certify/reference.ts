// Writes a circuit as a reference: its macros as gates, and beside each word adder a ripple-carry twin, with the
// lemma that the two agree. A fault here can only make a proof fail.

import { evaluateMacro, FALSE, not, signalOf, TRUE } from '../../arithmetic/circuit.js';
import type { Circuit, Literal, Macro, MacroKind, Signal } from '../../arithmetic/circuit.js';
import type { Lemma, Reference, ReferenceGate } from '../../proof/certificate.js';
import { type AdderPlan, planAdder } from './adder-plan.js';
import { coneOf, type Drivers, macroDriversOf } from './cone.js';
import { innerSignals } from './inner.js';

/** The first of the tables. */
const BUFFER = 0;

/** A word adder's ripple-carry twin, in the reference's literals. */
interface Twin {
  readonly leaves: readonly number[];
  readonly sums: readonly Literal[];
  readonly carries: readonly Literal[];
  readonly zero?: Literal;
}

export class ReferenceWriter {
  private readonly tables = ['01'];
  private readonly tablesByKind = new Map<MacroKind, number[]>();
  private readonly gates: ReferenceGate[] = [];
  /** By signal, once it is written. */
  private readonly literals: (Literal | undefined)[];
  private readonly drivers: Drivers;
  private readonly inner: ReadonlySet<Signal>;
  private readonly plansByMacro = new Map<Macro, AdderPlan[]>();
  private readonly begun = new Set<AdderPlan>();
  private readonly twins = new Map<AdderPlan, Twin>();
  /** A buffer for each stand-in. They are inner gates, since the algebra must see that they are one signal. */
  private readonly buffers = new Map<Signal, Literal>();

  /** Writes what the roots depend on. */
  constructor(
    private readonly circuit: Circuit,
    roots: Iterable<Literal>,
  ) {
    this.drivers = macroDriversOf(circuit);
    this.literals = this.drivers.map((_, signal) => (signal <= circuit.inputCount ? 2 * signal : undefined));
    this.inner = innerSignals(circuit, this.drivers);
    for (const plan of circuit.adders.map((adder) => planAdder(adder, this.drivers))) {
      for (const macro of plan.logic) this.plansByMacro.set(macro, [...(this.plansByMacro.get(macro) ?? []), plan]);
    }
    const live = coneOf(this.drivers, roots);
    for (const macro of circuit.macros) if (live.has(macro)) this.write(macro);
  }

  /** The reference's literal for one of the circuit's. */
  literalOf(literal: Literal): Literal {
    const signal = signalOf(literal);
    if (this.literals[signal] === undefined) this.write(this.drivers[signal]!);
    return this.literals[signal]! ^ (literal & 1);
  }

  finish(outputs: readonly Literal[], signed: boolean): Reference {
    const written = outputs.map((output) => this.literalOf(output));
    const lemmas = [...this.twins].map(([plan, twin]) => this.lemmaOf(plan, twin));
    return { tables: this.tables, gates: this.gates, lemmas, outputs: written, signed };
  }

  private write(macro: Macro): void {
    // A twin comes first, because the earlier of two equal nodes stands for both.
    for (const plan of this.plansByMacro.get(macro) ?? []) if (!this.begun.has(plan)) this.writeTwin(plan);
    const inputs = this.inputsOf(macro.inputs, macro.standIns);
    if (this.literals[macro.outputs[0]] !== undefined) return;
    this.tablesOf(macro.kind, inputs.length).forEach((table, pin) => {
      this.literals[macro.outputs[pin]] = this.addGate(table, inputs, this.inner.has(macro.outputs[pin]));
    });
  }

  private inputsOf(literals: readonly Literal[], standIns = literals): Literal[] {
    return literals.map((literal, pin) => {
      if (standIns[pin] === literal) return this.literalOf(literal);
      const standIn = signalOf(standIns[pin]);
      if (!this.buffers.has(standIn))
        this.buffers.set(standIn, this.addGate(BUFFER, [this.literalOf(literal & ~1)], true));
      return this.buffers.get(standIn)! ^ (literal & 1);
    });
  }

  private writeTwin(plan: AdderPlan): void {
    this.begun.add(plan);
    const { adder, leaves } = plan;
    const columns = adder.columns.map((bits, index) => this.inputsOf(bits, adder.standIns?.[index]));
    const twin = { leaves: [] as number[], sums: [] as Literal[], carries: [] as Literal[] };
    columns.forEach((bits, index) => {
      twin.leaves.push(...bits.filter((_, place) => leaves.has(signalOf(adder.columns[index][place]))).map(signalOf));
      const [a = FALSE, b = FALSE, c = FALSE] = [...bits, twin.carries.at(-1) ?? FALSE].filter((bit) => bit !== FALSE);
      const [sum, carry] =
        b === FALSE ? [a, FALSE] : this.tablesOf('fullAdder', 3).map((table) => this.addGate(table, [a, b, c]));
      twin.sums.push(sum);
      twin.carries.push(carry);
    });
    const isClear = (below: Literal, sum: Literal): Literal =>
      this.addGate(this.tablesOf('and', 2)[0], [below, not(sum)]);
    this.twins.set(plan, { ...twin, zero: adder.zero === undefined ? undefined : twin.sums.reduce(isClear, TRUE) });
  }

  private lemmaOf({ adder, leaves }: AdderPlan, twin: Twin): Lemma {
    const pairs = (claimed: readonly (Literal | undefined)[], rippled: readonly Literal[]): [Literal, Literal][] =>
      claimed.flatMap((literal, column) => {
        if (literal === undefined || this.literals[signalOf(literal)] === undefined) return [];
        // A bit that is passed through does not say which of its stand-ins it was.
        return adder.standIns && leaves.has(signalOf(literal)) ? [] : [[this.literalOf(literal), rippled[column]]];
      });
    const equal = [
      ...pairs(adder.carries, twin.carries),
      ...pairs(adder.sums, twin.sums),
      ...pairs([adder.zero], [twin.zero!]),
    ];
    return { leaves: [...new Set(twin.leaves)].reverse(), equal: equal.filter(([a, b]) => a !== b) };
  }

  private tablesOf(kind: MacroKind, inputCount: number): number[] {
    if (!this.tablesByKind.has(kind)) {
      const indices = truthTables(kind, inputCount).map((table) => this.tables.push(table) - 1);
      this.tablesByKind.set(kind, indices);
    }
    return this.tablesByKind.get(kind)!;
  }

  private addGate(table: number, inputs: readonly Literal[], isInner = false): Literal {
    return 2 * (this.circuit.inputCount + this.gates.push([table, Number(isInner), ...inputs]));
  }
}

/** One for each output. */
function truthTables(kind: MacroKind, inputCount: number): string[] {
  const pins = Array.from({ length: inputCount }, (_, pin) => pin);
  const rows = Array.from({ length: 2 ** inputCount }, (_, row) =>
    evaluateMacro(
      kind,
      pins.map((pin) => row >> pin),
    ),
  );
  return rows[0].map((_, output) => rows.map((values) => values[output] & 1).join(''));
}
