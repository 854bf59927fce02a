// Writes a circuit as a reference: its macros as gates, and beside each word adder a ripple-carry twin, with the
// lemma that the two agree. A fault here can only make a proof fail.

import { evaluateMacro, FALSE, signalOf } from '../arithmetic/circuit.js';
import type { Circuit, Literal, Macro, MacroKind, Signal } from '../arithmetic/circuit.js';
import type { Lemma, Reference, ReferenceGate } from '../proof/certificate.js';
import { type AdderPlan, planAdder, resultsOf } from './adder-plan.js';
import { coneOf, type Drivers, driversOf } from './cone.js';
import { groupMacros } from './groups.js';

const BUFFER_TABLE = '01';

/** A word adder's ripple-carry twin, in the reference's literals. */
interface Twin {
  readonly leaves: readonly number[];
  readonly sums: readonly Literal[];
  readonly carries: readonly Literal[];
}

export class ReferenceWriter {
  private readonly tables = [BUFFER_TABLE];
  private readonly tablesByKind = new Map<MacroKind, number[]>();
  private readonly gates: ReferenceGate[] = [];
  /** By signal, once it is written. */
  private readonly literals: (Literal | undefined)[];
  private readonly drivers: Drivers;
  private readonly groups: ReadonlyMap<Macro, number>;
  private readonly plansByMacro = new Map<Macro, AdderPlan[]>();
  private readonly begun = new Set<AdderPlan>();
  private readonly twins = new Map<AdderPlan, Twin>();
  /** The buffers that stand for a split leaf, by the column from which each counts. */
  private readonly copies = new Map<AdderPlan, Map<Signal, Map<number, Literal>>>();

  /** Writes what the roots depend on. */
  constructor(
    private readonly circuit: Circuit,
    roots: Iterable<Literal>,
  ) {
    this.drivers = driversOf(circuit);
    this.literals = this.drivers.map((_, signal) => (signal <= circuit.inputCount ? 2 * signal : undefined));
    this.groups = groupMacros(circuit, this.drivers, new Set(circuit.adders.flatMap(resultsOf).map(signalOf)));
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
    const plans = this.plansByMacro.get(macro) ?? [];
    // A twin comes first, because the earlier of two equal nodes stands for both.
    for (const plan of plans) if (!this.begun.has(plan)) this.writeTwin(plan);
    const inputs = macro.inputs.map((input) => this.inputOf(input, plans[0], macro.column));
    if (this.literals[macro.outputs[0]] !== undefined) return;
    this.addMacro(macro.kind, inputs, this.groups.get(macro)).forEach((literal, pin) => {
      this.literals[macro.outputs[pin]] = literal;
    });
  }

  /** A gate in a column reads a split leaf as the nearest copy that is not above it. */
  private inputOf(literal: Literal, plan: AdderPlan | undefined, column: number): Literal {
    const copies = plan && this.copies.get(plan)?.get(signalOf(literal));
    if (copies === undefined) return this.literalOf(literal);
    const starts = [...copies.keys()];
    return copies.get(starts.findLast((start) => start <= column) ?? starts[0])! ^ (literal & 1);
  }

  private writeTwin(plan: AdderPlan): void {
    this.begun.add(plan);
    const { adder, leaves, splits } = plan;
    for (const bit of adder.columns.flat()) this.literalOf(bit);
    const copiesOf = (signal: Signal, starts: readonly number[]): Map<number, Literal> =>
      new Map(starts.map((start) => [start, this.addGate(0, [this.literalOf(2 * signal)])]));
    this.copies.set(plan, new Map([...splits].map(([signal, starts]) => [signal, copiesOf(signal, starts)])));

    const twin = { leaves: [] as number[], sums: [] as Literal[], carries: [] as Literal[] };
    adder.columns.forEach((column, index) => {
      const bits = column.map((bit) => this.inputOf(bit, plan, index));
      twin.leaves.push(...bits.filter((_, place) => leaves.has(signalOf(column[place]))).map(signalOf));
      const [a = FALSE, b = FALSE, c = FALSE] = [...bits, twin.carries.at(-1) ?? FALSE].filter((bit) => bit !== FALSE);
      const [sum, carry] = b === FALSE ? [a, FALSE] : this.addMacro('fullAdder', [a, b, c]);
      twin.sums.push(sum);
      twin.carries.push(carry);
    });
    this.twins.set(plan, twin);
  }

  private lemmaOf({ adder, splits }: AdderPlan, twin: Twin): Lemma {
    const pairs = (claimed: readonly (Literal | undefined)[], rippled: readonly Literal[]): [Literal, Literal][] =>
      claimed.flatMap((literal, column) => {
        // A leaf that is passed through would stand for all its copies.
        const isWritten = literal !== undefined && this.literals[signalOf(literal)] !== undefined;
        return isWritten && !splits.has(signalOf(literal)) ? [[this.literalOf(literal), rippled[column]]] : [];
      });
    const equal = [...pairs(adder.carries, twin.carries), ...pairs(adder.sums, twin.sums)];
    return { leaves: [...new Set(twin.leaves)].reverse(), equal: equal.filter(([a, b]) => a !== b) };
  }

  private addMacro(kind: MacroKind, inputs: readonly Literal[], group?: number): Literal[] {
    if (!this.tablesByKind.has(kind)) {
      const indices = truthTables(kind, inputs.length).map((table) => this.tables.push(table) - 1);
      this.tablesByKind.set(kind, indices);
    }
    return this.tablesByKind.get(kind)!.map((table) => this.addGate(table, inputs, group));
  }

  private addGate(table: number, inputs: readonly Literal[], group?: number): Literal {
    const ownGroup = this.circuit.counters.length + 1 + this.gates.length;
    return 2 * (this.circuit.inputCount + this.gates.push([table, group ?? ownGroup, ...inputs]));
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
