// The SDC commands that define clocks.

import { excerpt } from '../../support/printable.js';
import { didYouMean } from '../../support/suggest.js';
import { type Clock, idealClock, type PathEnds } from './constraints.js';
import type { SdcState } from './state.js';
import { cellOfPin } from './objects.js';
import { Options, Unsupported } from './options.js';
import type { TclCommand } from './tcl/interpreter.js';
import { splitList, TclError } from './tcl/syntax.js';

export function clockCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, clocks, units } = draft;
  /** A clock's latency is that of its source plus that of its network, which are set apart. */
  const latencies = new Map<string, { source?: number; network?: number }>();

  function define(options: Options, waveform: Pick<Clock, 'period' | 'rise' | 'fall'>): void {
    const sources = objects.resolve(options.positional.join(' '), 'port');
    const name = options.value('-name') ?? sources[0]?.name;
    if (name === undefined) {
      throw new TclError(`${options.command} has no name, and no port of the design.`, 'Check the port, or add -name.');
    }
    const ports = sources.filter(({ kind }) => kind === 'port').map((port) => port.name);
    const pins = sources.filter(({ kind }) => kind === 'pin').map((pin) => cellOfPin(pin.name));
    for (const earlier of options.has('-add') ? [] : clocks.values()) {
      if (earlier.ports.length > 0 && earlier.ports.every((port) => ports.includes(port))) clocks.delete(earlier.name);
    }
    clocks.set(name, { ...idealClock(name, waveform.period), ...waveform, ports, pins });
  }

  function update(options: Options, change: (time: number, clock: string) => Partial<Clock>): void {
    const [value, list] = options.expect('a time', 'the clocks');
    const time = options.number(value) * units.time;
    for (const name of objects.namesOf(list, 'clock', options.command)) {
      clocks.set(name, { ...clocks.get(name)!, ...change(time, name) });
    }
  }

  function masterOf(options: Options): Clock {
    const named = options.value('-master_clock');
    if (named !== undefined) return clocks.get(clockNamed(draft, named))!;
    const source = objects.resolve(options.required('-source'), 'port')[0]?.name;
    const real = [...clocks.values()].filter(({ ports, pins }) => ports.length + pins.length > 0);
    const master = real.find(({ ports }) => ports.includes(source)) ?? (real.length === 1 ? real[0] : undefined);
    if (!master) throw new Unsupported('create_generated_clock with an unknown master');
    return master;
  }

  return {
    create_clock: (args) => {
      const options = new Options('create_clock', args, '-name= -period= -waveform= -add');
      const period = options.number(options.required('-period'), 'more than zero') * units.time;
      const edges = splitList(options.value('-waveform') ?? '').map((edge) => options.number(edge) * units.time);
      define(options, { period, rise: edges[0] ?? 0, fall: edges[1] ?? period / 2 });
    },
    create_generated_clock: (args) => {
      const options = new Options(
        'create_generated_clock',
        args,
        '-name= -source= -master_clock= -divide_by= -multiply_by= -invert -combinational -add',
        '-edges= -edge_shift= -duty_cycle=',
      );
      const master = masterOf(options);
      const factor = (name: string): number => options.number(options.value(name) ?? '1', 'more than zero');
      const period = (master.period * factor('-divide_by')) / factor('-multiply_by');
      const rise = master.rise + (options.has('-invert') ? period / 2 : 0);
      define(options, { period, rise, fall: rise + period / 2 });
    },
    set_clock_latency: (args) => {
      const options = new Options('set_clock_latency', args, '-source -min -max -early -late -rise -fall', '-clock=');
      options.refuseHoldOnly('-min', '-max');
      options.refuseHoldOnly('-early', '-late');
      update(options, (time, clock) => {
        const parts = { ...latencies.get(clock), [options.has('-source') ? 'source' : 'network']: time };
        latencies.set(clock, parts);
        return { latency: (parts.source ?? 0) + (parts.network ?? 0) };
      });
    },
    set_clock_transition: (args) => {
      const options = new Options('set_clock_transition', args, '-min -max -rise -fall');
      options.refuseHoldOnly('-min', '-max');
      update(options, (time) => ({ transition: Math.max(0, time) }));
    },
    set_clock_uncertainty: (args) => {
      const edges = '-rise_from= -fall_from= -rise_to= -fall_to= -rise -fall';
      const options = new Options('set_clock_uncertainty', args, '-setup -hold -from= -to=', edges);
      options.refuseHoldOnly('-hold', '-setup');
      if (!options.has('-from') && !options.has('-to')) return update(options, (uncertainty) => ({ uncertainty }));
      const [from, to] = ['-from', '-to'].map((end) => objects.pathEnds(options.required(end)));
      const uncertainty = options.number(options.expect('a time')[0]) * units.time;
      draft.exceptions.push({ rule: { kind: 'uncertainty', uncertainty }, from, to });
    },
    set_clock_groups: (args) => {
      const known = '-name= -group= -asynchronous -logically_exclusive -physically_exclusive -allow_paths';
      const options = new Options('set_clock_groups', args, known);
      if (options.has('-allow_paths')) return;
      const groups = options.all('-group').map((list) => objects.namesOf(list, 'clock', options.command));
      if (groups.length === 1) groups.push([...clocks.keys()].filter((name) => !groups[0].includes(name)));
      const grouped = [...new Set(groups.flat())];
      for (const group of groups) {
        const others = grouped.filter((name) => !group.includes(name));
        draft.exceptions.push({ rule: { kind: 'false' }, from: endsOn(group), to: endsOn(others) });
      }
    },
  };
}

export function clockNamed({ objects, clocks }: SdcState, list: string): string {
  const [clock] = objects.resolve(list, 'clock');
  // Scripts often pass the port on which the clock was created.
  const found = [...clocks.values()].find(({ name, ports }) =>
    clock?.kind === 'port' ? ports.includes(clock.name) : name === clock?.name,
  );
  if (found) return found.name;
  throw new TclError(
    list.trim() === '' ? 'The clock is missing.' : `There is no clock "${clock?.name ?? excerpt(list)}".`,
    `${didYouMean(list, clocks.keys())}Define it with create_clock before this line.`,
  );
}

function endsOn(clocks: readonly string[]): PathEnds {
  return { ports: new Set(), clocks: new Set(clocks), registers: [] };
}
