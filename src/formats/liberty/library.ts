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
  /** Which edges at `from` cause an output edge. In the last four, one edge causes both: a clock's, or an enable's. */
  readonly sense: 'positive' | 'negative' | 'non-unate' | 'rising-clock' | 'falling-clock' | 'on-rise' | 'on-fall';
  /** Whether it switches a three-state output on or off. */
  readonly isThreeState?: boolean;
  readonly rise?: EdgeTiming;
  readonly fall?: EdgeTiming;
  /** The states of the cell's inputs in which the arc holds, as a truth table like an output's. */
  readonly when?: bigint;
}

export interface Pin {
  readonly name: string;
  /** What the pin adds to its net's load when the net rises, and when it falls. */
  readonly riseCapacitance: number;
  readonly fallCapacitance: number;
  /** In the tables' own slew measure, the library's default included. */
  readonly maxTransition?: number;
  /** On a register's data, enable and scan pins; on its set and reset pins, their recovery times. Use `setupTime`. */
  readonly setups?: readonly SetupCheck[];
}

/** Setup times for each edge of the data. A table's slews are the data's, and its `loads` are the clock's slews. */
export interface SetupCheck {
  /** A non-sequential check is against another signal, and counts only where that is a clock. */
  readonly kind: 'setup' | 'recovery' | 'non-sequential';
  /** As in `TimingArc`. */
  readonly when?: bigint;
  readonly clock: string;
  /** Whether the time is counted back from the clock's falling edge. */
  readonly fallingEdge: boolean;
  readonly rise?: Table;
  readonly fall?: Table;
}

export interface OutputPin extends Pin {
  /** Bit m is the pin's value when input i has bit i of m. Only combinational cells have one. */
  readonly truth?: bigint;
  /** The same for a cell of any kind, where the pin follows its inputs alone; and the states in which it floats. */
  readonly function?: bigint;
  readonly floats?: bigint;
  /** The function as the library writes it, for people to read. */
  readonly formula?: string;
  readonly arcs: readonly TimingArc[];
  readonly maxCapacitance?: number;
}

export interface Control {
  readonly pin: string;
  /** For a clock: whether it acts on the rising edge. */
  readonly activeHigh: boolean;
}

/** A flip-flop that stores its data pin, and has no input but these. Levels are those of the data pin. */
export interface FlipFlop {
  readonly clock: Control;
  readonly data: string;
  readonly enable?: Control;
  /** Asynchronous, to 0. */
  readonly reset?: Control;
  /** Asynchronous, to 1. */
  readonly set?: Control;
  /** In the order of the cell's outputs. */
  readonly outputs: readonly { readonly pin: string; readonly inverted: boolean }[];
}

/** A pin or a whole bus, as an instance connects it. */
export interface CellPort {
  readonly name: string;
  /** A three-state output may share its net with other drivers. */
  readonly kind: 'input' | 'output' | 'three-state' | 'inout' | 'supply';
  /** The lowest index of a bus. */
  readonly offset: number;
  readonly width: number;
  /** Whether the range ascends, as in `[0:7]`. */
  readonly upto?: boolean;
}

export interface Cell {
  readonly name: string;
  readonly kind: 'combinational' | 'flip-flop' | 'latch' | 'other';
  readonly area: number;
  /** Mean leakage power in nW. */
  readonly leakage: number;
  readonly dontUse: boolean;
  /** In the library's order, the supplies last. */
  readonly ports: readonly CellPort[];
  /** The `inout` pins are among them. */
  readonly inputs: readonly Pin[];
  /** Each comes after the outputs that have an arc to it. */
  readonly outputs: readonly OutputPin[];
  /** The `inout` and internal pins, with the arcs into them. */
  readonly otherPins?: readonly OutputPin[];
  /** A phrase for each timing group that has no role, and so is not timed. */
  readonly untimedArcs?: readonly string[];
  /** Absent on scan, multi-bit and other special flip-flops. */
  readonly flipFlop?: FlipFlop;
  /** Why a cell must not be instantiated even if it is allowed, such as `three-state output`. */
  readonly unfit?: string;
  readonly thresholdGroup?: string;
  /** The name of the `library` group that it was read from. */
  readonly library?: string;
}

/** What one unit of a Liberty file is, in ns and fF. An SDC file counts in the same units. */
export interface LibraryUnits {
  readonly time: number;
  readonly capacitance: number;
}

export interface Corner {
  readonly name?: string;
  readonly process?: number;
  /** In V and degrees Celsius. */
  readonly voltage?: number;
  readonly temperature?: number;
}

/** One `library` group. */
export interface LibrarySource {
  readonly file: string;
  readonly name: string;
  readonly units: LibraryUnits;
  readonly corner: Corner;
  readonly cellCount: number;
}

export interface Library {
  readonly name: string;
  /** Identifies the files' contents, for caches. */
  readonly digest: string;
  readonly cells: ReadonlyMap<string, Cell>;
  /** Those of the first file, as in OpenSTA. */
  readonly units: LibraryUnits;
  readonly sources: readonly LibrarySource[];
  /** The cells that could not be understood, with the reason. They are not among `cells`. */
  readonly unreadable: ReadonlyMap<string, string>;
}

export interface TimingCorner {
  readonly name: string;
  readonly library: Library;
}

export interface CellOutput {
  readonly cell: string;
  readonly pin: string;
}

/** The wire of a net in a sum's array, as the total of these, in fF. Lengths are in the unit of `Place`. */
export interface WireModel {
  readonly netFf: number;
  readonly sinkFf: number;
  /** For each sink, and each unit of the array's side. */
  readonly sideFf: number;
  /** For each unit that the net reaches across the columns, and across the rows. */
  readonly columnFf: number;
  readonly rowFf: number;
}

/** A library with the conditions under which it is used. */
export interface Technology {
  readonly library: Library;
  /** The timed combinational cells that the pass may instantiate, sorted by name. */
  readonly usable: readonly Cell[];
  /** The allowed cells that have a `flipFlop` description, sorted by name. */
  readonly flipFlops: readonly Cell[];
  /** The smallest cells that give a constant, whatever their own `dont_use` says. */
  readonly ties: { readonly low?: CellOutput; readonly high?: CellOutput };
  /** The cells that the library, the preset or the user forbids, sorted. */
  readonly forbidden: readonly string[];
  /** Where no preset or list says what the kit excludes: the allowed cells that look like delay or clock cells. */
  readonly specialCells?: readonly string[];
  /** Drives each top-level input. */
  readonly driver: Cell;
  /** On each top-level output bit. */
  readonly load: number;
  /** For each sink of a net: the mean, where there is a wire model. */
  readonly wireCapacitance: number;
  readonly wires?: WireModel;
  /** A cell counts as no smaller than this for each of its pins, since wires must find room to reach them. */
  readonly areaPerPin?: number;
  /** Design limits on top of the library's own. */
  readonly maxFanout?: number;
  readonly maxCapacitance?: number;
  readonly maxTransition?: number;
  /**
   * With `--corner`: every corner at which setup must be met. The first is that of `--liberty`, which counts for power,
   * and `library` is the slowest.
   */
  readonly corners?: readonly TimingCorner[];
}

/** Whether a flip-flop has two outputs that always differ. They need not while it is set and reset at once. */
export function hasComplementaryOutputs({ flipFlop, outputs }: Cell): boolean {
  if (flipFlop?.outputs.length !== 2 || outputs.length !== 2 || (flipFlop.set && flipFlop.reset)) return false;
  return flipFlop.outputs[0].inverted !== flipFlop.outputs[1].inverted;
}
