import type { Cell, EdgeTiming, Table, TimingArc } from '../../formats/liberty/library.js';
import { lookup } from '../../formats/liberty/lookup.js';

/** A gate has eight slots: up to six inputs, then up to two outputs. */
export const SLOTS = 8;
export const FIRST_OUTPUT = 6;

/** How one edge of one output is timed. Edge 0 rises. The offsets are into `ArcTables.numbers`. */
export interface OutputEdge {
  readonly slot: number;
  readonly edge: number;
  /** For each arc, 2 x slot + edge of the pin that it comes from. */
  readonly sources: readonly number[];
  readonly loadBreaks: number;
  /** The tiles of the arcs' tables, by interval of load, then arc, then interval of slew. */
  readonly tiles: number;
}

/** How a gate is timed. An output that is timed from the other comes after it. */
export interface GateTiming {
  readonly edges: readonly OutputEdge[];
  readonly slewBreaks: number;
  /** From one arc's row of tiles to the next arc's. */
  readonly rowLength: number;
}

/** A tile is one cell of a table's grid. It holds delay, then slew, each as k0 + k1 slew + k2 load + k3 slew load. */
const TILE = 8;
export const DELAY_TERMS = 0;
export const SLEW_TERMS = 4;

/** Where the first arc's row of tiles starts, under a load. */
export const rowAt = (numbers: Float64Array, output: OutputEdge, rowLength: number, load: number): number =>
  output.tiles + intervalOf(numbers, output.loadBreaks, load) * output.sources.length * rowLength;

export const tileAt = (numbers: Float64Array, row: number, slewBreaks: number, slew: number): number =>
  row + intervalOf(numbers, slewBreaks, slew) * TILE;

/** `terms` is a tile plus `DELAY_TERMS` or `SLEW_TERMS`. */
export const valueAt = (numbers: Float64Array, terms: number, slew: number, load: number): number =>
  numbers[terms] + numbers[terms + 1] * slew + (numbers[terms + 2] + numbers[terms + 3] * slew) * load;

export const slopeByLoad = (numbers: Float64Array, terms: number, slew: number): number =>
  numbers[terms + 2] + numbers[terms + 3] * slew;

export const slopeBySlew = (numbers: Float64Array, terms: number, load: number): number =>
  numbers[terms + 1] + numbers[terms + 3] * load;

/** Arcs from one edge of one slot, to be taken at their worst. */
type ArcGroups = Map<number, EdgeTiming[]>;

/** The delay tables of all gate types, resampled so that a lookup is two short scans and a few products. */
export class ArcTables {
  numbers = new Float64Array(1 << 16);
  private numbersEnd = 0;

  /** Compiles a cell whose input pin i is on slot `slots[i]`. */
  addCell(cell: Cell, slots: readonly number[]): GateTiming {
    const slotOf = new Map(cell.inputs.map((pin, index) => [pin.name, slots[index]]));
    cell.outputs.forEach((pin, index) => slotOf.set(pin.name, FIRST_OUTPUT + index));
    const edges = cell.outputs.flatMap((pin, index) =>
      [0, 1].map((edge) => ({
        slot: FIRST_OUTPUT + index,
        edge,
        groups: groupArcs(pin.arcs, edge, (name) => slotOf.get(name)),
      })),
    );
    const follows = (groups: ArcGroups): number => Number([...groups.keys()].some((key) => key >= 2 * FIRST_OUTPUT));
    return this.compile(edges.sort((one, other) => follows(one.groups) - follows(other.groups)));
  }

  /** Compiles a driving cell as a gate with one input, whose delay is what its load adds. */
  addDriver(arcs: readonly TimingArc[], clockToOutput?: number): GateTiming {
    const edges = [0, 1].map((edge) => {
      const timings = [...groupArcs(arcs, edge, () => 0).values()].flat().map(({ delay, slew }) => {
        const unloaded = clockToOutput ?? lookup(delay, 0, 0);
        return { delay: atIdealEdge(delay, unloaded), slew: atIdealEdge(slew, 0) };
      });
      const ideal = { slews: [0], loads: [0], values: [0] };
      const groups = new Map([[edge, timings.length > 0 ? timings : [{ delay: ideal, slew: ideal }]]]);
      return { slot: FIRST_OUTPUT, edge, groups };
    });
    return this.compile(edges);
  }

  private compile(edges: { slot: number; edge: number; groups: ArcGroups }[]): GateTiming {
    const tablesOf = (groups: ArcGroups): Table[] => [...groups.values()].flat().flatMap((t) => [t.delay, t.slew]);
    const slews = unitedAxis(edges.flatMap(({ groups }) => tablesOf(groups).map((table) => table.slews)));
    const slewBreaks = this.store(breaksOf(slews));
    const compiled = edges.map(({ slot, edge, groups }): OutputEdge => {
      const loads = unitedAxis(tablesOf(groups).map((table) => table.loads));
      const grids = [...groups.values()].map((timings) =>
        [timings.map((t) => t.delay), timings.map((t) => t.slew)].map((tables) => worstOnGrid(tables, slews, loads)),
      );
      const coefficients: number[] = [];
      for (let l = 0; l + 1 < loads.length; l++) {
        for (const pair of grids) {
          for (let s = 0; s + 1 < slews.length; s++) {
            for (const grid of pair) coefficients.push(...bilinear(grid, slews, loads, s, l));
          }
        }
      }
      const sources = Array.from(groups.keys());
      return { slot, edge, sources, loadBreaks: this.store(breaksOf(loads)), tiles: this.store(coefficients) };
    });
    return { edges: compiled, slewBreaks, rowLength: (slews.length - 1) * TILE };
  }

  private store(values: readonly number[]): number {
    while (this.numbersEnd + values.length > this.numbers.length) this.numbers = doubled(this.numbers);
    this.numbers.set(values, this.numbersEnd);
    return (this.numbersEnd += values.length) - values.length;
  }
}

export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

function groupArcs(arcs: readonly TimingArc[], edge: number, slotOf: (pin: string) => number | undefined): ArcGroups {
  const groups: ArcGroups = new Map();
  for (const arc of arcs) {
    const timing = edge === 0 ? arc.rise : arc.fall;
    const slot = slotOf(arc.from);
    if (timing === undefined || slot === undefined) continue;
    const causes = arc.sense === 'positive' ? [edge] : arc.sense === 'negative' ? [1 - edge] : [0, 1];
    for (const cause of causes) groups.set(2 * slot + cause, [...(groups.get(2 * slot + cause) ?? []), timing]);
  }
  return groups;
}

function atIdealEdge(table: Table, offset: number): Table {
  return { slews: [0], loads: table.loads, values: table.loads.map((load) => lookup(table, 0, load) - offset) };
}

const MOST_POINTS = 16;

/** Resampling on all the tables' points is exact; only a cell with many different axes is thinned. */
function unitedAxis(axes: readonly (readonly number[])[]): number[] {
  const points = [...new Set(axes.filter((axis) => axis.length > 1).flat())].sort((a, b) => a - b);
  if (points.length < 2) return [0, 1];
  const stride = Math.ceil(points.length / MOST_POINTS);
  return points.filter((_, index) => index % stride === 0 || index === points.length - 1);
}

const breaksOf = (axis: readonly number[]): number[] => [...axis.slice(1, -1), Infinity];

function worstOnGrid(tables: readonly Table[], slews: readonly number[], loads: readonly number[]): number[] {
  const same = (one: readonly number[], other: readonly number[]): boolean =>
    one.length === other.length && one.every((point, index) => point === other[index]);
  const worst = new Array<number>(slews.length * loads.length).fill(-Infinity);
  for (const table of tables) {
    const aligned = same(table.slews, slews) && same(table.loads, loads);
    for (let at = 0; at < worst.length; at++) {
      const value = aligned
        ? table.values[at]
        : lookup(table, slews[Math.floor(at / loads.length)], loads[at % loads.length]);
      worst[at] = Math.max(worst[at], value);
    }
  }
  return worst;
}

function bilinear(grid: number[], slews: number[], loads: number[], s: number, l: number): number[] {
  const at = s * loads.length + l;
  const [slewStep, loadStep] = [slews[s + 1] - slews[s], loads[l + 1] - loads[l]];
  const bySlew = (grid[at + loads.length] - grid[at]) / slewStep;
  const byLoad = (grid[at + 1] - grid[at]) / loadStep;
  const cross = ((grid[at + loads.length + 1] - grid[at + 1]) / slewStep - bySlew) / loadStep;
  const constant = grid[at] - bySlew * slews[s] - byLoad * loads[l] + cross * slews[s] * loads[l];
  return [constant, bySlew - cross * loads[l], byLoad - cross * slews[s], cross];
}

/** Which cell of an axis holds a value. The breaks end in infinity. */
function intervalOf(numbers: Float64Array, breaks: number, value: number): number {
  let cell = 0;
  while (value > numbers[breaks + cell]) cell++;
  return cell;
}
