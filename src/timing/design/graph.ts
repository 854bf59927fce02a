// A design, or the part of it that lies before and after its sums, flattened for timing.

import type { Site } from '../../datapath/site.js';
import type { Pin, Technology } from '../../formats/liberty/library.js';
import type { PortConstraints } from '../../formats/sdc/constraints.js';
import type { Edge } from '../delay-calculation.js';
import type { EstimatedSource, ExactSource } from './cell-model.js';
import type { Scope } from '../hierarchy.js';
import type { Contact, Segment } from './nets.js';
import type { PathClass, PathClasses } from './path-classes.js';
import type { Driver, TypicalGate } from '../typical-gate.js';

/** The library and the constraints under which a design is timed. */
export interface TimingContext {
  readonly technology: Technology;
  readonly typicalGate: TypicalGate;
  readonly classes: PathClasses;
  /** Whether a library cell that drives several sums will get buffers. */
  readonly buffered?: boolean;
  /** The share of its estimate that logic which is not mapped yet is taken to need. All of it, if absent. */
  readonly estimateShare?: number;
  /** The same for the gates outside the sums, where they are yet to be optimised. */
  readonly gateShare?: number;
}

/** A net, whichever modules it runs through, or a point inside a cell. */
export type TimingNode = number;

/** Where paths start or end, and the time that they have used by then, or still need. */
export interface PathTerminal {
  readonly pathClass: PathClass;
  readonly time: number;
  /** If it holds for one edge of the signal only. */
  readonly edge?: Edge;
}

/** A top-level input, or a net of which no more is known. */
export interface PortSource {
  readonly kind: 'port';
  readonly driver: Driver;
  readonly from: readonly [];
  readonly port?: string;
  readonly given?: PortConstraints;
}

/** Stands between all the inputs of a sum and all its outputs. */
export interface SumSource {
  readonly kind: 'sum';
  readonly from: readonly TimingNode[];
  readonly placement: number;
}

export interface ResultSource {
  readonly kind: 'result';
  readonly from: readonly [TimingNode];
  readonly placement: number;
  readonly bit: number;
}

export type NodeSource = ExactSource<TimingNode> | EstimatedSource<TimingNode> | PortSource | SumSource | ResultSource;

export interface NodeData {
  source: NodeSource;
  /** A place where its net runs. */
  readonly place: Segment;
  /** The cell that drives it. */
  owner?: Contact;
  starts?: readonly PathTerminal[];
  /** Pins, ports and wires in fF, without the sums that read the net. */
  readonly load: { rise: number; fall: number; sinks?: number; maxTransition?: number };
  /** What a fan-out of unmapped logic loses in buffers that are not there yet, in ns. */
  readonly fanoutDelay: number;
}

export interface Endpoint extends PathTerminal {
  readonly node: TimingNode;
  /** Gives the setup time. */
  readonly pin?: Pin;
  /** Whether the pin is not mapped yet. */
  readonly estimated?: boolean;
  /** The cell or the top-level port at which it lies. */
  readonly owner?: Contact;
  readonly port?: string;
  /** The net of its register's first output. */
  readonly stored?: number;
  /** At a latch's data pin: the outputs to which a late signal passes on. */
  readonly latchOutputs?: readonly TimingNode[];
}

/** A site in one instance of its module. */
export interface Placement {
  /** Its index among the sites. */
  readonly site: number;
  readonly inputs: readonly TimingNode[];
  /** Undefined for a bit that is not read. */
  readonly outputs: readonly (TimingNode | undefined)[];
}

export interface TimingGraph {
  readonly sites: readonly Site[];
  readonly nodes: readonly NodeData[];
  /** Every node after its sources, save where a loop was cut. */
  readonly order: readonly TimingNode[];
  readonly ends: readonly Endpoint[];
  readonly placements: readonly Placement[];
  /** How many top-level modules have sums below them. */
  readonly designCount: number;
  /** As in `PathClasses`. */
  readonly derate: number;
  readonly warnings: readonly string[];
  /** Every instance of a module, if all of the design was walked. */
  readonly scopes: readonly Scope[];
  /** A name that the user gave the net, from the top down. */
  wireNameAt(segment: Segment): string | undefined;
  nodeAt(segment: Segment): TimingNode | undefined;
}
