// Runs commands on the ABC that comes with a Yosys, the embedded one included.

import type { AbcJob } from '../proof/written/miter.js';
import type { Flow } from './flow.js';
import { runScript } from './yosys.js';

/** Yosys starts ABC only for some logic. The script leaves that aside while it does the job. */
const PLACEHOLDER = 'module placeholder(input a, b, output y); assign y = a & b; endmodule\n';

export async function runAbc({ yosys, signal }: Flow, { files, commands, results }: AbcJob): Promise<Buffer[]> {
  const script = (folder: string): string[] => [
    `write_blif ${folder}/placeholder.blif`,
    ...commands(folder),
    `read_blif ${folder}/placeholder.blif`,
    'strash',
    'map',
  ];
  const { outputs } = await runScript(yosys, {
    signal,
    files: { ...files, 'placeholder.v': PLACEHOLDER },
    commands: (folder) => [
      `read_verilog ${folder}/placeholder.v`,
      'simplemap',
      `abc -script +${script(folder).join(';').replaceAll(' ', ',')}`,
    ],
    writers: [],
    results,
  });
  return outputs;
}
