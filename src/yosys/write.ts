// The stage that makes the bytes of the output file.

import type { Design } from '../design/design.js';
import { parseYosysJson } from '../formats/yosys/read.js';
import { writeDesign } from '../formats/yosys/write.js';
import { editedFiles, readEdited, USER_INSTANCE, type Flow, type StagedDesign } from './flow.js';
import { mendVerilog } from './written-verilog.js';
import { runScript } from './yosys.js';

export type NetlistFormat = 'verilog' | 'json';

export interface WrittenNetlist {
  readonly text: string;
  /** What the text holds. */
  readonly design: Design;
}

export async function writeNetlist(
  { yosys, technology, signal }: Flow,
  lowered: StagedDesign,
  format: NetlistFormat,
): Promise<WrittenNetlist> {
  const { outputs } = await runScript(yosys, {
    signal,
    files: editedFiles(lowered, new Map(), technology),
    commands: (folder) => [
      ...readEdited(folder),
      `setattr -unset ${USER_INSTANCE} c:*`,
      'opt_clean -purge',
      'hierarchy -purge_lib',
    ],
    writers: ['write_json', 'write_verilog -noattr -noexpr -nohex -nodec'],
  });
  const design = parseYosysJson(outputs[0]);
  const text =
    format === 'json'
      ? Buffer.concat([...writeDesign(design)] as Uint8Array[]).toString()
      : mendVerilog(outputs[1].toString());
  return { text, design };
}

/** The design with its edits, as Yosys holds and writes it. */
export async function throughYosys({ yosys, technology, signal }: Flow, staged: StagedDesign): Promise<StagedDesign> {
  const files = editedFiles(staged, new Map(), technology);
  const { outputs } = await runScript(yosys, {
    signal,
    files,
    commands: readEdited,
    writers: ['write_json', 'write_rtlil'],
  });
  return { ...staged, design: parseYosysJson(outputs[0], staged.design.file), rtlil: outputs[1] };
}
