// A preset holds the conditions under which a library is used. It is the only place that knows cells by name.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { InputError } from '../../support/errors.js';
import { displayName, readText } from '../../support/files.js';
import { matchesAnyGlob } from '../../support/glob.js';
import { explainJsonError } from '../../support/json.js';
import { packagePath } from '../../support/package-root.js';
import { didYouMean } from '../../support/suggest.js';
import type { Library, WireModel } from './library.js';

export const PRESET_VERSION = 2;
/** For `--platform`: derive every condition, even if the library has a preset. */
const NO_PRESET = 'none';
const MAX_PRESET_BYTES = 2 ** 20;

/** As schemas/preset.schema.json describes it. */
export interface Preset {
  readonly version: 1 | typeof PRESET_VERSION;
  readonly name: string;
  readonly description?: string;
  readonly libraries?: readonly string[];
  readonly dontUse?: readonly string[];
  readonly driver?: string;
  readonly loadFf?: number;
  readonly wireCapFf?: number;
  /** From version 2 on. */
  readonly wires?: WireModel;
  readonly areaPerPin?: number;
  readonly clockMarginPercent?: number;
}

/** The preset that `platform` names, by its name or its file; without a name, the one that knows the library. */
export function findPreset(platform: string | undefined, library: Library): Preset | undefined {
  if (platform === NO_PRESET) return undefined;
  const presets = bundledPresets();
  if (platform === undefined) return presets.find(({ libraries = [] }) => matchesAnyGlob(libraries, library.name));
  const named = presets.find(({ name }) => name === platform);
  if (named) return named;
  if (platform === '-' || existsSync(platform) || platform.endsWith('.json') || basename(platform) !== platform)
    return readPreset(platform);
  const names = [...presets.map(({ name }) => name), NO_PRESET];
  throw new InputError(
    'unknown-platform',
    `there is no platform "${platform}".`,
    `${didYouMean(platform, names)}Give a preset file, or one of ${names.join(', ')}.`,
  );
}

function bundledPresets(): Preset[] {
  const files = readdirSync(packagePath('liberty', 'presets')).sort();
  return files.map((file) => readBundled('liberty', 'presets', file) as Preset);
}

function readBundled(...path: string[]): unknown {
  return JSON.parse(readFileSync(packagePath(...path), 'utf8'));
}

let validate: ValidateFunction<Preset> | undefined;

export function readPreset(path: string): Preset {
  const file = displayName(path);
  const preset = parseJson(readText(path, 'preset', MAX_PRESET_BYTES), file);
  const version = (preset as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > PRESET_VERSION) {
    throw new InputError(
      'preset-version',
      `this preset has version ${version}, and ${PRESET_VERSION} is the latest that is known.`,
      'Update mulsmith.',
      { file },
    );
  }
  // Ajv takes longer to load than a cached library does, and most runs have no preset file.
  const { Ajv } = createRequire(import.meta.url)('ajv') as typeof import('ajv');
  const schema = readBundled('schemas', 'preset.schema.json') as { properties: object };
  validate ??= new Ajv().compile<Preset>(schema);
  if (validate(preset)) return preset;
  throw invalidPreset(validate.errors![0], Object.keys(schema.properties), file);
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { cause, line } = explainJsonError(error, text);
    throw new InputError(
      'bad-preset',
      `the preset is not valid JSON: ${cause}.`,
      'Correct it, or write a new one with "mulsmith library --write-preset FILE".',
      { file, line },
    );
  }
}

function invalidPreset({ instancePath, message, params }: ErrorObject, fields: string[], file: string): InputError {
  const unknown = params.additionalProperty as string | undefined;
  return new InputError(
    'bad-preset',
    unknown === undefined
      ? `${instancePath.slice(1) || 'a preset'} ${message}.`
      : `a preset has no field "${unknown}".`,
    `${unknown ? didYouMean(unknown, fields) : ''}"mulsmith library --write-preset FILE" writes a valid one to start from.`,
    { file },
  );
}
