import { describe, expect, test } from 'vitest';
import { MACRO_FUNCTIONS } from '../../src/arithmetic/circuit.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { targetOf } from '../../src/mapping/target.js';
import { evaluateForm, inputCountOf } from '../../src/mapping/recipes/forms.js';
import { GENERIC_PLATFORM, realPlatforms } from '../support/needs.js';

const FORMS = [
  ...Object.keys(MACRO_FUNCTIONS),
  ...['and4', 'andOr31', 'andOr211', 'andOr32', 'andOr221', 'andOr321', 'chain', 'shortChain'],
];

/** Reads the cells' own truth tables, not the mapper's. */
function run(recipe, types, inputs) {
  const nets = [...inputs];
  for (const gate of recipe.gates) {
    const { cell, slots } = types[gate.type];
    const minterm = slots.reduce((all, slot, pin) => all | (nets[gate.inputs[slot]] << pin), 0);
    nets.push(...cell.outputs.map(({ truth }) => Number((truth >> BigInt(minterm)) & 1n)));
  }
  return recipe.outputs.map((net) => nets[net]);
}

describe.each([GENERIC_PLATFORM, ...realPlatforms('asap7', 'sky130hd')])('recipes for $name', ({ conditions }) => {
  test('every form has some in every polarity, and each computes it', () => {
    const target = targetOf(loadTechnology(conditions).technology);
    for (const form of FORMS) {
      const count = inputCountOf(form);
      target.recipes(form).forEach((recipes, polarity) => {
        expect(recipes.length, `${form} ${polarity}`).toBeGreaterThan(0);
        for (let minterm = 0; minterm < 1 << count; minterm++) {
          const bitsOf = (word) => Array.from({ length: count }, (_, input) => (word >> input) & 1);
          const wanted = evaluateForm(form, bitsOf(minterm)).map((bit, at) => (bit ^ (polarity >> (count + at))) & 1);
          const wrong = recipes.filter(
            (each) => `${run(each, target.library.types, bitsOf(minterm ^ polarity))}` !== `${wanted}`,
          );
          if (wrong.length > 0) expect.fail(`${form} ${JSON.stringify(wrong[0])} at ${minterm}`);
        }
      });
    }
  });
});

test.each(realPlatforms('asap7'))(
  '$name ties the pins of a wide cell that is smaller than the exact one',
  ({ conditions }) => {
    const target = targetOf(loadTechnology(conditions).technology);
    const { cell, inputCount } = target.library.types[target.recipes('andOr22')[0][0].gates[0].type];
    expect([cell.inputs.length, inputCount]).toEqual([5, 4]);
  },
);
