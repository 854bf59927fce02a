import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { parseCertificate } from '../../src/pass/certificate.js';
import { InputError } from '../../src/support/errors.js';
import { PACKAGE_ROOT } from '../../src/support/package-root.js';
import { jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';
import { runMulsmith, scratchFolder } from '../support/needs.js';
import { complaintOf, expectedOutputs, mapped, outputsOf, plainly } from './designs.js';
import { library } from './plain-mapping.js';

/** A product between two cells that stay, beside a memory and a register's wire. */
function surrounded() {
  const top = new Sketch();
  const [a, b] = [top.input('a', 3), top.input('b', 3)];
  const product = top.cell('$mul', [top.cell('$not', [a], 3), b], 6);
  top.output('y', top.wire('q', top.cell('$xor', [product, a], 6), { init: '000000' }));
  return Object.assign(top, { memories: { table: { width: 4, size: 2 } } });
}

describe('verify', () => {
  let run;
  beforeAll(async () => (run = await mapped(surrounded())));

  function complaintAfter(change) {
    const copy = { ...run, result: structuredClone(run.result), certificate: structuredClone(run.certificate) };
    change(copy.result.modules.top, copy.result.modules, copy.certificate);
    return complaintOf(copy);
  }

  const newCell = ({ cells }) => Object.values(cells).find(({ type }) => type === 'AND2_X1');
  const inverter = (from, to) => ({ type: 'INV_X1', connections: { A: [from], Y: [to] } });

  test('accepts other sizes of the new cells', () => {
    const resize = ({ cells }) => {
      for (const cell of Object.values(cells)) {
        if (library.cells.has(cell.type.replace('X1', 'X2'))) cell.type = cell.type.replace('X1', 'X2');
      }
      expect(newCell({ cells })).toBeUndefined();
    };
    expect(complaintAfter(resize)).toBeUndefined();
  });

  test('accepts new buffers', () => {
    const buffer = (top) => {
      const { connections } = newCell(top);
      Object.assign(top.cells, { first: inverter(connections.A[0], 9000), second: inverter(9000, 9001) });
      connections.A = [9001];
    };
    expect(complaintAfter(buffer)).toBeUndefined();
  });

  test.each([
    ['cell $xor$2 has changed', (top) => (top.cells.$xor$2.type = '$or')],
    ['cell $xor$2 has changed', (top) => (top.cells.$xor$2.parameters.A_SIGNED = '1')],
    ['cell $xor$2 has changed', (top) => (top.cells.$xor$2.attributes.keep = '1')],
    ['cell $xor$2 has changed', (top) => top.cells.$xor$2.connections.B.reverse()],
    ['cell $not$0 is missing', (top) => delete top.cells.$not$0],
    ['port b has changed', (top) => (top.ports.b.bits = top.ports.a.bits)],
    ['port b has changed', (top) => (top.ports.b.direction = 'inout')],
    ['the list of ports has changed', (top) => (top.ports.z = top.ports.y)],
    ['wire q has changed', (top) => (top.netnames.q.attributes.init = '000001')],
    ['wire q is missing', (top) => delete top.netnames.q],
    ['sets an initial value', (top) => (top.netnames.r = top.netnames.q)],
    ['wire b has changed', (top) => top.netnames.b.bits.reverse()],
    ['wire b has changed', (top) => (top.netnames.b.upto = 1)],
    ['wire \\y is new', (top) => (top.netnames['\\y'] = top.netnames.b)],
    ['a memory has changed', (top) => (top.memories.table.size = 3)],
    ['an attribute of the module has changed', (top) => (top.attributes.top = '1')],
    ['the module is missing', (_, modules) => delete modules.top],
    ['the module is new', (_, modules) => (modules.other = {})],
    ['drives a net that has another driver', (top) => (top.cells.extra = inverter(9000, top.ports.y.bits[0]))],
    ['is no combinational cell', (top) => (top.cells.extra = { type: 'DFF_X1', connections: {} })],
    ['has a pin that AND2_X1 lacks', (top) => (newCell(top).connections.Q = [9000])],
    ['lies on a loop', (top) => (newCell(top).connections.A = newCell(top).connections.Y)],
    ['result bit 0: it does not match', (top) => top.cells.$xor$2.connections.A.reverse()],
    ['cell $mul$1 is missing', (_, __, certificate) => certificate.claims.pop()],
    ['replaces a cell twice', (_, __, { claims }) => claims.push({ ...claims[0] })],
    ['has no such module', (_, __, { claims }) => (claims[0].module = 'other')],
  ])('says: %s', (complaint, change) => expect(complaintAfter(change)).toContain(complaint));

  test("does not overlook a port's wire that Yosys would short to another result bit", async () => {
    const product = await mapped(multiplier(2, 2));
    product.result.modules.top.netnames.y.bits.reverse();
    expect(complaintOf(product)).toContain('result bit 0: it does not match');
  });

  test('does not read a source cell whose ports disagree with its parameters', () => {
    const top = surrounded();
    top.cells.$mul$1.parameters.A_WIDTH = 2;
    expect(complaintOf({ ...run, source: parseYosysJson(jsonOf({ top })) })).toContain('not as wide as its parameter');
  });

  test('does not take a module of the design for the library cell of that name', () => {
    const source = parseYosysJson(jsonOf({ top: surrounded(), AND2_X1: new Sketch() }));
    const result = { modules: { ...run.result.modules, AND2_X1: new Sketch() } };
    expect(complaintOf({ ...run, source, result })).toContain('is a AND2_X1, which the design defines itself');
  });

  test('does not take a module of the design for another size of a library cell', () => {
    const designWith = (type) => {
      const top = new Sketch();
      top.cells.u = { type, connections: { A: top.input('a', 1), Y: top.output('y', top.nets(1)) } };
      return jsonOf({ top, INV_X1: new Sketch() });
    };
    const [source, result] = [parseYosysJson(designWith('INV_X1')), JSON.parse(designWith('INV_X2'))];
    expect(complaintOf({ source, result, certificate: { claims: [] } })).toContain('cell u has changed');
  });

  test.each([
    ['is a $dff, which is no arithmetic cell', '$dff', 'Q', {}],
    ['is no part of the sum', '$neg', 'Y', {}],
    ['has the attribute keep', '$neg', 'Y', { keep: 1 }],
  ])('a certificate cannot hide the loss of a cell that %s', async (complaint, type, port, attributes) => {
    const top = multiplier(2, 2);
    const connections = { A: top.ports.a.bits, [port]: top.nets(2) };
    if (port === 'Q') top.output('q', connections.Q);
    top.cells.lost = { type, parameters: { A_SIGNED: 0, A_WIDTH: 2, Y_WIDTH: 2 }, attributes, connections };
    const product = await mapped(top);
    delete product.result.modules.top.cells.lost;
    product.certificate.claims[0].cells.push('lost');
    expect(complaintOf(product)).toContain(`lost ${complaint}`);
  });

  test('answers a damaged certificate with a message, and never accepts a wrong netlist on it', () => {
    const wrong = structuredClone(run.result);
    newCell(wrong.modules.top).type = 'OR2_X1';
    const junk = fc.oneof(fc.nat(300), fc.integer(), fc.jsonValue({ maxDepth: 2 }), fc.constant(undefined));
    const damage = fc.property(fc.array(fc.nat(), { minLength: 1, maxLength: 9, size: 'max' }), junk, (path, value) => {
      const certificate = structuredClone(run.certificate);
      let [parent, key] = [{ certificate }, 'certificate'];
      for (const step of path) {
        const keys = typeof parent[key] === 'object' ? Object.keys(parent[key]) : [];
        // Most of a certificate lies under its last keys.
        if (keys.length > 0) [parent, key] = [parent[key], keys.at(step % 2 ? -1 : (step >> 1) % keys.length)];
      }
      parent[key] = value;
      try {
        const read = parseCertificate(JSON.stringify(certificate));
        expect(complaintOf({ ...run, result: wrong, certificate: read })).toBeDefined();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(damage, { seed: 1, numRuns: 1000 });
  });

  test.each([
    ['no JSON, or it is cut short', (text) => text.slice(0, 200)],
    ['no JSON, or it is cut short', () => ''],
    ['no mulsmith certificate', () => 'null'],
    ['no mulsmith certificate', () => jsonOf({ top: surrounded() })],
    ['has version 4', (text) => text.replace('"version":3', '"version":4')],
    ['/claims/0/proof/reference/signed must be boolean', (text) => text.replace('"signed":false', '"signed":0')],
  ])('the reader says: %s', (complaint, change) => {
    expect(() => parseCertificate(change(JSON.stringify(run.certificate)))).toThrow(complaint);
  });
});

test('an approximate multiplier is never proved', async () => {
  const architecture = {
    partialProducts: 'rb',
    tree: 'rb',
    adder: 'ripple',
    approximate: { name: 'r4arbm1', columns: 4 },
  };
  const run = await mapped(
    multiplier(4, 4),
    plainly(() => architecture),
    { approximate: 'r4arbm1' },
  );
  expect(run.entries).toMatchObject([{ check: 'approximate', exact: false }]);
  expect(complaintOf(run)).toContain('cell $mul$0: it is approximate');
});

test('without the proof, a result is reported as simulated, and can still be verified', async () => {
  const run = await mapped(multiplier(3, 3), undefined, { prove: false });
  expect(run.entries).toMatchObject([{ check: 'simulated' }]);
  expect(complaintOf(run)).toBeUndefined();
});

test('the command exits with 0, with 1 and a true counterexample, or with 2', async () => {
  const cwd = scratchFolder();
  const top = multiplier(3, 2);
  writeFileSync(join(cwd, 'in.json'), jsonOf({ top }));
  const verify = (certificate) => runMulsmith(['verify', 'in.json', 'out.json', '--certificate', certificate], { cwd });
  await runMulsmith(['map', 'in.json', '-o', 'out.json', '--certificate', 'c.json', '--effort', 'low'], { cwd });
  expect(await verify('c.json')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('Proved: 1 multiplier'),
  });
  expect(await verify('in.json')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('no mulsmith cert') });

  const result = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'));
  result.modules.top.ports.y.bits[4] = result.modules.top.netnames.y.bits[4] = '0';
  writeFileSync(join(cwd, 'out.json'), JSON.stringify(result));
  const { exitCode, stderr } = await verify('c.json');
  expect(exitCode).toBe(1);
  const [, a, b] = /cell \$mul\$0: .* For a = 3'h(.), b = 2'h(.), result bit 4 is 0 and should be 1/.exec(stderr);
  const vector = BigInt(a) + 8n * BigInt(b);
  expect([outputsOf(result.modules.top, vector)[4], expectedOutputs(top, vector)[4]]).toEqual([0, 1]);
});

test('the lint rule keeps arithmetic, extraction and mapping out of the checker', async () => {
  const modules = ['../arithmetic/circuit', '../extract/terms', '../mapping/kit', './../certify/cone', './graph'];
  const text = modules.map((module) => `import '${module}.js';\n`).join('');
  const [{ messages }] = await new ESLint({ cwd: PACKAGE_ROOT }).lintText(text, { filePath: 'src/proof/sample.ts' });
  expect(messages.map(({ line }) => line)).toEqual([1, 2, 3, 4]);
});
