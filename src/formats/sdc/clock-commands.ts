// The SDC commands that define clocks.

import { excerpt } from '../../support/printable.js';
import { didYouMean } from '../../support/suggest.js';
import {
  type Clock,
  type ClockRecipe,
  type EarlyLate,
  idealClock,
  isVirtual,
  type PathEnds,
  type PathException,
} from './constraints.js';
import { generatedWaveform, type Waveform } from './generated-clock.js';
import type { SdcState } from './state.js';
import { loneEdgeOption, Options, Unsupported } from './options.js';
import type { TclCommand } from './tcl/interpreter.js';
import { splitList, TclError } from './tcl/syntax.js';

export function clockCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, clocks, units } = draft;

  function define(options: Options, waveform: Waveform & Pick<Clock, 'generated'>): void {
    const sources = objects.resolve(options.positional.join(' '), 'port', 'pin');
    const name = options.value('-name') ?? sources.find(({ kind }) => kind !== 'unknown')?.name;
    if (name === undefined) {
      throw new TclError(`${options.command} has no name, and no port of the design.`, 'Check the port, or add -name.');
    }
    const ports = sources.filter(({ kind }) => kind === 'port').map((port) => port.name);
    const pins = sources.flatMap(({ kind, pattern }) => (kind === 'pin' || kind === 'net' ? pattern! : []));
    for (const earlier of options.has('-add') ? [] : clocks.values()) {
      const left = {
        ports: earlier.ports.filter((port) => !ports.includes(port)),
        pins: earlier.pins.filter((pin) => !pins.includes(pin)),
      };
      if (countSources(left) === countSources(earlier) || earlier.name === name) continue;
      if (countSources(left) > 0) clocks.set(earlier.name, { ...earlier, ...left });
      else clocks.delete(earlier.name);
    }
    clocks.set(name, {
      ...(clocks.get(name) ?? idealClock(name, waveform.period)),
      generated: undefined,
      ...waveform,
      ports,
      pins,
    });
  }

  /** `change` is also told whether the command names the clock in full, and not just an edge or a part of it. */
  function update(options: Options, change: (time: number, clock: Clock, isExact: boolean) => Partial<Clock>): void {
    const [value, list] = options.expect('a time', 'the clocks');
    const time = options.number(value) * units.time;
    const found = objects.resolve(list, 'clock', 'port', 'cell');
    const isOn = (clock: Clock) =>
      found.some(({ kind, name }) =>
        kind === 'port' ? clock.ports.includes(name) : kind === 'clock' && name === clock.name,
      );
    const isInside = found.some(({ kind }) => kind !== 'clock' && kind !== 'port');
    // A latency on some registers moves time from one path to another, which nothing tighter can stand for.
    if (isInside && options.command !== 'set_clock_uncertainty') throw new Unsupported(`${options.command} on pins`);
    const approximated = isInside ? 'on pins' : loneEdgeOption(options);
    if (approximated) draft.tighten(`${options.command} ${approximated}`);
    for (const clock of clocks.values()) {
      if (isInside || isOn(clock)) clocks.set(clock.name, { ...clock, ...change(time, clock, !approximated) });
    }
  }

  /** Of several clocks on the source, the fastest. Which clocks reach a pin is left to the timer. */
  function generate(options: Options): Waveform & Pick<Clock, 'generated'> {
    const [recipe, named] = [recipeOf(options, units.time), options.value('-master_clock')];
    const sources = named === undefined ? objects.resolve(options.required('-source'), 'port', 'pin') : [];
    const source = sources.flatMap(({ pattern }) => pattern ?? []);
    const real = [...clocks.values()].filter((clock) => !isVirtual(clock)).sort((a, b) => a.period - b.period);
    const master =
      named !== undefined
        ? clocks.get(clockNamed(draft, named))
        : (real.find(({ ports }) => ports.includes(sources[0]?.name)) ??
          (source.length > 0 || real.length === 1 ? real[0] : undefined));
    if (!master) throw new Unsupported('create_generated_clock with an unknown master');
    const { period, rise, fall } = generatedWaveform(recipe, master);
    if (!(rise < fall && fall < rise + period) && 'edges' in recipe)
      throw new TclError('-edges needs three rising numbers.', 'Write it like {1 3 5}.');
    return { period, rise, fall, generated: source.length > 0 ? { source, recipe } : undefined };
  }

  return {
    create_clock: (args) => {
      const options = new Options('create_clock', args, '-name= -period= -waveform= -add');
      const period = options.number(options.required('-period'), 'more than zero') * units.time;
      const edges = splitList(options.value('-waveform') ?? '').map((edge) => options.number(edge) * units.time);
      define(options, { period, rise: edges[0] ?? 0, fall: edges[1] ?? period / 2 });
    },
    create_generated_clock: (args) => {
      const known = '-name= -source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -edges= -edge_shift=';
      const options = new Options('create_generated_clock', args, `${known} -invert -combinational -add`);
      define(options, generate(options));
    },
    set_clock_latency: (args) => {
      const options = new Options('set_clock_latency', args, '-source -min -max -early -late -rise -fall', '-clock=');
      update(options, (time, { latency, sourceLatency }, isExact) => {
        const network = { early: latency.early - sourceLatency.early, late: latency.late - sourceLatency.late };
        const isSource = options.has('-source');
        const changed = withEarlyLate(options, isSource ? sourceLatency : network, time, isExact);
        const [source, rest] = isSource ? [changed, network] : [sourceLatency, changed];
        return { sourceLatency: source, latency: { early: source.early + rest.early, late: source.late + rest.late } };
      });
    },
    set_clock_transition: (args) => {
      const options = new Options('set_clock_transition', args, '-min -max -rise -fall');
      update(options, (time, { transition }, isExact) => ({
        transition: withEarlyLate(options, transition, Math.max(0, time), isExact),
      }));
    },
    set_clock_uncertainty: (args) => {
      const edges = '-rise_from= -fall_from= -rise_to= -fall_to= -rise -fall';
      const options = new Options('set_clock_uncertainty', args, `-setup -hold -from= -to= ${edges}`);
      options.refuseHoldOnly('-hold', '-setup');
      const lists = ['from', 'to'].map((end) => options.onAnyEdge(end));
      if (lists.flat().length === 0) {
        return update(options, (time, old, isExact) => ({
          uncertainty: isExact ? time : Math.max(time, old.uncertainty),
        }));
      }
      const [from, to] = lists.map((list, at) => objects.pathEnds(list[0] ?? options.required(at ? '-to' : '-from')));
      const uncertainty = options.number(options.expect('a time')[0]) * units.time;
      const approximated = options.firstOf(edges) ?? (from && to ? undefined : 'between clocks that are not known');
      if (approximated) draft.tighten(`set_clock_uncertainty ${approximated}`);
      draft.exceptions.push({
        rule: { kind: 'uncertainty', uncertainty },
        from,
        to,
        partial: approximated !== undefined,
      });
    },
    set_clock_gating_check: (args) => {
      const options = new Options('set_clock_gating_check', args, '-setup= -hold= -rise -fall', '-high -low');
      if (!options.has('-setup')) return;
      const time = options.number(options.required('-setup')) * units.time;
      const found = objects.resolve(options.positional.join(' '), 'clock', 'cell');
      const approximated = found.some(({ kind }) => kind !== 'clock')
        ? 'on cells and pins'
        : options.firstOf('-rise -fall');
      if (approximated) draft.tighten(`set_clock_gating_check ${approximated}`);
      const { limits } = draft;
      if (approximated || options.positional.length === 0)
        limits.gatingSetup = approximated ? Math.max(time, limits.gatingSetup ?? 0) : time;
      else for (const { name } of found) clocks.set(name, { ...clocks.get(name)!, gatingSetup: time });
    },
    set_clock_groups: (args) => {
      const known = '-name= -group= -asynchronous -logically_exclusive -physically_exclusive -allow_paths';
      const options = new Options('set_clock_groups', args, known);
      if (options.has('-allow_paths')) return;
      draft.clockGroups.push(options.all('-group').map((list) => objects.namesOf(list, 'clock', options.command)));
    },
  };
}

/** A figure that is given for one edge of the clock can only widen the span. */
function withEarlyLate(options: Options, old: EarlyLate, time: number, isExact: boolean): EarlyLate {
  const isEarly = options.covers('-min', '-max') && options.covers('-early', '-late');
  const isLate = options.covers('-max', '-min') && options.covers('-late', '-early');
  return {
    early: isEarly ? Math.min(time, isExact ? time : old.early) : old.early,
    late: isLate ? Math.max(time, isExact ? time : old.late) : old.late,
  };
}

function recipeOf(options: Options, unit: number): ClockRecipe {
  const inverted = options.has('-invert');
  if (options.has('-edges')) {
    const shifts = splitList(options.value('-edge_shift') ?? '').map((shift) => options.number(shift) * unit);
    const edges = splitList(options.required('-edges')).map((text) => options.number(text, 'more than zero') - 1);
    return { inverted, edges: edges.map((edge, at) => ({ edge, shift: shifts[at] ?? 0 })) };
  }
  const factor = (name: string): number => options.number(options.value(name) ?? '1', 'more than zero');
  const dutyCycle = options.has('-duty_cycle') ? factor('-duty_cycle') : undefined;
  return { inverted, scale: factor('-divide_by') / factor('-multiply_by'), dutyCycle };
}

const countSources = ({ ports, pins }: Pick<Clock, 'ports' | 'pins'>): number => ports.length + pins.length;

export function pathsBetweenGroups({ clockGroups, clocks }: SdcState): PathException[] {
  return clockGroups.flatMap((given) => {
    const groups = given.filter((group) => group.length > 0);
    if (groups.length === 1) groups.push([...clocks.keys()].filter((name) => !groups[0].includes(name)));
    return groups.map((group) => ({
      rule: { kind: 'false' },
      from: endsOn(group),
      to: endsOn(groups.filter((other) => other !== group).flat()),
    }));
  });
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
  return { ports: new Set(), clocks: new Set(clocks), inside: [] };
}
