// A plain sum is a tree of arithmetic cells, each of which only an addend of the next one reads. Fusing those always
// pays, so it is done before any choice is made: a cell's terms take the place of its result wherever the algebra shows
// that this changes no value.

import { trimSum, trimTerms } from '../arithmetic/terms.js';
import { wholeValues } from '../proof/range.js';
import { expressionOfCells } from '../proof/source.js';
import { Unproved } from '../proof/unproved.js';
import type { Settings } from '../arithmetic/sum/settings.js';
import { isProduct, type SumBit, type Term } from '../arithmetic/sum/sum.js';
import { HIGH, type LogicBit } from './algebra/bit-logic.js';
import { Expander } from './algebra/expand.js';
import { storedTerm, termOfConstant } from './algebra/signal-sum.js';
import { Words } from './algebra/words.js';
import { conflict, type Steering } from './cells/attributes.js';
import type { Operator, Operators } from './cells/operators.js';
import type { PlacedSum } from './site.js';
import { arraySize, netsOf, replaceNets } from './terms.js';

/** Past these, one more product or cell starts a new sum, so that no single search grows without bound. */
export const MAX_FUSED_ARRAY = 128 * 128;
const MAX_FUSED_CELLS = 256;

/** Cells that together compute one sum: the result of the first. */
export interface FusedGroup {
  readonly operators: readonly Operator[];
  readonly terms: readonly Term[];
  readonly steering: Steering;
}

export function groupOf(operator: Operator): FusedGroup {
  return { operators: [operator], terms: operator.terms, steering: operator.steering };
}

/** Inputs are numbered by first appearance, so that equal sums in different places are equal values. */
export function placeGroup({ operators: [root], terms }: FusedGroup): PlacedSum {
  const inputs = netsOf(terms);
  const inputOf = new Map(inputs.map((net, index) => [net, index]));
  const numbered = replaceNets(terms, (net) => inputOf.get(net)!);
  return {
    sum: { inputCount: inputs.length, width: root.result.length, terms: numbered, read: root.read },
    inputs,
    outputs: root.result,
  };
}

/** The groups of a cell, and of all that might have fused with it. `defaults` are the settings that attributes override. */
export function plainSumsAround(start: Operator, operators: Operators, defaults: Settings): FusedGroup[] {
  const parents = new Map<Operator, Operator | undefined>();
  const parentOf = (operator: Operator): Operator | undefined => {
    if (!parents.has(operator)) parents.set(operator, findParent(operator, operators, defaults));
    return parents.get(operator);
  };
  const childrenOf = (parent: Operator): Operator[] =>
    [...new Set(addendNets(parent).flatMap((net) => operators.driving(net)))].filter(
      (child) => parentOf(child) === parent,
    );

  const groups = new Map<Operator, FusedGroup>();
  // Sets grow while they are walked, and end the walk on a combinational loop.
  const ancestors = new Set([start]);
  for (const operator of ancestors) ancestors.add(parentOf(operator) ?? operator);
  const tree = new Set([[...ancestors].at(-1)!]);
  for (const operator of tree) for (const child of childrenOf(operator)) tree.add(child);

  for (const operator of [...tree].reverse()) {
    let group = groupOf(operator);
    for (const child of childrenOf(operator)) {
      const merged = groups.has(child) && merge(group, groups.get(child)!);
      if (!merged) continue;
      group = merged;
      groups.delete(child);
    }
    groups.set(operator, group);
  }
  return [...groups.values()].flatMap((group) => (isProvable(group, operators) ? group : group.operators.map(groupOf)));
}

/** The checker bounds values in its own way. In the rare case that it cannot follow, it is the fusion that gives way. */
function isProvable(group: FusedGroup, { module }: Operators): boolean {
  if (group.operators.length === 1) return true;
  const cells = group.operators.map(({ index }) => module.cells.at(index));
  const { readWidth, width, signed } = trimSum(placeGroup(group).sum);
  try {
    const expression = expressionOfCells(cells, group.operators[0].result.length);
    // Terms that cancel may leave a sum that is built in fewer columns than the checker can bound it to.
    return (
      width === readWidth || wholeValues(expression, readWidth, signed).some(({ bits }) => bits <= Math.max(width, 1))
    );
  } catch (error) {
    if (error instanceof Unproved) return false;
    throw error;
  }
}

export const multiplies = (group: FusedGroup): boolean => group.operators.some((operator) => operator.multiplies);

const addendNets = (operator: Operator): number[] => netsOf(operator.terms.filter((term) => !isProduct(term)));

/** The cell that might absorb this one. */
function findParent(child: Operator, operators: Operators, defaults: Settings): Operator | undefined {
  if (child.onlyReader === undefined || child.refusal || child.steering.skip) return undefined;
  // Only a lone product can be approximate.
  if (child.multiplies && (child.steering.approximate ?? defaults.approximate)) return undefined;
  const parent = operators.at(child.onlyReader);
  if (!parent || parent.refusal) return undefined;
  const result = new Set(child.result);
  return addendNets(parent).some((net) => result.has(net)) ? parent : undefined;
}

function merge(outer: FusedGroup, inner: FusedGroup): FusedGroup | undefined {
  if (conflict(outer.steering, inner.steering)) return undefined;
  if (outer.operators.length + inner.operators.length > MAX_FUSED_CELLS) return undefined;
  const size = arraySize(outer.terms) + arraySize(inner.terms);
  if (multiplies(outer) && multiplies(inner) && size > MAX_FUSED_ARRAY) return undefined;

  const width = outer.operators[0].result.length;
  const { result } = inner.operators[0];
  const at = outer.terms.findIndex((term) => !isProduct(term) && term.factors[0].bits.includes(result[0] as number));
  const replacement = at < 0 ? undefined : substitute(outer.terms[at], width, inner);
  if (!replacement) return undefined;
  const terms = outer.terms.toSpliced(at, 1, ...trimTerms(replacement, width));
  // The result may be used a second time, and in a loop the sum may come to read itself.
  const vanished = new Set([...result, ...outer.operators[0].result]);
  if (netsOf(terms).some((net) => vanished.has(net))) return undefined;
  const operators = [...outer.operators, ...inner.operators];
  return { operators, terms, steering: { ...inner.steering, ...outer.steering } };
}

/** An addend that holds the result of `inner`, as the terms of that result and its own remaining bits. */
function substitute(addend: Term, width: number, inner: FusedGroup): Term[] | undefined {
  const words = new Words();
  words.addWord(inner.terms, inner.operators[0].result);
  const expander = new Expander(words);
  const sum = expander.sumOf([words.termOf(addend, width)], width);
  if (!expander.isEarly(sum) || sum.dropped.length > 0) return undefined;
  const netOf = (signal: LogicBit): SumBit => words.logic.netOf(signal) ?? (signal === HIGH ? '1' : '0');
  return [...sum.terms, termOfConstant(sum.constant)].map((term) => storedTerm(term, netOf));
}
