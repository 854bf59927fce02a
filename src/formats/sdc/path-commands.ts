// The SDC commands that give some paths another limit than their clocks do.

import type { PathEnds, PathException, PathRule } from './constraints.js';
import { Options, Unsupported } from './options.js';
import type { SdcState } from './state.js';
import type { TclCommand } from './tcl/interpreter.js';

const EDGES = '-rise -fall -rise_from= -fall_from= -rise_through= -fall_through= -rise_to= -fall_to=';
const ENDS = `-from= -through= -to= -reset_path ${EDGES}`;

type Paths = Omit<PathException, 'rule'>;

export function pathCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, exceptions, units } = draft;

  /** The paths that a command names; or more, if the part of it that `approximated` names is not modelled. */
  function pathsOf(options: Options): { paths: Paths; approximated?: string } {
    let approximated = options.firstOf(EDGES);
    const known = (part: string, list: string): PathEnds | undefined => {
      const ends = objects.pathEnds(list, part === 'through');
      if (!ends) approximated ??= `-${part} objects that are not known`;
      return ends;
    };
    const [from, to] = ['from', 'to'].map((end) =>
      options.onAnyEdge(end).length > 0 ? known(end, options.onAnyEdge(end).join(' ')) : undefined,
    );
    const through = options.all('-through').flatMap((list) => known('through', list) ?? []);
    return { paths: { from, through: through.length > 0 ? through : undefined, to }, approximated };
  }

  /** Removes the exceptions on these very paths. Others may lose some of theirs, and so count only where tighter. */
  function reset(command: string, { paths, approximated }: ReturnType<typeof pathsOf>): void {
    const kept = exceptions.flatMap((old) => {
      if (old.rule.kind === 'uncertainty' || !mayOverlap(old, paths)) return old;
      if (!approximated && keyOf(paths) === keyOf(old)) return [];
      draft.tighten(command);
      return { ...old, partial: true };
    });
    exceptions.splice(0, exceptions.length, ...kept);
  }

  function add(options: Options, rule: PathRule): void {
    options.refuseHoldOnly('-hold', '-setup');
    const { paths, approximated } = pathsOf(options);
    if (options.has('-reset_path')) reset(`${options.command} -reset_path`, { paths, approximated });
    if (approximated && rule.kind === 'false') throw new Unsupported(`${options.command} ${approximated}`);
    if (approximated) draft.tighten(`${options.command} ${approximated}`);
    exceptions.push({ rule, ...paths, partial: approximated !== undefined });
  }

  const unset =
    (command: string): TclCommand =>
    (args) => {
      const options = new Options(command, args, `${ENDS} -setup -hold`);
      options.refuseHoldOnly('-hold', '-setup');
      reset(command, pathsOf(options));
    };

  return {
    unset_path_exceptions: unset('unset_path_exceptions'),
    reset_path: unset('reset_path'),
    set_false_path: (args) => {
      const options = new Options('set_false_path', args, `${ENDS} -setup -hold`);
      options.expect();
      add(options, { kind: 'false' });
    },
    set_multicycle_path: (args) => {
      const options = new Options('set_multicycle_path', args, `${ENDS} -setup -hold -start -end`);
      const cycles = options.number(options.expect('a number of cycles')[0]);
      add(options, { kind: 'multicycle', cycles, of: options.has('-start') ? 'launch' : 'capture' });
    },
    set_max_delay: (args) => {
      const options = new Options('set_max_delay', args, `${ENDS} -ignore_clock_latency -datapath_only`);
      const delay = options.number(options.expect('a delay')[0]) * units.time;
      const ignoresLatency = options.has('-ignore_clock_latency') || options.has('-datapath_only');
      add(options, { kind: 'max-delay', delay, ignoresLatency });
    },
  };
}

const keyOf = ({ from, through, to }: Paths): string =>
  JSON.stringify([from, through, to], (_, value) => (value instanceof Set ? [...value].sort() : value));

/** Only two lists of ports can be told apart before the design is timed. */
function mayOverlap(a: Paths, b: Paths): boolean {
  const portsOnly = (ends?: PathEnds): ends is PathEnds => !!ends && ends.clocks.size + ends.inside.length === 0;
  return (['from', 'to'] as const).every((side) => {
    const [first, second] = [a[side], b[side]];
    return !portsOnly(first) || !portsOnly(second) || [...first.ports].some((port) => second.ports.has(port));
  });
}
