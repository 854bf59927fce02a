// The rules that prove a datapath. A mutant of the source, of the new cells or of the hints may be accepted only if
// exhaustive simulation finds the two designs equal.
import { expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { Random } from '../../src/support/random.js';
import { observe, sitesOf, spliced } from '../datapath/datapaths.js';
import { binary, constant, jsonOf, repeat, Sketch } from '../formats-yosys/sketch.js';
import { complaintOf, lookalikesOf } from './designs.js';
import { library } from './plain-mapping.js';

const signed = { signed: true };
const SIBLINGS = [
  ['$add', '$sub', '$mul', '$and', '$or', '$xor', '$xnor'],
  ['$lt', '$le', '$gt', '$ge', '$eq', '$ne', '$logic_and', '$logic_or'],
  ['$reduce_and', '$reduce_or', '$reduce_bool', '$logic_not', '$not', '$neg'],
  ['$shr', '$sshr', '$shl'],
];

/** Each gets the module and its inputs a, b, c and s of two bits each, and gives its output. */
const DESIGNS = {
  'a select and a chosen sign': (m, a, b, c, [s, t], p = m.cell('$mul', [a, b], 5, signed)) =>
    m.select(m.select(m.cell('$add', [c, p], 5, signed), [s, m.cell('$sub', [c, p], 5, signed)]), [t, p]),
  masks: (m, a, b, c, [s, t], p = m.cell('$and', [m.cell('$mul', [a, b], 4), repeat(s, 4)], 4)) =>
    m.cell('$add', [m.cell('$xor', [p, repeat(t, 4)], 4), c], 4),
  'a decoded choice': (m, a, b, c, s, [p, q] = [b, c].map((factor) => m.cell('$mul', [a, factor], 4))) =>
    m.select(
      p,
      [m.cell('$eq', [s, constant(1, 2)], 1)[0], q],
      [m.cell('$eq', [s, constant(2, 2)], 1)[0], [...c, ...b]],
    ),
  'a reset that stands for a select': (m, a, b, c, [s, t], p = m.cell('$mul', [a, b], 4)) => {
    const sum = m.cell('$add', [p, [...c, ...c, ...a]], 6);
    m.resetRegister(sum.slice(4), m.cell('$reduce_or', [[s, t]], 1)[0], true);
    return m.select(sum.slice(0, 4), [s, p]);
  },
  'two readers, a comparison and a test for zero': (m, a, b, c, s, p = m.cell('$mul', [a, b], 4, signed)) => [
    ...m.cell('$lt', [p, c], 1, signed),
    ...m.cell('$logic_not', [m.cell('$add', [p, s], 5, signed)], 1),
  ],
  'a shift, rounding and saturation': (m, a, b, c, s, p = m.cell('$mul', [[...a, s[0]], b], 5, signed)) => {
    const shifted = m.cell('$add', [m.cell('$sshr', [p, constant(2, 2)], 4, signed), c], 5, signed);
    const sum = m.cell('$add', [shifted, [p[1], '0']], 5, signed);
    return m.select(sum.slice(0, 2), [m.cell('$gt', [sum, constant(1, 2)], 1, signed)[0], constant(1, 2)]);
  },
  'a sum as a factor': (m, a, b, c) => m.cell('$mul', [m.cell('$sub', [a, b], 3, signed), c], 5, signed),
};

/** Changes one cell of the source, and the same cell of the result if it stayed. */
function mutateSource({ cells, ports }, result, random: Random) {
  const name = random.pick(Object.keys(cells));
  const cell = cells[name];
  const { connections, parameters } = cell;
  const pin = random.pick(Object.keys(connections).filter((each) => !['Y', 'Q'].includes(each)));
  const inputs = ['a', 'b', 'c', 's'].flatMap((port) => ports[port].bits);
  const flip = (key: string) => key in parameters && (parameters[key] = binary(1 - Number(parameters[key])));
  const before = JSON.stringify(cell);
  random.pick([
    () => (cell.type = random.pick(SIBLINGS.find((types) => types.includes(cell.type)) ?? [cell.type])),
    () => ['A_SIGNED', 'B_SIGNED', 'SRST_POLARITY'].forEach(flip),
    () => (connections[pin][random.below(connections[pin].length)] = random.pick([...inputs, '0', '1'])),
    () => connections[pin].reverse(),
  ])();
  if (JSON.stringify(result.cells[name]) === before) result.cells[name] = structuredClone(cell);
}

function mutateResult({ cells }, random: Random) {
  const cell = random.pick(Object.values(cells).filter(({ type }) => library.cells.has(type)));
  cell.type = random.pick(lookalikesOf(cell.type));
}

function mutateHints({ claims: [{ proof, inputs }] }, nets: number[], random: Random) {
  const { words } = proof;
  const literal = () => random.below(2 * (words.nets.length + words.gates.length + 1));
  const set = (list, value) => list && (list[random.below(list.length)] = value);
  random.pick([
    () => set(words.nets, random.pick(nets)),
    () => set(inputs, random.pick(nets)),
    () => set(words.gates[random.below(words.gates.length + 1)], literal()),
    () => set(random.pick(words.words), literal()),
    () => random.pick(words.words).pop(),
    () => words.words.pop(),
    () => (words.context = [...(words.context ?? []).slice(random.below(2)), random.pick(nets)]),
    () => (words.underReset = [...(words.underReset ?? []), [random.pick(nets), literal()]]),
  ])();
}

function runOf(build) {
  const top = new Sketch();
  top.output('y', build(top, ...['a', 'b', 'c', 's'].map((name) => top.input(name, 2))));
  for (const [name, { connections }] of Object.entries(top.cells))
    top.wire(`${name}_out`, connections.Y ?? connections.Q);
  const run = spliced(sitesOf(top), () => ({ partialProducts: 'booth4', tree: 'dadda', adder: 'ripple' }));
  expect(run.blocks.map(({ site }) => site.sum.datapath !== undefined)).toEqual([true]);
  expect(complaintOf(run)).toBeUndefined();
  return { top, ...run };
}

const sourceOf = (top) => parseYosysJson(jsonOf({ top }), 'in.json');

test.each(Object.entries(DESIGNS))('mutants of %s are accepted only if they are right', (_, build) => {
  const run = runOf(build);
  const nets = Object.values(run.top.netnames).flatMap(({ bits }) => bits.filter((bit) => typeof bit === 'number'));
  const random = new Random(3);
  const judged = new Set<string>();
  let rejected = 0;
  for (let round = 0; round < 120; round++) {
    const [top, result, certificate] = [run.top, run.result, run.certificate].map((each) =>
      JSON.parse(JSON.stringify(each)),
    );
    if (round % 3 === 0) mutateResult(result.modules.top, random);
    else mutateSource(top, result.modules.top, random);
    const pair = JSON.stringify([top, result]);
    if (round % 2 === 0) mutateHints(certificate, nets, random);
    if (complaintOf({ source: sourceOf(top), result, certificate }) !== undefined) rejected++;
    else if (!judged.has(pair)) {
      judged.add(pair);
      for (let vector = 0n; vector < 256n; vector++) {
        if (observe(top, vector) !== observe(result.modules.top, vector))
          expect.fail(`round ${round} is accepted, but wrong`);
      }
    }
  }
  expect(rejected).toBeGreaterThan(60);
  expect(judged.size).toBeGreaterThan(0);
});

test.each([
  ['a port', (module, net) => (module.ports.z = { direction: 'output', bits: [net] })],
  ['a kept wire', (module, net) => (module.netnames.z = { bits: [net], attributes: { keep: 1 } })],
  [
    'another cell',
    (module, net) => (module.cells.z = { type: 'other', parameters: {}, attributes: {}, connections: { A: [net] } }),
  ],
  ['its own reset', (_, net, register) => (register.connections.SRST = [net])],
  ['a register with no synchronous reset', (_, __, register) => (register.type = '$adff')],
])('a result is not free under a reset if %s reads it', (_, change) => {
  const { top, result, certificate } = runOf(DESIGNS['a reset that stands for a select']);
  const [[net]] = certificate.claims[0].proof.words.underReset;
  for (const module of [top, result.modules.top]) {
    change(
      module,
      net,
      Object.values(module.cells).find(({ type }) => type === '$sdff'),
    );
  }
  expect(complaintOf({ source: sourceOf(top), result, certificate })).toMatch(/read by more than the data pin/);
});
