// A cell library as plain data that can cross to a worker thread. Times are in ns and capacitances in fF.

/** Values over input slew and output load, one row for each slew. An axis may have a single point. */
export interface Table {
  readonly slews: readonly number[];
  readonly loads: readonly number[];
  readonly values: readonly number[];
}

/** The tables for one edge at an arc's output. */
export interface EdgeTiming {
  readonly delay: Table;
  readonly slew: Table;
}

export interface TimingArc {
  /** An input pin, or another output of the same cell. */
  readonly from: string;
  /** Which edges at `from` cause an output edge; the clock senses are those of a register's clock pin. */
  readonly sense: 'positive' | 'negative' | 'non-unate' | 'rising-clock' | 'falling-clock';
  readonly rise?: EdgeTiming;
  readonly fall?: EdgeTiming;
}

export interface Pin {
  readonly name: string;
  /** What the pin adds to its net's load when the net rises, and when it falls. */
  readonly riseCapacitance: number;
  readonly fallCapacitance: number;
  /** In the tables' own slew measure, the library's default included. */
  readonly maxTransition?: number;
}

export interface OutputPin extends Pin {
  /** Bit m is the pin's value when input i has bit i of m. Only combinational cells have one. */
  readonly truth?: bigint;
  readonly arcs: readonly TimingArc[];
  readonly maxCapacitance?: number;
}

export interface Cell {
  readonly name: string;
  readonly kind: 'combinational' | 'flip-flop' | 'latch' | 'other';
  readonly area: number;
  /** Mean leakage power in nW. */
  readonly leakage: number;
  readonly dontUse: boolean;
  readonly inputs: readonly Pin[];
  readonly outputs: readonly OutputPin[];
}

export interface Library {
  readonly name: string;
  /** Identifies the files' contents, for caches. */
  readonly digest: string;
  readonly cells: ReadonlyMap<string, Cell>;
}

/** A library with the conditions under which it is used. */
export interface Technology {
  readonly library: Library;
  /** The timed combinational cells that the pass may instantiate, sorted by name. */
  readonly usable: readonly Cell[];
  /** Drives each top-level input. */
  readonly driver: Cell;
  /** On each top-level output bit. */
  readonly load: number;
  /** For each sink of a net. */
  readonly wireCapacitance: number;
  /** Design limits on top of the library's own. */
  readonly maxFanout?: number;
  readonly maxTransition?: number;
}
