import { describe, expect, test } from 'vitest';
import type { GateNetlist } from '../../src/gates/netlist.js';
import { EDGES, portBoundary, timeNetlist } from '../../src/gates/timer.js';
import type { Technology } from '../../src/liberty/library.js';
import { loadTechnology } from '../../src/liberty/technology.js';
import { GENERIC_PLATFORM, needsTool, osuPlatforms, realPlatforms } from '../support/needs.js';
import { runOpenSta } from '../support/opensta.js';
import { randomNetlist } from './random-netlist.js';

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
});
