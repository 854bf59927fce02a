// The SDC commands that concern the whole design: units, derating and electrical limits.

import { convertQuantity } from '../../support/quantities.js';
import { Options, Unsupported } from './options.js';
import type { SdcState } from './state.js';
import type { TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

const UNIT_OPTIONS = '-time= -capacitance= -resistance= -voltage= -current= -power= -distance=';
const QUANTITIES = [
  ['time', 'ns'],
  ['capacitance', 'fF'],
] as const;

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
      limits.maxTransition = Math.min(limits.maxTransition ?? Infinity, designLimit(options) * units.time);
    },
    set_timing_derate: (args) => {
      const known = '-early -late -rise -fall -clock -data -net_delay -cell_delay';
      const options = new Options('set_timing_derate', args, known, '-cell_check');
      const factor = options.number(options.positional[0] ?? '', 'more than zero');
      // An ideal clock has no delay to derate.
      if (factor === 1 || !options.covers('-late', '-early') || !options.covers('-data', '-clock')) return;
      if (factor < 1) throw new Unsupported('set_timing_derate below 1');
      limits.derate = Math.max(limits.derate ?? 1, factor);
      const part = options.positional.length > 1 ? 'on some cells' : options.firstOf('-rise -fall -net_delay');
      if (part) draft.tighten(`set_timing_derate ${part}`);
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
