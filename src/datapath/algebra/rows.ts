// Copies of one operand, each shifted and masked by a bit of its own, are the rows of a product. As one product they can
// have any array, and Booth's has half the rows.

import { type BitLogic, LOW, uncomplemented, type LogicBit, type Vector } from './bit-logic.js';
import { keyOfVector, type SignalTerm } from './signal-sum.js';

const LEAST_ROWS = 4;

interface Row {
  readonly term: SignalTerm;
  readonly mask: LogicBit;
  readonly operand: Vector;
}

/** The same total modulo 2^width. The terms have fixed signs. */
export function withRowsAsProducts(logic: BitLogic, terms: readonly SignalTerm[], width: number): SignalTerm[] {
  const rows = terms.flatMap((term) => rowOf(logic, term) ?? []).sort((a, b) => a.term.shift - b.term.shift);
  const left = new Set(terms);
  for (const { term: first, operand } of rows) {
    if (!left.has(first)) continue;
    // The top of the result may cut a row short.
    const isCopy = ({ term, operand: own }: Row): boolean =>
      own.bits.length + term.shift >= width
        ? own.bits.slice(0, width - term.shift).every((bit, at) => bit === operand.bits[at])
        : keyOfVector(own) === keyOfVector(operand);
    const run: Row[] = [];
    for (const row of rows) {
      // A row of the other sign is the multiplier's sign bit, and so the last.
      if (run.length > 0 && run.at(-1)!.term.negate !== first.negate) break;
      const follows = run.length === 0 ? row.term === first : row.term.shift === first.shift + run.length;
      if (follows && left.has(row.term) && isCopy(row)) run.push(row);
    }
    if (run.length < LEAST_ROWS) continue;
    for (const { term } of run) left.delete(term);
    const multiplier = { bits: run.map(({ mask }) => mask), signed: run.at(-1)!.term.negate !== first.negate };
    left.add({ ...first, factors: [operand, multiplier] });
  }
  return [...left];
}

function rowOf(logic: BitLogic, term: SignalTerm): Row | undefined {
  const [{ bits, signed }] = term.factors;
  if (term.factors.length > 1 || bits.length < 2) return undefined;
  const operandsOf = (bit: LogicBit): LogicBit[] => {
    const mux = bit === uncomplemented(bit) ? logic.muxOf(bit) : undefined;
    if (!mux) return [];
    const [select, high, low] = mux;
    return low === LOW ? [select, high] : high === LOW ? [select ^ 1, low] : [];
  };
  const gates = bits.map(operandsOf);
  const mask = gates[0].find((signal) => gates.every((gate) => gate.includes(signal)));
  if (mask === undefined) return undefined;
  return { term, mask, operand: { bits: gates.map(([a, b]) => (a === mask ? b : a)), signed } };
}
