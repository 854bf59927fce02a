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

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Unproved(problem);
}
