/** What the limits on a net must know of its part outside a block. */
export interface OuterSinks {
  /** How many pins and ports read it there. By default none for an input, and one for an output. */
  readonly sinks?: number;
  /** The slowest edge that they allow, in ns. */
  readonly maxTransition?: number;
}

/** How an input bit reaches a block. */
export interface InputCondition extends OuterSinks {
  /** When the bit would arrive if its driver had no load at all, in ns. */
  readonly arrival: number;
  /**
   * The cell output that drives it, with an ideal edge at the cell's inputs. As with `set_driving_cell`, it gives the
   * slew, and only its load-dependent delay is added to `arrival`.
   */
  readonly driver: { readonly cell: string; readonly pin: string };
  /** What the rest of the design loads the net with, wires included, in fF. */
  readonly load: number;
}

/** What waits for an output bit. */
export interface OutputCondition extends OuterSinks {
  /** The delay from here to the end of the path, in ns: 0 at a port. Negative on a path that has extra time. */
  readonly tail: number;
  /** Pins, ports and their wires, in fF. */
  readonly load: number;
}

/** What the constraints add to the paths that start or end at one of a block's flip-flops, in ns. */
export interface RegisterCondition {
  /** When its clock comes. */
  readonly launch: number;
  /** Counted after its setup time. */
  readonly tail: number;
}

/** How a block is used, on which its energy depends. */
export interface Workload {
  /** For each input, a digit for its value in each operation. All are equally long, or empty for a random input. */
  readonly traces?: readonly string[];
  /** The time in ns over which it leaks for one operation. By default, its own delay. */
  readonly period?: number;
}

/** The surroundings of a block. Its path delay is the greatest arrival plus tail over the outputs that are read. */
export interface Boundary {
  readonly inputs: readonly InputCondition[];
  readonly outputs: readonly OutputCondition[];
  /** In the order of the block's flip-flops. By default both times are 0. */
  readonly registers?: readonly RegisterCondition[];
  readonly workload?: Workload;
}

/** A boundary, and the limit on the path delay through it. Times are minus infinity where no path counts. */
export interface Surroundings {
  readonly boundary: Boundary;
  readonly limit?: number;
}

/** A workload that says nothing is left out, so that equal requests stay equal. */
export function withWorkload(boundary: Boundary, workload: Workload = {}): Boundary {
  return { ...boundary, workload: (workload.traces ?? workload.period) === undefined ? undefined : workload };
}

/** One boundary that suits both places of a block. The times of `b` count as `shift` ns earlier. */
export function worseBoundary(a: Boundary, b: Boundary, shift = 0): Boundary {
  const heavier = <Net extends Pick<InputCondition, 'load' | 'sinks' | 'maxTransition'>>(one: Net, other: Net) => {
    const maxTransition = Math.min(one.maxTransition ?? Infinity, other.maxTransition ?? Infinity);
    const [load, sinks] = [Math.max(one.load, other.load), Math.max(one.sinks ?? 0, other.sinks ?? 0)];
    return { load, sinks, maxTransition: maxTransition < Infinity ? maxTransition : undefined };
  };
  return {
    inputs: a.inputs.map((input, bit) => {
      const { arrival, driver } = b.inputs[bit];
      const later = arrival - shift > input.arrival ? { arrival: arrival - shift, driver } : input;
      return { ...later, ...heavier(input, b.inputs[bit]) };
    }),
    outputs: a.outputs.map((output, bit) => ({
      tail: Math.max(output.tail, b.outputs[bit].tail + shift),
      ...heavier(output, b.outputs[bit]),
    })),
    registers: a.registers!.map(({ launch, tail }, at) => ({
      launch: Math.max(launch, b.registers![at].launch),
      tail: Math.max(tail, b.registers![at].tail),
    })),
  };
}
