import type { Command } from 'commander';
import { COMPARISONS, DEFAULT_LIMITS, MAX_LIMITS } from '../explore/comparisons.js';
import type { ExploreOptions } from '../explore/explore.js';
import { oneOf, wholeNumber } from '../sum/settings.js';
import { InputError } from '../support/errors.js';
import type { Output } from '../support/outputs.js';
import { addBlockFlags, blockFlags, shapeOf, type ShapeFlags } from './block-flags.js';
import { addChoiceFlags, addConditionFlags, addDesignFlags, flag, repeatableFlag } from './flags.js';
import { htmlFlag } from './html.js';
import { protectInputs } from './inputs.js';
import { withProgress } from './progress.js';

interface ExploreFlags extends ExploreOptions, Partial<ShapeFlags> {
  readonly html?: string;
  readonly json?: string;
  readonly csv?: string;
}

export function addExploreCommand(program: Command): void {
  const command = program
    .command('explore')
    .summary("find the area-delay front of a shape, or of a netlist's multipliers")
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
    .addOption(flag('--yosys <path>', 'a program, or "embedded" (default: yosys on PATH, else the embedded one)'))
    .action(runExplore);
  addDesignFlags(addChoiceFlags(addConditionFlags(addBlockFlags(command))));
}

async function runExplore(input: string | undefined, flags: ExploreFlags, command: Command): Promise<void> {
  const { html, json, csv, reference = html !== undefined } = flags;
  checkSubject(input, command);
  const compare = flags.compare?.map((name) => oneOf(COMPARISONS)(name, '--compare'));
  const { checkOutputPaths, writeOutputs } = await import('../support/outputs.js');
  const { readDesign } = await import('../netlist/read.js');
  const paths = [html, json, csv].filter((path) => path !== undefined);
  checkOutputPaths(paths);
  protectInputs([input, flags.sdc, ...(flags.liberty ?? [])], paths);
  const subject = input === undefined ? shapeOf(flags) : readDesign(input);

  const { exploreInDetail } = await import('../explore/explore.js');
  const { formatCsv, formatJson, formatTable } = await import('../explore/formats.js');
  const { printable } = await import('../support/printable.js');
  const explored = await withProgress('Exploring', (onProgress) =>
    exploreInDetail(subject, { ...flags, compare, reference, onProgress }),
  );
  const { exploration } = explored;
  const outputs: Output[] = [];
  if (json !== undefined) outputs.push({ path: json, content: formatJson(exploration) });
  if (csv !== undefined) outputs.push({ path: csv, content: formatCsv(exploration) });
  if (html !== undefined) {
    const { explorePage } = await import('../html/explore-page.js');
    outputs.push({ path: html, content: explorePage(explored) });
  }
  // With no file asked for, the table is the result; else it is the summary.
  const table = formatTable(exploration);
  await writeOutputs(outputs.length > 0 ? outputs : [{ path: '-', content: table }]);
  if (outputs.length > 0) process.stderr.write(table);
  for (const warning of exploration.warnings) process.stderr.write(printable(`warning: ${warning}\n`));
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
  const foreign =
    input === undefined ? ['sdc', 'minBits', 'fuse'] : blockFlags().map((option) => option.attributeName());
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
