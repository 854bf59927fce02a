// What the stages of `synth` share.

import type { Technology } from '../formats/liberty/library.js';
import type { Design, Edits } from '../design/design.js';
import { withPlainStrings } from '../formats/yosys/rtlil-strings.js';
import { changedModules, withoutModules } from '../formats/yosys/rtlil.js';

/** The attribute of a cell that the user has instantiated. It stays as it is. */
export const USER_INSTANCE = 'mulsmith_instance';

export interface Flow {
  /** A program, or `embedded`. */
  readonly yosys: string;
  readonly technology: Technology;
  readonly signal?: AbortSignal;
}

/** The design between two stages, as `write_json` and `write_rtlil` gave it. */
export interface StagedDesign {
  readonly design: Design;
  readonly rtlil: Buffer;
  /** Of the stage that made it. */
  readonly warnings: readonly string[];
}

/** The files that `readEdited` reads. */
export function editedFiles(
  { design, rtlil }: StagedDesign,
  edits: Edits,
  { library }: Technology,
): Record<string, Buffer> {
  const changed = [...changedModules(rtlil, design, edits, library)];
  const edited = design.changes().flatMap(({ name, original }) => (name === original.name ? name : []));
  return {
    'design.il': withPlainStrings(withoutModules(rtlil, edited)),
    'changed.il': Buffer.concat(changed.map((piece) => Buffer.from(piece))),
  };
}

export function readEdited(folder: string): string[] {
  return [`read_rtlil ${folder}/design.il`, `read_rtlil -overwrite ${folder}/changed.il`];
}
