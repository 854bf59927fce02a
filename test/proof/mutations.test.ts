// Nothing that exhaustive simulation shows to be wrong may be accepted, whatever the certificate says.
import { expect, test } from 'vitest';
import { certify } from '../../src/pass/certify/certify.js';
import { simulateNetlist } from '../../src/netlist/simulate.js';
import { checkImplementation } from '../../src/pass/check.js';
import { proveNetlist } from '../../src/proof/netlist.js';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { Random } from '../../src/support/random.js';
import { circuitOf } from '../arithmetic/circuits.js';
import { productOf, range, SIGNS } from '../arithmetic/sums.js';
import { multiplier } from '../formats-yosys/sketch.js';
import {
  complaintOf,
  isEquivalent,
  mapped,
  multiplySubtract,
  mutateWiring,
  optimised,
  PLAIN_BOOTH,
} from './designs.js';
import { failureOf, library, mapPlainly, plainImplementation } from './plain-mapping.js';
import { randomArchitecture } from './random-sums.js';

function mutateCells(module, random) {
  const name = random.pick(Object.keys(module.cells));
  const { connections } = module.cells[name];
  const other = random.pick(Object.values(random.pick(Object.values(module.cells)).connections));
  random.pick([
    ...Array(7).fill(() => mutateWiring(module, random)),
    () => delete module.cells[name],
    () => delete connections[random.pick(Object.keys(connections))],
    () => (connections[random.pick(Object.keys(connections))] = other),
  ])();
}

function mutateCertificate({ claims: [claim] }, random) {
  const { reference, ties } = claim.proof;
  const literal = () => random.below(2 * (claim.inputs.length + reference.gates.length + 2));
  const set = (list, value, from = 0) => (list[from + random.below(list.length - from)] = value);
  const lemma = random.pick(reference.lemmas);
  random.pick([
    () => (random.pick(ties)[2] ^= 1),
    () => (random.pick(ties)[2] = literal()),
    () => ties.splice(random.below(ties.length), 1 + random.below(20)),
    () => set(random.pick(reference.gates), literal(), 2),
    () => (random.pick(reference.gates)[0] = random.below(reference.tables.length)),
    () => (random.pick(reference.gates)[1] ^= 1),
    () => set(reference.outputs, literal()),
    () => reference.outputs.pop(),
    () => (reference.signed = !reference.signed),
    () => lemma.equal.push([literal(), literal()]),
    () => set(lemma.leaves, literal() >> 1),
    () => set(claim.inputs, random.pick(claim.inputs)),
    () => claim.cells.reverse(),
  ])();
}

test.each([
  ['a product', multiplier(4, 4), optimised],
  ['a fused sum', multiplySubtract(), PLAIN_BOOTH],
])('mutants of %s and of its certificate are accepted only if they are right', async (_, top, build) => {
  const run = await mapped(top, build);
  expect(complaintOf(run)).toBeUndefined();
  const random = new Random(1);
  const counts = { accepted: 0, rejected: 0 };
  for (let round = 0; round < 600; round++) {
    const mutant = { ...run, result: structuredClone(run.result), certificate: structuredClone(run.certificate) };
    mutateCells(mutant.result.modules.top, random);
    if (round % 2 === 0) mutateCertificate(mutant.certificate, random);
    const accepted = complaintOf(mutant) === undefined;
    counts[accepted ? 'accepted' : 'rejected']++;
    if (accepted) expect(isEquivalent(top, mutant.result.modules.top), `round ${round}`).toBe(true);
  }
  expect(counts.accepted).toBeGreaterThan(30);
  expect(counts.rejected).toBeGreaterThan(300);
});

test('a wrong circuit is refused although its cells match it, and with a true counterexample', () => {
  const random = new Random(2);
  const vectors = range(2 ** 8).map(BigInt);
  let refused = 0;
  for (let round = 0; round < 40; round++) {
    const sum = productOf(4, 4, random.pick(SIGNS), random.pick([6, 8, 11]));
    const circuit = circuitOf(sum, randomArchitecture(random, sum));
    const expected = vectors.map((vector) => evaluateSum(sum, vector));
    for (let mutant = 0; mutant < 25; mutant++) {
      const at = random.below(circuit.macros.length);
      const { inputs } = circuit.macros[at];
      const pin = random.below(inputs.length);
      const literal = random.pick([inputs[pin] ^ 1, random.pick(circuit.macros[random.below(at + 1)].inputs)]);
      const macros = circuit.macros.with(at, { ...circuit.macros[at], inputs: inputs.with(pin, literal) });
      const implementation = mapPlainly(sum, { ...circuit, macros });
      const actual = simulateNetlist(implementation.netlist, library, vectors);
      if (`${actual}` === `${expected}`) continue;
      const { values, bit } = failureOf(sum, implementation).counterexample;
      const vector = [...values].reduce((total, [input, isSet]) => total + (Number(isSet) << input), 0);
      expect(((actual[vector] ^ expected[vector]) >> BigInt(bit)) & 1n).toBe(1n);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(700);
});

test('a reference that is too short for the value is refused', () => {
  const sum = productOf(3, 3, SIGNS[0]);
  const right = plainImplementation(sum, { partialProducts: 'and', tree: 'dadda', adder: 'ripple' });
  const { reference, ties } = certify(sum, right);
  const netlist = { ...right.netlist, outputs: right.netlist.outputs.with(5, '0') };
  const short = { ...reference, outputs: reference.outputs.slice(0, 5) };
  expect(proveNetlist(sum, netlist, library, short, ties).problem).toMatch(/more than the 5 bits/);
});

const RARE_LITERALS = range(60).map((index) => 2 * (1 + 2 * index) + (index % 3 === 0 ? 1 : 0));

/** Inverts what a tree adder reads, but only if 60 of the inputs have one pattern. */
function withRareFault(circuit) {
  const at = circuit.macros.findIndex(({ stage, column }) => stage === 'tree' && column === 50);
  const victim = circuit.macros[at];
  let { signalCount } = circuit;
  const fault = [];
  const gate = (kind, ...inputs) => {
    fault.push({ kind, inputs, outputs: [signalCount], stage: 'tree', column: 50 });
    return 2 * signalCount++;
  };
  const flipped = gate(
    'xor',
    victim.inputs[0],
    RARE_LITERALS.reduce((all, literal) => gate('and', all, literal)),
  );
  const macros = circuit.macros.toSpliced(at, 1, ...fault, { ...victim, inputs: victim.inputs.with(0, flipped) });
  return { ...circuit, macros, signalCount };
}

test('at 64 bits, a fault that one input pair in 2^60 shows escapes simulation, but not the proof', () => {
  const sum = productOf(64, 64, SIGNS[0]);
  const right = plainImplementation(sum, { partialProducts: 'and', tree: 'dadda', adder: 'sklansky' });
  expect(checkImplementation(sum, right, library)).toBe('proved');

  const faulty = { ...right, ...mapPlainly(sum, withRareFault(right.circuit)) };
  expect(checkImplementation(sum, faulty, library, {}, { prove: false })).toBe('simulated');
  const ties = faulty.ties.filter(([, literal]) => literal < 2 * right.circuit.signalCount);
  const { values } = failureOf(sum, { ...faulty, circuit: right.circuit, ties }).counterexample;
  const vector = [...values].reduce((total, [input, isSet]) => total | (BigInt(isSet) << BigInt(input)), 0n);
  expect(simulateNetlist(faulty.netlist, library, [vector])).not.toEqual([evaluateSum(sum, vector)]);
});
