// One acyclic graph holds the inputs, the reference circuit and the cells. Nodes that are proved equal are merged.

import type { ReferenceLiteral } from './certificate.js';
import { demand } from './unproved.js';

/** A gate's function, as a decision tree over its pins. */
export type Logic = boolean | { readonly pin: number; readonly high: Logic; readonly low: Logic };

export interface Gate {
  readonly logic: Logic;
  readonly inputs: readonly ReferenceLiteral[];
  /** The reference's gates are inner ones, or variables of the polynomial. */
  readonly role: 'cell' | 'inner' | 'variable';
}

export const nodeOf = (literal: ReferenceLiteral): number => literal >> 1;

/** From a truth table in which digit m is the value when pin i has bit i of m. */
export function logicOfTable(table: string): Logic {
  if (table.length === 1) return table === '1';
  const half = table.length / 2;
  const [low, high] = [table.slice(0, half), table.slice(half)];
  return low === high ? logicOfTable(low) : { pin: Math.log2(half), high: logicOfTable(high), low: logicOfTable(low) };
}

const logics = new Map<string, Logic>();

/** From a library's truth table, in which bit m is that value. */
export function logicOfTruth(truth: bigint, pinCount: number): Logic {
  const digits = truth.toString(2).padStart(2 ** pinCount, '0');
  if (!logics.has(digits)) logics.set(digits, logicOfTable([...digits].reverse().join('')));
  return logics.get(digits)!;
}

export class ProofGraph {
  /** By node. Node 0 is false; any other without a gate is an input. */
  readonly gates: (Gate | undefined)[] = [undefined];
  private readonly replacements: ReferenceLiteral[] = [0];

  /** Adds a gate, or an input. */
  add(gate?: Gate): ReferenceLiteral {
    const literal = 2 * this.gates.length;
    for (const input of gate?.inputs ?? []) demand(input >= 0 && input < literal, 'a gate reads a later one');
    this.gates.push(gate);
    this.replacements.push(literal);
    return literal;
  }

  /** The same, but a buffer, an inverter or a constant needs no node. */
  addGate(gate: Gate): ReferenceLiteral {
    const { logic, inputs } = gate;
    if (typeof logic === 'boolean') return Number(logic);
    const repeats = typeof logic.high === 'boolean' && typeof logic.low === 'boolean';
    return repeats ? inputs[logic.pin] ^ Number(logic.low) : this.add(gate);
  }

  /** The earliest literal that is known to equal this one. */
  resolve(literal: ReferenceLiteral): ReferenceLiteral {
    for (;;) {
      const replacement = this.replacements[nodeOf(literal)] ^ (literal & 1);
      if (replacement === literal) return literal;
      literal = replacement;
    }
  }

  /** Only for literals that are proved equal. The later node gives way, which keeps the graph acyclic. */
  merge(a: ReferenceLiteral, b: ReferenceLiteral): void {
    const later = Math.max(this.resolve(a), this.resolve(b));
    const earlier = Math.min(this.resolve(a), this.resolve(b));
    this.replacements[nodeOf(later)] = earlier ^ (later & 1);
  }
}
