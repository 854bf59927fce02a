// The flags inside Yosys, where they have one dash: of the `mulsmith` command, and of the flows' hooks.

import { Command, type Option } from 'commander';
import { oneOf } from '../arithmetic/sum/settings.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { flag } from './flags.js';
import { addMapCommand } from './map.js';

/** The flags of `map`, less the netlist's, and a few more. */
export function passOptions(): Option[] {
  const program = new Command();
  addMapCommand(program);
  return [...program.commands[0].options.filter(({ long }) => long !== '--output'), ...otherLogicOptions()];
}

/** They say how the logic around the sums will be mapped, so that it is timed on such gates. */
function otherLogicOptions(): Option[] {
  const goals = ['delay', 'balanced', 'area', 'estimated'];
  const graphs = ['ripple', 'sklansky', 'kogge-stone', 'han-carlson'];
  return [
    flag(
      '--other-logic <goal>',
      `${goals.join(', ')}: how the logic around the sums will be mapped (default: the goal)`,
      oneOf(goals),
    ),
    flag('--abc-script <file>', 'the ABC script that will map that logic (default: one for -other-logic)'),
    flag('--carries <graph>', `${graphs.join(', ')}: its adders' prefix graph (default: Brent-Kung)`, oneOf(graphs)),
    flag('--adder-map <file>', 'the techmap file for what extract_fa will find in it (default: none)'),
    flag('--yosys <path>', 'maps a copy of that logic; a program, or "embedded" (default: this Yosys)'),
  ];
}

/** `count` is the number of words before the selection. */
export function parseWords<Flags extends object>(words: readonly string[], offered: readonly Option[]): { flags: Flags; count: number } {
  const options = new Map(offered.map((option) => [option.long!.slice(1), option]));
  const args: string[] = [];
  let count = 0;
  while (words[count]?.startsWith('-')) {
    const name = words[count++].replace(/^--/, '-');
    const option = options.get(name);
    if (!option) {
      const remedy = `${didYouMean(name, options.keys())}"help mulsmith" lists the options.`;
      throw new InputError('unknown-option', `there is no option ${name}.`, remedy);
    } else if (!option.required) args.push(`-${name}`);
    else if (count < words.length) args.push(`-${name}=${words[count++]}`);
    else throw new InputError('missing-value', `${name} needs a value.`, `Write ${option.flags.slice(1)}.`);
  }
  const late = words.slice(count).find((word) => word.startsWith('-'));
  if (late) {
    const problem = `${late} comes after "${words[count]}", which starts the selection.`;
    throw new InputError('late-option', problem, 'Put the options first, and quotes around a path with spaces.');
  }
  const parser = new Command().exitOverride();
  for (const option of options.values()) parser.addOption(option);
  return { flags: parser.parse(args, { from: 'user' }).opts() as Flags, count };
}
