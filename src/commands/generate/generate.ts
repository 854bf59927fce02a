import { availableParallelism } from 'node:os';
import { portBoundary } from '../../timing/block.js';
import type { Technology } from '../../formats/liberty/library.js';
import { describeSpecialCells } from '../../formats/liberty/special-cells.js';
import { loadTechnology, type Conditions } from '../../formats/liberty/technology.js';
import { verilogIdentifier, writeVerilog } from '../../formats/yosys/verilog.js';
import { writeModule } from '../../formats/yosys/write.js';
import type { AssessOptions } from '../../pass/assess.js';
import { faithfulAdvice } from '../../pass/faithful.js';
import { createReport, type ReplacedEntry, type Report } from '../../pass/report/report.js';
import type { Request, SearchOptions } from '../../mapping/search/implementation.js';
import { choicesOf, type Settings } from '../../arithmetic/sum/settings.js';
import type { Certificate } from '../../proof/certificate.js';
import { InputError } from '../../support/errors.js';
import { BlockBuilder, type BlockOptions, type GeneratedBlock } from './blocks.js';
import { certificateOfBlock } from './certificate.js';
import { constrainedBlock, constrainedPipeline } from './constrained.js';
import { describeBlock } from './describe.js';
import { moduleOf } from './module.js';
import { pipelineOf, type Pipeline, type PipelineOptions } from './pipeline-options.js';
import { sumOf, type Shape } from './shape.js';
import { writeTestbench } from './testbench.js';
import { workloadOf } from './workload.js';

/** The flags of `mulsmith generate`, by the same names. Times are in ns and capacitances in fF. */
export interface GenerationOptions
  extends
    Conditions,
    Omit<Settings, 'retime' | 'sums' | 'isolation'>,
    PipelineOptions,
    AssessOptions,
    Partial<SearchOptions> {
  /** The module's name. By default `multiplier`. */
  readonly name?: string;
  /** As `maxDelay`, but the default goal is then `area`. */
  readonly clockPeriod?: number;
  /** The path of an SDC file for the ports `a`, `b`, `c` and `y`, and `clk`, `en` and `rst`. */
  readonly sdc?: string;
  /** Also write a self-checking testbench. */
  readonly testbench?: boolean;
}

export interface Generated {
  /** The module as structural Verilog, and as a Yosys netlist. */
  readonly verilog: string;
  readonly json: string;
  readonly testbench?: string;
  readonly report: Report;
  /** What `verifyGenerated` needs. */
  readonly certificate: Certificate;
}

/** One checked multiplier or multiply-add of library cells. It writes no file. */
export async function generateInDetail(
  shape: Shape,
  options: GenerationOptions,
): Promise<{
  generated: Generated;
  replacements: (GeneratedBlock & { entry: ReplacedEntry })[];
  technology: Technology;
}> {
  const { name = 'multiplier', jobs = availableParallelism() } = options;
  const pipeline = pipelineOf(options);
  const { technology: given, warnings } = loadTechnology(options);
  const request = requestOf(shape, options, given);
  checkName(name, given);
  if (options.testbench && options.approximate) {
    const problem = 'the testbench expects exact products, and --approximate gives others.';
    throw new InputError('inexact-testbench', problem, 'Drop --testbench: the report gives the error figures.');
  }

  const { workload, warnings: unmatched } = await workloadOf(shape, options);
  const building = { ...options, jobs, workload };
  const { block, technology } =
    options.sdc === undefined
      ? await plainBlock(request, given, pipeline, building)
      : pipeline
        ? await constrainedPipeline(name, shape, pipeline, given, building)
        : await constrainedBlock(name, shape, given, building);
  const entry = {
    module: name,
    cell: 'y',
    source: '',
    status: 'replaced' as const,
    ...block.figures,
    ...(!options.faithful && faithfulAdvice(sumOf(shape, { faithful: true }), block.implementation, technology)),
    absorbed: [],
    prefix: '',
  };
  const module = moduleOf(name, shape, pipeline, block, technology.library);
  const special = describeSpecialCells(
    module.cells.map(({ type }) => type),
    technology,
  );
  const report = createReport(
    technology,
    [entry],
    [...warnings, ...unmatched, ...describeUnusedFaithful(shape, options), ...block.warnings, ...special],
  );
  const generated = {
    verilog: writeVerilog(module, describeBlock(report)),
    json: writeModule(module),
    testbench: options.testbench ? writeTestbench(name, shape, pipeline, !entry.exact) : undefined,
    report,
    certificate: certificateOfBlock(module, shape, pipeline, block, technology.library),
  };
  return { generated, replacements: [{ ...block, entry }], technology };
}

async function plainBlock(
  request: Request,
  technology: Technology,
  pipeline: Pipeline | undefined,
  options: BlockOptions,
): Promise<{ block: GeneratedBlock; technology: Technology }> {
  const builder = new BlockBuilder(technology, pipeline, options);
  return { block: builder.check((await builder.draft([request]))[0]), technology };
}

export function requestOf(shape: Shape, options: GenerationOptions, technology: Technology): Request {
  const { clockPeriod, maxDelay = Infinity, goal = 'area' } = options;
  const settings =
    clockPeriod === undefined ? options : { ...options, goal, maxDelay: Math.min(clockPeriod, maxDelay) };
  const sum = sumOf(shape, options);
  const choices = choicesOf(settings, sum);
  if (options.approximate && !choices.approximate) {
    throw new InputError('inexact-sum', 'only a lone product can be approximate.', 'Drop --addend or --approximate.');
  }
  if (options.approximate && options.faithful) {
    const problem = '--approximate keeps no bound on the error, and --faithful promises one.';
    throw new InputError('faithful-approximation', problem, 'Drop the one or the other.');
  }
  if (options.approximateColumns !== undefined && !options.approximate) {
    throw new InputError('no-approximation', '--approximate-columns needs --approximate.', 'Add it, or drop both.');
  }
  return { sum, boundary: portBoundary(technology, sum.inputCount, sum.width), choices };
}

export function describeUnusedFaithful({ drop }: Shape, { faithful }: Settings): string[] {
  return faithful && !drop ? ['it stays exact: --faithful needs low bits that nobody reads. Add --drop.'] : [];
}

function checkName(name: string, { library }: Technology): void {
  verilogIdentifier(name);
  if (!library.cells.has(name)) return;
  throw new InputError('name-taken', `${name} is a cell of the library.`, 'Give the module another --name.');
}
