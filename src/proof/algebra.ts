// Backward rewriting (Ciesielski et al., "Verification of Gate-level Arithmetic Circuits by Function Extraction").
// Start from the outputs' weighted sum less the expression, and replace the latest node by the polynomial of its
// gate until only inputs are left. With x * x = x a function has just one polynomial, so the two are equal modulo
// 2^width exactly if nothing remains. In a tree of adders the products of a sum and of its carry cancel at once.

import { type Bdd, ONE, ZERO } from './bdd.js';
import type { ReferenceLiteral } from './certificate.js';
import { type Expression, type LinearForm, powerOfTwo } from './expression.js';
import { type ProofGraph, nodeOf } from './graph.js';
import { Triples } from './triples.js';
import { demand, Unproved } from './unproved.js';
import type { BddWindow } from './window.js';

/** A product of distinct nodes: its latest node, and the monomial of the others. */
type Monomial = number;
type Polynomial = Map<Monomial, bigint>;

const EMPTY_PRODUCT: Monomial = 0;

/** In BDD steps. */
const GATE_BUDGET = 2 ** 16;
/** In terms written. */
const BUDGET_PER_NODE = 200;
const LEAST_BUDGET = 2 ** 21;

/**
 * Proves that the outputs, as a binary number, equal the expression modulo 2^(their count). A node without a gate may
 * have a definition, whose variables are earlier literals.
 */
export function proveValue(
  window: BddWindow,
  outputs: readonly ReferenceLiteral[],
  expression: Expression,
  literalOfVariable: (variable: number) => ReferenceLiteral,
  definitionOf: (node: number) => Expression | undefined = () => undefined,
): void {
  const remainder = new Remainder(window.graph, outputs.length);
  outputs.forEach((output, index) => remainder.add(remainder.ofLiteral(output), EMPTY_PRODUCT, powerOfTwo(index)));
  for (const { scale, factors } of expression) {
    const polynomials = factors.map((form) => remainder.ofForm(form, literalOfVariable));
    remainder.addProduct(polynomials, EMPTY_PRODUCT, -scale);
  }
  const { gates } = window.graph;
  const first = gates.findIndex((gate, node) => gate !== undefined || definitionOf(node) !== undefined);
  // No earlier node depends on a free one, so what multiplies it must vanish by itself. That is shown in a later round.
  const rounds: [from: number, Polynomial][] = [[gates.length - 1, NOTHING]];
  for (const [from, start] of rounds) {
    remainder.add(start, EMPTY_PRODUCT, 1n);
    for (let node = from; node >= first && node > 0; node--) {
      const cofactor = remainder.takeOut(node);
      if (cofactor.size === 0) continue;
      if (gates[node] !== undefined) {
        window.open(GATE_BUDGET, (other, { role }) => other === node || role === 'inner');
        const polynomial = remainder.ofFunction(window, window.functionOf(2 * node));
        for (const [monomial, coefficient] of cofactor) remainder.add(polynomial, monomial, coefficient);
        continue;
      }
      const definition = definitionOf(node);
      if (definition === undefined) rounds.push([node - 1, cofactor]);
      for (const { scale, factors } of definition ?? []) {
        const polynomials = factors.map((form) => remainder.ofForm(form, (literal) => literal));
        remainder.addProduct([cofactor, ...polynomials], EMPTY_PRODUCT, scale);
      }
    }
    const suspect = remainder.witness();
    if (suspect !== undefined) throw new Unproved('the two differ as polynomials', suspect);
  }
}

/** A polynomial modulo 2^width, filed by the latest node of each term. */
export class Remainder {
  private readonly monomials = new Triples();
  /** By node: what multiplies it, in earlier nodes. The constant term is filed under node 0. No coefficient is 0. */
  private readonly cofactors: (Polynomial | undefined)[];
  private readonly mask: bigint;
  private budget: number;

  constructor(
    private readonly graph: ProofGraph,
    width: number,
  ) {
    this.monomials.idOf(0, EMPTY_PRODUCT, 0);
    this.cofactors = graph.gates.map(() => undefined);
    this.mask = powerOfTwo(width) - 1n;
    this.budget = LEAST_BUDGET + BUDGET_PER_NODE * graph.gates.length;
  }

  /** Adds `polynomial * monomial * coefficient`. */
  add(polynomial: Polynomial, monomial: Monomial, coefficient: bigint): void {
    this.spend(polynomial.size);
    for (const [other, factor] of polynomial) {
      const product = this.times(other, monomial);
      const cofactor = (this.cofactors[this.monomials.first(product)] ??= new Map());
      const rest = this.monomials.second(product);
      const total = ((cofactor.get(rest) ?? 0n) + factor * coefficient) & this.mask;
      if (total === 0n) cofactor.delete(rest);
      else cofactor.set(rest, total);
    }
  }

  addProduct([first, ...others]: readonly Polynomial[], monomial: Monomial, coefficient: bigint): void {
    if (others.length === 0) return this.add(first ?? new Map([[EMPTY_PRODUCT, 1n]]), monomial, coefficient);
    this.spend(first.size);
    for (const [other, factor] of first) this.addProduct(others, this.times(other, monomial), factor * coefficient);
  }

  /** Removes the terms whose latest node this is, and gives what multiplied it. */
  takeOut(node: number): Polynomial {
    const cofactor = this.cofactors[node] ?? new Map();
    this.cofactors[node] = undefined;
    return cofactor;
  }

  /** Undefined if the polynomial is 0. Else values for which it is not: ones in its least term, and zeros elsewhere. */
  witness(): Map<number, boolean> | undefined {
    const node = this.cofactors.findIndex((cofactor) => cofactor !== undefined && cofactor.size > 0);
    if (node < 0) return undefined;
    const terms = [...this.cofactors[node]!.keys()].map((rest) => [node, ...this.nodesOf(rest)]);
    const ones = new Set(terms.reduce((a, b) => (b.length < a.length ? b : a)));
    return new Map(this.graph.gates.map((_, other) => [other, ones.has(other)]));
  }

  ofLiteral(literal: ReferenceLiteral): Polynomial {
    return this.ofForm({ constant: 0n, weights: new Map([[literal, 1n]]) }, (same) => same);
  }

  ofForm({ constant, weights }: LinearForm, literalOfVariable: (variable: number) => ReferenceLiteral): Polynomial {
    const polynomial: Polynomial = new Map([[EMPTY_PRODUCT, constant]]);
    for (const [variable, weight] of weights) {
      const literal = this.graph.resolve(literalOfVariable(variable));
      if (literal & 1) accumulate(polynomial, EMPTY_PRODUCT, weight);
      if (nodeOf(literal) > 0) accumulate(polynomial, this.ofNode(nodeOf(literal)), literal & 1 ? -weight : weight);
    }
    return polynomial;
  }

  /** By the expansion f = low + x * (high - low). */
  ofFunction(window: BddWindow, f: Bdd, known = new Map<Bdd, Polynomial>()): Polynomial {
    if (f === ZERO || f === ONE) return f === ONE ? UNIT : NOTHING;
    if (known.has(f)) return known.get(f)!;
    const { bdds, leaves } = window;
    const high = this.ofFunction(window, bdds.high(f), known);
    const low = this.ofFunction(window, bdds.low(f), known);
    const x = this.ofNode(leaves[bdds.top(f)]);
    const polynomial = new Map(low);
    this.spend(high.size + low.size);
    for (const [monomial, coefficient] of high) accumulate(polynomial, this.times(x, monomial), coefficient);
    for (const [monomial, coefficient] of low) accumulate(polynomial, this.times(x, monomial), -coefficient);
    known.set(f, polynomial);
    return polynomial;
  }

  private ofNode(node: number): Monomial {
    return this.monomials.idOf(node, EMPTY_PRODUCT, 0);
  }

  nodesOf(monomial: Monomial): number[] {
    if (monomial === EMPTY_PRODUCT) return [];
    return [this.monomials.first(monomial), ...this.nodesOf(this.monomials.second(monomial))];
  }

  private times(a: Monomial, b: Monomial): Monomial {
    if (a === EMPTY_PRODUCT) return b;
    if (b === EMPTY_PRODUCT) return a;
    const { monomials } = this;
    const latest = Math.max(monomials.first(a), monomials.first(b));
    const restOfA = monomials.first(a) === latest ? monomials.second(a) : a;
    const restOfB = monomials.first(b) === latest ? monomials.second(b) : b;
    return monomials.idOf(latest, this.times(restOfA, restOfB), 0);
  }

  private spend(terms: number): void {
    this.budget -= terms;
    demand(this.budget >= 0, 'the polynomial grows too large');
  }
}

const NOTHING: Polynomial = new Map();
const UNIT: Polynomial = new Map([[EMPTY_PRODUCT, 1n]]);

function accumulate(polynomial: Polynomial, monomial: Monomial, coefficient: bigint): void {
  const total = (polynomial.get(monomial) ?? 0n) + coefficient;
  if (total === 0n) polynomial.delete(monomial);
  else polynomial.set(monomial, total);
}
