// The files that a command line names.
import { statSync } from 'node:fs';
import { cornerFiles } from '../formats/liberty/corners.js';
import { InputError } from '../support/errors.js';
import { checkOutputPaths, writeOutputs, type Output } from '../support/outputs.js';

type Path = string | undefined;

export type NamedOutput = [Path, Output['content'] | undefined];

interface Inputs {
  readonly liberty?: readonly string[];
  readonly corner?: readonly string[];
  readonly platform?: string;
  readonly lef?: string | readonly string[];
  readonly dontUseFile?: readonly string[];
  readonly sdc?: string;
  readonly activity?: string;
  readonly sources?: readonly Path[];
  /** The one input that the first output may replace. */
  readonly replaceable?: string;
}

/** Refuses, before any work is done, an output that cannot be written or would overwrite an input under any name. */
export function checkFiles(inputs: Inputs, outputs: readonly Path[]): void {
  const { liberty = [], corner, platform, lef, dontUseFile, sdc, activity, sources = [], replaceable } = inputs;
  const kept = [
    ...liberty,
    ...cornerFiles(corner).values(),
    platform,
    lef,
    dontUseFile,
    sdc,
    activity,
    ...sources,
  ].flat();
  if ([...kept, replaceable].filter((path) => path === '-').length > 1) {
    throw new InputError('input-named-twice', 'two inputs would come from standard input.', 'Name a file for one.');
  }
  checkOutputPaths(outputs.filter((path) => path !== undefined));
  protectInputs(kept, outputs);
  protectInputs([replaceable], outputs.slice(1));
}

/** Writes those that a flag has named. */
export function writeNamed(...outputs: NamedOutput[]): Promise<void> {
  return writeOutputs(outputs.flatMap(([path, content]) => (path === undefined ? [] : { path, content: content! })));
}

export function isJsonName(path: string): boolean {
  return /\.json$/i.test(path);
}

function protectInputs(inputs: readonly Path[], outputs: readonly Path[]): void {
  const sources = inputs.map(identityOf);
  const clash = outputs.find((path) => identityOf(path) !== undefined && sources.includes(identityOf(path)));
  if (clash === undefined) return;
  throw new InputError('output-is-input', 'this output would overwrite an input.', 'Give it a file of its own.', {
    file: clash,
  });
}

function identityOf(path: Path): string | undefined {
  if (path === undefined || path === '-') return undefined;
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // What is wrong with the path is for its reader or writer to say.
    return undefined;
  }
}
