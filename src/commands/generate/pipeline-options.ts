import { InputError } from '../../support/errors.js';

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

export interface Pipeline extends Required<Omit<PipelineOptions, 'pipeline'>> {
  readonly latency: number;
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

/** In the module they come first. In its netlist they follow the operands. */
export function controlPorts(pipeline: Pipeline | undefined): string[] {
  return pipeline ? ['clk', pipeline.enable ? 'en' : [], pipeline.reset ? 'rst' : []].flat() : [];
}
