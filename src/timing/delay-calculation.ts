// Delay calculation from a library's tables, for a lumped load. Every timer gets its delays and slews from here.
import type { EdgeTiming, OutputPin, TimingArc } from '../formats/liberty/library.js';
import { lookup } from '../formats/liberty/lookup.js';

export type Edge = 'rise' | 'fall';
export const EDGES: readonly Edge[] = ['rise', 'fall'];

/** Indices into `EDGES`. */
export const [RISE, FALL] = [0, 1];

/** An edge at the start of an arc and one at its end, as one number. A set of them is a mask of bits. */
export const transitionOf = (cause: number, edge: number): number => 2 * cause + edge;
export const causeOf = (transition: number): number => transition >> 1;
export const edgeOf = (transition: number): number => transition & 1;
export const TRANSITION_COUNT = 4;
export const [FOLLOWING, OPPOSING, ANY_TRANSITION] = [0b1001, 0b0110, 0b1111];
export const TRANSITIONS_BY_SENSE = { positive: FOLLOWING, negative: OPPOSING, 'non-unate': ANY_TRANSITION } as const;

/** The tables of one transition. */
export interface ArcCase extends EdgeTiming {
  readonly transition: number;
}

const CAUSES: Record<TimingArc['sense'], Record<Edge, readonly Edge[]>> = {
  positive: { rise: ['rise'], fall: ['fall'] },
  negative: { rise: ['fall'], fall: ['rise'] },
  'non-unate': { rise: EDGES, fall: EDGES },
  'rising-clock': { rise: ['rise'], fall: ['rise'] },
  'falling-clock': { rise: ['fall'], fall: ['fall'] },
  'on-rise': { rise: ['rise'], fall: ['rise'] },
  'on-fall': { rise: ['fall'], fall: ['fall'] },
};

/** The edges at an arc's start that lead to an edge at its end. */
function causingEdges(arc: TimingArc, edge: Edge): readonly Edge[] {
  return CAUSES[arc.sense][edge];
}

export function casesOf(arc: TimingArc): ArcCase[] {
  return EDGES.flatMap((edge, index) => {
    const { delay, slew } = arc[edge] ?? {};
    const causes = delay ? causingEdges(arc, edge) : [];
    return causes.map((cause) => ({
      transition: transitionOf(EDGES.indexOf(cause), index),
      delay: delay!,
      slew: slew!,
    }));
  });
}

export const transitionsIn = (cases: readonly ArcCase[]): number =>
  cases.reduce((mask, { transition }) => mask | (1 << transition), 0);

export const isClockArc = ({ sense }: TimingArc): boolean => sense === 'rising-clock' || sense === 'falling-clock';

/** What is known around a cell's output pin. Arcs are given by their index among the pin's. */
export interface PinConditions {
  load(edge: Edge): number;
  /** Of an edge at the arc's start. Undefined for an arc that is not timed. */
  slew(arc: number, cause: Edge): number | undefined;
}

/** Visits each way in which an edge reaches an output pin, with its delay and the slew that it gives. */
export function forEachArcDelay(
  { arcs }: OutputPin,
  conditions: PinConditions,
  visit: (arc: number, cause: Edge, edge: Edge, delay: number, slew: number) => void,
): void {
  arcs.forEach((arc, index) => {
    for (const edge of EDGES) {
      const tables = arc[edge];
      if (!tables) continue;
      const load = conditions.load(edge);
      for (const cause of causingEdges(arc, edge)) {
        const slew = conditions.slew(index, cause);
        if (slew === undefined) continue;
        visit(index, cause, edge, lookup(tables.delay, slew, load), lookup(tables.slew, slew, load));
      }
    }
  });
}

/** The arcs by which a pin drives a block: a register's come from its clock. */
export function drivingArcs({ arcs }: OutputPin): readonly TimingArc[] {
  return arcs.some(isClockArc) ? arcs.filter(isClockArc) : arcs;
}

/** From an ideal clock edge to the later edge of a register's unloaded output. Undefined for any other pin. */
export function clockToOutput({ arcs }: OutputPin): number | undefined {
  const tables = arcs.filter(isClockArc).flatMap((arc) => EDGES.flatMap((edge) => arc[edge]?.delay ?? []));
  return tables.length === 0 ? undefined : Math.max(...tables.map((table) => lookup(table, 0, 0)));
}

/**
 * What an ideal edge into a driver gives at its output: the delay that the load adds, and the slew. Both edges of a
 * register count from `clockToOutput`, so that the quicker one keeps its lead.
 */
export function drive(driver: OutputPin, edge: Edge, load: number): { delay: number; slew: number } {
  let [delay, slew] = [-Infinity, 0];
  for (const { tables, unloaded } of drivingTables(driver)[edge]) {
    delay = Math.max(delay, lookup(tables.delay, 0, load) - unloaded);
    slew = Math.max(slew, lookup(tables.slew, 0, load));
  }
  return { delay: delay === -Infinity ? 0 : delay, slew };
}

/** By edge: the tables of each arc that drives it, and the delay that they give without a load. */
type DrivingTables = Record<Edge, { tables: NonNullable<TimingArc[Edge]>; unloaded: number }[]>;

const knownTables = new WeakMap<OutputPin, DrivingTables>();

function drivingTables(driver: OutputPin): DrivingTables {
  const of = (edge: Edge): DrivingTables[Edge] =>
    drivingArcs(driver)
      .flatMap((arc) => arc[edge] ?? [])
      .map((tables) => ({ tables, unloaded: clockToOutput(driver) ?? lookup(tables.delay, 0, 0) }));
  return knownTables.get(driver) ?? knownTables.set(driver, { rise: of('rise'), fall: of('fall') }).get(driver)!;
}
