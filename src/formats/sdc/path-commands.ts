// The SDC commands that give some paths another limit than their clocks do.

import type { PathEnds, PathRule } from './constraints.js';
import type { SdcState } from './state.js';
import { Options, Unsupported } from './options.js';
import type { TclCommand } from './tcl/interpreter.js';

const ENDS = '-from= -through= -to= -reset_path';
const EDGES = '-rise -fall -rise_from= -fall_from= -rise_through= -fall_through= -rise_to= -fall_to=';

export function pathCommands({ objects, exceptions, units }: SdcState): Record<string, TclCommand> {
  function add(options: Options, rule: PathRule): void {
    options.refuseHoldOnly('-hold', '-setup');
    const [from, to] = ['-from', '-to'].map((end) =>
      options.has(end) ? objects.pathEnds(options.all(end).join(' ')) : undefined,
    );
    if (!options.has('-through')) return void exceptions.push({ rule, from, to });

    // A path through a port starts or ends there.
    const through = objects.pathEnds(options.all('-through')[0]);
    const portsOnly = through.clocks.size + through.registers.length === 0 && options.all('-through').length === 1;
    const [inputs, outputs] = (['output', 'input'] as const).map((other): PathEnds => {
      const ports = [...through.ports].filter((port) => objects.directionOf(port) !== other);
      return { ...through, ports: new Set(ports) };
    });
    if (!portsOnly || (from && inputs.ports.size > 0) || (to && outputs.ports.size > 0)) {
      throw new Unsupported(`${options.command} -through`);
    }
    if (inputs.ports.size > 0) exceptions.push({ rule, from: inputs, to });
    if (outputs.ports.size > 0) exceptions.push({ rule, from, to: outputs });
  }

  return {
    set_false_path: (args) => {
      const options = new Options('set_false_path', args, `${ENDS} -setup -hold`, EDGES);
      options.expect();
      add(options, { kind: 'false' });
    },
    set_multicycle_path: (args) => {
      const options = new Options('set_multicycle_path', args, `${ENDS} -setup -hold -start -end`, EDGES);
      const cycles = options.number(options.expect('a number of cycles')[0]);
      add(options, { kind: 'multicycle', cycles, of: options.has('-start') ? 'launch' : 'capture' });
    },
    set_max_delay: (args) => {
      const options = new Options('set_max_delay', args, `${ENDS} -ignore_clock_latency -datapath_only`, EDGES);
      const delay = options.number(options.expect('a delay')[0]) * units.time;
      const ignoresLatency = options.has('-ignore_clock_latency') || options.has('-datapath_only');
      add(options, { kind: 'max-delay', delay, ignoresLatency });
    },
  };
}
