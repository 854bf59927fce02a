// What Yosys and ABC make of a design without mulsmith, under the same conditions. The embedded Yosys builds the gates,
// since older ones have neither Booth nor a choice of adders; the installed one, if any, maps and sizes them.
import { ABC_SCRIPTS, abcCommand, abcFiles, bufferMap } from '../src/commands/synth/abc.js';
import { prepareSources } from '../src/commands/synth/sources.js';
import { EMBEDDED, runScript } from '../src/commands/synth/yosys.js';

const SIZING = 'topo; buffer -c; topo; stime -c; upsize -c; dnsize -c';
const SCRIPTS = {
  map: `strash; dch; map -B 0.9; ${SIZING}`,
  nf: `&get -n; &st; &dch; &nf; &put; ${SIZING}`,
  amap: ABC_SCRIPTS.area,
};

/** Partial products, final adder and ABC script. */
export const PEER_FLOWS = [
  'and/kogge-stone/map',
  'and/han-carlson/map',
  'booth/kogge-stone/map',
  'and/brent-kung/nf',
  'booth/brent-kung/nf',
  'and/brent-kung/amap',
  'booth/brent-kung/amap',
];

/** The design as Yosys's simple gates, in JSON. It is the same for every library and script. */
export async function buildGates(design, flow) {
  const [products, adder] = flow.split('/');
  const { outputs } = await runScript(EMBEDDED, {
    sources: prepareSources({ files: [design] }),
    commands: () => [
      'hierarchy -auto-top',
      `synth -flatten -noabc ${products === 'booth' ? '-booth' : ''} ${adder === 'brent-kung' ? '' : `-extra-map +/choices/${adder}.v`}`,
      'opt_clean -purge',
    ],
    writers: ['write_json'],
  });
  return outputs[0];
}

/** The script that maps gates from `buildGates`, and ends with `writer`. */
export function mappingScript(gates, flow, technology, writer) {
  return {
    files: {
      'gates.json': gates,
      'buffer.v': bufferMap(technology),
      ...abcFiles(technology, SCRIPTS[flow.split('/')[2]]),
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
