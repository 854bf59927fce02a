// The optimiser may find a result bit's function on a signal deep in the array, and drive the output from there. With
// a chosen sign that is usual, since bit 0 of (p - s) ^ s is bit 0 of p.
import { expect, test } from 'vitest';
import { simulateNetlist } from '../../src/netlist/simulate.js';
import { sitesOf, spliced } from '../datapath/datapaths.js';
import { Sketch } from '../formats-yosys/sketch.js';
import { complaintOf } from './designs.js';
import { failureOf, library, plainImplementation } from './plain-mapping.js';

const SELECTS = {
  'a sign that is put back': (m, s, p) => m.select(p, [s, m.cell('$neg', [p], 6)]),
  'an addition or a subtraction': (m, s, p, c = ['0', ...m.input('c', 2)]) =>
    m.select(m.cell('$add', [c, p], 6), [s, m.cell('$sub', [c, p], 6)]),
};

test.each(Object.entries(SELECTS))('an output may come from any net that has its function: %s', (_, build) => {
  const top = new Sketch();
  top.output('y', build(top, top.input('s', 1)[0], top.cell('$mul', [top.input('a', 3), top.input('b', 3)], 6)));
  const [{ sum }] = sitesOf(top).sites;
  const plain = plainImplementation(sum, { partialProducts: 'and', tree: 'dadda', adder: 'sklansky' });
  const { netlist } = plain;
  const vectors = Array.from({ length: 2 ** sum.inputCount }, (_, vector) => BigInt(vector));
  const right = `${simulateNetlist(netlist, library, vectors)}`;

  let others = 0;
  for (const net of netlist.instances.flatMap(({ outputs }) => outputs)) {
    const moved = { ...netlist, outputs: netlist.outputs.with(0, net) };
    const isRight = `${simulateNetlist(moved, library, vectors)}` === right;
    expect(failureOf(sum, { ...plain, netlist: moved }) === undefined, `net ${net}`).toBe(isRight);
    others += Number(isRight && net !== netlist.outputs[0]);
  }
  expect(others).toBeGreaterThan(0);
});

test('a comparison and a subtraction may share one adder, as in a distance', () => {
  const top = new Sketch();
  const [p, c] = [top.cell('$mul', [top.input('a', 14), top.input('b', 4)], 18), top.input('c', 18)];
  const [isGreater] = top.cell('$gt', [p, c], 1);
  top.output('y', top.select(top.cell('$sub', [c, p], 19), [isGreater, top.cell('$sub', [p, c], 19)]));
  const run = spliced(sitesOf(top), () => ({ partialProducts: 'and', tree: 'dadda', adder: 'sklansky' }));
  expect(run.blocks[0].site.cells).toHaveLength(5);
  expect(complaintOf(run)).toBeUndefined();
});
