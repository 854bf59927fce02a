/** Nets 0 .. inputCount - 1 are the inputs, and the rest are driven by instances. */
export type Net = number;

/** On a cell's output pin: nothing is connected. */
export const OPEN: Net = -1;

export interface Instance {
  readonly cell: string;
  /** In the order of the library cell's pins. */
  readonly inputs: readonly Net[];
  readonly outputs: readonly Net[];
  readonly stage: Stage;
  readonly column: number;
  /** Only where the technology has a wire model. */
  readonly place?: ArrayPlace;
}

/** Where a gate lies in its sum's array. A square of side 1 holds one input of the array's arithmetic. */
export interface ArrayPlace {
  /** Across the columns, and across the rows. */
  readonly x: number;
  readonly y: number;
  /** Of the whole array. */
  readonly side: number;
}

export type Stage = 'recode' | 'product' | 'tree' | 'adder';

/**
 * A block of library cells: gates, tie cells, and flip-flops on one ideal clock. No cell pin is wired to a constant.
 * Its instances may carry more than the netlist needs, such as a name.
 */
export interface GateNetlist<Labelled extends Instance = Instance> {
  readonly inputCount: number;
  readonly netCount: number;
  /** Each comes before the gates that read it. A flip-flop's own inputs may be driven from anywhere. */
  readonly instances: readonly Labelled[];
  /** Outputs may share a net, or be an input's net. A bit that nobody reads is '0'. */
  readonly outputs: readonly (Net | '0' | '1')[];
  /** By net: the capacitance of its wire inside the block, in fF. By default what `wiresOf` estimates. */
  readonly wires?: readonly number[];
}

/** Says that a net carries what a net of an earlier netlist did, or its complement. The checker does not trust it. */
export type NetTie = readonly [net: Net, earlier: Net, inverted: boolean];
