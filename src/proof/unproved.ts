/** A step of a proof did not go through. The netlist may be wrong, or only the certificate. */
export class Unproved extends Error {
  constructor(
    problem: string,
    /** Values of some of the graph's input nodes under which the step seems to fail, to start a search from. */
    readonly suspect: ReadonlyMap<number, boolean> = new Map(),
  ) {
    super(problem);
  }
}

/** The remedy when `verify` fails. */
export const SAME_RUN_REMEDY =
  'Check that the two netlists, the certificate and the libraries come from one run of the pass.';

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Unproved(problem);
}

/** Whether a proof goes through. Any error but `Unproved` is passed on. */
export function succeeds(prove: () => void): boolean {
  try {
    prove();
    return true;
  } catch (error) {
    if (error instanceof Unproved) return false;
    throw error;
  }
}
