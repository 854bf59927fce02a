// In a module, a cell keeps its place as an attribute, so that whatever times the design later sees the same wires.
import type { Values } from '../design/module.js';
import { textOf, textValue } from '../design/values.js';
import type { ArrayPlace } from './netlist.js';

export const PLACE_ATTRIBUTE = 'mulsmith_place';

export function withPlace(attributes: Values, place: ArrayPlace | undefined): Values {
  if (!place && !attributes.has(PLACE_ATTRIBUTE)) return attributes;
  const changed = new Map(attributes);
  if (place) changed.set(PLACE_ATTRIBUTE, textValue(`${place.x},${place.y},${place.side}`));
  else changed.delete(PLACE_ATTRIBUTE);
  return changed;
}

/** Undefined also where the attribute is no place. */
export function placeIn(attributes: Values): ArrayPlace | undefined {
  const numbers = textOf(attributes.get(PLACE_ATTRIBUTE))?.split(',').map(Number);
  if (numbers?.length !== 3 || !numbers.every((number) => number >= 0 && number < 1e6)) return undefined;
  return { x: numbers[0], y: numbers[1], side: numbers[2] };
}
