// The internal-power tables of a library. They are larger than its timing tables, so they are read only on demand.
import { digestOf } from '../../support/cache.js';
import { InputError } from '../../support/errors.js';
import { canReadAgain, displayName } from '../../support/files.js';
import { logicScope } from './cell.js';
import { evaluateFunction } from './expression.js';
import { readLibertyFile, type Reading } from './file.js';
import type { Header } from './header.js';
import type { Library, Table } from './library.js';
import { listPins } from './pins.js';
import type { LibertyGroup } from './syntax.js';
import { MAX_TRUTH_INPUTS } from './truth.js';

/** The energy in fJ that a cell uses inside itself for one edge at a pin. */
export interface InternalEnergy {
  readonly pin: string;
  /** At an output: the input that caused the edge, and whose slew indexes the tables. Any input if absent. */
  readonly from?: string;
  /** The states in which it applies, as a truth table over the cell's inputs. */
  readonly when?: bigint;
  /** Figures for different supply pins add up. */
  readonly supply?: string;
  readonly rise?: Table;
  readonly fall?: Table;
}

export interface CellPower {
  readonly voltage: number;
  /** Undefined if the cell has no power tables, or they cannot be understood. */
  readonly internal?: readonly InternalEnergy[];
}

export type PowerLibrary = ReadonlyMap<string, CellPower>;

type Part = { name: string; voltage?: number; internal?: readonly InternalEnergy[] }[];

const POWER: Reading<Part> = {
  kind: 'power',
  groups: ['operating_conditions', 'power_lut_template', 'internal_power', 'rise_power', 'fall_power', 'power'],
  interpret: readPart,
};

const loaded = new WeakMap<Library, PowerLibrary>();

/** Reads the library's files again, once. */
export function loadPower(library: Library): PowerLibrary {
  if (!loaded.has(library)) loaded.set(library, readPower(library));
  return loaded.get(library)!;
}

function readPower(library: Library): PowerLibrary {
  const cells = new Map<string, CellPower>();
  const digests = [...new Set(library.sources.map(({ file }) => file))].map((file) => {
    if (!canReadAgain(file)) throw notTheSame(displayName(file));
    const { digest, parts } = readLibertyFile(file, POWER);
    for (const { name, voltage, internal } of parts.flat()) {
      if (voltage !== undefined && !cells.has(name)) cells.set(name, { voltage, internal });
    }
    return digest;
  });
  if (digestOf(...digests) !== library.digest) throw notTheSame();
  return cells;
}

function notTheSame(file?: string): InputError {
  return new InputError(
    'library-changed',
    'energy needs the library to be read a second time, and it is no longer the same.',
    'Give it as an ordinary file, not a pipe, and leave it alone during the run.',
    { file },
  );
}

function readPart(header: Header): Part {
  const { voltage } = header.corner;
  return header.library.all('cell').map((cell) => {
    try {
      return { name: cell.name, voltage, internal: readInternal(cell, header) };
    } catch (error) {
      if (error instanceof InputError) return { name: cell.name, voltage };
      throw error;
    }
  });
}

function readInternal(cell: LibertyGroup, header: Header): InternalEnergy[] | undefined {
  const pins = listPins(cell, header.library);
  const inputs = pins.filter(({ direction }) => direction === 'input').map(({ name }) => name);
  if (inputs.length > MAX_TRUTH_INPUTS) return undefined;
  const scope = logicScope(
    inputs,
    pins.filter(({ direction }) => direction === 'output'),
  );
  const unit = header.units.capacitance * header.voltageUnit ** 2;
  const internal = pins.flatMap((pin) =>
    pin.all('internal_power').flatMap((group) => {
      const [rise, fall] = ['rise_power', 'fall_power'].map((type) => {
        const table = group.first(type) ?? group.first('power');
        return table && header.table(table, unit, 'power_lut_template');
      });
      const when = group.text('when') ? evaluateFunction(group, 'when', scope) : undefined;
      const causes = pin.direction === 'output' && group.text('related_pin') ? group.words('related_pin') : [undefined];
      return causes.map((from) => ({ pin: pin.name, from, when, supply: group.text('related_pg_pin'), rise, fall }));
    }),
  );
  return internal.length > 0 ? internal : undefined;
}
