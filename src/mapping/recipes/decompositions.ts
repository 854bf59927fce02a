// Ways to break a macro into smaller functions. They say nothing of polarity or cells: each node, or its complement,
// is later matched to whatever gate computes it from its fan-ins, don't-cares included.
import { fullTable, range, variable } from '../gates/truth-table.js';
import { type Form, inputCountOf } from './forms.js';

export interface DecompositionNode {
  readonly truth: bigint;
  /** The nodes that its gate reads; one listed twice may be read in both polarities. Absent: any few earlier nodes. */
  readonly fanins?: readonly number[];
}

/** The first nodes are the macro's inputs. */
export interface Decomposition {
  readonly nodes: readonly DecompositionNode[];
  readonly outputs: readonly number[];
}

class Sketch {
  readonly nodes: DecompositionNode[];
  private readonly ones: bigint;

  constructor(inputCount: number) {
    this.nodes = range(inputCount).map((index) => ({ truth: variable(index, inputCount) }));
    this.ones = fullTable(inputCount);
  }

  /** A negative number ~n names the complement of node n. */
  of(node: number): bigint {
    return node < 0 ? this.ones ^ this.nodes[~node].truth : this.nodes[node].truth;
  }

  add(truth: bigint, fanins?: readonly number[]): number {
    return this.nodes.push({ truth, fanins: fanins?.map((node) => (node < 0 ? ~node : node)) }) - 1;
  }

  /** One gate for a sum of products. */
  any(...products: number[][]): number {
    const truths = products.map((product) => product.reduce((all, node) => all & this.of(node), this.ones));
    return this.add(
      truths.reduce((some, truth) => some | truth),
      products.flat(),
    );
  }

  and(...nodes: number[]): number {
    return this.any(nodes);
  }

  or(...nodes: number[]): number {
    return this.any(...nodes.map((node) => [node]));
  }
}

type Way = (sketch: Sketch) => number[];
type XorWay = (sketch: Sketch, p: number, q: number) => number;

const parity = (s: Sketch, p: number, q: number, fanins: number[]): number => s.add(s.of(p) ^ s.of(q), fanins);

/** `corners` says which inputs are complemented in the AND that the XOR is built around. */
function xorWays(corners: readonly (readonly [number, number])[]): XorWay[] {
  const aroundAnd = corners.flatMap(([flipP, flipQ]): XorWay[] => [
    (s, p, q) => parity(s, p, q, [s.and(p ^ flipP, q ^ flipQ), p, q]),
    (s, p, q) => {
      const both = s.and(p ^ flipP, q ^ flipQ);
      return parity(s, p, q, [s.and(p ^ flipP, ~both), s.and(q ^ flipQ, ~both)]);
    },
  ]);
  return [
    (s, p, q) => parity(s, p, q, [p, q]),
    (s, p, q) => parity(s, p, q, [p, p, q, q]),
    (s, p, q) => parity(s, p, q, [q, p, p]),
    (s, p, q) => parity(s, p, q, [s.and(p, q), s.or(p, q)]),
    (s, p, q) => parity(s, p, q, [s.and(p, ~q), s.and(~p, q)]),
    ...aroundAnd,
  ];
}

/** Where a macro is self-dual and symmetric in both inputs, the other two corners are images of these. */
const FIRST_XORS = xorWays([
  [0, 0],
  [0, -1],
]);
const XORS = xorWays([
  [0, 0],
  [0, -1],
  [-1, 0],
  [-1, -1],
]);

const [a, b, c, d, e, f] = range(6);
const majorityOf = (s: Sketch): bigint => (s.of(a) & s.of(b)) | (s.of(c) & (s.of(a) | s.of(b)));
const parityOf = (s: Sketch): bigint => s.of(a) ^ s.of(b) ^ s.of(c);

/** Extra nodes that a carry may be built from, given x = a ^ b. */
const CARRY_AIDS: ((s: Sketch, x: number) => unknown)[] = [
  () => undefined,
  (s) => s.and(a, b),
  (s) => s.or(a, b),
  (s, x) => s.and(x, c),
  (s, x) => s.and(x, ~c),
  (s, x) => [s.and(a, b), s.and(x, c)],
  (s) => [s.and(a, b), s.or(a, b)],
  (s) => s.add((s.of(a) | s.of(b)) & s.of(c)),
  (s) => [s.and(a, b), s.add((s.of(a) | s.of(b)) & s.of(c))],
];

const MAJORITIES: Way[] = [
  (s) => [s.add(majorityOf(s), [a, b, c])],
  (s) => [s.any([a, b], [s.or(a, b), c])],
  (s) => [s.any([s.and(a, b)], [s.or(a, b), c])],
  (s) => [s.or(s.and(a, b), s.and(s.or(a, b), c))],
  (s) => [s.or(s.and(a, b), s.add((s.of(a) | s.of(b)) & s.of(c), [a, b, c]))],
  (s) => [s.or(s.and(a, b), s.and(a, c), s.and(b, c))],
];

const FULL_ADDERS: Way[] = [
  ...FIRST_XORS.flatMap((first) =>
    XORS.flatMap((second) =>
      CARRY_AIDS.map((aid): Way => (s) => {
        const x = first(s, a, b);
        const sum = second(s, x, c);
        aid(s, x);
        return [sum, s.add(majorityOf(s))];
      }),
    ),
  ),
  ...MAJORITIES.flatMap((majority): Way[] => [
    (s) => [s.add(parityOf(s), [a, b, c]), ...majority(s)],
    // The mirror adder: the sum is made from the carry.
    (s) => {
      const [carry] = majority(s);
      const justOne = s.add(s.of(~carry) & (s.of(a) | s.of(b) | s.of(c)), [carry, a, b, c]);
      return [s.any([justOne], [a, b, c]), carry];
    },
    (s) => {
      const [carry] = majority(s);
      return [s.any([~carry, s.or(a, b, c)], [s.and(a, b, c)]), carry];
    },
  ]),
];

const WAYS: Record<Form, readonly Way[]> = {
  and: [(s) => [s.and(a, b)]],
  and3: [(s) => [s.and(a, b, c)], (s) => [s.and(s.and(a, b), c)]],
  xor: XORS.map((xor) => (s) => [xor(s, a, b)]),
  xor3: [
    (s) => [s.add(parityOf(s), [a, b, c])],
    ...FIRST_XORS.flatMap((first) => FIRST_XORS.map((second): Way => (s) => [second(s, first(s, a, b), c)])),
  ],
  majority: MAJORITIES,
  mux: [
    (s) => [s.add((s.of(a) & s.of(b)) | (s.of(~a) & s.of(c)), [a, b, c])],
    ...[0, -1].flatMap((flip): Way[] => [
      (s) => [s.any([a, b ^ flip], [~a, c ^ flip]) ^ flip],
      (s) => [s.any([s.and(a, b ^ flip)], [~a, c ^ flip]) ^ flip],
      (s) => [s.any([a, b ^ flip], [s.and(~a, c ^ flip)]) ^ flip],
      (s) => [s.or(s.and(a, b ^ flip), s.and(~a, c ^ flip)) ^ flip],
    ]),
  ],
  andOr21: [(s) => [s.any([a, b], [c])], (s) => [s.or(s.and(a, b), c)]],
  andOr22: [
    (s) => [s.any([a, b], [c, d])],
    (s) => [s.any([s.and(a, b)], [c, d])],
    (s) => [s.or(s.and(a, b), s.and(c, d))],
  ],
  andOr222: [
    (s) => [s.any([a, b], [c, d], [e, f])],
    (s) => [s.any([s.any([a, b], [c, d])], [e, f])],
    (s) => [s.any([s.and(a, b)], [c, d], [e, f])],
    (s) => [s.or(s.any([a, b], [c, d]), s.and(e, f))],
    (s) => [s.any([s.and(a, b)], [s.and(c, d)], [e, f])],
    (s) => [s.or(s.and(a, b), s.and(c, d), s.and(e, f))],
    (s) => [s.or(s.or(s.and(a, b), s.and(c, d)), s.and(e, f))],
  ],
  halfAdder: XORS.map((xor) => (s) => {
    const sum = xor(s, a, b);
    const known = s.nodes.findIndex((node) => node.truth === (s.of(a) & s.of(b)));
    return [sum, known >= 0 ? known : s.add(s.of(a) & s.of(b))];
  }),
  fullAdder: FULL_ADDERS,
  and4: [
    (s) => [s.and(a, b, c, d)],
    (s) => [s.and(s.and(a, b, c), d)],
    (s) => [s.and(s.and(a, b), c, d)],
    (s) => [s.and(s.and(a, b), s.and(c, d))],
  ],
  andOr31: [
    (s) => [s.any([a, b, c], [d])],
    (s) => [s.or(s.and(a, b, c), d)],
    (s) => [s.any([s.and(a, b), c], [d])],
    (s) => [s.or(s.and(s.and(a, b), c), d)],
  ],
  andOr211: [
    (s) => [s.any([a, b], [c], [d])],
    (s) => [s.or(s.and(a, b), c, d)],
    (s) => [s.any([a, b], [s.or(c, d)])],
    (s) => [s.or(s.any([a, b], [c]), d)],
    (s) => [s.or(s.and(a, b), s.or(c, d))],
  ],
  andOr32: [
    (s) => [s.any([a, b, c], [d, e])],
    (s) => [s.any([s.and(a, b, c)], [d, e])],
    (s) => [s.any([s.and(a, b), c], [d, e])],
    (s) => [s.or(s.and(a, b, c), s.and(d, e))],
    (s) => [s.or(s.and(s.and(a, b), c), s.and(d, e))],
  ],
  andOr221: [
    (s) => [s.any([a, b], [c, d], [e])],
    (s) => [s.or(s.any([a, b], [c, d]), e)],
    (s) => [s.any([a, b], [s.any([c, d], [e])])],
    (s) => [s.or(s.and(a, b), s.any([c, d], [e]))],
    (s) => [s.or(s.and(a, b), s.and(c, d), e)],
    (s) => [s.or(s.and(a, b), s.or(s.and(c, d), e))],
  ],
  andOr321: [
    (s) => [s.or(s.and(a, b, c), s.and(d, e), f)],
    (s) => [s.or(s.and(a, b, c), s.any([d, e], [f]))],
    (s) => [s.any([s.and(a, b), c], [s.any([d, e], [f])])],
    (s) => [s.or(s.and(s.and(a, b), c), s.or(s.and(d, e), f))],
  ],
  chain: [
    (s) => [s.any([s.any([a, b], [d]), c], [e])],
    (s) => [s.or(s.and(s.any([a, b], [d]), c), e)],
    (s) => [s.or(s.and(s.or(s.and(a, b), d), c), e)],
    (s) => [s.or(s.add((s.of(s.and(a, b)) | s.of(d)) & s.of(c), [5, d, c]), e)],
    (s) => [s.or(s.and(a, b, c), s.and(d, c), e)],
    (s) => [s.or(s.and(a, b, c), s.any([d, c], [e]))],
    (s) => [s.any([a, s.and(b, c)], [s.any([d, c], [e])])],
    (s) => [s.or(s.and(a, s.and(b, c)), s.any([d, c], [e]))],
  ],
  shortChain: [
    (s) => [s.any([s.or(a, b), c], [d])],
    (s) => [s.or(s.add((s.of(a) | s.of(b)) & s.of(c), [a, b, c]), d)],
    (s) => [s.or(s.and(s.or(a, b), c), d)],
    (s) => [s.or(s.and(a, c), s.any([b, c], [d]))],
    (s) => [s.or(s.and(a, c), s.and(b, c), d)],
  ],
};

/** An output ~n is the complement of node n. A way that computes one function twice is left out. */
export function decompositionsOf(kind: Form): Decomposition[] {
  return WAYS[kind]
    .map((way) => {
      const sketch = new Sketch(inputCountOf(kind));
      return { outputs: way(sketch), nodes: sketch.nodes };
    })
    .filter(({ nodes }) => new Set(nodes.map((node) => node.truth)).size === nodes.length);
}
