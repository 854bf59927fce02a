import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { OPEN, type GateNetlist } from '../../src/netlist/netlist.js';
import { EDGES } from '../../src/timing/delay-calculation.js';
import { areaOf, portBoundary, timeNetlist } from '../../src/timing/block.js';
import type { Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { gate, INVERTER, library, load, NAND, SMALLEST, timing } from '../formats-liberty/samples.js';
import { nodeWords } from '../support/child.js';
import { GENERIC_PLATFORM, needsTool, osuPlatforms, realPlatforms } from '../support/needs.js';
import { runOpenSta } from '../support/opensta.js';
import { netlistOf, randomNetlist } from './random-netlist.js';

/** Its second output comes first in the file, and follows the other. */
const CHAINED = `cell (CHAINED) { area : 3;
  pin (A) { direction : input; capacitance : 1; }
  pin (Z) { direction : output; function : "A"; ${timing('A')} ${timing('Y', 0.1, 'timing_sense : negative_unate;')} }
  pin (Y) { direction : output; function : "!A"; ${timing('A')} }
}`;

function timeAtPorts(netlist: GateNetlist, technology: Technology) {
  return timeNetlist(netlist, technology, portBoundary(technology, netlist.inputCount, netlist.outputs.length));
}

/** The greatest relative difference from OpenSTA, over both edges of every output. */
async function differenceFromOpenSta(netlist: GateNetlist, technology: Technology) {
  const nets = netlist.outputs.filter((net) => typeof net === 'number');
  const commands = nets.flatMap((net) => EDGES.map((edge) => `report_checks -${edge}_to n${net} -digits 6`));
  const report = await runOpenSta(netlist, technology, commands.join('\n'));
  const paths = report.split('Startpoint').slice(1);
  const theirs = paths.map(
    (path) => Number(/(\S+)\s+data arrival time/.exec(path)![1]) * technology.library.units.time,
  );
  const { arrival } = timeAtPorts(netlist, technology);
  const ours = nets.flatMap((net) => EDGES.map((edge) => arrival[edge][net]));
  expect(theirs).toHaveLength(ours.length);
  return Math.max(...ours.map((time, index) => Math.abs(time / theirs[index] - 1)));
}

describe.runIf(needsTool('sta'))('against OpenSTA', () => {
  test.each([GENERIC_PLATFORM, ...osuPlatforms(), ...realPlatforms()])(
    'every cell of $name',
    async ({ conditions }) => {
      const { technology } = loadTechnology({ ...conditions, allow: ['*'] });
      expect(await differenceFromOpenSta(randomNetlist(technology.usable, 1), technology)).toBeLessThan(1e-4);
    },
  );

  test.each(realPlatforms('nangate45'))('a multiplier on $name', async ({ conditions }) => {
    const { technology } = loadTechnology(conditions);
    const [a, b] = [0, 6].map((first) => ({ bits: [0, 1, 2, 3, 4, 5].map((bit) => first + bit), signed: true }));
    const terms = [{ factors: [a, b], negated: false, shift: 0 }] as const;
    const sum = { inputCount: 12, width: 12, terms, read: new Array(12).fill(true) };
    const request = {
      sum,
      boundary: portBoundary(technology, 12, 12),
      choices: { goal: 'balanced', effort: 'low' },
    } as const;
    // The search runs several times faster outside the test runner.
    const script = `const [request, conditions] = JSON.parse(process.argv[1]);
      const [{ netlist }] = await search.implement([request], liberty.loadTechnology(conditions).technology, { jobs: 1 });
      console.log(JSON.stringify(netlist));`;
    const words = nodeWords({ search: 'mapping/search/search', liberty: 'formats/liberty/technology' }, script);
    const netlist = JSON.parse(
      (await execa(process.execPath, [...words, JSON.stringify([request, conditions])])).stdout,
    );
    expect(await differenceFromOpenSta(netlist, technology)).toBeLessThan(1e-4);
  });

  test.each(realPlatforms('nangate45'))('loads far beyond the tables of $name', async ({ conditions }) => {
    const { technology } = loadTechnology({ ...conditions, load: 500, wireCap: 40 });
    expect(await differenceFromOpenSta(randomNetlist(technology.usable, 2, 0), technology)).toBeLessThan(1e-4);
  });

  test('capacitance on outputs and in ranges, and arcs between outputs', async () => {
    const ranged = gate('RANGED', 'A B', 'A|B', {
      input: 'rise_capacitance : 2; fall_capacitance_range (3, 4);',
      output: 'capacitance : 5;',
    });
    const thresholds = Object.entries({ input: 50, output: 50, slew_lower: 20, slew_upper: 80 })
      .flatMap(([name, percent]) => EDGES.map((edge) => `${name}_threshold_pct_${edge} : ${percent};`))
      .join('\n');
    const { technology } = load(library(thresholds + INVERTER + NAND + ranged + CHAINED));
    expect(await differenceFromOpenSta(randomNetlist(technology.usable, 3, 40), technology)).toBeLessThan(1e-4);
  });
});

describe('by hand', () => {
  const conditions = { load: 9, wireCap: 1, driver: 'INV' };

  test('arrivals, tails and the critical path', () => {
    const { technology } = load(SMALLEST, conditions);
    const netlist = {
      ...netlistOf(2, [
        ['INV', 0],
        ['NAND', 2, 1],
      ]),
      outputs: [3, '0', 1] as const,
    };
    const { inputs, outputs } = portBoundary(technology, 2, 3);
    const found = timeNetlist(netlist, technology, { inputs, outputs });
    // Nets 0 and 2 have 2 fF, and net 1 has 12 fF with its port.
    expect(found.outputArrivals).toEqual([
      expect.closeTo(0.12 + 0.1 + 0.12 + 0.1, 9),
      -Infinity,
      expect.closeTo(0.12, 9),
    ]);
    const late = timeNetlist(netlist, technology, { inputs: [{ ...inputs[0], arrival: 1 }, inputs[1]], outputs });
    expect(late.criticalPath).toMatchObject([
      { net: 0, edge: 'rise', arrival: expect.closeTo(1.02, 9), load: 2 },
      { net: 2, edge: 'fall', arrival: expect.closeTo(1.16, 9), instance: 0, from: 'A', to: 'Y' },
      { net: 3, edge: 'rise', arrival: expect.closeTo(1.38, 9), instance: 1, slew: expect.closeTo(0.2, 9) },
    ]);
    const tailed = timeNetlist(netlist, technology, { inputs, outputs: outputs.with(2, { tail: 5, load: 10 }) });
    expect(tailed.delay).toBeCloseTo(5.12, 9);
    expect(tailed.criticalPath.map(({ net }) => net)).toEqual([1]);
    expect(areaOf(netlist, technology)).toBe(4);
  });

  test("one output's load delays the next, and an open output still carries the path", () => {
    const { technology } = load(library(INVERTER + NAND + CHAINED), conditions);
    const withOutputs = (first: number, outputs: number[]) => {
      const instance = { cell: 'CHAINED', inputs: [0], outputs: [first, 1], stage: 'tree', column: 0 } as const;
      return timeAtPorts({ inputCount: 1, netCount: 3, instances: [instance], outputs }, technology);
    };
    expect(withOutputs(2, [1, 2]).outputArrivals[0]).toBeCloseTo(0.02 + 0.22 + 0.3, 9);
    expect(withOutputs(OPEN, [1]).delay).toBeCloseTo(0.02 + 0.12 + 0.2, 9);
    expect(withOutputs(OPEN, [1]).criticalPath.map(({ net }) => net)).toEqual([0, OPEN, 1]);
  });

  test('limits are reported, and never clamp', () => {
    const weak = gate('WEAK', 'A', '!A', { input: 'max_transition : 0.05;', output: 'max_capacitance : 8;' });
    const { technology } = load(library(INVERTER + NAND + weak), conditions);
    const netlist = netlistOf(
      1,
      [
        ['WEAK', 0],
        ['INV', 0],
      ],
      [1],
    );
    expect(timeAtPorts(netlist, { ...technology, maxFanout: 1 }).violations).toEqual([
      { limit: 'transition', net: 0, value: expect.closeTo(0.08, 9), allowed: 0.05 },
      { limit: 'fanout', net: 0, value: 2, allowed: 1 },
      { limit: 'capacitance', net: 1, value: 10, allowed: 8 },
    ]);
  });

  test('constant outputs have no path', () => {
    const netlist = { inputCount: 1, netCount: 1, instances: [], outputs: ['1'] as const };
    expect(timeAtPorts(netlist, load(SMALLEST).technology)).toMatchObject({ delay: 0, criticalPath: [] });
  });
});
