// A library under its conditions. Each comes from a flag, else from the preset, else from the library itself.
import { InputError } from '../../support/errors.js';
import { displayName } from '../../support/files.js';
import { matchesGlob } from '../../support/glob.js';
import { packagePath } from '../../support/package-root.js';
import { didYouMean } from '../../support/suggest.js';
import { readLef } from '../lef/read.js';
import { describeAreas } from './areas.js';
import { readCorners, slowestOf } from './corners.js';
import { cellsThatAre, deriveConditions } from './defaults.js';
import { type DontUseList, type DontUseOptions, readDontUseList } from './dont-use.js';
import type { Cell, CellOutput, Library, Technology } from './library.js';
import { withMeetableLimits, type MeetableLibrary } from './limits.js';
import { findPreset, type Preset } from './preset.js';
import { readLibrary } from './read.js';
import { specialCellsAmong } from './special-cells.js';
import { type ConditionOrigin, wireConditions } from './wire-conditions.js';

export const GENERIC_LIBRARY: string = packagePath('liberty', 'generic.lib');

/** In fF: far more than a pad drives. Much beyond it, delays overflow. */
const MAX_CAPACITANCE = 1e6;

/** The flags of the same names. Capacitances are in fF. */
export interface Conditions extends DontUseOptions {
  /** Without any, the bundled generic library. */
  readonly liberty?: readonly string[];
  /** Further corners, each file as `NAME=FILE`. */
  readonly corner?: readonly string[];
  /** Refuses files that give one cell the delays of two corners. */
  readonly strict?: boolean;
  readonly driver?: string;
  readonly load?: number;
  readonly wireCap?: number;
  /** LEF files. Their cells give areas, and their layers give wires if neither `wireCap` nor the preset does. */
  readonly lef?: string | readonly string[];
  /** A bundled preset's name, a preset file, or `none`. */
  readonly platform?: string;
}

export interface LoadedTechnology extends Pick<MeetableLibrary, 'limitWarnings'> {
  readonly technology: Technology;
  readonly warnings: readonly string[];
  /** The Liberty files that were read: the bundled one if none was given. */
  readonly files: readonly string[];
  readonly preset?: Preset;
  readonly dontUse: DontUseList;
  readonly origins: Readonly<Record<'driver' | 'load' | 'wireCap', ConditionOrigin>>;
}

export function loadTechnology(conditions: Conditions = {}): LoadedTechnology {
  const files = libertyFiles(conditions);
  const lef = readLef([conditions.lef ?? []].flat());
  const { library, statedAreas, warnings } = readLibrary(files, lef.areas, conditions.strict);
  if (!conditions.liberty?.length) {
    warnings.push('No --liberty is given, so the bundled generic library is used. It is a model, not for tape-out.');
  }
  const preset = findPreset(conditions.platform, library);
  const dontUse = readDontUseList(conditions, library, preset, lef.areas.keys());
  const wanted = selectCells(library, dontUse);
  const given = conditions.corner?.length
    ? readCorners(conditions.corner, library, [...wanted.usable, ...wanted.flipFlops], conditions.strict)
    : undefined;
  const isExcluded = { has: (name: string): boolean => dontUse.has(name) || given?.lacking.has(name) === true };
  const selection = given ? selectCells(library, isExcluded) : wanted;
  const allowed = [...selection.usable, ...selection.flipFlops];
  warnings.push(
    ...lef.warnings,
    ...describeAreas(allowed, statedAreas, lef.areas),
    ...dontUse.warnings,
    ...(given?.warnings ?? []),
  );
  requireBasicGates(library, selection.usable);

  const derived = deriveConditions(selection.usable);
  const givenDriver = conditions.driver === undefined ? undefined : findDriver(library, conditions.driver);
  const presetDriver = preset?.driver === undefined ? undefined : matchDriver(library, preset.driver);
  if (preset?.driver !== undefined && !presetDriver && !givenDriver) {
    if (conditions.platform !== undefined)
      throw unknownDriver(library, preset.driver, `the driver of the preset ${preset.name}`);
    warnings.push(
      `The library lacks the driver of the preset ${preset.name}, so ${derived.driver.name} drives the inputs.`,
    );
  }
  const originOf = (given: unknown, fromPreset: unknown): ConditionOrigin =>
    given !== undefined ? 'given' : fromPreset !== undefined ? 'preset' : 'derived';
  const { origin: wiresOrigin, ...wires } = wireConditions(conditions.wireCap, preset, lef, derived.wireCap);
  const wireCapacitance = checkCapacitance(wires.wireCapacitance, 'wire capacitance');
  const meetable = new Map<Library, MeetableLibrary>();
  for (const each of given?.corners.map((corner) => corner.library) ?? [library]) {
    const usable = selection.usable.map(({ name }) => each.cells.get(name)!);
    if (!meetable.has(each)) meetable.set(each, withMeetableLimits(each, usable, wireCapacitance));
  }
  const corners = given?.corners.map((corner) => ({ ...corner, library: meetable.get(corner.library)!.library }));
  const slowest = (corners ? slowestOf(corners, selection.usable) : meetable.get(library)!).library;
  return {
    technology: {
      library: slowest,
      ...(corners && { corners }),
      ...(corners ? selectCells(slowest, isExcluded, library) : selection),
      specialCells: dontUse.isGiven ? undefined : specialCellsAmong(allowed, conditions.allow),
      driver: slowest.cells.get((givenDriver ?? presetDriver ?? derived.driver).name)!,
      load: checkCapacitance(conditions.load ?? preset?.loadFf ?? derived.load, 'load'),
      ...wires,
    },
    warnings,
    limitWarnings: new Map([...meetable.values()].flatMap(({ limitWarnings }) => [...limitWarnings])),
    files,
    preset,
    dontUse,
    origins: {
      driver: originOf(givenDriver, presetDriver),
      load: originOf(conditions.load, preset?.loadFf),
      wireCap: wiresOrigin,
    },
  };
}

/** The same technology at the corner of `--liberty`. */
export function atPowerCorner(technology: Technology): Technology {
  return technology.corners ? { ...technology, library: technology.corners[0].library } : technology;
}

export function libertyFiles({ liberty }: Pick<Conditions, 'liberty'>): readonly string[] {
  return liberty?.length ? liberty : [GENERIC_LIBRARY];
}

/** Of `library`, but none that `main` lacks: its power would not be known. */
function selectCells(
  library: Library,
  list: Pick<DontUseList, 'has'>,
  main = library,
): Pick<Technology, 'usable' | 'flipFlops' | 'ties' | 'forbidden'> {
  const isListed = ({ name }: Cell): boolean => list.has(name);
  const isForbidden = (cell: Cell): boolean => cell.dontUse || isListed(cell);
  const cells = sortedCells(library).filter(({ name }) => main.cells.has(name));
  const allowed = cells.filter((cell) => !isForbidden(cell) && !cell.unfit);
  // Libraries mark their tie cells dont_use to keep mappers off them, and flows then insert them on purpose.
  const constants = cells.filter((cell) => cell.inputs.length === 0 && !cell.unfit && !isListed(cell));
  return {
    usable: allowed.filter(({ kind, inputs }) => kind === 'combinational' && inputs.length > 0),
    flipFlops: allowed.filter(({ flipFlop }) => flipFlop),
    ties: { low: findTie(constants, 0n), high: findTie(constants, 1n) },
    forbidden: cells.filter(isForbidden).map(({ name }) => name),
  };
}

export function sortedCells(library: Library): Cell[] {
  return [...library.cells.keys()].sort().map((name) => library.cells.get(name)!);
}

function findTie(constants: readonly Cell[], value: bigint): CellOutput | undefined {
  const pinOf = ({ outputs }: Cell): string | undefined => outputs.find(({ truth }) => truth === value)?.name;
  const [cell] = constants.filter(pinOf).sort((a, b) => a.area - b.area || a.leakage - b.leakage);
  return cell && { cell: cell.name, pin: pinOf(cell)! };
}

function requireBasicGates(library: Library, usable: readonly Cell[]): void {
  const needs = [
    ['inverter', ['inverter']],
    ['two-input NAND or NOR', ['nand2', 'nor2']],
  ] as const;
  for (const [name, gates] of needs) {
    if (gates.some((gate) => cellsThatAre(gate, usable).length > 0)) continue;
    const candidates = gates.flatMap((gate) => cellsThatAre(gate, sortedCells(library)));
    throw new InputError('no-usable-gates', `the library has no usable ${name}.`, remedyForLack(library, candidates), {
      file: [...new Set(library.sources.map(({ file }) => displayName(file)))].join(', '),
    });
  }
}

function remedyForLack(library: Library, candidates: readonly Cell[]): string {
  const listed = candidates.find(({ dontUse, unfit }) => !dontUse && !unfit);
  if (listed) return `${listed.name} would do, but it is on the don't-use list: add --allow ${listed.name}.`;
  const [unfit] = candidates;
  if (unfit)
    return `${unfit.name} cannot be used (${unfit.unfit ?? 'marked dont_use'}): give a library with timed, usable gates.`;
  const [unreadable] = library.unreadable;
  const hint = unreadable ? ` Cell ${unreadable[0]} was left out: ${unreadable[1]}` : '';
  return `An inverter and a NAND2 or NOR2 are needed. If the library comes in several files, give each with --liberty.${hint}`;
}

function canDrive({ outputs }: Cell): boolean {
  return outputs.length > 0 && outputs[0].arcs.some(({ rise }) => rise) && outputs[0].arcs.some(({ fall }) => fall);
}

/** A preset's driver may be a pattern, to serve every threshold voltage. The first file's match counts. */
function matchDriver(library: Library, pattern: string): Cell | undefined {
  return [...library.cells.values()].find((cell) => matchesGlob(pattern, cell.name) && canDrive(cell));
}

function findDriver(library: Library, name: string): Cell {
  const cell = library.cells.get(name);
  if (!cell) throw unknownDriver(library, name, 'the driver');
  if (canDrive(cell)) return cell;
  throw new InputError(
    'bad-driver',
    `the driver "${name}" has no timed output.`,
    'Name a buffer or an inverter with --driver.',
  );
}

function unknownDriver(library: Library, name: string, role: string): InputError {
  return new InputError(
    'unknown-driver',
    `${role}, "${name}", is not a cell of the library ${library.name}.`,
    `${didYouMean(name, library.cells.keys())}Name a buffer with --driver; "mulsmith library --all" lists the cells.`,
  );
}

function checkCapacitance(value: number, what: string): number {
  if (Number.isFinite(value) && value >= 0 && value <= MAX_CAPACITANCE) return value;
  throw new InputError('bad-quantity', `the ${what} is ${value} fF.`, `Give one from 0 to ${MAX_CAPACITANCE} fF.`);
}
