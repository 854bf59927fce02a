// The flags that ask for proofs, and the folder that --export-proof names.
import { existsSync, mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Option } from 'commander';
import type { ExportedProof } from '../pass/export-proof/folder.js';
import { InputError } from '../support/errors.js';
import { explainSystemError } from '../support/system-errors.js';
import { type NamedOutput, writeNamed } from './files.js';
import { flag } from './flags.js';

export interface ProofFlag {
  readonly exportProof?: string;
}

const PROOF_FILE =
  /^(check\.sh|(sums|miter)\.awk|(sums|expected)\.v|(hints|scope)\.txt|surroundings\.json|cells\d+\.lib)$/;

export const certificateFlag = (): Option =>
  flag('--certificate <file.json>', 'write what "mulsmith verify" needs (default: none)');

export const exportProofFlag = (): Option =>
  flag('--export-proof <folder>', 'write a proof that Yosys and ABC check: sh FOLDER/check.sh NETLIST (default: none)');

/** What must be writable, for `checkFiles`: the proof's files, or the folder itself while it does not exist. */
export function proofPaths({ exportProof: folder }: ProofFlag): string[] {
  if (folder === undefined) return [];
  if (folder !== '-' && !existsSync(folder)) return [folder.replace(/(?<=.)\/+$/, '')];
  if (folder === '-' || !statSync(folder).isDirectory()) {
    throw new InputError('not-a-folder', '--export-proof needs a folder.', 'Name a folder, old or new.', {
      file: folder,
    });
  }
  const replaced = readdirSync(folder).filter((name) => PROOF_FILE.test(name));
  return [...new Set(['check.sh', ...replaced])].map((name) => join(folder, name));
}

/** As `writeNamed`, with the proof's files too. A folder that was made for them goes again if they are not written. */
export async function writeWithProof(
  { exportProof: folder }: ProofFlag,
  proof: ExportedProof | undefined,
  ...outputs: NamedOutput[]
): Promise<void> {
  if (folder === undefined || !proof) return writeNamed(...outputs);
  const isNew = !existsSync(folder);
  try {
    if (isNew) mkdirSync(folder);
  } catch (error) {
    const [cause, remedy] = explainSystemError(error);
    throw new InputError('unwritable-file', `cannot make the folder: ${cause}.`, remedy, { file: folder });
  }
  const files = Object.entries(proof).map(([name, content]): NamedOutput => [join(folder, name), [content]]);
  await writeNamed(...outputs, ...files).catch((error: unknown) => {
    if (isNew) rmdirSync(folder);
    throw error;
  });
}
