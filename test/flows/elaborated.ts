// The first stage of `synth` alone, for tests of how sources are read.

import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { elaborate } from '../../src/yosys/elaborate.js';
import { prepareSources, type SourceOptions } from '../../src/yosys/sources/sources.js';
import { findYosys } from '../../src/yosys/yosys.js';
import { needsTool } from '../support/needs.js';
import { yosys } from './tools.js';

const hasYosys = needsTool('yosys');
export const hasSlang = hasYosys && !(await yosys('.', ['-p', 'help read_slang'])).log.includes('No such command');

/** The installed Yosys, or else the embedded one, with each front end that it has. */
export const FRONT_ENDS = (['verilog', 'slang'] as const)
  .filter((frontend) => frontend === 'verilog' || hasSlang)
  .map((frontend) => ({ yosys: hasYosys ? 'yosys' : 'embedded', frontend }));

export function elaborated(options: SourceOptions & { yosys?: string }) {
  const { technology } = loadTechnology({});
  return elaborate({ yosys: findYosys(options.yosys), technology }, prepareSources(options, technology.library.cells));
}

/** Of a top module whose first port is a constant. */
export async function constantOutput(options: Parameters<typeof elaborated>[0]) {
  const { design } = await elaborated(options);
  const [{ bits }] = [...design.modules.values()].find(({ attributes }) => attributes.has('top'))!.ports;
  if (bits.some((bit) => typeof bit === 'number')) throw new Error('the output is not a constant');
  return BigInt(`0b${bits.toReversed().join('')}`);
}
