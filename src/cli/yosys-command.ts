// The package's side of the `mulsmith` command inside Yosys. The Tcl command, the plugin and LibreLane's step each
// make a folder, and run `mulsmith yosys-command STEP FOLDER`:
//
//   help   prints the command's help.
//   flags  reads `words`, the arguments, each ended by a zero byte. It checks the flags, and writes `flag-count`:
//          how many words come before the selection.
//   map    reads `words`, `design.json`, `design.il` and, if it is there, `selected`, as `select -write` makes it.
//          It writes `changed.il`, for `read_rtlil -overwrite`, and `proved.json` and `edited.json` for the next step.
//   check  reads `held.json`, which is the design once Yosys has read `changed.il`. It fails unless that is what was
//          proved, and the other side then puts the old design back.

import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Command, Option } from 'commander';
import { onExit } from 'signal-exit';
import { oneOf } from '../arithmetic/sum/settings.js';
import { InputError } from '../support/errors.js';
import { printable } from '../support/printable.js';
import { didYouMean } from '../support/suggest.js';
import { FLOW_MIN_BITS } from '../yosys/sources/defaults.js';
import { parsePeriod } from '../support/quantities.js';
import type { FlowClocks } from './flow-clocks.js';
import { flag } from './flags.js';
import { addMapCommand, checkPassFiles, runPass, type PassFlags } from './map.js';

/** The flows' hooks start with this, to get the defaults of `synth`. */
const FLOW_DEFAULTS = '-flow-defaults';
const HELP_WIDTH = 80;

const ABOUT = `
    mulsmith [options] [selection]

Replaces the selected multipliers ($mul, $macc, $macc_v2, and $pow by 2), with
the selected additions around them, by checked networks of library cells. Run it
after 'hierarchy' and before 'techmap', 'booth' and 'arith_tree'. Library cells
that are not loaded are added as black boxes. If it fails, the design is as it
was.

`;

export function addYosysCommand(program: Command): void {
  program
    .command('yosys-command', { hidden: true })
    .addArgument(new Argument('<step>').choices(['help', 'flags', 'map', 'check']))
    .argument('<folder>')
    .action(async (step: string, folder: string) => {
      if (step === 'help') return void process.stdout.write(helpText());
      if (step === 'check') return checkFolder(folder);
      const words = readFileSync(join(folder, 'words'), 'utf8').split('\0').slice(0, -1);
      const { flags, count } = parseWords(words);
      checkPassFiles(flags);
      if (step === 'flags') writeFileSync(join(folder, 'flag-count'), String(count));
      else await mapFolder(folder, flags);
    });
}

/** The flags of `map`, less the netlist's, and a few more. */
function passOptions(): Option[] {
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

/** What only the hooks give. */
function flowOptions(): Option[] {
  const period = new Option('--flow-period <ns>').argParser((text) => parsePeriod(text, "the flow's clock period"));
  return [new Option('--flow-sdc <file>'), period];
}

function helpText(): string {
  const help = new Command().createHelp();
  const entries = passOptions().map((option) => {
    const description = help.boxWrap(help.optionDescription(option), HELP_WIDTH - 8).replace(/^/gm, ' '.repeat(8));
    return `    ${option.flags.slice(1)}\n${description}\n\n`;
  });
  return ABOUT + entries.join('');
}

function parseWords(words: readonly string[]): { flags: PassFlags & FlowClocks; count: number } {
  const options = new Map([...passOptions(), ...flowOptions()].map((option) => [option.long!.slice(1), option]));
  const args: string[] = [];
  let count = 0;
  while (words[count]?.startsWith('-')) {
    const name = words[count++].replace(/^--/, '-');
    const option = options.get(name);
    if (name === FLOW_DEFAULTS) args.push(`--min-bits=${FLOW_MIN_BITS}`);
    else if (!option) {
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
  const inFlow = words[0] === FLOW_DEFAULTS;
  return { flags: { ...parser.parse(args, { from: 'user' }).opts<PassFlags>(), inFlow }, count };
}

async function mapFolder(folder: string, flags: PassFlags & FlowClocks): Promise<void> {
  const { readYosysJson } = await import('../formats/yosys/read.js');
  const { changedModules } = await import('../formats/yosys/rtlil.js');
  const { writeOutputs } = await import('../support/outputs.js');
  const { surroundInYosys } = await import('../pass/closure/in-yosys.js');
  const { chooseClocks } = await import('./flow-clocks.js');
  // An interrupt ends Yosys on the spot, so the folder is ours to remove then.
  const forget = onExit(() => rmSync(folder, { recursive: true, force: true }));
  try {
    const list = join(folder, 'selected');
    const selected = existsSync(list) ? new Set(readFileSync(list, 'utf8').split('\n')) : undefined;
    const isSelected = (module: string, cell: string): boolean => selected?.has(`${module}/${cell}`) ?? true;
    const design = readYosysJson(join(folder, 'design.json'), 'the design');
    const rtlil = readFileSync(join(folder, 'design.il'));
    const clocks = flags.inFlow ? chooseClocks(design, flags) : undefined;
    if (clocks) process.stderr.write(printable(`${clocks.line}\n`));
    const warnings = [...(clocks?.warnings ?? [])];
    const surround = surroundInYosys({ design, rtlil, warnings: [] }, flags, (warning) => warnings.push(warning));
    const chosen = { ...flags, ...clocks?.timing, isSelected, surround, warnings };
    const { json, edits } = await runPass(design, chosen, join(folder, 'changed.il'), ({ edits, technology }) => [
      ...changedModules(rtlil, design, edits, technology.library),
    ]);
    await writeOutputs([{ path: join(folder, 'proved.json'), content: json }]);
    writeFileSync(join(folder, 'edited.json'), JSON.stringify([...edits.keys()]));
  } finally {
    forget();
  }
}

async function checkFolder(folder: string): Promise<void> {
  const edited = JSON.parse(readFileSync(join(folder, 'edited.json'), 'utf8')) as string[];
  if (edited.length === 0) return;
  const { readYosysJson } = await import('../formats/yosys/read.js');
  const { checkHeld } = await import('../proof/written/held.js');
  checkHeld(readYosysJson(join(folder, 'proved.json')), edited, readYosysJson(join(folder, 'held.json')));
}
