// Seeded SDC files on seeded designs: our slack against OpenSTA's.
import { describe, expect, test } from 'vitest';
import type { Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { Random } from '../../src/support/random.js';
import { Timer } from '../../src/timing/timer.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms } from '../support/needs.js';
import { constraintsOf, openStaSlacks, portConditions, randomChip } from './chips.js';

const FILES = Number(process.env.MULSMITH_SDC_FILES ?? 40);

/** With `inexact`, it also has commands that are not modelled exactly. */
function randomSdc(random: Random, technology: Technology, inexact: boolean) {
  const pick = (...choices: string[]) => random.pick(choices);
  const maybe = (text: string, chance = 0.3) => (random.fraction() < chance ? text : '');
  const inPs = random.fraction() < 0.2;
  const ns = (time: number) => String(Number((inPs ? 1000 * time : time).toFixed(4)));
  const time = (most: number) => ns(most * random.fraction());
  const clock = () => pick('clk', 'slow', 'io');
  const clocks = () => pick(`[get_clocks ${clock()}]`, '[get_clocks {clk io}]', '[all_clocks]');
  const inputs = () =>
    pick('[get_ports a*]', '[get_ports {b[*]}]', '[get_ports {a[1] b[2]}]', '[get_ports b]', '[get_ports {}]');
  const outputs = () => pick('[get_ports y*]', '[get_ports z]', '[get_ports {y[0] z[3]}]', '[all_outputs]');
  const register = () => pick('p*', 'q*', 'r*', 'q2', '?1');
  const from = () =>
    pick(
      inputs(),
      clocks(),
      `[get_cells ${register()}]`,
      `[get_pins ${register()}/${pick('CK', 'Q', 'D')}]`,
      '[all_registers -clock_pins]',
    );
  const to = () =>
    pick(
      outputs(),
      clocks(),
      `[get_cells ${register()}]`,
      `[get_pins ${register()}/${pick('D', 'RN', 'SN', '*')}]`,
      `[all_registers ${pick('-data_pins', '-async_pins')}]`,
    );
  const ends = () =>
    pick(
      `-from ${from()}`,
      `-to ${to()}`,
      `-from ${from()} -to ${to()}`,
      `-through ${pick('[get_ports a*]', outputs(), `[get_pins g${random.below(60)}/*]`)}`,
    );
  const vague = () =>
    pick(
      `-rise_through [get_pins g${random.below(60)}/*]`,
      `-rise_from ${clocks()}`,
      `-fall_to ${outputs()}`,
      `-to [all_registers -clock clk]`,
      `-from [get_ports -regexp {a.*}]`,
    );
  const delay = () =>
    `${time(0.8)} -clock ${clock()} ${maybe('-clock_fall')} ${maybe('-add_delay')} ${maybe(pick('-rise', '-fall', '-max', '-min'))} ${maybe(pick('-source_latency_included', '-network_latency_included'), 0.15)}`;
  const exact = [
    () => `set_input_delay ${delay()} ${inputs()}`,
    () => `set_output_delay ${delay()} ${outputs()}`,
    () =>
      `set_clock_latency ${maybe(pick('-source', '-source -early', '-source -late', '-min', '-max'), 0.6)} ${time(0.4)} ${clocks()}`,
    () => `set_clock_uncertainty ${maybe(pick('-setup', '-hold'))} ${time(0.3)} ${clocks()}`,
    () => `set_clock_uncertainty -from [get_clocks ${clock()}] -to [get_clocks ${clock()}] ${time(0.3)}`,
    () => `set_clock_transition ${maybe(pick('-min', '-max'))} ${time(0.15)} [get_clocks {clk slow}]`,
    () => `set_clock_groups -asynchronous -group ${pick('clk', '{clk io}')} -group slow`,
    () => `set_false_path ${maybe(pick('-setup', '-hold'))} ${ends()}`,
    () =>
      `set_multicycle_path ${pick('1', '2', '3')} ${maybe(pick('-setup', '-hold'))} ${maybe(pick('-start', '-end'))} ${ends()}`,
    () => `set_max_delay ${time(2)} ${ends()}`,
    () => `set_max_delay ${time(2)} -ignore_clock_latency -from [get_cells ${register()}] -to ${to()}`,
    () => `set_load ${30 * random.fraction()} ${maybe(pick('-min', '-max'))} ${outputs()}`,
    () =>
      `set_driving_cell -lib_cell ${pick('INV_X1', 'BUF_X4', `NAND2_X1 -from_pin ${technology.library.cells.get('NAND2_X1')!.inputs[1].name}`)} ${maybe(`-input_transition_rise ${time(0.2)} -input_transition_fall ${time(0.2)}`)} ${inputs()}`,
    () => `set_case_analysis ${pick('0', '1')} [get_ports {b[${random.below(6)}]}]`,
    () => `set_timing_derate ${pick('-late 1.1', '-late 1.0', '-early 0.9')}`,
    () => `set_units -time ${pick('ps', 'ns')}`,
  ];
  const approximate = [
    () => `set_false_path ${vague()}`,
    () => `set_max_delay ${time(0.6)} ${vague()}`,
    () => `set_multicycle_path ${pick('0', '1', '2')} ${vague()}`,
    () => `set_timing_derate -late -rise 1.2`,
    () => `set_clock_latency ${pick('-rise', '-fall')} ${time(0.4)} ${clocks()}`,
    () => `set_clock_uncertainty -rise_from clk -to ${clock()} ${time(0.3)}`,
    () => `unset_path_exceptions -to ${to()}`,
  ];
  const period = random.pick([0.8, 1, 1.5]);
  const slow = pick(
    `create_clock -period ${ns(period * random.pick([1, 1.5, 2, 4]))} slow`,
    `create_clock -period ${ns(2 * period)} -waveform {${ns(0.25)} ${ns(0.75)}} slow`,
    `create_generated_clock -name slow -source clk ${pick('-divide_by 2', '-divide_by 3', '-divide_by 2 -invert', '-multiply_by 2', '-edges {2 4 8}')} slow`,
  );
  return [
    portConditions(technology, 'a* b* rst'),
    inPs ? 'set_cmd_units -time ps' : '',
    `create_clock -period ${ns(period)} clk`,
    slow,
    `create_clock -name io -period ${ns(period * random.pick([1, 2]))} ${maybe('-add clk', slow.includes('generated') ? 0 : 0.2)}`,
    `set_input_delay ${time(0.3)} -clock ${clock()} [get_ports {${pick('a* b* rst', 'a* b*', 'b*')}}]`,
    `set_output_delay ${time(0.3)} -clock ${clock()} ${pick('[all_outputs]', '[get_ports y*]')}`,
    ...Array.from({ length: random.below(7) }, () => random.pick(exact)()),
    inexact ? random.pick(approximate)() : '',
  ].join('\n');
}

describe.runIf(needsTool('sta')).each([GENERIC_PLATFORM, ...realPlatforms('nangate45')])(
  'on $name',
  ({ conditions }) => {
    async function compare(seed: number, count: number, inexact: boolean) {
      const { technology } = loadTechnology(conditions);
      const random = new Random(seed);
      const cases = Array.from({ length: count }, (_, index) => {
        const { design } = randomChip(technology, index, {
          clocks: ['clk', 'slow'],
          mixed: index % 2 === 1,
        });
        const sdc = randomSdc(random, technology, inexact);
        const { constraints, warnings } = constraintsOf(design, sdc, technology);
        return { module: design.modules.get('top')!, sdc, warnings, timed: new Timer(design, technology, constraints) };
      });
      return (await openStaSlacks(cases, technology)).map(({ slack, report }, index) => {
        const { sdc, warnings, timed } = cases[index];
        const ours = timed.slack ?? Infinity;
        const steps = timed.path?.steps.map(({ name, edge, arrival }) => `${name} ${edge} ${arrival.toFixed(3)}`);
        const story = `file ${index}: ${ours} against ${slack}\n${sdc}\n${steps?.join(', ')}\n${report}`;
        return { excess: ours === slack ? 0 : ours - slack, warnings, story };
      });
    }

    test('the commands that are modelled give OpenSTA’s slack', async () => {
      for (const { excess, story } of await compare(1, FILES, false))
        expect.soft(Math.abs(excess), story).toBeLessThan(0.002);
    });

    test('the others never give more, and are named where they give less', async () => {
      const results = await compare(2, FILES / 2, true);
      for (const { excess, warnings, story } of results) {
        expect.soft(excess, story).toBeLessThan(0.002);
        if (excess < -0.002) expect.soft(warnings.join(), story).toMatch(/ignored|tighter/);
      }
      expect(results.filter(({ excess }) => excess < -0.002).length).toBeGreaterThan(0);
    });
  },
);
