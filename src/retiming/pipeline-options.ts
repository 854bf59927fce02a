import { InputError } from '../support/errors.js';
import type { Depth } from './schedule.js';

export interface PipelineOptions {
  /** The latency in cycles. By default the number of the next two that are set. */
  readonly pipeline?: number;
  /** Put the first of the registers at the inputs. */
  readonly registerInputs?: boolean;
  /** Put the last of the registers at the outputs. */
  readonly registerOutputs?: boolean;
  /** Add a port `en`. While it is low, every register holds. */
  readonly enable?: boolean;
  /** Add a synchronous, active-high port `rst`, which wins over `en`. It fills the pipeline as zero operands would. */
  readonly reset?: boolean;
}

export interface Pipeline extends Depth {
  readonly enable: boolean;
  readonly reset: boolean;
}

export const MAX_LATENCY = 64;

/** Undefined for a combinational block. */
export function pipelineOf(options: PipelineOptions): Pipeline | undefined {
  const { registerInputs = false, registerOutputs = false, enable = false, reset = false } = options;
  const atPorts = Number(registerInputs) + Number(registerOutputs);
  const latency = options.pipeline ?? atPorts;
  const refuse = (problem: string, remedy: string): InputError => new InputError('bad-pipeline', problem, remedy);
  if (!Number.isInteger(latency) || latency < 0 || latency > MAX_LATENCY) {
    throw refuse(`--pipeline cannot be ${latency}.`, `Give a whole number of cycles from 0 to ${MAX_LATENCY}.`);
  }
  if (latency < atPorts) {
    throw refuse(
      `--pipeline ${latency} is the whole latency, and the registers at the ports alone make ${atPorts}.`,
      `Give --pipeline ${atPorts} or more.`,
    );
  }
  if (latency > 0) return { latency, registerInputs, registerOutputs, enable, reset };
  if (!enable && !reset) return undefined;
  throw refuse(
    `${enable ? '--enable' : '--reset'} needs registers.`,
    'Add --pipeline, --register-inputs or --register-outputs.',
  );
}
