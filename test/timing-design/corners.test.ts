import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { synthesize } from '../../src/index.js';
import { describeDesign } from '../../src/pass/report/worst-path.js';
import { Random } from '../../src/support/random.js';
import { portBoundary } from '../../src/timing/block.js';
import { estimateEnergy } from '../../src/timing/power/energy.js';
import { Timer } from '../../src/timing/timer.js';
import { fileWith, INVERTER, library, refusal } from '../formats-liberty/samples.js';
import { jsonOf } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM } from '../support/needs.js';
import { netlistOf } from '../timing/random-netlist.js';
import { constraintsOf } from './chips.js';
import { GENERIC } from './designs.js';
import { randomSystem, randomSystemSdc, systemTechnology } from './systems.js';

const [TYPICAL] = GENERIC_PLATFORM.conditions.liberty;

/** A copy of a library in which every table is this many times as large, after an edit of its text. */
function scaled(file: string, factor: number, edit = (text: string) => text) {
  const scale = (table: string) => table.replace(/[\d.]+(e-?\d+)?/g, (value) => String(factor * Number(value)));
  return fileWith(edit(readFileSync(file, 'utf8')).replace(/values \([^)]*\)/g, scale));
}

test('each corner has the figures that it has alone, with a macro’s own file or that for all', () => {
  const [, macros] = systemTechnology().library.sources.map(({ file }) => file);
  const files = {
    typical: [TYPICAL, macros],
    slow: [scaled(TYPICAL, 1.6)],
    odd: [scaled(TYPICAL, 0.7), scaled(macros, 3)],
  };
  const corner = Object.entries(files).flatMap(([name, all]) => all.map((file) => `${name}=${file}`));
  const conditions = { wireCap: 0, load: 0, driver: 'BUF_X1' };
  const { technology } = loadTechnology({ liberty: files.typical, corner, ...conditions });
  expect(technology.library).toBe(technology.corners![1].library);
  const alone = [files.typical, [...files.slow, macros], files.odd].map(
    (liberty) => loadTechnology({ liberty, ...conditions }).technology,
  );

  const worst = new Set<string>();
  for (let seed = 1; seed <= 6; seed++) {
    const random = new Random(seed);
    const design = parseYosysJson(jsonOf(randomSystem(random, seed === 1).modules));
    const sdc = `${randomSystemSdc(random, false)}\nset_driving_cell -lib_cell INV_X1 a*`;
    const { constraints } = constraintsOf(design, sdc, technology);
    const expected = alone.map((each) => new Timer(design, each, constraints));
    const timer = new Timer(design, technology, constraints);
    expect(timer.corners).toEqual(
      Object.keys(files).map((name, at) => ({ name, period: expected[at].period, slack: expected[at].slack })),
    );
    expect(timer.slack).toBe(Math.min(...expected.map(({ slack }) => slack!)));
    worst.add(timer.worstCorner);
  }
  expect(worst).toContain('odd');
});

test('energy is that of --liberty', () => {
  const { technology } = loadTechnology({ corner: [`slow=${scaled(TYPICAL, 2)}`] });
  const energyIn = (each: typeof GENERIC) =>
    estimateEnergy(netlistOf(2, [['XOR2_X1', 0, 1]]), each, portBoundary(each, 2, 1)).energy;
  expect(energyIn(technology)).toEqual(energyIn(GENERIC));
});

test('synth meets the clock at the slow corner, and names it', async () => {
  const files = [
    fileWith(
      'module top(input clk, input [3:0] a, b, output reg [7:0] y); always @(posedge clk) y <= a * b; endmodule',
      'top.v',
    ),
  ];
  const options = { files, effort: 'low', jobs: 1, clockPeriod: 0.8, strict: true } as const;
  const { design } = (await synthesize({ ...options, corner: [`slow=${scaled(TYPICAL, 1.6)}`] })).report;
  const [typical, slow] = design!.corners!;
  expect([design!.corner, design!.slackNs]).toEqual(['slow', slow.slackNs]);
  expect(slow.slackNs).toBeGreaterThanOrEqual(0);
  expect(slow.periodNs / typical.periodNs).toBeGreaterThan(1.5);
  expect(describeDesign(design!)).toContain('at slow, the worst of 2 corners');
});

describe('files that do not fit', () => {
  test('two corners in --liberty are refused under --strict, but a cell that is only repeated is not', () => {
    const liberty = [TYPICAL, scaled(TYPICAL, 2)];
    expect(loadTechnology({ liberty }).warnings.join()).toContain('--corner');
    expect(refusal(() => loadTechnology({ liberty, strict: true })).code).toBe('mixed-corners');
    loadTechnology({ liberty: [TYPICAL, scaled(TYPICAL, 1, (text) => `${text}\n`)], strict: true });
  });

  test('a cell that one corner lacks is not chosen', () => {
    const { technology, warnings } = loadTechnology({
      corner: [`slow=${scaled(TYPICAL, 2, (text) => text.replace('cell (XOR2_X1)', 'cell (OTHER)'))}`],
    });
    expect(
      GENERIC.usable
        .filter(({ name }) => !technology.usable.some((cell) => cell.name === name))
        .map(({ name }) => name),
    ).toEqual(['XOR2_X1']);
    expect(technology.usable).toHaveLength(GENERIC.usable.length - 1);
    expect(warnings.join()).toContain('slow lacks XOR2_X1');
  });

  test('a corner’s warnings are kept whatever words they hold, but for those about its areas', () => {
    const warningsWith = (edit: (text: string) => string) =>
      loadTechnology({ corner: [`slow=${scaled(TYPICAL, 2, edit)}`] }).warnings.join();
    expect(warningsWith((text) => text.replace(/\barea : /, 'area : -'))).toContain(
      'is left out: its area is negative',
    );
    expect(warningsWith((text) => text.replace(/\barea : [\d.]+/g, 'area : 0'))).not.toContain('area');
  });

  test('another kit’s library, and a corner without a name, are refused', () => {
    expect(refusal(() => loadTechnology({ corner: [`slow=${fileWith(library(INVERTER))}`] })).code).toBe(
      'foreign-corner',
    );
    expect(refusal(() => loadTechnology({ corner: [TYPICAL] })).code).toBe('bad-corner');
  });
});
