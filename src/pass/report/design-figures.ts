// The report's `design`: the netlist as `synth` wrote it.

import type { Figures, Report } from './report.js';

/** `partial`: some signals are neither proved nor found to differ, and a warning names them. */
export type DesignCheck = Figures['check'] | 'partial';

export interface DesignFigures {
  /** The top module. */
  readonly top?: string;
  /** The shortest clock period, or the longest path where there is no register. */
  readonly periodNs: number;
  /** Under a clock: the time to spare on the worst path. Negative if it is missed. */
  readonly slackNs?: number;
  /** The name of the worst corner, which the other figures are of. */
  readonly corner?: string;
  readonly corners?: readonly CornerFigures[];
  readonly area: number;
  readonly cellCount: number;
  /** What is established of the written bytes against the design. */
  readonly check?: DesignCheck;
  /** The clock that captures the worst path. */
  readonly clock?: string;
  /** The worst path. Absent if the design has none. */
  readonly path?: readonly PathEntry[];
  /** Where the clock is missed: what would help. */
  readonly advice?: readonly string[];
}

export interface CornerFigures extends Pick<DesignFigures, 'periodNs' | 'slackNs'> {
  readonly name: string;
}

/** A cell on a path, or the port or register at one of its ends. */
export interface PathEntry {
  readonly kind: 'port' | 'register' | 'sum' | 'logic';
  /** Of the instance or the port. */
  readonly name: string;
  readonly type?: string;
  /** The named net that it drives. */
  readonly wire?: string;
  /** As a `src` attribute. */
  readonly source?: string;
  readonly edge: 'rise' | 'fall';
  /** At the path's end, the setup time or the output delay. */
  readonly delayNs: number;
  readonly arrivalNs: number;
}

export interface DesignReport extends Report {
  readonly design?: DesignFigures;
}
