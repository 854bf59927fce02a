import type { Cell } from '../liberty/library.js';
import type {
  Clock,
  Derates,
  NamePattern,
  PathException,
  PortConstraints,
  PortDelay,
  SignalEdge,
} from './constraints.js';
import type { Objects } from './objects.js';

/** A port's constraints are given edge by edge, and in parts. */
export interface PortDraft extends Partial<
  Mutable<Pick<PortConstraints, 'driver' | 'transition' | 'level' | 'maxTransition'>>
> {
  inputDelays: DelayDraft[];
  outputDelays: DelayDraft[];
  readonly loads: Record<SignalEdge, { pin?: number; wire?: number }>;
}

export interface DelayDraft extends PortDelay {
  readonly edge: SignalEdge;
  /** Which parts of its clock's latency it includes. */
  readonly included: { readonly source: boolean; readonly network: boolean };
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** The constraints while a script is still setting them. */
export interface SdcState {
  readonly objects: Objects;
  readonly cells: ReadonlyMap<string, Cell>;
  /** The ns and fF that the script's numbers count. */
  readonly units: { time: number; capacitance: number };
  readonly clocks: Map<string, Clock>;
  readonly ports: Map<string, PortDraft>;
  readonly exceptions: PathException[];
  readonly levels: { pin: NamePattern; level: boolean }[];
  /** Of each `set_clock_groups`. A lone group stands against all other clocks, later ones included. */
  readonly clockGroups: string[][][];
  /** Each factor for the rising and for the falling edge. */
  readonly derates: Record<keyof Derates, Record<SignalEdge, number>>;
  readonly limits: { maxFanout?: number; maxTransition?: number; maxCapacitance?: number; gatingSetup?: number };
  /** Records that a command, or a part of one, has no effect. */
  ignore(what: string): void;
  /** Records that a command is not modelled exactly, and that something tighter stands for it. */
  tighten(what: string): void;
  warn(warning: string): void;
}

export function portNamed({ ports }: SdcState, name: string): PortDraft {
  const port = ports.get(name) ?? { inputDelays: [], outputDelays: [], loads: { rise: {}, fall: {} } };
  return ports.set(name, port).get(name)!;
}
