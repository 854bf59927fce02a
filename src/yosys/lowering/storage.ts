// Maps Yosys's flip-flops, latches and three-state buffers to library cells. Yosys's own `dfflibmap` knows no latches,
// and in older versions no don't-use list and only one file.

import { readLatchesAndBuffers, type LatchOrBuffer } from '../../formats/liberty/latches.js';
import type { Cell, Control, FlipFlop, Technology } from '../../formats/liberty/library.js';
import { InputError } from '../../support/errors.js';

/** One of Yosys's gate types, as a library cell. Each pin has a Verilog expression of the type's ports. */
interface Mapping {
  readonly type: string;
  readonly cell: string;
  readonly pins: readonly (readonly [pin: string, signal: string])[];
  /** The cell's output goes to `inverse`. */
  readonly inverted: boolean;
}

const KINDS = [
  { name: 'flip-flop', coarse: /^\$(_?(a|s|al)?dff|mem)/i, fine: '$_DFF' },
  { name: 'latch', coarse: /^\$_?(a?dlatch|sr)/i, fine: '$_DLATCH' },
  { name: 'three-state buffer', coarse: /^\$(tribuf|_TBUF_)/, fine: '$_TBUF' },
];

export interface StorageMap {
  /** Turns each flip-flop and latch into one of the types that `techmap` has. */
  readonly legalize: string[];
  readonly techmap: string;
}

/** `types` are those of the design's cells. Only a design that needs them costs a search for latches and buffers. */
export function storageMap(technology: Technology, types: ReadonlySet<string>): StorageMap {
  const needed = KINDS.filter(({ coarse }) => [...types].some((type) => coarse.test(type)));
  const plain = technology.flipFlops.filter(({ flipFlop }) => !flipFlop!.enable);
  const flipFlops = (plain.length > 0 ? plain : technology.flipFlops).map(({ name, flipFlop }) =>
    registerMapping(name, flipFlop!, 'DFF'),
  );
  const others = needed.some(({ name }) => name !== 'flip-flop') ? readLatchesAndBuffers(technology) : [];
  const cellOf = ({ cell }: Mapping): Cell => technology.library.cells.get(cell)!;
  // Closure takes a larger or leakier flip-flop where the clock needs one.
  const bySize = [...flipFlops, ...others.map(latchOrBufferMapping)].sort(
    (a, b) => cellOf(a).area - cellOf(b).area || cellOf(a).leakage - cellOf(b).leakage,
  );
  const smallest = bySize.filter(({ type }, index) => bySize.findIndex((other) => other.type === type) === index);
  const lacking = needed.find(({ fine }) => !smallest.some(({ type }) => type.startsWith(fine)));
  if (lacking) {
    throw new InputError(
      'no-such-cell',
      `the design needs a ${lacking.name}, and the library has no usable plain one.`,
      "Add the Liberty file that has one, take one off the don't-use list with --allow, or instantiate a cell.",
    );
  }
  // The cells have no initial value. As in every ASIC flow, the design's are accepted and dropped.
  const targets = smallest.filter(({ type }) => type !== '$_TBUF_').map(({ type }) => ` -cell ${type} 01`);
  return {
    legalize: targets.length > 0 ? [`dfflegalize${targets.join('')}`] : [],
    techmap: smallest.map(techmapModule).join(''),
  };
}

function registerMapping(cell: string, register: FlipFlop, family: 'DFF' | 'DLATCH'): Mapping {
  const { clock, data, enable, reset, set, outputs } = register;
  const level = (control?: Control) => (control ? (control.activeHigh ? 'P' : 'N') : '');
  const both = set && reset;
  const forcing = both ? level(set) + level(reset) : set ? `${level(set)}1` : reset ? `${level(reset)}0` : '';
  const output = outputs.find(({ inverted }) => !inverted) ?? outputs[0];
  const controls = [
    [clock, family === 'DFF' ? 'C' : 'E'],
    [enable, 'E'],
    [reset, 'R'],
    [set, both ? 'S' : 'R'],
  ] as const;
  return {
    type: `$_${family}${both ? 'SR' : ''}${enable ? 'E' : ''}_${level(clock)}${forcing}${level(enable)}_`,
    cell,
    pins: [
      ...controls.flatMap(([control, port]) => (control ? [[control.pin, port] as const] : [])),
      [data, 'D'],
      [output.pin, output.inverted ? 'inverse' : 'Q'],
    ],
    inverted: output.inverted,
  };
}

function latchOrBufferMapping(found: LatchOrBuffer): Mapping {
  if ('latch' in found) return registerMapping(found.cell, found.latch, 'DLATCH');
  const wire = ({ pin, activeHigh }: Control, port: string) => [pin, activeHigh ? port : `~${port}`] as const;
  const pins = [wire(found.data, 'A'), wire(found.enable, 'E'), [found.output, 'Y'] as const];
  return { type: '$_TBUF_', cell: found.cell, pins, inverted: false };
}

function techmapModule({ type, cell, pins, inverted }: Mapping): string {
  const output = type === '$_TBUF_' ? 'Y' : 'Q';
  const inputs = pins.slice(0, -1).map(([, signal]) => signal.replace('~', ''));
  return `module \\${type} (input ${inputs.join(', ')}, output ${output});
  ${inverted ? 'wire inverse; assign Q = ~inverse;' : ''}
  ${output === 'Q' ? "wire _TECHMAP_REMOVEINIT_Q_ = 1'b1;" : ''}
  \\${cell} _TECHMAP_REPLACE_ (${pins.map(([pin, signal]) => `.\\${pin} (${signal})`).join(', ')});
endmodule
`;
}
