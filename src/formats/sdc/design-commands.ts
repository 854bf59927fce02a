// The SDC commands that concern the whole design: units, derating and electrical limits.

import { convertQuantity } from '../../support/quantities.js';
import type { Derates } from './constraints.js';
import { edgesOf, loneEdgeOption, Options, Unsupported } from './options.js';
import { portNamed, type SdcState } from './state.js';
import type { TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

const UNIT_OPTIONS = '-time= -capacitance= -resistance= -voltage= -current= -power= -distance=';
const QUANTITIES = [
  ['time', 'ns'],
  ['capacitance', 'fF'],
] as const;

/** Without any of these options, the first two are meant. */
const DERATED = [
  ['cell', '-cell_delay'],
  ['net', '-net_delay'],
  ['check', '-cell_check'],
] as const;

/** The greater of the two edges' factors stands for both. */
export function finishDerates({ derates }: SdcState): Derates {
  const [cell, net, check] = DERATED.map(([kind]) => Math.max(derates[kind].rise, derates[kind].fall));
  return { cell, net, check };
}

export function designCommands(draft: SdcState): Record<string, TclCommand> {
  const { objects, units, limits } = draft;

  function designLimit(options: Options): number {
    const [value, list] = options.expect('a limit', 'the design');
    if (objects.resolve(list, 'clock', 'port', 'cell').some(({ kind }) => kind === 'port' || kind === 'pin')) {
      throw new Unsupported(`${options.command} on ports and pins`);
    }
    return options.number(value, 'more than zero');
  }

  return {
    set_max_fanout: (args) => {
      const options = new Options('set_max_fanout', args, '');
      const fanout = Math.floor(designLimit(options));
      if (fanout < 2) throw new TclError('No tree of buffers can keep a fan-out below 2.', 'Allow 2 or more.');
      limits.maxFanout = fanout;
    },
    set_max_transition: (args) => {
      const options = new Options('set_max_transition', args, '-data_path -clock_path -rise -fall');
      options.refuseHoldOnly('-clock_path', '-data_path');
      const [value, list] = options.expect('a limit', 'the design');
      const limit = options.number(value, 'more than zero') * units.time;
      for (const { kind, name } of objects.resolve(list, 'clock', 'port', 'cell')) {
        if (kind === 'port') portNamed(draft, name).maxTransition = limit;
        else if (kind === 'design') limits.maxTransition = limit;
        else if (kind === 'pin') draft.ignore('set_max_transition on pins');
        else limits.maxTransition = Math.min(limits.maxTransition ?? Infinity, limit);
      }
    },
    set_max_capacitance: (args) => {
      limits.maxCapacitance = designLimit(new Options('set_max_capacitance', args, '')) * units.capacitance;
    },
    // These change only what a timer reports, or ask for what holds anyway.
    group_path: () => {},
    unset_propagated_clock: () => {},
    set_timing_derate: (args) => {
      const options = new Options(
        'set_timing_derate',
        args,
        '-early -late -rise -fall -clock -data -net_delay -cell_delay -cell_check',
      );
      const factor = options.number(options.positional[0] ?? '', 'more than zero');
      // An ideal clock has no delay to derate.
      if (!options.covers('-late', '-early') || !options.covers('-data', '-clock')) return;
      const isOnAll = objects
        .resolve(options.positional.slice(1).join(' '), 'cell')
        .every(({ kind }) => kind === 'design');
      const approximated = isOnAll ? loneEdgeOption(options) : 'on some cells';
      if (approximated) draft.tighten(`set_timing_derate ${approximated}`);
      const named = DERATED.filter(([, option]) => options.has(option));
      for (const [kind] of named.length > 0 ? named : DERATED.slice(0, 2)) {
        const factors = draft.derates[kind];
        for (const edge of edgesOf(options)) factors[edge] = isOnAll ? factor : Math.max(factor, factors[edge]);
      }
    },
    set_cmd_units: (args) => {
      const options = new Options('set_cmd_units', args, `${UNIT_OPTIONS} -digits= -suffix=`);
      for (const [quantity, unit] of QUANTITIES) {
        units[quantity] = unitOf(options.value(`-${quantity}`), unit) ?? units[quantity];
      }
    },
    // In OpenSTA this only checks the units.
    set_units: (args) => {
      const options = new Options('set_units', args, UNIT_OPTIONS);
      for (const [quantity, unit] of QUANTITIES) {
        const given = options.value(`-${quantity}`);
        if (Math.abs((unitOf(given, unit) ?? units[quantity]) / units[quantity] - 1) < 1e-6) continue;
        draft.warn(
          `set_units -${quantity} ${given} changes nothing, as in OpenSTA: numbers still count in ` +
            `${units[quantity]} ${unit}. To change the unit, use set_cmd_units.`,
        );
      }
    },
  };
}

function unitOf(text: string | undefined, unit: 'ns' | 'fF'): number | undefined {
  if (text === undefined) return undefined;
  const value = /[a-z]$/i.test(text) ? convertQuantity(/^[\d.]/.test(text) ? text : `1${text}`, unit) : undefined;
  if (value !== undefined && value > 0) return value;
  throw new TclError(`"${text}" is no unit of this kind.`, `Write it like ${unit} or 1${unit}.`);
}
