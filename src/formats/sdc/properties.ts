// `get_property`, for the objects that are known while a script runs: clocks and ports.

import { isVirtual } from './constraints.js';
import type { DesignObject } from './objects.js';
import { Options, Unsupported } from './options.js';
import type { SdcState } from './state.js';
import type { TclCommand } from './tcl/interpreter.js';
import { TclError } from './tcl/syntax.js';

export function propertyCommands({ objects, clocks, units }: SdcState): Record<string, TclCommand> {
  function propertyOf({ kind, name }: DesignObject, property: string): string | undefined {
    const isOne = kind === 'port' || kind === 'clock' || (kind !== 'unknown' && !/[*?]/.test(name));
    if (property === 'full_name' || property === 'name') return isOne ? name : undefined;
    if (kind === 'port')
      return /^(port_)?direction$/.test(property) ? objects.directionOf(name).replace('inout', 'bidirect') : undefined;
    const clock = kind === 'clock' ? clocks.get(name) : undefined;
    if (!clock) return undefined;
    // With a point, so that Tcl does not divide it as an integer.
    if (property === 'period') return (clock.period / units.time).toFixed(8);
    if (property === 'is_virtual') return String(Number(isVirtual(clock)));
    if (property === 'is_propagated' || property === 'propagated') return '0';
    if (property !== 'sources') return undefined;
    const ports = clock.ports.map((port): DesignObject => ({ kind: 'port', name: port }));
    return objects.list([
      ...ports,
      ...clock.pins.map((pattern) => ({ kind: pattern.kind, name: pattern.text, pattern })),
    ]);
  }

  const getProperty =
    (command: string): TclCommand =>
    (args) => {
      const options = new Options(command, args, '-object_type= -quiet');
      const [list, property] = options.expect('an object', 'a property');
      const kinds = options.value('-object_type') === 'port' ? (['port'] as const) : (['clock', 'port'] as const);
      const found = objects.resolve(list, ...kinds);
      if (found.length === 0)
        throw new TclError(`${command} is given no object.`, 'Check the name of the clock or the port.');
      const values = found.map((object) => propertyOf(object, property));
      if (values.includes(undefined)) throw new Unsupported(`${command} ${property}`);
      return values.join(' ');
    };

  return { get_property: getProperty('get_property'), get_attribute: getProperty('get_attribute') };
}
