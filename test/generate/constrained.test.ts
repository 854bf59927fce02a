import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { explore } from '../../src/commands/api/explore.js';
import { generate } from '../../src/commands/api/generate.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { GENERIC_PLATFORM, needsTool, scratchFolder } from '../support/needs.js';

const SHAPE = { a: { width: 6, signed: true }, b: { width: 6 }, c: { width: 12 } };
const OPTIONS = { ...GENERIC_PLATFORM.conditions, effort: 'low', jobs: 1, wireCap: 0 } as const;
const { driver, library } = loadTechnology(OPTIONS).technology;

function sdcFile(period, more = '') {
  const sdc = join(scratchFolder(), 'block.sdc');
  const lines = [
    `create_clock -name outside -period ${period / library.units.time}`,
    'set_input_delay 0 -clock outside [all_inputs]',
    `set_input_delay ${(0.6 * period) / library.units.time} -clock outside [get_ports c*]`,
    `set_output_delay ${(0.05 * period) / library.units.time} -clock outside [all_outputs]`,
    `set_driving_cell -lib_cell ${driver.name} [all_inputs]`,
    `set_load ${9 / library.units.capacitance} [all_outputs]`,
  ];
  writeFileSync(sdc, [...lines, more].join('\n'));
  return sdc;
}

test.runIf(needsTool('sta'))('a block meets its SDC file with the slack that OpenSTA finds', async () => {
  const fastest = await generate(SHAPE, { ...OPTIONS, goal: 'delay' });
  const sdc = sdcFile(1.9 * fastest.report.multipliers[0].delayNs);
  const { verilog, report } = await generate(SHAPE, { ...OPTIONS, sdc });
  const [entry] = report.multipliers;
  expect(entry).toMatchObject({ goal: 'area', check: 'proved' });
  expect(entry.slackNs).toBeGreaterThanOrEqual(0);

  const folder = scratchFolder();
  writeFileSync(join(folder, 'block.v'), verilog);
  const script = [
    `read_liberty {${library.sources[0].file}}`,
    'read_verilog block.v; link_design multiplier',
    `source {${sdc}}`,
    'report_checks -digits 5',
  ];
  writeFileSync(join(folder, 'run.tcl'), script.join('\n'));
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder });
  expect(entry.slackNs).toBeCloseTo(Number(/(\S+)\s+slack/.exec(stdout)[1]) * library.units.time, 3);
});

test('a missed clock and an ignored command are told, and --strict fails', async () => {
  const sdc = sdcFile(0.05, 'set_max_area 0');
  const { report } = await generate(SHAPE, { ...OPTIONS, sdc });
  expect(report.warnings.join('\n')).toMatch(/set_max_area[^]*limit is missed/);
  await expect(generate(SHAPE, { ...OPTIONS, sdc, strict: true })).rejects.toThrow('limit is missed');
});

test('an SDC file is refused where it would have no effect', async () => {
  const sdc = sdcFile(1);
  await expect(explore(SHAPE, { ...OPTIONS, sdc })).rejects.toThrow('for a netlist');
});
