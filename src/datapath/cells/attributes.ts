// Verilog attributes that steer one multiplier: `mulsmith_skip`, and one for each setting.

import type { Values } from '../../design/module.js';
import { isSet, textOf } from '../../design/values.js';
import { SETTING_NAMES, SETTING_PARSERS, type Settings } from '../../arithmetic/sum/settings.js';
import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';

export interface Steering extends Settings {
  readonly skip?: boolean;
}

const PREFIX = 'mulsmith_';
export const SKIP_ATTRIBUTE = `${PREFIX}skip`;

const SETTING_ATTRIBUTES = new Map(
  SETTING_NAMES.map((name) => [PREFIX + name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), name]),
);

export function steeringOf(attributes: Values, place: Place): Steering {
  const entries = [...attributes.keys()]
    .filter((attribute) => attribute.startsWith(PREFIX))
    .map((attribute) => readAttribute(attributes, attribute, place));
  return Object.fromEntries(entries);
}

function readAttribute(attributes: Values, attribute: string, place: Place): [keyof Steering, unknown] {
  const text = textOf(attributes.get(attribute))!;
  // Yosys takes any text as true, but nobody who writes "false" means that.
  if (attribute === SKIP_ATTRIBUTE) return ['skip', isSet(attributes, attribute) && !/^(0|false|no)$/i.test(text)];
  const name = SETTING_ATTRIBUTES.get(attribute);
  if (name === undefined) {
    const known = [SKIP_ATTRIBUTE, ...SETTING_ATTRIBUTES.keys()];
    const remedy = `${didYouMean(attribute, known)}The attributes are ${known.join(', ')}.`;
    throw new InputError('unknown-attribute', `there is no attribute ${attribute}.`, remedy, place);
  }
  try {
    return [name, SETTING_PARSERS[name](text, `the attribute ${attribute}`)];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.code, error.problem, error.remedy, place) : error;
  }
}

/** Whether the two give different values to one setting. */
export function conflict(first: Settings, second: Settings): boolean {
  return SETTING_NAMES.some((name) => name in first && name in second && first[name] !== second[name]);
}
