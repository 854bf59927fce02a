import type { Cell } from '../liberty/library.js';
import type { Clock, PathException, PortConstraints, PortDelay } from './constraints.js';
import type { Objects } from './objects.js';

export type DelayEdge = 'rise' | 'fall';

/** A port's constraints are given edge by edge, and in parts. */
export interface PortDraft {
  inputDelays: (PortDelay & { readonly edge: DelayEdge })[];
  outputDelays: (PortDelay & { readonly edge: DelayEdge })[];
  driver?: PortConstraints['driver'];
  readonly loads: Record<DelayEdge, { pin?: number; wire?: number }>;
}

/** The constraints while a script is still setting them. */
export interface SdcState {
  readonly objects: Objects;
  readonly cells: ReadonlyMap<string, Cell>;
  /** The ns and fF that the script's numbers count. */
  readonly units: { time: number; capacitance: number };
  readonly clocks: Map<string, Clock>;
  readonly ports: Map<string, PortDraft>;
  readonly exceptions: PathException[];
  readonly limits: { maxFanout?: number; maxTransition?: number };
  /** Records that a command, or a part of one, has no effect. */
  ignore(what: string): void;
}
