// Follows a flow's own Yosys script command by command, and adds our stages to it:
//
//   flatten                                 modules that steer the pass are held
//   synth, booth or alumacc                 the pass
//   abc -liberty                            the gates are kept, for the check
//   the first report or output after that   closure, so that the flow's reports are of the final netlist
//   write_verilog                           the check, and our report

import type { NetlistText } from '../../proof/written/modules.js';
import { inStage } from '../../support/stages.js';
import { buildInFlow, type BuildOptions, type BuiltDesign, isClosedLater } from './build.js';
import type { FlowYosys, Words } from './flow-yosys.js';
import { Mapping, unmappedType } from './mapping.js';
import { type HookResult, reportNetlist, reportPassAlone } from './report.js';

export interface HookOptions extends BuildOptions {
  /** The flow runs `synth` once to choose the modules that stay, and the pass waits for `synth -flatten`. */
  readonly flowFlattensLater?: boolean;
  /** The flow reads its first netlist again, flattens it, and writes another. */
  readonly flowMapsTwice?: boolean;
  /** The flow runs `autoname` before it writes. */
  readonly flowAutoname?: boolean;
}

/** A file that the flow has asked for, and that is written only once all is checked. */
export interface NetlistFile {
  readonly path: string;
  readonly content: Buffer;
}

export interface HookOutput {
  log(lines: readonly string[]): void;
  write(netlist?: NetlistFile, result?: HookResult): Promise<void>;
}

const TIDYING = ['setundef', 'splitnets', 'clean', 'opt_clean', 'hilomap', 'insbuf'];
const READING = ['tee', 'check', 'stat', 'autoname', 'write_json', 'write_verilog'];
/** Flags of `synth` that would turn multipliers into something else. */
const ARITHMETIC_FLAGS = ['-booth', '-arith_tree', '-noalumacc'];

export async function followFlow(yosys: FlowYosys, options: HookOptions, output: HookOutput): Promise<void> {
  const built = await followToPass(yosys, options, output);
  if (!built) return;
  if (options.flowPassOnly) {
    await output.write(undefined, reportPassAlone(built, 'the hook runs before the mapping here.'));
    return yosys.answer('skip');
  }
  yosys.answer('skip');
  const firstWarnings = options.flowMapsTwice ? await followMapping(yosys, built, options, output) : [];
  // A flow that explores writes several netlists.
  while (await followMapping(yosys, built, options, output, firstWarnings ?? []));
}

/** Leaves the last command unanswered, having run it. Undefined if the flow ends before the pass. */
async function followToPass(
  yosys: FlowYosys,
  options: HookOptions,
  { log }: HookOutput,
): Promise<BuiltDesign | undefined> {
  let hasFlattened = false;
  const build = async (): Promise<BuiltDesign> => {
    yosys.prepare('before_pass');
    const built = await inStage('building', () => buildInFlow(yosys, options, log));
    yosys.prepare('after_pass');
    if (hasFlattened) yosys.run('flatten');
    return built;
  };
  for (let command; (command = yosys.receive());) {
    const [name] = command;
    const synth = name === 'synth' ? splitSynth(command) : undefined;
    if (name === 'flatten' || synth?.flattens) {
      yosys.prepare('before_flatten');
      hasFlattened = true;
    }
    if (name === 'booth' || name === 'alumacc') {
      yosys.run('share');
      const built = await build();
      yosys.run(...command);
      return built;
    }
    if (synth && options.flowFlattensLater && !synth.flattens) {
      // alumacc would drop the attributes of operators.
      yosys.run(...command, '-noalumacc');
      yosys.answer('skip');
    } else if (synth) {
      yosys.run(...synth.beforePass);
      const built = await build();
      if (!options.flowPassOnly) yosys.run(...synth.afterPass);
      return built;
    } else {
      if (name === 'write_verilog')
        log(['warning: mulsmith has replaced nothing, since the script has run neither synth nor alumacc.']);
      yosys.answer('proceed');
    }
  }
  return undefined;
}

/** A `synth` that includes the coarse part, as two commands. Registers are settled by the first, as in the stock flow. */
function splitSynth(command: Words): { beforePass: Words; afterPass: Words; flattens: boolean } | undefined {
  const at = command.indexOf('-run');
  const [from, to = from] = at < 0 ? ['', ''] : command[at + 1].split(':');
  if (!['', 'begin', 'coarse'].includes(from) || ['begin', 'coarse'].includes(to)) return undefined;
  const words = at < 0 ? command : command.toSpliced(at, 2);
  return {
    beforePass: [...words.filter((word) => !ARITHMETIC_FLAGS.includes(word)), '-noalumacc', '-run', `${from}:fine`],
    afterPass: [...words, '-nofsm', '-run', `coarse:${to}`],
    flattens: words.includes('-flatten'),
  };
}

/**
 * Follows the script until it has written a netlist, and gives the warnings about that; undefined if it ends first.
 * Without `earlierWarnings` the netlist is only a step on the way, and is just checked.
 */
async function followMapping(
  yosys: FlowYosys,
  built: BuiltDesign,
  options: HookOptions,
  output: HookOutput,
  earlierWarnings?: readonly string[],
): Promise<readonly string[] | undefined> {
  let mapping: Mapping | undefined;
  let awaitsClosure = earlierWarnings !== undefined && isClosedLater(options) && built.pass.replacements.length > 0;
  let beforeRenaming: NetlistText | undefined;
  const asJson = (): NetlistText => ({ text: yosys.written('write_json').toString(), format: 'json' });

  for (let command; (command = yosys.receive()); yosys.answer('proceed')) {
    const [name] = command;
    if (/^abc(_new)?$/.test(name) && command.includes('-liberty')) {
      if (!options.flowAutoname) yosys.prepare('before_mapping');
      mapping = new Mapping(yosys, built);
    }
    if (TIDYING.includes(name)) mapping?.tidying.push(command);
    if (mapping && awaitsClosure && READING.includes(name)) {
      awaitsClosure = false;
      await inStage('closing', () => mapping!.close());
    }
    if (name === 'autoname') beforeRenaming = asJson();
    if (name !== 'write_verilog') continue;

    const file = { path: command.at(-1)!, content: yosys.written(...command.slice(0, -1)) };
    const netlist = mapping?.designWithBoxes();
    const unmapped = netlist && unmappedType(netlist);
    if (mapping && netlist && !unmapped) {
      // The check matches registers by name, and reads only binary constants.
      const isReadable = !options.flowAutoname && command.includes('-nohex') && command.includes('-nodec');
      const check = await mapping.check(
        isReadable ? { text: file.content.toString(), format: 'verilog' } : (beforeRenaming ?? asJson()),
      );
      const result = earlierWarnings && reportNetlist(built, mapping, netlist, check, earlierWarnings);
      await output.write(file, result);
    } else {
      const reason = unmapped ? `the flow has left a ${unmapped} in it.` : 'ABC has not mapped it.';
      await output.write(file, reportPassAlone(built, reason));
    }
    yosys.answer('skip');
    return mapping?.warnings ?? [];
  }
  return undefined;
}
