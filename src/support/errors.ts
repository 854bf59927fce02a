/** Where in the user's input something went wrong. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  /** A place that has no line, such as `module top, cell $mul$1`. */
  readonly within?: string;
}

/** A failure that the user can act on. The command line prints it without a stack trace. */
export abstract class MulsmithError extends Error {
  abstract readonly exitCode: 1 | 2;

  constructor(
    /** Stable and kebab-case, for programs. */
    readonly code: string,
    readonly problem: string,
    readonly remedy: string,
    readonly place: Place = {},
  ) {
    super(`${describePlace(place)}${problem}\n  ${remedy}`);
    this.name = new.target.name;
  }
}

/** Bad usage or input. */
export class InputError extends MulsmithError {
  readonly exitCode = 2;
}

/** A proof, a simulation or a strict limit failed. */
export class CheckError extends MulsmithError {
  readonly exitCode = 1;
}

function describePlace({ file, line, within }: Place): string {
  const position = file !== undefined && line !== undefined ? `${file}:${line}` : file;
  return [position, within].map((part) => (part === undefined ? '' : `${part}: `)).join('');
}
