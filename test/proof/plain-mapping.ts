// Maps a circuit macro by macro onto the generic library, so that the proof can be tried on thousands of
// architectures without the optimiser's cost.
import { certify } from '../../src/pass/certify/certify.js';
import { coneOf, macroDriversOf } from '../../src/pass/certify/cone.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { proveNetlist } from '../../src/proof/netlist.js';
import { circuitOf } from '../arithmetic/circuits.js';

export const { technology } = loadTechnology();
export const { library } = technology;

const RECIPES = {
  and: (cell, [a, b]) => cell('AND2_X1', a, b),
  and3: (cell, inputs) => cell('INV_X1', ...cell('NAND3_X1', ...inputs)),
  xor: (cell, [a, b]) => cell('XOR2_X1', a, b),
  xor3: (cell, [a, b, c]) => cell('XNOR2_X1', ...cell('XNOR2_X1', a, b), c),
  majority: (cell, [a, b, c]) => RECIPES.andOr22(cell, [a, b, c, ...cell('OR2_X1', a, b)]),
  mux: (cell, [select, high, low]) => RECIPES.andOr22(cell, [select, high, low, ...cell('INV_X1', select)]),
  andOr21: (cell, [a, b, c]) => cell('OR2_X1', ...cell('AND2_X1', a, b), c),
  andOr22: (cell, [a, b, c, d]) => cell('NAND2_X1', ...cell('NAND2_X1', a, b), ...cell('NAND2_X1', c, d)),
  andOr222: (cell, inputs) => RECIPES.andOr21(cell, [...inputs.slice(4), ...RECIPES.andOr22(cell, inputs)]),
  halfAdder: (cell, inputs) => sumFirst('HA_X1', cell('HA_X1', ...inputs)),
  fullAdder: (cell, inputs) => sumFirst('FA_X1', cell('FA_X1', ...inputs)),
};

const sumFirst = (type, nets) => (library.cells.get(type).outputs[0].name === 'S' ? nets : nets.toReversed());

export function plainImplementation(sum, architecture) {
  return { architecture, notes: [], ...mapPlainly(sum, circuitOf(sum, architecture)) };
}

export function mapPlainly(sum, circuit) {
  const { inputCount } = circuit;
  const instances = [];
  const nets = new Map(Array.from({ length: inputCount }, (_, net) => [2 * (net + 1), net]));
  let netCount = inputCount;
  const cell = (type, ...inputs) => {
    const outputs = library.cells.get(type).outputs.map(() => netCount++);
    instances.push({ cell: type, inputs, outputs, stage: 'tree', column: 0 });
    return outputs;
  };
  const netOf = (literal) => {
    if (!nets.has(literal)) nets.set(literal, cell('INV_X1', nets.get(literal ^ 1))[0]);
    return nets.get(literal);
  };
  const read = circuit.outputs.map((literal, bit) => (sum.read[bit] ? literal : 0));
  const live = coneOf(macroDriversOf(circuit), read);
  for (const macro of circuit.macros.filter((macro) => live.has(macro))) {
    RECIPES[macro.kind](cell, macro.inputs.map(netOf)).forEach((net, pin) => nets.set(2 * macro.outputs[pin], net));
  }
  const outputs = read.map((literal) => (literal < 2 ? `${literal}` : netOf(literal)));
  const ties = [...nets].map(([literal, net]) => [net, literal]);
  return { circuit, netlist: { inputCount, netCount, instances, outputs }, ties };
}

/** The checker's failure, if any. */
export function failureOf(sum, implementation) {
  const { reference, ties } = certify(sum, implementation);
  return proveNetlist(sum, implementation.netlist, library, reference, ties);
}
