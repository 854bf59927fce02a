import type { Circuit, Literal } from '../../arithmetic/circuit.js';
import type { Boundary } from '../../timing/boundary.js';
import type { GateNetlist, Net } from '../../netlist/netlist.js';
import type { Architecture, Choices } from '../../arithmetic/sum/choices.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import type { LogOptions } from '../../support/log.js';
import type { Statistics } from '../statistics.js';

export interface Request {
  readonly sum: Sum;
  readonly boundary: Boundary;
  readonly choices: Choices;
  /** An earlier result for the same sum. The search goes on from it, and starts afresh only if it cannot meet the limit. */
  readonly start?: Implementation;
  /** In a design with too many sums to search each in full: the `leader` of a family is, and a `relative` briefly. */
  readonly role?: 'leader' | 'relative';
}

/** A mapped sum. Nothing here is checked yet. */
export interface Implementation {
  readonly architecture: Architecture;
  /** For the report: where a part fell back on its plain form, and which variant was built. */
  readonly notes: readonly string[];
  /** The arithmetic that the netlist follows, with its tree as finally wired. */
  readonly circuit: Circuit;
  readonly netlist: GateNetlist;
  /** The nets that carry a literal of the circuit. A signal may have many nets, or none. */
  readonly ties: readonly (readonly [Net, Literal])[];
  /** Why the best candidate was refused, and whether this one passed in its place. */
  readonly refusal?: { readonly problem: string; readonly isReplaced: boolean };
}

/** One trial of a search, with its figures by the optimiser's own timer. */
export interface TrialRecord extends Pick<Implementation, 'architecture' | 'notes'> {
  readonly round: string;
  readonly delay: number;
  readonly area: number;
  /** In fJ, for the goal `power`. */
  readonly energy?: number;
  readonly areaWeight: number;
  readonly statistics: Statistics;
}

export interface SearchOptions extends LogOptions {
  /** Worker threads; 1 works on the calling thread. It never changes the result. */
  readonly jobs: number;
  readonly onProgress?: (done: number, total: number) => void;
  readonly signal?: AbortSignal;
}

export interface CheckedSearchOptions extends SearchOptions {
  /** Says what is wrong with a result, if anything. The next best is then offered. */
  readonly refuse?: (request: Request, implementation: Implementation) => string | undefined;
}
