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
}

export type Stage = 'recode' | 'product' | 'tree' | 'adder';

/** A combinational block of library cells. No cell pin is tied to a constant. */
export interface GateNetlist {
  readonly inputCount: number;
  readonly netCount: number;
  /** In topological order. */
  readonly instances: readonly Instance[];
  /** Outputs may share a net, or be an input's net. A bit that nobody reads is '0'. */
  readonly outputs: readonly (Net | '0' | '1')[];
}
