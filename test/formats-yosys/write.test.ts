import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { jsonOf, multiplier, Sketch, textOf } from './sketch.js';

const NONE = new Map();
const newCell = (name, bits) => ({
  name,
  type: 'new',
  parameters: NONE,
  attributes: NONE,
  directions: NONE,
  connections: new Map([['A', bits]]),
});
const newWire = (name, bits) => ({ name, bits, attributes: NONE, offset: 0, upto: false });

test('edits give what the same edits on the parsed JSON give', () => {
  const bit = fc.oneof(fc.integer({ min: 2, max: 8 }), fc.constantFrom('0', '1', 'x'));
  const vectors = fc.array(fc.array(bit, { maxLength: 3 }), { maxLength: 4 });
  const parts = fc.record({
    cells: vectors,
    wires: vectors,
    added: vectors,
    removed: fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }),
    aliases: fc.array(fc.tuple(fc.integer({ min: 2, max: 8 }), bit), { maxLength: 3 }),
    indent: fc.constantFrom('', '\t'),
    hasWires: fc.boolean(),
  });
  const property = fc.property(parts, ({ cells, wires, added, removed, aliases, indent, hasWires }) => {
    const named = (prefix, list, entry) => Object.fromEntries(list.map((bits, at) => [prefix + at, entry(bits)]));
    const build = (rewire) => ({
      ports: named('p', wires, (bits) => ({ direction: 'output', bits: rewire(bits) })),
      cells: named('c', cells, (bits) => ({ type: 'old', attributes: { bits: 2 }, connections: { A: rewire(bits) } })),
      netnames: hasWires ? named('w', wires, (bits) => ({ bits: rewire(bits) })) : undefined,
    });
    const design = parseYosysJson(JSON.stringify({ modules: { top: build((bits) => bits) } }, undefined, indent));
    const edit = {
      removedCells: new Set([...cells.keys()].filter((at) => removed[at])),
      addedCells: added.map((bits, at) => newCell(`n${at}`, bits)),
      addedWires: added.map((bits, at) => newWire(`v${at}`, bits)),
      aliases: new Map(aliases),
    };

    const rewire = (bits) => bits.map((bit) => edit.aliases.get(bit) ?? bit);
    const expected = build(rewire);
    for (const at of edit.removedCells) delete expected.cells[`c${at}`];
    const common = { hide_name: 0, attributes: {} };
    const cell = (bits) => ({
      ...common,
      type: 'new',
      parameters: {},
      port_directions: {},
      connections: { A: rewire(bits) },
    });
    Object.assign(expected.cells, named('n', added, cell));
    const wire = (bits) => ({ ...common, bits: rewire(bits) });
    if (added.length > 0) expected.netnames = { ...expected.netnames, ...named('v', added, wire) };
    expect(JSON.parse(textOf(writeDesign(design.copy().apply(new Map([['top', edit]]))))).modules.top).toEqual(
      expected,
    );
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('what is not edited keeps its bytes', () => {
  const other = new Sketch();
  other.cell('$and', [other.nets(1)], 1);
  other.lastCell.parameters = { TEXT: '10 ', NUMBER: '10', EMPTY: ' ' };
  const json = jsonOf({ other, top: multiplier(1, 1) }).replaceAll('\n', '\r\n');
  const edit = { removedCells: new Set([0]), addedCells: [], addedWires: [], aliases: NONE };
  const written = textOf(
    writeDesign(
      parseYosysJson(json)
        .copy()
        .apply(new Map([['top', edit]])),
    ),
  );
  expect(written).toBe(json.replace(/\s*"\$mul\$0": \{.*?\r\n {4}\}/s, ''));
});
