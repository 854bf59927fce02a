import { describe, expect, test } from 'vitest';
import { extractSums } from '../../src/datapath/extract.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { binary, constant, jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';

const extract = (top, options?) => extractSums(parseYosysJson(jsonOf({ top }), 'in.json'), options);
const marked = (attributes) => multiplier(4, 4, 8, { attributes });

function changed(top: Sketch, change: (top: Sketch) => unknown) {
  change(top);
  return top;
}

function twoProducts(first, second, result = {}) {
  const top = new Sketch();
  const [a, b] = [top.input('a', 4), top.input('b', 4)];
  const products = [first, second].map((attributes) => top.cell('$mul', [a, b], 8, { attributes }));
  top.wire('total', top.output('y', top.cell('$add', products, 9)), result);
  return top;
}

describe('attributes', () => {
  test('of the operator win over the wire, the module and the options', () => {
    const top = marked({ mulsmith_goal: 'area' });
    top.wire('p', top.ports.y.bits, { mulsmith_goal: 'delay', mulsmith_tree: 'dadda' });
    top.attributes = { mulsmith_tree: 'wallace', mulsmith_max_delay: '800ps', mulsmith_approximate_columns: binary(3) };
    expect(extract(top, { maxDelay: 2, effort: 'low' }).sites[0].settings).toEqual({
      goal: 'area',
      tree: 'dadda',
      maxDelay: 0.8,
      approximateColumns: 3,
      effort: 'low',
    });
  });

  test('that agree steer one sum, and those that differ keep their products apart', () => {
    const settings = (top) => extract(top).sites.map((site) => site.settings);
    const [ripple, sklansky] = [{ mulsmith_adder: 'ripple' }, { mulsmith_adder: 'sklansky' }];
    expect(settings(twoProducts(ripple, {}, { mulsmith_goal: 'area' }))).toEqual([{ adder: 'ripple', goal: 'area' }]);
    expect(settings(twoProducts(ripple, sklansky))).toEqual([{ adder: 'ripple' }, { adder: 'sklansky' }]);
  });

  test('skip one product of a sum, or on its result all of them', () => {
    const skipped = (top) => extract(top).skipped.map(({ origin }) => origin.cell);
    expect(skipped(twoProducts({}, { mulsmith_skip: binary(1) }))).toEqual(['$mul$1']);
    expect(skipped(twoProducts({}, {}, { mulsmith_skip: binary(1) }))).toEqual(['$mul$0', '$mul$1']);
    expect(skipped(twoProducts({ mulsmith_skip: 'false' }, { mulsmith_skip: binary(0) }))).toEqual([]);
  });

  test.each([
    [{ mulsmith_addr: 'ripple', src: 'a.v:3.1-3.4' }, /cell \$mul\$0 \(a.v:3.1-3.4\): .*\n.*"mulsmith_adder"\?/],
    [{ mulsmith_adder: 'kogge_stone' }, /in.json: module top, cell .*\n.*"kogge-stone"\?/],
    [{ mulsmith_max_delay: 'soon' }, /in.json: module top, cell .*mulsmith_max_delay needs a time/],
  ])('that are misspelt are refused: %o', (attributes, message) => {
    expect(() => extract(marked(attributes))).toThrow(message);
  });
});

test.each([
  [/attribute keep/, marked({ keep: binary(1) })],
  [/mulsmith_skip/, changed(multiplier(2, 2), (top) => (top.attributes.mulsmith_skip = 1))],
  [/white box/, changed(multiplier(2, 2), (top) => (top.attributes.whitebox = 1))],
  [/nothing reads/, changed(multiplier(2, 2), (top) => delete top.ports.y)],
  [/no bits/, multiplier(2, 0, 2)],
  [/limit of 512 x 512/, multiplier(513, 512)],
  [/limit is 4096/, multiplier(2, 2, 5000)],
  [/own result/, changed(multiplier(2, 2), (top) => (top.lastCell.connections.A[1] = top.ports.y.bits[0]))],
  [/exponent/, changed(multiplier(2, 2), (top) => (top.lastCell.type = '$pow'))],
  [
    /exponent/,
    changed(new Sketch(), (top) =>
      top.output('y', top.cell('$pow', [top.input('a', 2), constant(2, 2)], 4, { signed: true })),
    ),
  ],
])('a multiplier is skipped with the reason %s', (reason, top) => {
  expect(extract(top)).toMatchObject({ sites: [], skipped: [{ reason: expect.stringMatching(reason) }] });
});

test('--min-bits counts the narrower operand without its extension', () => {
  const top = new Sketch();
  top.output('y', top.cell('$mul', [top.input('a', 8), [...top.input('b', 3), '0', '0']], 16));
  expect(extract(top, { minBits: 3 }).sites).toHaveLength(1);
  expect(extract(top, { minBits: 4 }).skipped[0].reason).toBe('its narrower operand has 3 bits, and --min-bits is 4');
});

describe('in a flow', () => {
  const FLOW = { inFlow: true, minBits: 3 };

  function scaled(width: number, use = (top: Sketch, product) => product, factor?: number) {
    const top = new Sketch();
    const operands = [top.input('s', width), factor ? top.input('k', factor) : constant(11, 4)];
    top.output('y', use(top, top.cell('$mul', operands, width + 4)));
    return top;
  }
  const select = (top, distance) => top.cell('$shiftx', [top.input('d', 64), distance], 8);
  const selectTwice = (top, product) =>
    [1, 2].flatMap((offset) => select(top, top.cell('$add', [product, constant(offset, 2)], 12)));
  const shifted = (top, product) => top.cell('$shr', [product, top.input('n', 3)], 8);
  function address(top, product) {
    const data = top.nets(8);
    top.cells.read = { type: '$memrd', parameters: {}, attributes: {}, connections: { ADDR: product, DATA: data } };
    return data;
  }
  function writeAddress(top, product) {
    const connections = { A: top.input('other', 10), B: product, S: top.input('enable', 1), Y: top.nets(10) };
    top.cells.enable = { type: '$mux', parameters: { WIDTH: 10 }, attributes: {}, connections };
    return address(top, connections.Y);
  }

  test.each([
    ['a function of four bits', scaled(4), /only 4 bits/],
    ['a scaled distance', scaled(6, select), /scales an index/],
    ['one behind additions that cannot be fused', scaled(6, selectTwice), /scales an index/],
    ['a scaled address', scaled(6, address), /scales an index/],
    ['one behind a multiplexer', scaled(6, writeAddress), /scales an index/],
  ])('%s is left to ABC, unless --min-bits is 0', (_, top, reason) => {
    expect(extract(top, FLOW).skipped[0].reason).toMatch(reason);
    expect(extract(top, { ...FLOW, minBits: 0 }).sites).toHaveLength(1);
    expect(extract(top, { minBits: 3 }).sites).toHaveLength(1);
  });

  test.each([
    ['a function of five bits', scaled(5)],
    ['a product that is itself shifted', scaled(6, shifted)],
    ['a wide distance', scaled(17, select)],
    ['a distance of two variables', scaled(6, select, 4)],
  ])('%s is taken', (_, top) => expect(extract(top, FLOW).sites).toHaveLength(1));
});

test.each([
  [/port A has 2 bits, but its parameters call for 3/, (cell) => (cell.parameters.A_WIDTH = 3)],
  [/parameter Y_WIDTH is missing/, (cell) => delete cell.parameters.Y_WIDTH],
  [/parameter B_WIDTH is no integer/, (cell) => (cell.parameters.B_WIDTH = 'x')],
  [/no port B/, (cell) => delete cell.connections.B],
  [/A_SIGNED and B_SIGNED differ/, (cell) => (cell.parameters.A_SIGNED = 1)],
  [
    /CONFIG and CONFIG_WIDTH disagree/,
    (cell) =>
      Object.assign(cell, { type: '$macc', parameters: { ...cell.parameters, CONFIG: 0, CONFIG_WIDTH: 2 ** 30 } }),
  ],
  [/NPRODUCTS is too large/, (cell) => Object.assign(cell, { type: '$macc_v2', parameters: { NPRODUCTS: 2 ** 30 } })],
])('a malformed cell is refused: %s', (message, damage) => {
  expect(() => extract(changed(multiplier(2, 2), (top) => damage(top.lastCell)))).toThrow(message);
});
