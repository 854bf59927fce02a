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

  /** The paths that a command names. Where that is not modelled: more paths than those, and why. */
  function pathsOf(options: Options): { all: Paths[]; doubt?: string } {
    let doubt = options.firstOf(EDGES);
    const [from, to] = ['from', 'to'].map((end) => {
      const lists = ['-', '-rise_', '-fall_'].flatMap((edge) => options.all(edge + end));
      const ends = lists.length > 0 ? objects.pathEnds(lists.join(' ')) : undefined;
      if (lists.length > 0 && !ends) doubt ??= `-${end} objects that are not known`;
      return ends;
    });
    if (!options.has('-through')) return { all: [{ from, to }], doubt };

    // A path through a port starts or ends there.
    const [list, ...more] = options.all('-through');
    const found = objects.resolve(list, 'port', 'cell');
    const [inputs, outputs] = (['output', 'input'] as const).map((other): PathEnds => {
      const ports = found.filter(({ kind, name }) => kind === 'port' && objects.directionOf(name) !== other);
      return { ports: new Set(ports.map(({ name }) => name)), clocks: new Set(), registers: [], pins: [] };
    });
    const [hasInputs, hasOutputs] = [inputs, outputs].map(({ ports }) => ports.size > 0);
    if (more.length > 0 || found.some(({ kind }) => kind !== 'port') || (from && hasInputs) || (to && hasOutputs)) {
      return { all: [{ from, to }], doubt: '-through' };
    }
    return {
      all: [...(hasInputs ? [{ from: inputs, to }] : []), ...(hasOutputs ? [{ from, to: outputs }] : [])],
      doubt,
    };
  }

  /** Removes the exceptions on these very paths. Others may lose some of theirs, and so count only where tighter. */
  function reset(command: string, { all, doubt }: ReturnType<typeof pathsOf>): void {
    const kept = exceptions.flatMap((old) => {
      if (old.rule.kind === 'uncertainty' || !all.some((paths) => mayOverlap(old, paths))) return old;
      if (!doubt && all.some((paths) => keyOf(paths) === keyOf(old))) return [];
      draft.tighten(command);
      return { ...old, partial: true };
    });
    exceptions.splice(0, exceptions.length, ...kept);
  }

  function add(options: Options, rule: PathRule): void {
    options.refuseHoldOnly('-hold', '-setup');
    const { all, doubt } = pathsOf(options);
    if (options.has('-reset_path')) reset(`${options.command} -reset_path`, { all, doubt });
    if (doubt && rule.kind === 'false') throw new Unsupported(`${options.command} ${doubt}`);
    if (doubt) draft.tighten(`${options.command} ${doubt}`);
    for (const paths of all) exceptions.push({ rule, ...paths, partial: doubt !== undefined });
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

const keyOf = ({ from, to }: Paths): string =>
  JSON.stringify([from, to], (_, value) => (value instanceof Set ? [...value].sort() : value));

/** Only two lists of ports can be told apart before the design is timed. */
function mayOverlap(a: Paths, b: Paths): boolean {
  const portsOnly = (ends?: PathEnds): ends is PathEnds =>
    !!ends && ends.clocks.size + ends.registers.length + ends.pins.length === 0;
  return (['from', 'to'] as const).every((side) => {
    const [first, second] = [a[side], b[side]];
    return !portsOnly(first) || !portsOnly(second) || [...first.ports].some((port) => second.ports.has(port));
  });
}
