import type { Command } from 'commander';
import type { ExploreOptions } from '../commands/api/explore.js';
import { COMPARISONS, DEFAULT_LIMITS, MAX_LIMITS } from '../commands/explore/comparisons.js';
import { oneOf, wholeNumber } from '../arithmetic/sum/settings.js';
import { InputError } from '../support/errors.js';
import { addBlockFlags, blockFlags, shapeOf, type ShapeFlags } from './block-flags.js';
import { stageProgress } from '../support/stages.js';
import { checkFiles, writeNamed } from './files.js';
import {
  addChoiceFlags,
  addConditionFlags,
  addDesignFlags,
  flag,
  htmlFlag,
  repeatableFlag,
  yosysFlag,
} from './flags.js';
import { printWarnings } from './messages.js';

interface ExploreFlags extends Omit<ExploreOptions, 'html'>, Partial<ShapeFlags> {
  readonly html?: string;
  readonly json?: string;
  readonly csv?: string;
}

export function addExploreCommand(program: Command): void {
  const command = program
    .command('explore')
    .summary("find the front in delay, area and energy of a shape, or of a netlist's multipliers")
    .description(
      'Builds and checks a range of multipliers from the fastest to the smallest, and lists the flags of each.',
    )
    .argument('[in.json]', 'a Yosys JSON netlist, instead of --width')
    .addOption(htmlFlag())
    .addOption(flag('--json <file.json>', 'write the points; - is standard output (default: none)'))
    .addOption(flag('--csv <file.csv>', 'write the points; - is standard output (default: none)'))
    .addOption(
      flag(
        '--limits <count>',
        `delay limits to try between the fastest and the smallest (default: ${DEFAULT_LIMITS})`,
        wholeNumber(0, MAX_LIMITS),
      ),
    )
    .addOption(
      repeatableFlag(
        '--compare <part>',
        `add a point at --goal for each name of ${COMPARISONS.join(', ')}; repeatable (default: none)`,
      ),
    )
    .option('--reference', 'also run plain Yosys, for scale (default: with --html)')
    .option('--no-reference', 'never run Yosys (default: it runs with --html)')
    .addOption(yosysFlag())
    .action(runExplore);
  addDesignFlags(addChoiceFlags(addConditionFlags(addBlockFlags(command))));
}

async function runExplore(input: string | undefined, flags: ExploreFlags, command: Command): Promise<void> {
  const { html, json, csv } = flags;
  checkSubject(input, command);
  const compare = flags.compare?.map((name) => oneOf(COMPARISONS)(name, '--compare'));
  checkFiles({ ...flags, sources: [input] }, [html, json, csv]);
  const { readDesign } = await import('../commands/api/design.js');
  const subject = input === undefined ? shapeOf(flags) : readDesign(input);

  const { explore } = await import('../commands/api/explore.js');
  const { formatCsv, formatJson, formatTable } = await import('../commands/explore/formats.js');
  const { html: page, ...exploration } = await explore(subject, {
    ...flags,
    compare,
    html: html !== undefined,
    onProgress: stageProgress(),
  });
  const table = formatTable(exploration);
  // With no file asked for, the table is the result; else it is the summary.
  if ((html ?? json ?? csv) === undefined) await writeNamed(['-', table]);
  else {
    await writeNamed([html, page], [json, formatJson(exploration)], [csv, formatCsv(exploration)]);
    process.stderr.write(table);
  }
  printWarnings(exploration.warnings);
}

function checkSubject(input: string | undefined, command: Command): void {
  const isGiven = (name: string): boolean => command.getOptionValueSource(name) === 'cli';
  if (input === undefined && !isGiven('width')) {
    throw new InputError(
      'no-subject',
      'there is nothing to explore.',
      'Give a netlist, or a shape such as --width 16x16.',
    );
  }
  const foreign = input === undefined ? ['minBits', 'fuse'] : blockFlags().map((option) => option.attributeName());
  const stray = command.options.find(
    (option) => foreign.includes(option.attributeName()) && isGiven(option.attributeName()),
  );
  if (!stray) return;
  const [wanted, given] = input === undefined ? ['a netlist', 'a shape'] : ['a shape', 'a netlist'];
  throw new InputError(
    'stray-flag',
    `${stray.long} is for ${wanted}, and this explores ${given}.`,
    'Drop the one or the other.',
  );
}
