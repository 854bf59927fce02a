import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { estimateEnergy, type EnergyOptions } from '../../src/timing/power/energy.js';
import type { GateNetlist } from '../../src/netlist/netlist.js';
import { netSimulator } from '../../src/netlist/simulate.js';
import { portBoundary, timeNetlist } from '../../src/timing/block.js';
import type { Technology } from '../../src/formats/liberty/library.js';
import { senseOf } from '../../src/formats/liberty/truth.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { gate, HEADER, library, load, refusal, SMALLEST } from '../formats-liberty/samples.js';
import { GENERIC_PLATFORM, needsTool, osuPlatforms, realPlatforms } from '../support/needs.js';
import { PERIOD_NS, runOpenSta } from '../support/opensta.js';
import { netlistOf, randomNetlist } from './random-netlist.js';

function energyOf(netlist: GateNetlist, technology: Technology, options?: EnergyOptions) {
  return estimateEnergy(
    netlist,
    technology,
    portBoundary(technology, netlist.inputCount, netlist.outputs.length),
    options,
  );
}

/** Flips one input at a time, and each input once up and once down in every state of the others. */
function everyFlip(inputCount: number) {
  const states = [0];
  const visit = (state: number, lowest: number) => {
    for (let input = 0; input < inputCount; input++) {
      if (state & (1 << input)) continue;
      states.push(state | (1 << input));
      if (input >= lowest) visit(state | (1 << input), input + 1);
      states.push(state);
    }
  };
  visit(0, 0);
  return states.map((state) => Array.from({ length: inputCount }, (_, input) => (state >> input) & 1));
}

function power(rise: number, fall: number, attributes = '') {
  return `internal_power () { ${attributes} rise_power (scalar) { values ("${rise}"); } fall_power (scalar) { values ("${fall}"); } }`;
}

describe('by hand, at 2 V', () => {
  const conditions = { load: 3, wireCap: 0.5, driver: 'INV' };
  const inverter = gate('INV', 'A', '!A', {
    cell: 'cell_leakage_power : 1000;',
    output: power(7, 3, 'related_pin : A;'),
  });
  const nandWith = (more: Parameters<typeof gate>[3]) =>
    load(library(inverter + gate('NAND', 'A B', '!(A&B)', more)), conditions).technology;

  test('an inverter', () => {
    const { energy, warnings } = energyOf(netlistOf(1, [['INV', 0]]), nandWith({}), {
      vectors: [[0], [1], [0], [0], [1]],
    });
    // Three edges in four operations: the input net has 1.5 fF and the output 3.5 fF, and the output falls twice.
    expect(energy.byStageFj.inputs).toBeCloseTo((3 * 1.5 * 2) / 4, 9);
    expect(energy.switchingFj).toBeCloseTo((3 * (1.5 + 3.5) * 2) / 4, 9);
    expect(energy.internalFj).toBeCloseTo((3 + 7 + 3) / 4, 9);
    // 1 uW for the driver's 0.015 ns and the inverter's 0.1 + 0.5 x 0.03 + 0.035 ns.
    expect(energy.leakageFj).toBeCloseTo(0.165, 9);
    expect(energy.totalFj).toBeCloseTo(7.5 + 3.25 + 0.165, 9);
    expect(energy.byStageFj.tree).toBeCloseTo(energy.totalFj - 2.25, 9);
    expect(warnings).toEqual([]);
  });

  test('a glitch counts if it outlasts the gate, and only with glitches on', () => {
    // The NAND sees its input rise, and the delayed complement fall about 0.4 ns later.
    const hazard = netlistOf(1, [
      ['INV', 0],
      ['INV', 1],
      ['INV', 2],
      ['NAND', 0, 3],
    ]);
    const totalWith = (delay: number, glitches: boolean) => {
      const technology = nandWith({ delay, output: power(20, 30, 'related_pin : "A B";') });
      const { energy } = energyOf(hazard, technology, { vectors: [[0], [1]], glitches });
      return energy.switchingFj + energy.internalFj;
    };
    const settled = (3 + 3 * 1.5) * 2 + (3 + 7 + 3);
    expect(totalWith(0.1, false)).toBeCloseTo(settled, 9);
    expect(totalWith(0.1, true)).toBeCloseTo(settled + 2 * 3.5 * 2 + 20 + 30, 9);
    expect(totalWith(0.5, true)).toBeCloseTo(settled, 9);
  });

  test('states, input pins and supplies', () => {
    const technology = nandWith({
      input: power(0.25, 0.5, 'when : "Y & !(A&B)";') + power(100, 100),
      output:
        power(1, 2, 'related_pin : A; related_pg_pin : VDD;') +
        power(4, 8, 'related_pin : A; related_pg_pin : VSS;') +
        power(16, 32, 'related_pin : B;'),
    });
    const internalOf = (...vectors: number[][]) =>
      energyOf(netlistOf(2, [['NAND', 0, 1]]), technology, { vectors }).energy.internalFj;
    expect(internalOf([0, 0], [1, 0])).toBe(0.25);
    expect(internalOf([0, 1], [1, 1])).toBe(100 + 2 + 8);
    expect(internalOf([1, 1], [1, 0])).toBe(0.5 + 16);
  });

  test('what the library lacks is said', () => {
    const netlist = netlistOf(1, [['INV', 0]]);
    expect(energyOf(netlist, load(SMALLEST).technology).warnings[0]).toMatch(/power tables, such as INV/);
    const { technology } = load(SMALLEST.replace(HEADER, HEADER.replace('nom_voltage : 2;', '')));
    expect(refusal(() => energyOf(netlist, technology)).code).toBe('no-voltage');
    const changed = load(SMALLEST);
    writeFileSync(changed.files[0], `${SMALLEST}\n`);
    expect(refusal(() => energyOf(netlist, changed.technology)).code).toBe('library-changed');
  });
});

test('without glitches, the edges are those of a zero-delay simulation', () => {
  const { technology } = loadTechnology();
  const netlist = randomNetlist(technology.usable, 2);
  const vectors = Array.from({ length: 20 }, (_, index) =>
    Array.from({ length: netlist.inputCount }, (_, bit) => (Math.imul(index, 0x9e3779b1) >>> bit) & 1),
  );
  const simulate = netSimulator(netlist, technology.library);
  const values = vectors.map((vector) => [...simulate(vector)].map((word) => word & 1));
  const { load } = timeNetlist(
    netlist,
    technology,
    portBoundary(technology, netlist.inputCount, netlist.outputs.length),
  );
  const charged = values
    .slice(1)
    .flatMap((after, index) => after.map((value, net) => (value ^ values[index][net]) * load.rise[net]));
  const { energy } = energyOf(netlist, technology, { vectors, glitches: false });
  expect(energy.switchingFj).toBeCloseTo(charged.reduce((sum, load) => sum + load) / 2 / 19, 6);
  expect(energyOf(netlist, technology, { vectors }).energy.totalFj).toBeGreaterThan(1.05 * energy.totalFj);
});

// OpenSTA estimates activity from probabilities, which is exact for these gates when one input changes at a time.
describe.runIf(needsTool('sta'))('against OpenSTA', () => {
  const platforms = [GENERIC_PLATFORM, ...osuPlatforms(), ...realPlatforms('nangate45', 'sky130hd', 'ihp-sg13g2')];
  test.each(platforms)('the buffers, ANDs and ORs of $name', async ({ conditions }) => {
    const { technology } = loadTechnology(conditions);
    const cells = technology.usable.filter(
      ({ inputs, outputs }) =>
        inputs.length <= 2 &&
        outputs.length === 1 &&
        inputs.every((_, input) => senseOf(outputs[0].truth!, input, inputs.length) === 'positive'),
    );
    const gates = cells.map(({ name, inputs }) => [name, ...inputs.keys()] as const);
    const netlist = netlistOf(
      2,
      gates,
      gates.map((_, index) => 2 + index),
    );
    const { energy } = energyOf(netlist, technology, { vectors: everyFlip(2), glitches: false });
    const report = await runOpenSta(
      netlist,
      technology,
      'set_power_activity -input -activity 0.5 -duty 0.5\nreport_power -digits 5\nputs [sta::version]',
    );
    const [internal, switching, leakage] = /^Total +(\S+) +(\S+) +(\S+)/m
      .exec(report)!
      .slice(1)
      .map((watts) => Number(watts) * 1e6 * PERIOD_NS);
    const { delay } = timeNetlist(netlist, technology, portBoundary(technology, 2, gates.length));
    // OpenSTA 2.0 charges both the rise and the fall energy at every edge. Later versions take their mean.
    const edgesCharged = /^2\.0\./m.test(report) ? 2 : 1;
    expect(Math.abs((energy.internalFj * edgesCharged) / internal - 1)).toBeLessThan(0.01);
    expect((energy.switchingFj - energy.byStageFj.inputs) / switching).toBeCloseTo(1, 4);
    expect((energy.leakageFj * PERIOD_NS) / delay / leakage).toBeCloseTo(1, 4);
  });
});
