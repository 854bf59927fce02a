// How every peer's gates become cells: by the installed Yosys and its ABC, told of the same wires as mulsmith.
import { ABC_SCRIPTS, abcCommand, abcFiles, bufferMap } from '#mulsmith/yosys/lowering/abc.js';
import type { Script } from '#mulsmith/yosys/yosys.js';
import type { Technology } from '#mulsmith/formats/liberty/library.js';

const SIZING = 'topo; buffer -c; topo; stime -c; upsize -c; dnsize -c';
const SCRIPTS: Readonly<Record<string, string>> = {
  map: `strash; dch; map -B 0.9; ${SIZING}`,
  nf: `&get -n; &st; &dch; &nf; &put; ${SIZING}`,
  amap: ABC_SCRIPTS.area,
};

/** Maps gates from `buildGates`, and ends with `writer`. The last part of the flow's name is ABC's script. */
export function mappingScript(gates: Buffer, flow: string, technology: Technology, writer: string): Script {
  return {
    files: {
      'gates.json': gates,
      'buffer.v': bufferMap(technology),
      ...abcFiles(technology, SCRIPTS[flow.split('/').at(-1)!]),
    },
    commands: (folder) => [
      `read_json ${folder}/gates.json`,
      'rename -enumerate',
      'setundef -zero',
      abcCommand(folder),
      `techmap -map ${folder}/buffer.v`,
      'opt_clean -purge',
    ],
    writers: [writer],
  };
}
