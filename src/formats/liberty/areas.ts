// Cells' areas. The optimiser seeks out every one that is understated, so a LEF file's sizes count before the library's
// figures, and figures that cannot be true get a warning.
import { groupBy } from '../../support/groups.js';
import { listSome } from '../../support/printable.js';
import { worstDelay } from './defaults.js';
import type { Cell } from './library.js';
import { specialPurposeOf } from './special-cells.js';

type Areas = ReadonlyMap<string, number>;

/** Areas that are nearer than this ratio are the same, but for rounding. */
const SAME_AREA = 1.01;
/** Real libraries fit up to three times the drive into one area. */
const MOST_DRIVE_IN_ONE_AREA = 3.5;
/** With so much more drive and input capacitance, a cell's area is not much below the other's. */
const NEXT_SIZE = { drive: 1.5, capacitance: 1.5, area: 0.9 };
/** A cell whose unloaded delay is this many times another's has more stages, and is no other size of it. */
const MORE_STAGES = 1.5;

const isGate = ({ kind, inputs, unfit }: Cell): boolean => kind === 'combinational' && inputs.length > 0 && !unfit;
const isSame = (a: number, b: number): boolean => a <= b * SAME_AREA && b <= a * SAME_AREA;
const figure = (area: number): number => Number(area.toPrecision(4));

/**
 * Gives each cell the area that counts. A gate without one would be free, and is left out, unless no gate has one: then
 * pins are counted instead. `statedAreas` has the library's own figures, in the unit of the others.
 */
export function settleAreas(cells: Map<string, Cell>, lefAreas: Areas): { statedAreas: Areas; warnings: string[] } {
  const unit = unitOfArea([...cells.values()].filter(isGate), lefAreas);
  const statedAreas = new Map([...cells.values()].map(({ name, area }) => [name, area * unit]));
  for (const [name, cell] of cells) cells.set(name, { ...cell, area: lefAreas.get(name) ?? statedAreas.get(name)! });

  const gates = [...cells.values()].filter(isGate);
  const free = gates.filter(({ area }) => area === 0);
  if (free.length === 0 || free.length < gates.length) {
    for (const cell of free) cells.set(cell.name, { ...cell, unfit: 'no area' });
    const scaled = `The LEF sizes are ${figure(unit)} times the Liberty areas, so areas are in the LEF's square microns.`;
    return { statedAreas, warnings: unit === 1 ? [] : [scaled] };
  }
  for (const cell of cells.values()) cells.set(cell.name, { ...cell, area: cell.inputs.length + cell.outputs.length });
  const counted = 'The library states no areas, so the area of a cell is taken to be its number of pins.';
  return { statedAreas, warnings: [counted] };
}

/** A library may count in tracks or in gates. That shows in one ratio to the LEF, which most of its gates share. */
function unitOfArea(gates: readonly Cell[], lefAreas: Areas): number {
  const ratios = gates.flatMap(({ name, area }) => (area > 0 && lefAreas.has(name) ? lefAreas.get(name)! / area : []));
  const median = ratios.sort((a, b) => a - b)[ratios.length >> 1];
  const isShared = ratios.filter((ratio) => isSame(ratio, median)).length > gates.length / 2;
  return isShared && !isSame(median, 1) ? median : 1;
}

/** Warnings about the areas of the cells that may be chosen. */
export function describeAreas(allowed: readonly Cell[], statedAreas: Areas, lefAreas: Areas): string[] {
  const sized = allowed.filter(({ name }) => lefAreas.has(name));
  const unsized = allowed.filter(({ name }) => !lefAreas.has(name));
  const error = ({ name, area }: Cell): number => Math.abs(Math.log(statedAreas.get(name)! / area));
  const misstated = sized
    .filter(({ name, area }) => statedAreas.get(name)! > 0 && !isSame(statedAreas.get(name)!, area))
    .sort((a, b) => error(b) - error(a))
    .map(({ name, area }) => `${name} (${figure(statedAreas.get(name)!)} against ${figure(area)})`);
  const implausible = findImplausible(allowed.filter(isGate))
    .filter(([stronger]) => !lefAreas.has(stronger.name))
    .map(
      ([stronger, weaker]) => `${stronger.name} (${figure(stronger.area)}; ${weaker.name} has ${figure(weaker.area)})`,
    );

  const warnings: string[] = [];
  if (misstated.length > 0) {
    warnings.push(`The Liberty and LEF files disagree on the area of ${listSome(misstated)}. The LEF sizes count.`);
  }
  if (sized.length > 0 && unsized.length > 0) {
    warnings.push(
      `No LEF file has ${listSome(unsized.map(({ name }) => name))}, so the Liberty areas count there. ` +
        "Give their LEF too, or put cells that cannot be placed on the don't-use list.",
    );
  }
  if (implausible.length > 0) {
    warnings.push(
      `Some Liberty areas look too small, since much weaker cells of the same function are as large: ${listSome(implausible)}. ` +
        "The optimiser prefers such cells, and reported areas may be too low. Give the cells' LEF with --lef.",
    );
  }
  return warnings;
}

/** Each cell that is too strong for its area, with the weakest cell of its function that shows it. The worst first. */
function findImplausible(gates: readonly Cell[]): [stronger: Cell, weaker: Cell][] {
  const families = groupBy(gates, ({ inputs, outputs }) =>
    [inputs.length, ...outputs.map(({ truth }) => truth)].join(),
  );
  const pairs = families.flatMap((family) => {
    const sizes = family.map(sizeOf).sort((a, b) => a.drive - b.drive);
    // Delay and clock cells are large on purpose.
    const plain = sizes.filter(({ cell }) => !specialPurposeOf(cell.name));
    return sizes.flatMap((stronger) => {
      const weaker = plain.find((other) => isTooSmall(stronger, other));
      return weaker ? { stronger, weaker, gain: stronger.drive / weaker.drive } : [];
    });
  });
  return pairs.sort((a, b) => b.gain - a.gain).map(({ stronger, weaker }) => [stronger.cell, weaker.cell]);
}

interface Size {
  readonly cell: Cell;
  /** The load that adds one ns to its delay. */
  readonly drive: number;
  readonly capacitance: number;
  readonly unloadedDelay: number;
}

function sizeOf(cell: Cell): Size {
  const capacitance = cell.inputs.reduce((sum, pin) => sum + pin.riseCapacitance, 0);
  // The tables of a strong cell start at a large load, and are rough below it.
  const load = cell.outputs[0].maxCapacitance ?? 10 * capacitance;
  const unloadedDelay = worstDelay(cell, 0);
  return { cell, capacitance, unloadedDelay, drive: load / (worstDelay(cell, load) - unloadedDelay) };
}

function isTooSmall(stronger: Size, weaker: Size): boolean {
  const [drive, area] = [stronger.drive / weaker.drive, stronger.cell.area / weaker.cell.area];
  if (stronger.capacitance < NEXT_SIZE.capacitance * weaker.capacitance) return false;
  if (weaker.unloadedDelay > MORE_STAGES * stronger.unloadedDelay) return false;
  return drive > MOST_DRIVE_IN_ONE_AREA ? area < SAME_AREA : drive > NEXT_SIZE.drive && area < NEXT_SIZE.area;
}
