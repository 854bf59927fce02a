// Two products that no register takes in the same cycle share one array, behind multiplexers on its operands.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { isNet } from '../../design/module.js';
import { isSet } from '../../design/values.js';
import { enableOf } from '../../proof/isolation.js';
import { HIGH, LOW, type LogicBit } from '../algebra/bit-logic.js';
import { CELL_KINDS } from '../cells/arithmetic-cells.js';
import { isLogicType } from '../cells/logic-cells.js';
import { type Operator, OUTSIDE } from '../cells/operators.js';
import { isRegisterType } from '../feedback.js';
import { arraySize } from '../terms.js';
import { assignmentsOf, Conditions, type Decoding, joined, MOST_CONDITION_BITS } from './conditions.js';
import { Draft, times, valueOf } from './draft.js';
import { powerOfTwo } from './integers.js';
import { type Alternative, operatorsOf, type Opportunity, resultOf, type Rule, type RuleScope } from './rule.js';

/** A product that reaches more cells than this is taken to count always. */
const MOST_CELLS = 64;

/** When a product's result counts. */
interface Use {
  readonly operator: Operator;
  readonly when: LogicBit;
  readonly decoding: Decoding;
  /** The cells that it passes on the way to the registers. */
  readonly passed: ReadonlySet<number>;
}

export const exclusiveProducts: Rule = (scope) => {
  const conditions = new Conditions(scope);
  const isOfVariables = ({ multiplies, terms }: Operator): boolean =>
    multiplies && terms.length === 1 && terms[0].factors.every(({ bits }) => bits.some(isNet));
  const products = operatorsOf(scope.unitsOfType('$mul', '$pow')).filter(isOfVariables);
  if (products.length < 2) return [];
  const uses = products.flatMap((operator) => useOf(scope, conditions, operator) ?? []);
  uses.sort((a, b) => arraySize(b.operator.terms) - arraySize(a.operator.terms));
  const selects = new Map<string, ReturnType<typeof selectBetween>>();
  const left = new Set(uses);
  return uses.flatMap((first) => {
    if (!left.delete(first)) return [];
    for (const second of left) {
      if (first.when === second.when || !first.decoding.inputs.some((net) => second.decoding.inputs.includes(net)))
        continue;
      const key = `${first.when} ${second.when}`;
      if (!selects.has(key)) selects.set(key, selectBetween(conditions, first, second));
      const select = selects.get(key);
      const opportunity = select && sharedArray(scope, select.level ? [first, second] : [second, first], select.net);
      if (opportunity && left.delete(second)) return opportunity;
    }
    return [];
  });
};

function useOf(scope: RuleScope, conditions: Conditions, operator: Operator): Use | undefined {
  const { operators } = scope.units;
  const { cells, attributes } = operators.module;
  const { logic } = conditions;
  const [known, enables] = [new Map<number, LogicBit>(), new Set<number>()];
  // Beyond a port or an instance, a way might lead back to the select.
  let isClosed = true;

  const whenRead = ({ index, result, readers }: Operator): LogicBit => {
    if (known.has(index) || known.size > MOST_CELLS) return known.get(index) ?? ((isClosed = false), HIGH);
    known.set(index, HIGH);
    const nets = new Set(result);
    const ways = [...new Set(readers.flat())].map((id) => {
      if (id === OUTSIDE) return ((isClosed &&= isSet(attributes, 'top')), HIGH);
      const cell = cells.at(id);
      const isLogic = CELL_KINDS.has(cell.type) || isLogicType(cell.type);
      isClosed &&= isLogic || isRegisterType(cell.type);
      const pins = [...cell.connections].flatMap(([port, bits]) =>
        bits.flatMap((bit, place) => {
          const enable = nets.has(bit) && enableOf(cell, port, place);
          if (enable) enables.add(enable.net);
          return enable === false ? [] : enable ? conditions.signalOf(enable.net) ^ Number(!enable.active) : HIGH;
        }),
      );
      return logic.and(
        logic.any([...new Set(pins)]),
        isLogic ? whenRead(operators.at(id) ?? operators.logicAt(id)) : HIGH,
      );
    });
    return known.set(index, logic.any([...new Set(ways)])).get(index)!;
  };
  const when = whenRead(operator);
  const decoding = joined([...enables].map((net) => conditions.decodingOf(net)));
  return isClosed && when !== HIGH && when !== LOW
    ? { operator, when, decoding, passed: new Set(known.keys()) }
    : undefined;
}

/** A net that has one level whenever the first product counts, and the other whenever the second does. */
function selectBetween(conditions: Conditions, first: Use, second: Use): { net: number; level: boolean } | undefined {
  const { inputs, decoders } = joined([first.decoding, second.decoding]);
  if (inputs.length > MOST_CONDITION_BITS) return undefined;
  const [ones, others] = [first, second].map(({ when }) =>
    assignmentsOf(inputs).filter((each) => conditions.isSet(when, each)),
  );
  // The inputs come first, since they are the earliest.
  const nets = [...inputs, ...decoders.map(({ root }) => root.result[0] as number)];
  return nets
    .flatMap((net) => [true, false].map((level) => ({ net, level })))
    .find(({ net, level }) => {
      const isAtLevel = (each: Map<number, boolean>): boolean =>
        conditions.isSet(conditions.signalOf(net), each) === level;
      return ones.every(isAtLevel) && !others.some(isAtLevel);
    });
}

/** The first counts only while `select` is set. */
function sharedArray(scope: RuleScope, uses: readonly Use[], select: number): Opportunity | undefined {
  const [high, low] = uses;
  const { inputs, decoders } = joined(uses.map(({ decoding }) => decoding));
  const passed = new Set([...high.passed, ...low.passed]);
  const [highTerm, lowTerm] = uses.map(({ operator }) => operator.terms[0]);
  const read = [...inputs, ...[highTerm, lowTerm].flatMap(({ factors }) => factors.flatMap(({ bits }) => bits))].filter(
    isNet,
  );
  const { cells } = scope.units.operators.module;
  const comesBack = read.some((net) =>
    cells.on(net).some((id) => passed.has(id) && scope.units.operators.resultNets(id).has(net)),
  );
  // Products that meet in one cell are left to fusion, which may share their additions too.
  if (comesBack || passed.size < high.passed.size + low.passed.size) return undefined;

  const alternativeOf = (others: readonly Operand[]): Alternative => {
    const draft = new Draft();
    const factors = highTerm.factors.map((factor, side) =>
      draft.select(select, valueOf(factor), valueOf(others[side])),
    );
    const width = Math.max(...uses.map(({ operator }) => operator.result.length - operator.terms[0].shift));
    const product = draft.sum([times(1n, ...factors)], width);
    const results = uses.map(({ operator }) =>
      resultOf(operator, draft.sum([times(powerOfTwo(operator.terms[0].shift), product)], operator.result.length)),
    );
    const proof = { cases: inputs.map((net) => [net]), decoders: operatorsOf(decoders) };
    return { description: 'one product of selected operands', draft, results, ...proof };
  };
  return {
    cells: uses.map(({ operator }) => operator).sort((a, b) => a.index - b.index),
    mayRepeat: true,
    written: 'two products that never count in the same cycle',
    alternatives: [lowTerm.factors, lowTerm.factors.toReversed()].map(alternativeOf),
  };
}
