// What the analysis asks of whoever knows the clocks and the constraints.

import type { Arc, Check } from '../graph/cell-model.js';
import type { GraphPin, TimingNode } from '../graph/graph.js';
import type { Constants } from './constants.js';

/** Paths of one class are treated alike from here on, so that only the latest of them is kept. */
export interface PathClass {
  /** The name of the clock whose edge launches or captures them. */
  readonly clockName?: string;
  /** The class that they had before they passed anything that an exception names. */
  readonly origin?: PathClass;
}

/** Where paths start or end, and the time that they have used by then, or still need. */
export interface Terminal {
  readonly pathClass: PathClass;
  readonly time: number;
  /** If it holds for one edge of the signal only. */
  readonly edge?: number;
}

export interface EndTerminal extends Terminal {
  /** Absent at the enable of a plain gate in a clock's way. */
  readonly check?: Check;
  readonly clockSlew: number;
}

/** How long the paths from one class to another may take. */
export interface Allowance {
  /** Infinite where nothing limits them. */
  readonly budget: number;
  /** If all periods were s times as long, they could take `s * edges + margin`. */
  readonly edges: number;
  readonly margin: number;
  /** Of the clock that captures them. */
  readonly clockName?: string;
  readonly period: number;
  /** For a latch: how long it is open before the capturing edge, and by how much its clock is the earlier. */
  readonly openFor: number;
  readonly skew: number;
}

export interface PathRules {
  readonly constants: Constants;
  /** Follows the graph's edits, and touches the nodes for which an answer below has changed. */
  update(): void;
  /** At an output pin. */
  startsAt(pin: GraphPin, launch: Pick<Arc, 'from' | 'fallingEdge'>): readonly Terminal[];
  /** At a clock pin, for the delay of a launch. */
  clockSlewAt(pin: GraphPin): number;
  /** Where a clock is defined inside the design, its edges replace whatever drives the node. */
  clockStartsAt(node: TimingNode): readonly Terminal[] | undefined;
  /** `checks` are those of the pin that constants leave. */
  endsAt(pin: GraphPin, checks: readonly Check[]): readonly EndTerminal[];
  /** The class of a path once it has reached a node. */
  classAt(node: TimingNode, pathClass: PathClass): PathClass;
  /** Undefined for paths that are false or unconstrained. */
  allowance(start: PathClass, end: PathClass): Allowance | undefined;
}

/** When all periods are `scale` times as long; without one, as the constraints have it. */
export const budgetAt = ({ budget, edges, margin }: Allowance, scale?: number): number =>
  scale === undefined ? budget : scale * edges + margin;
