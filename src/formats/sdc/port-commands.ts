// The SDC commands that describe what lies beyond the ports.

import { didYouMean } from '../../support/suggest.js';
import { clockNamed } from './clock-commands.js';
import type { Clock, Constraints, PortConstraints, PortDelay, SignalEdge } from './constraints.js';
import { edgesOf, loneEdgeOption, Options, Unsupported } from './options.js';
import { type DelayDraft, type PortDraft, portNamed, type SdcState } from './state.js';
import type { TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

const CORNERS = '-min -max -rise -fall';
const EDGES: readonly SignalEdge[] = ['rise', 'fall'];

export function portCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, units, clocks } = draft;

  function portsOf(options: Options, list: string): PortDraft[] {
    options.refuseHoldOnly('-min', '-max');
    return objects.namesOf(list, 'port', options.command).map((name) => portNamed(draft, name));
  }

  const setDelay =
    (command: string, side: 'inputDelays' | 'outputDelays'): TclCommand =>
    (args) => {
      const known = `${CORNERS} -clock= -clock_fall -add_delay -source_latency_included -network_latency_included`;
      const options = new Options(command, args, `${known} -reference_pin= -level_sensitive`);
      const [value, list] = options.expect('a delay', 'the ports');
      const delay = options.number(value) * units.time;
      const clock = options.has('-clock') ? clockNamed(draft, options.required('-clock')) : undefined;
      const fallingEdge = options.has('-clock_fall');
      const [source, network] = ['source', 'network'].map((part) => options.has(`-${part}_latency_included`));
      const edges = options.covers('-max', '-min') ? edgesOf(options) : [];
      const added = edges.map((edge) => ({ clock, fallingEdge, delay, edge, included: { source, network } }));
      const unheeded = options.firstOf('-reference_pin -level_sensitive');
      if (unheeded) draft.ignore(`the option ${unheeded} of ${command}`);

      const found = objects.resolve(list, 'port');
      const isUnknown = found.some(({ kind }) => kind === 'unknown');
      if (isUnknown) draft.tighten(`${command} on ports that are not known`);
      else if (found.some(({ kind }) => kind !== 'port')) draft.ignore(`${command} on other than ports`);
      const candidates = objects.portsUsableAs(side === 'inputDelays' ? 'input' : 'output');
      const given = new Set(found.flatMap(({ kind, name }) => (kind === 'port' ? name : [])));
      const adds = isUnknown || options.has('-add_delay');
      // A new delay replaces those on other clock edges, and those of the same signal edge on its own.
      const stays = (old: DelayDraft): boolean =>
        adds || (old.clock === clock && old.fallingEdge === fallingEdge && !edges.includes(old.edge));
      for (const name of candidates.filter((port) => isUnknown || given.has(port))) {
        if (clocks.get(clock ?? '')?.ports.includes(name) && side === 'inputDelays') continue;
        const port = portNamed(draft, name);
        port[side] = [...port[side].filter(stays), ...added];
      }
    };

  return {
    set_input_delay: setDelay('set_input_delay', 'inputDelays'),
    set_output_delay: setDelay('set_output_delay', 'outputDelays'),
    set_driving_cell: (args) => {
      const known = `${CORNERS} -lib_cell= -library= -pin= -from_pin= -dont_scale -no_design_rule -multiply_by=`;
      const options = new Options('set_driving_cell', args, `${known} -input_transition_rise= -input_transition_fall=`);
      const ports = portsOf(options, options.expect('the ports')[0]);
      const from = options.value('-from_pin');
      const driver = { ...driverOf(draft, options.required('-lib_cell'), options.value('-pin')), from };
      const [rise, fall] = EDGES.map(
        (edge) => options.number(options.value(`-input_transition_${edge}`) ?? '0', 'zero or more') * units.time,
      );
      const unheeded = loneEdgeOption(options) ?? options.firstOf('-multiply_by');
      if (unheeded) draft.ignore(`the option ${unheeded} of set_driving_cell`);
      for (const port of ports) Object.assign(port, { driver, transition: { rise, fall } });
    },
    set_input_transition: (args) => {
      const options = new Options('set_input_transition', args, `${CORNERS} -clock= -clock_fall`);
      const [value, list] = options.expect('a time', 'the ports');
      const slew = options.number(value, 'zero or more') * units.time;
      const slews = Object.fromEntries(edgesOf(options).map((edge) => [edge, slew]));
      // As in OpenSTA, a driving cell wins.
      for (const port of portsOf(options, list)) if (!port.driver) port.transition = { ...port.transition, ...slews };
    },
    set_load: (args) => {
      const options = new Options('set_load', args, `${CORNERS} -pin_load -wire_load -subtract_pin_load`);
      const [value, list] = options.expect('a capacitance', 'the ports');
      const load = options.number(value, 'zero or more') * units.capacitance;
      for (const { loads } of portsOf(options, list)) {
        for (const edge of edgesOf(options)) loads[edge][options.has('-wire_load') ? 'wire' : 'pin'] = load;
      }
    },
    set_case_analysis: (args) => {
      const options = new Options('set_case_analysis', args, '');
      const [value, list] = options.expect('a level', 'the ports');
      if (!/^([01]|zero|one)$/.test(value)) throw new Unsupported('set_case_analysis for an edge');
      const level = value === '1' || value === 'one';
      for (const { kind, name, pattern } of objects.resolve(list, 'port', 'pin')) {
        if (kind === 'port') portNamed(draft, name).level = level;
        else if (pattern?.kind === 'pin') draft.levels.push({ pin: pattern, level });
        else draft.ignore('set_case_analysis on other than ports and pins');
      }
    },
  };
}

export function finishPort({ loads, ...port }: PortDraft, clocks: ReadonlyMap<string, Clock>): PortConstraints {
  const finish = (drafts: readonly DelayDraft[], corner: 'early' | 'late'): PortDelay[] => {
    const all = drafts.map(({ included, ...given }) => {
      const { latency, sourceLatency } = clocks.get(given.clock ?? '') ?? {};
      const [total, source] = [latency?.[corner] ?? 0, sourceLatency?.[corner] ?? 0];
      const counted = Number(included.source) * source + Number(included.network) * (total - source);
      return { ...given, delay: given.delay + (corner === 'late' ? -counted : counted) };
    });
    const merged = new Map<string, PortDelay>();
    for (const each of all) {
      const key = `${each.fallingEdge} ${each.delay} ${each.clock}`;
      merged.set(key, !merged.has(key) || merged.get(key)!.edge === each.edge ? each : { ...each, edge: undefined });
    }
    return [...merged.values()];
  };
  const given = Object.values(loads).filter((load) => Object.keys(load).length > 0);
  const load = given.length > 0 ? Math.max(...given.map(({ pin = 0, wire = 0 }) => pin + wire)) : undefined;
  const [inputDelays, outputDelays] = [finish(port.inputDelays, 'late'), finish(port.outputDelays, 'early')];
  return { ...port, inputDelays, outputDelays, load };
}

/** OpenSTA times no port that lacks a delay. But a file that gives none at all more likely forgot them than meant that. */
export function unconstrainedPorts({ objects, ports }: SdcState): Constraints['unconstrained'] {
  const without = (side: 'inputDelays' | 'outputDelays', all: readonly string[]): Set<string> => {
    const lacking = all.filter((name) => !ports.get(name)?.[side].length);
    return new Set(lacking.length < all.length ? lacking : []);
  };
  return {
    from: without('inputDelays', objects.portsUsableAs('input')),
    to: without('outputDelays', objects.portsUsableAs('output')),
  };
}

function driverOf({ cells }: SdcState, name: string, pinName?: string): { cell: string; pin: string } {
  const cell = cells.get(name);
  if (!cell) {
    const remedy = `${didYouMean(name, cells.keys())}Name a cell of the libraries given with --liberty.`;
    throw new TclError(`The driving cell "${name}" is not in the library.`, remedy);
  }
  const timed = [...cell.outputs, ...(cell.otherPins ?? [])]
    .filter(({ arcs }) => arcs.length > 0)
    .map((pin) => pin.name);
  const pin = pinName || timed[0];
  // Flows also name the pin of an input pad, which has no arcs, and so gives an ideal edge.
  if (timed.includes(pin) || (cell.unfit && cell.inputs.some((input) => input.name === pin)))
    return { cell: name, pin };
  throw new TclError(
    `The driving cell ${name} has no timed output${pinName ? ` "${pinName}"` : ''}.`,
    timed.length > 0 ? `Give -pin one of ${timed.join(', ')}.` : 'Name another cell.',
  );
}
