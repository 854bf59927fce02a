import { portBoundary } from '../../src/timing/block.js';

export function product(width) {
  const operand = (first) => ({ bits: Array.from({ length: width }, (_, bit) => first + bit), signed: false });
  const terms = [{ factors: [operand(0), operand(width)], negated: false, shift: 0 }];
  return { inputCount: 2 * width, width: 2 * width, terms, read: Array(2 * width).fill(true) };
}

export function requestFor(sum, technology, choices) {
  const boundary = portBoundary(technology, sum.inputCount, sum.width);
  return { sum, boundary, choices: { goal: 'balanced', effort: 'low', ...choices } };
}
