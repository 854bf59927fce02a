import { combinationsOf } from '../../src/arithmetic/combination.js';
import { variantsOf } from '../../src/arithmetic/variants.js';
import { ADDERS, PARTIAL_PRODUCTS } from '../../src/arithmetic/sum/choices.js';
import { range } from '../arithmetic/sums.js';

/** Products, squares, constants and addends, with shared, repeated and constant bits, cut or extended. */
export function randomSum(random, widest) {
  let inputCount = 0;
  const operands = [];
  const length = () => 1 + random.below(widest);
  const fresh = () => range(length()).map(() => inputCount++);
  const constant = (ones) => range(length()).map(() => (random.fraction() < ones ? '1' : '0'));
  const odd = () => range(length()).map(() => random.pick(['0', '1', inputCount++, random.below(inputCount)]));
  const replicated = () => ((bits) => [...bits, ...bits, ...bits].slice(0, length()))(fresh());
  const operand = (...kinds) => {
    if (operands.length > 0 && random.below(6) === 0) return random.pick(operands);
    operands.push({ bits: random.pick(kinds)(), signed: random.below(2) === 0 });
    return operands.at(-1);
  };
  const variable = () => operand(...Array(8).fill(fresh), odd, replicated);
  const factorLists = [
    () => [variable(), variable()],
    () => [variable(), variable()],
    () => Array(2).fill(variable()),
    () => [
      variable(),
      operand(
        () => constant(0.5),
        () => constant(0.1),
      ),
    ],
    () => [operand(fresh, fresh, () => constant(0.5))],
  ];
  const terms = range(random.pick([1, 1, 1, 2, 3])).map(() => ({
    factors: random.pick(factorLists)(),
    negated: random.below(5) === 0,
    shift: random.pick([0, 0, random.below(widest)]),
  }));
  const full = Math.max(...terms.map(({ factors, shift }) => factors.flatMap(({ bits }) => bits).length + shift));
  const width = random.pick([full, full + 3, 1 + random.below(full)]);
  const firstRead = random.pick([0, 0, random.below(width)]);
  return { inputCount, width, terms, read: range(width).map((bit) => bit >= firstRead) };
}

export function randomArchitecture(random, sum) {
  const { partialProducts, tree } = random.pick(combinationsOf({ partialProducts: random.pick(PARTIAL_PRODUCTS) }));
  const variants = variantsOf(sum, partialProducts);
  const variant = { ...random.pick(variants), ...random.pick(variants) };
  return { partialProducts, tree, adder: random.pick(ADDERS), variant };
}
