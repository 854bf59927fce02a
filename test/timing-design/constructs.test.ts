// Seeded designs with clocks on pins, gates in clocks, latches, three-state buses, pads, macros and hierarchy, under
// seeded SDC files: our slack against OpenSTA's, at every end of a path.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import type { Design } from '../../src/design/design.js';
import type { Technology } from '../../src/formats/liberty/library.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeVerilog } from '../../src/formats/yosys/verilog.js';
import { Random } from '../../src/support/random.js';
import { Timer } from '../../src/timing/timer.js';
import { jsonOf } from '../formats-yosys/sketch.js';
import { needsTool, scratchFolder } from '../support/needs.js';
import { constraintsOf, tolerant } from './chips.js';
import { randomSystem, randomSystemSdc, systemTechnology } from './systems.js';

const FILES = Number(process.env.MULSMITH_SDC_FILES ?? 60);

/** Of all paths, and then of those through each probe. Old releases of OpenSTA crash on a few files: those give none. */
async function openStaReports(
  design: Design,
  sdc: string,
  probeCount: number,
  { library }: Technology,
  folder: string,
) {
  const modules = [...design.modules.values()].map((each) => ({
    ...each,
    cells: [...each.cells],
    wires: [...each.wires],
  }));
  const filters = ['', ...Array.from({ length: probeCount }, (_, probe) => `-through [get_pins e${probe}/Y]`)];
  const script = [
    ...library.sources.map(({ file }) => `read_liberty {${file}}`),
    'read_verilog top.v; link_design top',
    ...sdc.split('\n').map(tolerant),
    ...filters.map((filter) => `puts PROBE; report_checks -digits 4 -fields {slew cap} ${filter}`),
  ];
  writeFileSync(join(folder, 'top.v'), modules.map((module) => writeVerilog(module)).join(''));
  writeFileSync(join(folder, 'run.tcl'), script.join('\n'));
  const { stdout, signal } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder, reject: false });
  expect(stdout, sdc).not.toMatch(/^Error(?!.*no valid objects)/m);
  return signal ? [] : stdout.split('PROBE\n').slice(1);
}

test.runIf(needsTool('sta'))('every construct gives OpenSTA’s slack', async () => {
  const [technology, folder] = [systemTechnology(), scratchFolder()];
  let [compared, timed] = [0, 0];
  for (let seed = 1; seed <= FILES; seed++) {
    const [random, hasLatches] = [new Random(seed), seed % 2 === 0];
    const { modules, probes } = randomSystem(random, hasLatches);
    const [design, sdc] = [parseYosysJson(jsonOf(modules)), randomSystemSdc(random, !hasLatches)];
    const timer = new Timer(design, technology, constraintsOf(design, sdc, technology).constraints);
    const ours = [
      timer.slack ?? Infinity,
      ...probes.map((net) => timer.slackAt(design.modules.get('top')!, net as number)),
    ];
    const steps = timer.path?.steps
      .map(({ name, edge, arrival }) => `${name} ${edge} ${arrival.toFixed(4)}`)
      .join(', ');
    const reports = await openStaReports(design, sdc, probes.length, technology, folder);
    reports.forEach((report, at) => {
      const theirs = Math.min(...Array.from(report.matchAll(/(\S+)\s+slack/g), (found) => +found[1]));
      const story = `seed ${seed}, e${at - 1}: ${ours[at]} against ${theirs}\n${sdc}\n${steps}\n${report}`;
      const excess = ours[at] === theirs ? 0 : ours[at] - theirs;
      // Asked for the paths through one pin, OpenSTA lets even those borrow that a later path leaves time to spare.
      if (at === 0 || theirs !== 0) expect.soft(excess, story).toBeLessThan(0.002);
      // It may time a latch before the slew of its data is known, and under derates it credits ideal clocks a little.
      expect.soft(excess, story).toBeGreaterThan(hasLatches || sdc.includes('derate') ? -0.02 : -0.002);
      timed += Number(theirs < Infinity);
    });
    expect.soft(timer.period, `seed ${seed}\n${sdc}`).toBeLessThan(100);
    compared += Number(reports.length > 0);
  }
  expect(compared).toBeGreaterThan(0.9 * FILES);
  expect(timed).toBeGreaterThan(15 * FILES);
});
