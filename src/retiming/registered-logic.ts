import type { RegisterControl } from '../design/bit-cells.js';
import type { GateNetlist, Instance } from '../netlist/netlist.js';

export interface LogicInstance extends Instance {
  /** Its output is only a step towards the next instance's, and can take no register. */
  readonly isPart?: boolean;
}

/** Where registers stand around some logic. A chain of them is given by their reset values, the earliest first. */
export interface RegisterLayout {
  /** Layer k lies between cycle k and cycle k + 1. Its nets number the control inputs, from 0. */
  readonly layers: readonly RegisterControl[];
  readonly controlCount: number;
  /** How many of the layers lie before the logic: the cycle in which all of it works, until it is retimed. */
  readonly layersBefore: number;
  /** By input: the registers that it passes on its way to the logic. */
  readonly before: readonly string[];
  /** By output. */
  readonly after: readonly string[];
  /** The cycles that may hold logic. */
  readonly firstCycle: number;
  readonly lastCycle: number;
}

/** Its boundary and its pipeline have the logic's inputs, and then the control inputs. */
export interface RegisteredLogic extends RegisterLayout {
  readonly logic: GateNetlist<LogicInstance>;
}

export const inputCycles = ({ layersBefore, before }: RegisterLayout): number[] =>
  before.map(({ length }) => layersBefore - length);

export const outputCycles = ({ layersBefore, after }: RegisterLayout): number[] =>
  after.map(({ length }) => layersBefore + length);
