// What a page's figures assume.
import type { Technology } from '../../formats/liberty/library.js';
import { atPowerCorner } from '../../formats/liberty/technology.js';
import type { Energy } from '../../timing/power/energy.js';

/** Such as `corner typical, 1.1 V, 25 °C`. */
export function describeCorner({ library }: Pick<Technology, 'library'>): string {
  const { name, voltage, temperature } = library.sources.find((source) => source.name === library.name)!.corner;
  const parts = [
    name,
    voltage === undefined ? undefined : `${Number(voltage.toPrecision(4))} V`,
    temperature === undefined ? undefined : `${temperature} °C`,
  ].filter(Boolean);
  return parts.length > 0 ? `corner ${parts.join(', ')}` : 'a corner that the library does not state';
}

export function describeEnergy({ operations, recordedInputs }: Energy, technology: Technology): string {
  const operands = recordedInputs
    ? `${recordedInputs} input bits as --activity recorded them, and any others uniformly random`
    : 'uniformly random operands, which are busier than most data';
  return (
    `Energy is the mean of ${operations} simulated operations at ${describeCorner(atPowerCorner(technology))}, with ${operands}. ` +
    'It counts glitches, estimated wires and leakage, and no register or clock.'
  );
}
