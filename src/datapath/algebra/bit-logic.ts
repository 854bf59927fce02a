// The bits of some cells, as multiplexers over the nets that they read and over the bits of their arithmetic results.

/** Twice a node, plus one for its complement. Node 0 is false. */
export type LogicBit = number;

export const LOW: LogicBit = 0;
export const HIGH: LogicBit = 1;

export const uncomplemented = (signal: LogicBit): LogicBit => signal & ~1;

/** A number, least significant bit first. */
export interface Vector {
  readonly bits: readonly LogicBit[];
  readonly signed: boolean;
}

export type Mux = readonly [select: LogicBit, high: LogicBit, low: LogicBit];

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
  private readonly muxes = new Map<string, LogicBit>();

  leaf(net: number | undefined, kind: 'early' | 'code' | 'late'): LogicBit {
    return 2 * (this.nodes.push({ isLate: kind === 'late', isCode: kind === 'code', net }) - 1);
  }

  /** A bit of the code that a signal is decoded from, if it is. */
  codeBitOf(signal: LogicBit): LogicBit | undefined {
    const { isCode, mux } = this.nodes[signal >> 1];
    return !isCode || signal <= HIGH ? undefined : mux ? this.codeBitOf(mux[0]) : uncomplemented(signal);
  }

  isLate(signal: LogicBit): boolean {
    return this.nodes[signal >> 1].isLate;
  }

  /** Of the signal without its complement. */
  muxOf(signal: LogicBit): Mux | undefined {
    return this.nodes[signal >> 1].mux;
  }

  netOf(signal: LogicBit): number | undefined {
    return this.nodes[signal >> 1].net;
  }

  choose(select: LogicBit, high: LogicBit, low: LogicBit): LogicBit {
    if (select & 1) return this.choose(select ^ 1, low, high);
    if (select === LOW || high === low) return low;
    if (uncomplemented(high) === select) return this.choose(select, (high & 1) ^ 1, low);
    if (uncomplemented(low) === select) return this.choose(select, high, low & 1);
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

  and(a: LogicBit, b: LogicBit): LogicBit {
    return this.choose(a, b, LOW);
  }

  or(a: LogicBit, b: LogicBit): LogicBit {
    return this.choose(a, HIGH, b);
  }

  xor(a: LogicBit, b: LogicBit): LogicBit {
    return this.choose(a, b ^ 1, b);
  }

  /** As a balanced tree. */
  any(bits: readonly LogicBit[]): LogicBit {
    const half = bits.length >> 1;
    return half === 0 ? (bits[0] ?? LOW) : this.or(this.any(bits.slice(0, half)), this.any(bits.slice(half)));
  }

  /** The bits while an early signal is set. Early logic is not looked into, unless a code steers it. */
  cofactors(bits: readonly LogicBit[], select: LogicBit): LogicBit[] {
    const known = new Map([[uncomplemented(select), (select & 1) ^ 1]]);
    const visit = (signal: LogicBit): LogicBit => {
      const [node, mux] = [uncomplemented(signal), this.muxOf(signal)];
      if (!known.has(node)) {
        if (!mux || !(this.isLate(node) || mux[0] === uncomplemented(select) || this.codeBitOf(mux[0]))) return signal;
        const chosen = visit(mux[0]);
        known.set(node, chosen <= HIGH ? visit(mux[2 - chosen]) : this.choose(chosen, visit(mux[1]), visit(mux[2])));
      }
      return known.get(node)! ^ (signal & 1);
    };
    return bits.map(visit);
  }
}

export const bitAt = ({ bits, signed }: Vector, index: number): LogicBit =>
  bits[index] ?? (signed ? (bits.at(-1) ?? LOW) : LOW);

export const extended = (vector: Vector, length: number): LogicBit[] =>
  Array.from({ length }, (_, index) => bitAt(vector, index));

/** How many bits hold either number, as signed ones if one of them is. */
export function commonLength(a: Vector, b: Vector): number {
  return Math.max(...[a, b].map(({ bits, signed }) => bits.length + Number(!signed && (a.signed || b.signed))));
}

/** The same value modulo 2^width, without zeros or copies of the sign at its top. */
export function trimmed(vector: Vector, width = Infinity): Vector {
  const bits = vector.bits.slice(0, Math.max(0, width));
  // A vector that fills the width may be read either way, so a repeated top bit is a sign extension.
  const repeats = vector.bits.length >= width && bits.length > 1 && bits.at(-1) === bits.at(-2);
  const signed = bits.length > 0 && bits.at(-1) !== LOW && (vector.signed || repeats);
  while (bits.length > 0 && bits.at(-1) === (signed ? bits.at(-2) : LOW)) bits.pop();
  return { bits, signed };
}

/** The weight of each signal without its complement. That of `LOW` is the constant part. */
export function weightsOf({ bits, signed }: Vector): Map<LogicBit, bigint> {
  const weights = new Map([[LOW, 0n]]);
  const add = (signal: LogicBit, weight: bigint) => weights.set(signal, (weights.get(signal) ?? 0n) + weight);
  bits.forEach((bit, index) => {
    const weight = (signed && index === bits.length - 1 ? -1n : 1n) << BigInt(index);
    if (bit & 1) add(LOW, weight);
    if (bit > HIGH) add(uncomplemented(bit), bit & 1 ? -weight : weight);
  });
  return weights;
}
