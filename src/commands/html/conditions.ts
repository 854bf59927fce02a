// What a page's figures assume.
import type { Library, Technology } from '../../formats/liberty/library.js';
import { atPowerCorner } from '../../formats/liberty/technology.js';
import type { Energy } from '../../timing/power/energy.js';

/** `worst` names the corner of a finished design's figures. Those of a block are at the technology's own. */
export function describeCorners(technology: Technology, worst?: string): string {
  const { corners = [], library } = technology;
  const shown = corners.find((corner) => (worst === undefined ? corner.library === library : corner.name === worst));
  const text = describeCorner(shown?.library ?? library, shown?.name);
  return corners.length > 1 ? `${text}, the worst of ${corners.map(({ name }) => name).join(', ')}` : text;
}

/** Such as `corner typical (1.1 V, 25 °C)`. */
function describeCorner(library: Library, givenName?: string): string {
  const { name, voltage, temperature } = library.sources.find((source) => source.name === library.name)!.corner;
  const figures = [
    voltage === undefined ? [] : `${Number(voltage.toPrecision(4))} V`,
    temperature === undefined ? [] : `${temperature} °C`,
  ].flat();
  const parts = [givenName ?? name ?? [], figures.length > 0 ? `(${figures.join(', ')})` : []].flat();
  return parts.length > 0 ? `corner ${parts.join(' ')}` : 'a corner that the library does not state';
}

export function describeEnergy({ operations, recordedInputs }: Energy, technology: Technology): string {
  const operands = recordedInputs
    ? `${recordedInputs} input bits as --activity recorded them, and any others uniformly random`
    : 'uniformly random operands, which are busier than most data';
  const corner = describeCorner(atPowerCorner(technology).library, technology.corners?.[0].name);
  return (
    `Energy is the mean of ${operations} simulated operations at ${corner}, with ${operands}. ` +
    'It counts glitches, estimated wires and leakage, and no register or clock.'
  );
}
