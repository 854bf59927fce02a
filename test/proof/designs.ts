// Whole designs through the pass and `verify`, and an evaluator of mapped netlists that shares nothing with either.
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { replaceSums } from '../../src/pass/replace.js';
import { verifyDesign } from '../../src/proof/design.js';
import { implement } from '../../src/mapping/search/search.js';
import { CheckError } from '../../src/support/errors.js';
import { evaluateCells } from '../datapath/cells.js';
import { jsonOf, Sketch, textOf } from '../formats-yosys/sketch.js';
import { library, plainImplementation, technology } from './plain-mapping.js';

export const optimised = (requests, given) => implement(requests, given, { jobs: 1 });

export const plainly = (architectureOf) => async (requests) =>
  requests.map(({ sum }) => plainImplementation(sum, architectureOf(sum)));

export const PLAIN_BOOTH = plainly(() => ({ partialProducts: 'booth4', tree: 'dadda', adder: 'sklansky' }));

/** The result and the certificate are plain JSON values, which a test may change. */
export async function mapped(top, build = PLAIN_BOOTH, options = {}) {
  const source = parseYosysJson(jsonOf({ top }), 'in.json');
  const { json, certificate, entries } = await replaceSums(source, technology, { effort: 'low', ...options }, build);
  return { source, result: JSON.parse(textOf(json)), certificate: JSON.parse(JSON.stringify(certificate)), entries };
}

/** Undefined if `verify` accepts. */
export function complaintOf({ source, result, certificate }) {
  try {
    verifyDesign(source, parseYosysJson(JSON.stringify(result), 'out.json'), certificate, library);
    return undefined;
  } catch (error) {
    if (error instanceof CheckError) return error.message;
    throw error;
  }
}

/** `y = a * b - c`, signed, with 8 input bits. */
export function multiplySubtract() {
  const top = new Sketch();
  const product = top.cell('$mul', [top.input('a', 3), top.input('b', 3)], 6, { signed: true });
  top.output('y', top.cell('$sub', [product, top.input('c', 2)], 8, { signed: true }));
  return top;
}

const portBits = ({ ports }, direction) =>
  Object.values(ports).flatMap((port) => (port.direction === direction ? port.bits : []));

/** The output bits of a module of library cells. One that hangs on a loop, or on no single driver, is undefined. */
export function outputsOf(module, vector) {
  const drivers = new Map();
  const drive = (net, driver) => drivers.set(net, drivers.has(net) ? () => undefined : driver);
  drive('0', () => 0);
  drive('1', () => 1);
  portBits(module, 'input').forEach((net, index) => drive(net, () => Number((vector >> BigInt(index)) & 1n)));
  const values = new Map();
  const valueOf = (net) => {
    if (!values.has(net)) values.set(net, undefined).set(net, drivers.get(net)?.());
    return values.get(net);
  };
  for (const { type, connections } of Object.values(module.cells)) {
    const { inputs, outputs } = library.cells.get(type);
    for (const { name, truth } of outputs.filter(({ name }) => connections[name])) {
      drive(connections[name][0], () => {
        const row = inputs.reduce((total, pin, place) => total + valueOf(connections[pin.name]?.[0]) * 2 ** place, 0);
        return Number.isNaN(row) ? undefined : Number((truth >> BigInt(row)) & 1n);
      });
    }
  }
  return portBits(module, 'output').map(valueOf);
}

export function expectedOutputs(top, vector) {
  const inputs = portBits(top, 'input');
  const values = evaluateCells(top, (net) => ((vector >> BigInt(inputs.indexOf(net))) & 1n) === 1n);
  return portBits(top, 'output').map((net) => Number(values.get(net)));
}

/** By exhaustive simulation. */
export function isEquivalent(top, module) {
  for (let vector = 0n; vector < 2 ** portBits(top, 'input').length; vector++) {
    if (`${outputsOf(module, vector)}` !== `${expectedOutputs(top, vector)}`) return false;
  }
  return true;
}

const pinNames = (type) => {
  const { inputs, outputs } = library.cells.get(type);
  return `${inputs.map(({ name }) => name)} ${outputs.map(({ name }) => name)}`;
};

/** The library's gates that fit where this one does. */
export const lookalikesOf = (type) =>
  technology.usable.map(({ name }) => name).filter((name) => pinNames(name) === pinNames(type));

/** Changes a cell's type, swaps or moves its inputs, or moves an output port. No net loses its driver. */
export function mutateWiring(module, random) {
  const cell = random.pick(Object.values(module.cells));
  const { connections } = cell;
  const pin = () => random.pick(library.cells.get(cell.type).inputs).name;
  const net = () => random.pick(random.pick(Object.values(random.pick(Object.values(module.cells)).connections)));
  const { bits } = module.ports.y;
  random.pick([
    () => (cell.type = random.pick(lookalikesOf(cell.type))),
    (a = pin(), b = pin()) => ([connections[a], connections[b]] = [connections[b], connections[a]]),
    () => (connections[pin()] = [net()]),
    () => (connections[pin()] = [random.pick(['0', '1'])]),
    () => (module.ports.y.bits = module.netnames.y.bits = bits.with(random.below(bits.length), net())),
  ])();
}
