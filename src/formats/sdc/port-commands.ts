// The SDC commands that describe what lies beyond the ports, and the design's electrical limits.

import { convertQuantity } from '../../support/quantities.js';
import { didYouMean } from '../../support/suggest.js';
import { clockNamed } from './clock-commands.js';
import type { PortConstraints } from './constraints.js';
import type { SdcState, DelayEdge, PortDraft } from './state.js';
import { Options, Unsupported } from './options.js';
import type { TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

const CORNERS = '-min -max -rise -fall';

export function portCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, units, limits } = draft;

  function portsOf(options: Options, list: string): PortDraft[] {
    options.refuseHoldOnly('-min', '-max');
    return objects.namesOf(list, 'port', options.command).map((name) => {
      const port = draft.ports.get(name) ?? { inputDelays: [], outputDelays: [], loads: { rise: {}, fall: {} } };
      draft.ports.set(name, port);
      return port;
    });
  }

  const setDelay =
    (command: string, side: 'inputDelays' | 'outputDelays'): TclCommand =>
    (args) => {
      const known = `${CORNERS} -clock= -clock_fall -add_delay -source_latency_included -network_latency_included`;
      const options = new Options(command, args, known, '-reference_pin= -level_sensitive');
      const [value, list] = options.expect('a delay', 'the ports');
      const delay = options.number(value) * units.time;
      const clock = options.has('-clock') ? clockNamed(draft, options.required('-clock')) : undefined;
      const edges = edgesOf(options);
      const added = edges.map((edge) => ({ clock, fallingEdge: options.has('-clock_fall'), delay, edge }));
      for (const latency of ['-source_latency_included', '-network_latency_included']) {
        if (options.has(latency)) draft.ignore(`${command} ${latency}`);
      }
      for (const port of portsOf(options, list)) {
        if (!options.has('-add_delay')) port[side] = port[side].filter(({ edge }) => !edges.includes(edge));
        port[side].push(...added);
      }
    };

  /** The value of a limit that holds for the whole design. */
  function designLimit(options: Options): number {
    const [value, list] = options.expect('a limit', 'the design');
    if (objects.resolve(list, 'clock', 'port', 'cell').some(({ kind }) => kind === 'port' || kind === 'pin')) {
      throw new Unsupported(`${options.command} on ports and pins`);
    }
    return options.number(value, 'more than zero');
  }

  return {
    set_input_delay: setDelay('set_input_delay', 'inputDelays'),
    set_output_delay: setDelay('set_output_delay', 'outputDelays'),
    set_driving_cell: (args) => {
      const transitions = ['-input_transition_rise', '-input_transition_fall'];
      const known = `${CORNERS} -lib_cell= -library= -pin= -from_pin= -dont_scale -no_design_rule`;
      const options = new Options('set_driving_cell', args, `${known} ${transitions.join('= ')}= -multiply_by=`);
      const ports = portsOf(options, options.expect('the ports')[0]);
      const driver = driverOf(draft, options.required('-lib_cell'), options.value('-pin'));
      for (const name of [...transitions, '-from_pin', '-multiply_by']) {
        if (options.has(name) && Number(options.value(name)) !== 0) draft.ignore(`set_driving_cell ${name}`);
      }
      for (const port of ports) port.driver = driver;
    },
    set_load: (args) => {
      const options = new Options('set_load', args, `${CORNERS} -pin_load -wire_load -subtract_pin_load`);
      const [value, list] = options.expect('a capacitance', 'the ports');
      const load = options.number(value, 'zero or more') * units.capacitance;
      for (const { loads } of portsOf(options, list)) {
        for (const edge of edgesOf(options)) loads[edge][options.has('-wire_load') ? 'wire' : 'pin'] = load;
      }
    },
    set_max_fanout: (args) => {
      const options = new Options('set_max_fanout', args, '');
      const fanout = Math.floor(designLimit(options));
      if (fanout < 2) throw new TclError('No tree of buffers can keep a fan-out below 2.', 'Allow 2 or more.');
      limits.maxFanout = fanout;
    },
    set_max_transition: (args) => {
      const options = new Options('set_max_transition', args, '-data_path -clock_path -rise -fall');
      if (options.has('-clock_path') && !options.has('-data_path')) {
        throw new Unsupported('set_max_transition -clock_path');
      }
      limits.maxTransition = Math.min(limits.maxTransition ?? Infinity, designLimit(options) * units.time);
    },
    set_units: (args) => {
      const known = '-time= -capacitance= -resistance= -voltage= -current= -power= -distance=';
      const options = new Options('set_units', args, known);
      units.time = unitOf(options.value('-time'), 'ns') ?? units.time;
      units.capacitance = unitOf(options.value('-capacitance'), 'fF') ?? units.capacitance;
    },
  };
}

/** Of what was given for a rising and a falling signal, the worse. */
export function finishPort({ inputDelays, outputDelays, driver, loads }: PortDraft): PortConstraints {
  const worst = (delays: PortDraft['inputDelays']) => {
    const sorted = delays.toSorted((a, b) => a.delay - b.delay);
    const last = new Map(
      sorted.map(({ clock, fallingEdge, delay }) => [`${fallingEdge} ${clock}`, { clock, fallingEdge, delay }]),
    );
    return [...last.values()];
  };
  const given = Object.values(loads).filter((load) => Object.keys(load).length > 0);
  const load = given.length > 0 ? Math.max(...given.map(({ pin = 0, wire = 0 }) => pin + wire)) : undefined;
  return { inputDelays: worst(inputDelays), outputDelays: worst(outputDelays), driver, load };
}

function edgesOf(options: Options): DelayEdge[] {
  const edges = (['rise', 'fall'] as const).filter((edge) => options.has(`-${edge}`));
  return edges.length > 0 ? edges : ['rise', 'fall'];
}

function driverOf({ cells }: SdcState, name: string, pinName?: string): PortConstraints['driver'] {
  const cell = cells.get(name);
  if (!cell) {
    const remedy = `${didYouMean(name, cells.keys())}Name a cell of the libraries given with --liberty.`;
    throw new TclError(`The driving cell "${name}" is not in the library.`, remedy);
  }
  const timed = cell.outputs.filter(({ arcs }) => arcs.length > 0).map((pin) => pin.name);
  const pin = pinName || timed[0];
  if (timed.includes(pin)) return { cell: name, pin };
  throw new TclError(
    `The driving cell ${name} has no timed output${pinName ? ` "${pinName}"` : ''}.`,
    timed.length > 0 ? `Give -pin one of ${timed.join(', ')}.` : 'Name another cell.',
  );
}

function unitOf(text: string | undefined, unit: 'ns' | 'fF'): number | undefined {
  if (text === undefined) return undefined;
  const value = /[a-z]$/i.test(text) ? convertQuantity(/^[\d.]/.test(text) ? text : `1${text}`, unit) : undefined;
  if (value !== undefined && value > 0) return value;
  throw new TclError(`"${text}" is no unit of this kind.`, `Write it like ${unit} or 1${unit}.`);
}
