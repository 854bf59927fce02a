import { expect, test } from 'vitest';
import type { Bit } from '../../src/netlist/design.js';
import { parseDesign } from '../../src/netlist/read.js';
import { replaceSums } from '../../src/pass/replace.js';
import { implement } from '../../src/search/search.js';
import { bufferSharedOperands } from '../../src/synth/fanout.js';
import { jsonOf, Sketch } from '../netlist/sketch.js';
import { GENERIC } from './designs.js';

async function editsOf(sums: number) {
  const top = new Sketch();
  const a = top.input('a', 2);
  for (let sum = 0; sum < sums; sum++) top.output(`y${sum}`, top.cell('$mul', [a, top.input(`b${sum}`, 2)], 4));
  const { edits, replacements } = await replaceSums(
    parseDesign(jsonOf({ top })),
    GENERIC,
    { effort: 'low' },
    (requests) => implement(requests, GENERIC, { jobs: 1 }),
  );
  return { before: edits.get('top')!, after: bufferSharedOperands(edits, replacements, GENERIC).get('top')! };
}

test('an operand of many sums reaches each of their pins through a tree of buffers', async () => {
  const { before, after } = await editsOf(200);
  const buffers = after.addedCells
    .slice(before.addedCells.length)
    .map(({ connections }) => [...connections.values()].flat());
  const sources = new Map(buffers.map(([input, output]) => [output, input]));
  const rootOf = (net: Bit): Bit => (sources.has(net) ? rootOf(sources.get(net)!) : net);
  const pinsOf = (cells: typeof after.addedCells) =>
    cells.flatMap(({ connections }) => [...connections.values()].flat());
  expect(pinsOf(after.addedCells.slice(0, before.addedCells.length)).map(rootOf)).toEqual(pinsOf(before.addedCells));

  const mostPins = ({ addedCells }: typeof after) => {
    const counts = new Map<Bit, number>();
    for (const net of pinsOf(addedCells)) counts.set(net, (counts.get(net) ?? 0) + 1);
    return Math.max(...counts.values());
  };
  expect(mostPins(before)).toBeGreaterThanOrEqual(200);
  expect(mostPins(after)).toBeLessThan(40);
});

test('an operand of a few sums is left as they were built for', async () => {
  const { before, after } = await editsOf(3);
  expect(after).toEqual(before);
});
