import { expect, test } from 'vitest';
import { adviceOn } from '../../src/pass/report/advice.js';

/** The advice for a late path through one cell of each of several sums, which take these times. */
function adviceFor(...delays: number[]) {
  let arrivalNs = 0;
  const path = delays.map((delayNs, index) => {
    arrivalNs += delayNs;
    return { kind: 'sum', name: `cell${index}`, source: `top.v:${index + 1}`, edge: 'rise', delayNs, arrivalNs };
  });
  return adviceOn({ design: { path, slackNs: -0.2, periodNs: arrivalNs }, multipliers: [], options: {} }).join('\n');
}

test('a register is advised between chained sums, but not after the buffer of a shared operand', () => {
  expect(adviceFor(0.3, 0.45)).toContain('2 sums in turn, at top.v:1 and top.v:2: put a register between them');
  expect(adviceFor(0.036, 0.45)).not.toContain('between them');
  expect(adviceFor(0.036, 0.45)).toContain('Give the sum at top.v:2 one more cycle');
});
