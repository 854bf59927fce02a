import { prepareSources } from '#mulsmith/yosys/sources/sources.js';
import { EMBEDDED, runScript } from '#mulsmith/yosys/yosys.js';

/** Partial products, final adder and ABC script. */
export const YOSYS_FLOWS = [
  'and/kogge-stone/map',
  'and/han-carlson/map',
  'booth/kogge-stone/map',
  'and/brent-kung/nf',
  'booth/brent-kung/nf',
  'and/brent-kung/amap',
  'booth/brent-kung/amap',
];

/** A design as Yosys's simple gates, in JSON. `yosys` must have Booth and a choice of adders, as the embedded one does. */
export async function buildGates(design: string, flow: string, yosys: string = EMBEDDED): Promise<Buffer> {
  const [products, adder] = flow.split('/');
  const choices = [products === 'booth' && '-booth', adder !== 'brent-kung' && `-extra-map +/choices/${adder}.v`];
  const { outputs } = await runScript(yosys, {
    sources: prepareSources({ files: [design] }),
    commands: () => [
      'hierarchy -auto-top',
      `synth -flatten -noabc ${choices.filter(Boolean).join(' ')}`,
      'opt_clean -purge',
    ],
    writers: ['write_json'],
  });
  return outputs[0];
}
