// The package's side of the `mulsmith` command inside Yosys. The Tcl command and the plugin each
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
import { Argument, Command } from 'commander';
import { onExit } from 'signal-exit';
import { checkPassFiles, runPass, type PassFlags } from './map.js';
import { parseWords, passOptions } from './yosys-flags.js';

const HELP_WIDTH = 80;

const ABOUT = `
    mulsmith [options] [selection]

Replaces the selected multipliers ($mul, $macc, $macc_v2, and $pow), with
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
      const { flags, count } = parseWords<PassFlags>(words, passOptions());
      checkPassFiles(flags);
      if (step === 'flags') writeFileSync(join(folder, 'flag-count'), String(count));
      else await mapFolder(folder, flags);
    });
}

function helpText(): string {
  const help = new Command().createHelp();
  const entries = passOptions().map((option) => {
    const description = help.boxWrap(help.optionDescription(option), HELP_WIDTH - 8).replace(/^/gm, ' '.repeat(8));
    return `    ${option.flags.slice(1)}\n${description}\n\n`;
  });
  return ABOUT + entries.join('');
}

async function mapFolder(folder: string, flags: PassFlags): Promise<void> {
  const { readYosysJson } = await import('../formats/yosys/read.js');
  const { changedModules } = await import('../formats/yosys/rtlil.js');
  const { writeOutputs } = await import('../support/outputs.js');
  const { surroundInYosys } = await import('../pass/closure/in-yosys.js');
  // An interrupt ends Yosys on the spot, so the folder is ours to remove then.
  const forget = onExit(() => rmSync(folder, { recursive: true, force: true }));
  try {
    const list = join(folder, 'selected');
    const selected = existsSync(list) ? new Set(readFileSync(list, 'utf8').split('\n')) : undefined;
    const isSelected = (module: string, cell: string): boolean => selected?.has(`${module}/${cell}`) ?? true;
    const design = readYosysJson(join(folder, 'design.json'), 'the design');
    const rtlil = readFileSync(join(folder, 'design.il'));
    const warnings: string[] = [];
    const surround = surroundInYosys({ design, rtlil, warnings: [] }, flags, (warning) => warnings.push(warning));
    const chosen = { ...flags, isSelected, surround, warnings };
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
