// An addition's circuit as AND gates on which ABC's `&polyn` succeeds. That command rewrites the weighted outputs
// backwards, in the order of the file, as our own checker does, but with two differences.
//
// It knows no gate but AND. So each of our gates, with the inner gates that it reads, becomes the multiplexers of its
// decision diagram, shared with no other gate: the polynomial is then the same as ours after each gate.
//
// It does not count modulo 2^width, so terms that vanish for us would grow without bound. We rewrite the circuit here
// first, note those terms, and give it further outputs of weight 2^width that cancel them.

import { Remainder } from '../../proof/algebra.js';
import { type Bdd, ONE, ZERO } from '../../proof/bdd.js';
import type { ReferenceLiteral as Literal } from '../../proof/certificate.js';
import { type Expression, powerOfTwo } from '../../proof/expression.js';
import { nodeOf } from '../../proof/graph.js';
import { demand } from '../../proof/unproved.js';
import { BddWindow } from '../../proof/window.js';
import type { AdditionCircuit } from './reference-cut.js';

/** A product of nodes, whose coefficient is this multiple of 2^width. */
type VanishingTerm = readonly [nodes: readonly number[], multiple: bigint];

/** In BDD steps. */
const GATE_BUDGET = 2 ** 16;
/** Coefficients are followed exactly up to so many bits above the width. */
const SPARE_BITS = 64;
const MOST_EXTRA_OUTPUTS = 2 ** 20;

/** The lines of hints.txt. Throws `Unproved` unless the circuit computes `value`, whose variables are its literals. */
export function hintOf(circuit: AdditionCircuit, value: Expression): string[] {
  const { graph, total } = circuit;
  const window = new BddWindow(graph);
  const vanishing = rewrite(window, total, value);

  const ands = new AndGates(graph.gates.filter((gate) => !gate).length);
  const literals = graph.gates.map((gate, node) => (gate ? 0 : 2 * node));
  const literalOf = (literal: Literal): Literal => literals[nodeOf(literal)] ^ (literal & 1);
  const needed = new Set([...total.map(nodeOf), ...vanishing.flatMap(([nodes]) => nodes)]);
  for (const node of needed) {
    if (!graph.gates[node]) continue;
    functionOfGate(window, node);
    for (const leaf of window.leaves) needed.add(leaf);
  }
  for (const node of [...needed].filter((node) => graph.gates[node]).sort((a, b) => a - b)) {
    const { bdds } = window;
    const made = new Map([ZERO, ONE].map((constant) => [constant, constant]));
    const write = (f: Bdd): Literal => {
      if (!made.has(f)) {
        made.set(f, ands.choose(literals[window.leaves[bdds.top(f)]], write(bdds.high(f)), write(bdds.low(f))));
      }
      return made.get(f)!;
    };
    literals[node] = write(functionOfGate(window, node));
  }

  const magnitude = (multiple: bigint): number => Math.abs(Number(multiple));
  const extraCount = vanishing.reduce((count, [, multiple]) => count + magnitude(multiple), 0);
  demand(extraCount <= MOST_EXTRA_OUTPUTS, 'too many of its carries are dropped');
  // A complement is 1 less the product, and constant multiples of 2^width do no harm.
  const extra = vanishing.flatMap(([nodes, multiple]) => {
    const product = nodes.reduce((others, node) => ands.and(others, literals[node]), 1);
    return new Array<Literal>(magnitude(multiple)).fill(product ^ Number(multiple > 0n));
  });
  return [...ands.lines, ...[...total.map(literalOf), ...extra].map((literal) => `output ${literal}`)];
}

function functionOfGate(window: BddWindow, node: number): Bdd {
  window.open(GATE_BUDGET, (other, { role }) => other === node || role === 'inner');
  return window.functionOf(2 * node);
}

function rewrite(window: BddWindow, total: readonly Literal[], value: Expression): VanishingTerm[] {
  const { graph } = window;
  const width = total.length;
  const remainder = new Remainder(graph, width + SPARE_BITS);
  total.forEach((bit, index) => remainder.addProduct([remainder.ofLiteral(bit)], 0, powerOfTwo(index)));
  for (const { scale, factors } of value) {
    const polynomials = factors.map((form) => remainder.ofForm(form, (literal) => literal));
    remainder.addProduct(polynomials, 0, -scale);
  }
  const vanishing: VanishingTerm[] = [];
  for (let node = graph.gates.length - 1; node >= 0; node--) {
    const cofactor = remainder.takeOut(node);
    const polynomial =
      cofactor.size > 0 && graph.gates[node] && remainder.ofFunction(window, functionOfGate(window, node));
    for (const [monomial, coefficient] of cofactor) {
      if (BigInt.asUintN(width, coefficient) !== 0n) {
        demand(polynomial, 'its circuit does not reduce to its terms');
        remainder.add(polynomial, monomial, coefficient);
      } else if (polynomial) {
        const multiple = BigInt.asIntN(SPARE_BITS, coefficient >> BigInt(width));
        vanishing.push([[node, ...remainder.nodesOf(monomial)], multiple]);
      }
    }
  }
  return vanishing;
}

/** Unlike a hashed graph, this keeps every gate where it is written. */
class AndGates {
  readonly lines: string[] = [];

  /** `firstNode` is the one after the inputs. */
  constructor(private readonly firstNode: number) {}

  and(a: Literal, b: Literal): Literal {
    const [low, high] = a < b ? [a, b] : [b, a];
    if (low === 0 || low === (high ^ 1)) return 0;
    if (low === 1 || low === high) return high;
    return 2 * (this.firstNode + this.lines.push(`and ${high} ${low}`) - 1);
  }

  choose(select: Literal, high: Literal, low: Literal): Literal {
    if (high === 1) return this.and(select ^ 1, low ^ 1) ^ 1;
    if (low === 1) return this.and(select, high ^ 1) ^ 1;
    return this.and(this.and(select, high) ^ 1, this.and(select ^ 1, low) ^ 1) ^ 1;
  }
}
