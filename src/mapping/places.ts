// Where each macro would lie if its sum were drawn as a square array. Along one axis is the column. Along the other is
// the row: for a partial product it follows from the operand bits that it reads, and an adder lies amid its inputs.
import { type Circuit, signalOf } from '../arithmetic/circuit.js';
import type { ArrayPlace } from '../netlist/netlist.js';
import { topologicalOrder } from './macro-graph.js';

/** An array with fewer rows for each column than this is taken to have so many. */
const FLATTEST = 0.25;

/** By macro. One that serves a whole row, such as a recoder, has none: a placer puts it anywhere along its line. */
export function placeMacros(circuit: Circuit): (ArrayPlace | undefined)[] {
  const rows = rowsOf(circuit);
  const array = circuit.macros.flatMap(({ stage, column, inputs }, index) =>
    stage === 'product' || stage === 'tree' ? [{ column, row: rows[index], pins: inputs.length }] : [],
  );
  if (array.length === 0) return [];
  const [firstColumn, columnCount] = extentOf(array.map(({ column }) => column));
  const [firstRow, rowCount] = extentOf(rows.filter((row) => row !== undefined));
  const side = Math.sqrt(array.reduce((total, { pins }) => total + pins, 0));
  const pitch = side / Math.sqrt(columnCount * Math.max(rowCount, FLATTEST * columnCount));
  const tenths = (length: number): number => Math.max(0, Math.round(10 * length) / 10);
  return circuit.macros.map(({ stage, column }, index) => {
    if (stage !== 'product' && stage !== 'tree' && stage !== 'adder') return undefined;
    const row = rows[index] === undefined ? (rowCount - 1) / 2 : rows[index] - firstRow;
    return { x: tenths(pitch * (column - firstColumn)), y: tenths(pitch * row), side: tenths(side) };
  });
}

/** The least value, and how many whole steps there are from it to the greatest, both included. */
function extentOf(values: readonly number[]): [first: number, count: number] {
  const first = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  return [first, values.reduce((a, b) => Math.max(a, b), first) - first + 1];
}

/** The product of bits i and j lies in column i + j and row (j - i) / 2. Undefined where no product leads to a macro. */
function rowsOf(circuit: Circuit): (number | undefined)[] {
  const lowest = Array.from({ length: circuit.signalCount }, (_, signal) => signal);
  const highest = [...lowest];
  const bySignal: (number | undefined)[] = [];
  const rows: (number | undefined)[] = [];
  for (const index of topologicalOrder(circuit)) {
    const { stage, inputs, outputs } = circuit.macros[index];
    const signals = inputs.map(signalOf);
    const low = Math.min(...signals.map((signal) => lowest[signal]));
    const high = Math.max(...signals.map((signal) => highest[signal]));
    const above = signals.flatMap((signal) => bySignal[signal] ?? []);
    if (stage === 'product') rows[index] = (high - low) / 2;
    else if (above.length > 0) rows[index] = above.reduce((a, b) => a + b) / above.length;
    for (const signal of outputs) [lowest[signal], highest[signal], bySignal[signal]] = [low, high, rows[index]];
  }
  return rows;
}
