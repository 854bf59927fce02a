// What `map` takes Yosys's own cells to need, before a multiplier.
import { expect, test } from 'vitest';
import type { Bit } from '../../src/design/module.js';
import { constant, multiplier, repeat, Sketch } from '../formats-yosys/sketch.js';
import { timingOf } from './designs.js';

/** A design whose multiplier reads what `logic` gives, through a gate that keeps the two from being fused. */
function before(logic: (top: Sketch) => Bit[], sdc = '') {
  const top = new Sketch();
  const value = logic(top);
  const operand = top.cell('$xor', [value, top.input('mask', value.length)], value.length);
  top.output('y', top.cell('$mul', [operand, top.input('m', 4)], value.length + 4));
  const { timing, time } = timingOf({ top }, sdc);
  const arrivals = time()[0].surroundings.boundary.inputs.map(({ arrival }) => arrival);
  return { timing, time, arrivals, latest: Math.max(...arrivals) };
}

const chain = (count: number, isTapped = false) =>
  before((top) =>
    Array.from({ length: count }, (_, index) => top.input(`a${index}`, 16)).reduce((total, next, index) => {
      if (isTapped) top.output(`tap${index}`, total);
      return top.cell('$add', [total, next], 16);
    }),
  ).latest;

test('a chain of additions is a tree and one adder, unless its links are read', () => {
  expect(chain(8)).toBeGreaterThan(chain(4));
  expect(chain(8)).toBeLessThan(3 * chain(2));
  expect(chain(8, true)).toBeGreaterThan(5 * chain(2));
});

test.each([
  ['$shl', 3],
  ['$shr', -3],
  ['$sshr', -3],
])('%s by a constant moves a late bit, and leaves the others early', (type, places) => {
  const sdc = 'create_clock -name c -period 9; set_input_delay 0 -clock c *; set_input_delay 2 -clock c {a[4]}';
  const { arrivals } = before((top) => top.cell(type, [top.input('a', 8), constant(3, 4)], 8), sdc);
  expect(arrivals.flatMap((time, bit) => (time > 1 ? bit : []))).toEqual([4 + places]);
});

test.each(['$add', '$lt', '$div'])('%s of narrow values in wide wires takes the time of narrow ones', (type) => {
  const timeWith = (width: number, used: number) =>
    before((top) => {
      const [a, b, c] = ['a', 'b', 'c'].map((name) => [...top.input(name, used), ...repeat('0', width - used)]);
      const sum = top.output('sum', top.cell('$add', [a, b], width + 1));
      return top.cell(type, [sum, c], width + 2);
    }).latest;
  expect(timeWith(32, 4) / timeWith(4, 4)).toBeLessThan(1.15);
  expect(timeWith(32, 32) / timeWith(4, 4)).toBeGreaterThan(1.5);
});

test('a sum knows whether its times are estimates, and is made fast for less of them', () => {
  const { timing, time, latest } = before((top) => top.cell('$div', [top.input('a', 8), top.input('b', 8)], 8));
  expect(time()[0].isEstimated).toBe(true);
  const [sure] = timing.sureBoundaries({ netlists: [], maxDelays: [] });
  expect(Math.max(...sure!.inputs.map(({ arrival }) => arrival))).toBeLessThan(0.7 * latest);
  expect(timingOf({ top: multiplier(4, 4) }).time()[0].isEstimated).toBe(false);
});
