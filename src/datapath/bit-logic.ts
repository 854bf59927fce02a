// The bits of some cells, as multiplexers over the nets that they read and over the bits of their arithmetic results.

/** Twice a node, plus one for its complement. Node 0 is false. */
export type Signal = number;

export const LOW: Signal = 0;
export const HIGH: Signal = 1;

export const plain = (signal: Signal): Signal => signal & ~1;

/** A number, least significant bit first. */
export interface Vector {
  readonly bits: readonly Signal[];
  readonly signed: boolean;
}

export type Mux = readonly [select: Signal, high: Signal, low: Signal];

interface Node {
  /** It is a bit of an arithmetic result, or depends on one: it would wait for a carry-propagate adder. */
  readonly isLate: boolean;
  /** It is a bit of a code that selects are decoded from, or depends on such bits alone. */
  readonly isCode?: boolean;
  readonly mux?: Mux;
  readonly net?: number;
}

export class BitLogic {
  private readonly nodes: Node[] = [{ isLate: false, isCode: true }];
  private readonly muxes = new Map<string, Signal>();

  leaf(net: number | undefined, kind: 'early' | 'code' | 'late'): Signal {
    return 2 * (this.nodes.push({ isLate: kind === 'late', isCode: kind === 'code', net }) - 1);
  }

  /** A bit of the code that a signal is decoded from, if it is. */
  codeBitOf(signal: Signal): Signal | undefined {
    const { isCode, mux } = this.nodes[signal >> 1];
    return !isCode || signal <= HIGH ? undefined : mux ? this.codeBitOf(mux[0]) : plain(signal);
  }

  isLate(signal: Signal): boolean {
    return this.nodes[signal >> 1].isLate;
  }

  /** Of the signal without its complement. */
  muxOf(signal: Signal): Mux | undefined {
    return this.nodes[signal >> 1].mux;
  }

  netOf(signal: Signal): number | undefined {
    return this.nodes[signal >> 1].net;
  }

  choose(select: Signal, high: Signal, low: Signal): Signal {
    if (select & 1) return this.choose(select ^ 1, low, high);
    if (select === LOW || high === low) return low;
    if (plain(high) === select) return this.choose(select, (high & 1) ^ 1, low);
    if (plain(low) === select) return this.choose(select, high, low & 1);
    if (low & 1) return this.choose(select, high ^ 1, low ^ 1) ^ 1;
    if (high === HIGH && low === LOW) return select;
    const key = `${select} ${high} ${low}`;
    if (!this.muxes.has(key)) {
      const mux = [select, high, low] as const;
      const [isLate, isCode] = [mux.some((bit) => this.isLate(bit)), mux.every((bit) => this.nodes[bit >> 1].isCode)];
      this.muxes.set(key, 2 * (this.nodes.push({ isLate, isCode, mux }) - 1));
    }
    return this.muxes.get(key)!;
  }

  and(a: Signal, b: Signal): Signal {
    return this.choose(a, b, LOW);
  }

  or(a: Signal, b: Signal): Signal {
    return this.choose(a, HIGH, b);
  }

  xor(a: Signal, b: Signal): Signal {
    return this.choose(a, b ^ 1, b);
  }

  /** As a balanced tree. */
  any(bits: readonly Signal[]): Signal {
    const half = bits.length >> 1;
    return half === 0 ? (bits[0] ?? LOW) : this.or(this.any(bits.slice(0, half)), this.any(bits.slice(half)));
  }

  /** The bits while an early signal is set. Early logic is not looked into, unless a code steers it. */
  given(bits: readonly Signal[], select: Signal): Signal[] {
    const known = new Map([[plain(select), (select & 1) ^ 1]]);
    const visit = (signal: Signal): Signal => {
      const [node, mux] = [plain(signal), this.muxOf(signal)];
      if (!known.has(node)) {
        if (!mux || !(this.isLate(node) || mux[0] === plain(select) || this.codeBitOf(mux[0]))) return signal;
        const chosen = visit(mux[0]);
        known.set(node, chosen <= HIGH ? visit(mux[2 - chosen]) : this.choose(chosen, visit(mux[1]), visit(mux[2])));
      }
      return known.get(node)! ^ (signal & 1);
    };
    return bits.map(visit);
  }
}

export const bitAt = ({ bits, signed }: Vector, index: number): Signal =>
  bits[index] ?? (signed ? (bits.at(-1) ?? LOW) : LOW);

export const extended = (vector: Vector, length: number): Signal[] =>
  Array.from({ length }, (_, index) => bitAt(vector, index));

/** How many bits hold either number, as signed ones if one of them is. */
export function commonLength(a: Vector, b: Vector): number {
  return Math.max(...[a, b].map(({ bits, signed }) => bits.length + Number(!signed && (a.signed || b.signed))));
}

/** The same value modulo 2^width, without zeros or copies of the sign at its top. */
export function shortest(vector: Vector, width = Infinity): Vector {
  const bits = vector.bits.slice(0, Math.max(0, width));
  // A vector that fills the width may be read either way, so a repeated top bit is a sign extension.
  const repeats = vector.bits.length >= width && bits.length > 1 && bits.at(-1) === bits.at(-2);
  const signed = bits.length > 0 && bits.at(-1) !== LOW && (vector.signed || repeats);
  while (bits.length > 0 && bits.at(-1) === (signed ? bits.at(-2) : LOW)) bits.pop();
  return { bits, signed };
}

/** The weight of each signal without its complement. That of `LOW` is the constant part. */
export function weightsOf({ bits, signed }: Vector): Map<Signal, bigint> {
  const weights = new Map([[LOW, 0n]]);
  const add = (signal: Signal, weight: bigint) => weights.set(signal, (weights.get(signal) ?? 0n) + weight);
  bits.forEach((bit, index) => {
    const weight = (signed && index === bits.length - 1 ? -1n : 1n) << BigInt(index);
    if (bit & 1) add(LOW, weight);
    if (bit > HIGH) add(plain(bit), bit & 1 ? -weight : weight);
  });
  return weights;
}
