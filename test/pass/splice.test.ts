import { expect, test } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { replaceSums } from '../../src/pass/replace.js';
import { implement } from '../../src/mapping/search/search.js';
import { CheckError } from '../../src/support/errors.js';
import { constant, jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';
import { map } from './tools.js';

const topOf = (json: string) => JSON.parse(json).modules.top;
const cellsOf = (module) => Object.entries<Record<string, never>>(module.cells);
const pinsOf = (module, direction) =>
  cellsOf(module).flatMap(([, { connections, port_directions: directions = {} }]) =>
    Object.keys(directions).flatMap((pin) => (directions[pin] === direction ? connections[pin] : [])),
  );

test('new cells have the source and show stage and column, and each new net has a name', async () => {
  const { json, entries } = await map(jsonOf({ top: multiplier(4, 4, 8, { attributes: { src: 'a.v:2.14-2.19' } }) }));
  const top = topOf(json);
  expect(cellsOf(top)).toHaveLength(entries[0].cellCount);
  for (const [name, { attributes }] of cellsOf(top)) {
    expect(name).toMatch(/^mulsmith0_(recode|product|tree|adder)_c[0-7]_\d+$/);
    expect(attributes).toEqual({ src: 'a.v:2.14-2.19' });
  }
  const named = Object.keys(top.netnames).filter((name) => name.startsWith('mulsmith0_n'));
  const newNets = pinsOf(top, 'output').filter((net) => !top.ports.y.bits.includes(net));
  expect(named.flatMap((name) => top.netnames[name].bits)).toEqual(newNets);
});

test('results that are constants, inputs or one net are rewired wherever they are read', async () => {
  const sketch = new Sketch();
  const [a, b] = [sketch.input('a', 2), sketch.input('b', 2)];
  const shifted = sketch.cell('$mul', [a, constant(2, 2)], 4);
  sketch.output('y', sketch.cell('$mul', [shifted.slice(1, 3), constant(4, 3)], 5));
  sketch.output('z', sketch.cell('$mul', [a, b], 7, { signed: true }));
  sketch.output('n', sketch.cell('$reduce_xor', [sketch.wire('w', shifted)], 1));
  const top = topOf((await map(jsonOf({ top: sketch }))).json);
  expect(top.ports.y.bits).toEqual(['0', '0', ...a, '0']);
  expect(top.netnames.w.bits).toEqual(['0', ...a, '0']);
  expect(top.cells.$reduce_xor$3.connections.A).toEqual(['0', ...a, '0']);
  const driven = pinsOf(top, 'output');
  expect(top.ports.z.bits.filter((bit) => !driven.includes(bit))).toEqual([]);
});

test('a constant that one product gives another comes from a tie cell', async () => {
  const sketch = new Sketch();
  const a = sketch.input('a', 3);
  sketch.output('y', sketch.cell('$mul', [sketch.cell('$mul', [a, a], 7), sketch.input('b', 2)], 9));
  const { json, entries } = await map(jsonOf({ top: sketch }), { fuse: false });
  expect(entries).toMatchObject([{ check: 'proved' }, { check: 'proved' }]);
  expect(pinsOf(topOf(json), 'input').filter((bit) => typeof bit === 'string')).toEqual([]);
  expect(topOf(json).cells.mulsmith0_tie_c6.type).toBe('TIELO');
});

test('a square with one factor shifted is proved, though its top bits are not built', async () => {
  const top = new Sketch();
  const a = top.input('a', 2);
  top.output('y', top.cell('$mul', [['0', '0', ...a], a], 7, { signed: true }));
  const { json, entries } = await map(jsonOf({ top }));
  expect(entries).toMatchObject([{ shape: 's2^2<<2 -> 7', check: 'proved' }]);
  expect(topOf(json).ports.y.bits.slice(5)).toEqual(['0', '0']);
});

test('a square of repeated bits is proved, though mapping finds its adder partly idle', async () => {
  const top = new Sketch();
  const a = top.input('a', 2);
  top.output('y', top.cell('$pow', [[...a, ...a], constant(2, 2)], 9));
  expect((await map(jsonOf({ top }), { partialProducts: 'and' })).entries).toMatchObject([{ check: 'proved' }]);
});

test('result bits that nobody reads cost nothing', async () => {
  const [narrow, partlyRead] = [multiplier(6, 6, 4), multiplier(6, 6, 12)];
  partlyRead.ports.y = { direction: 'output', bits: partlyRead.ports.y.bits.slice(0, 4) };
  const { entries } = await map(jsonOf({ narrow, partlyRead }));
  expect(entries[1].area).toBe(entries[0].area);
});

test('a second run changes nothing, and a later one collides with no name or net', async () => {
  const top = multiplier(4, 4);
  top.output('z', top.cell('$mul', [top.ports.a.bits, top.input('c', 2)], 6));
  const first = await map(jsonOf({ top }), { minBits: 3 });
  expect(first.entries.map(({ status }) => status)).toEqual(['replaced', 'skipped']);
  expect((await map(first.json, { minBits: 3 })).json).toBe(first.json);

  const second = await map(first.json);
  expect(second.entries).toMatchObject([{ prefix: 'mulsmith1_' }]);
  const mapped = topOf(second.json);
  expect(mapped.cells).toMatchObject(
    Object.fromEntries(cellsOf(topOf(first.json)).filter(([name]) => name[0] !== '$')),
  );
  expect(cellsOf(mapped)).toHaveLength(first.entries[0].cellCount + second.entries[0].cellCount);
  expect(new Set(pinsOf(mapped, 'output')).size).toBe(pinsOf(mapped, 'output').length);
});

test('a wrong netlist is never spliced in', async () => {
  const { technology } = loadTechnology();
  const swapOutputs = async (requests) =>
    (await implement(requests, technology, { jobs: 1 })).map(({ netlist, ...rest }) => ({
      ...rest,
      netlist: { ...netlist, outputs: netlist.outputs.toReversed() },
    }));
  const result = replaceSums(
    parseYosysJson(jsonOf({ top: multiplier(3, 3) })),
    technology,
    { effort: 'low' },
    swapOutputs,
  );
  await expect(result).rejects.toThrow(CheckError);
  await expect(result).rejects.toThrow(/module top, cell \$mul\$0/);
});

test("a module of the design that has a cell's name is refused, unless that cell is not used", async () => {
  const json = jsonOf({ top: multiplier(1, 1, 1), AND2_X1: new Sketch() });
  await expect(map(json)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining('module AND2_X1') });
  const mapped = await map(json, { dontUse: ['AND2_X1'] });
  expect(mapped.entries).toMatchObject([{ check: 'proved' }]);
  expect(cellsOf(topOf(mapped.json)).map(([, { type }]) => type)).not.toContain('AND2_X1');
});
