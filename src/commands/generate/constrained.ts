// A block under an SDC file. Its ports are timed as the pass times those of a design, so every constraint means the same.
import type { Site } from '../../datapath/site.js';
import type { Technology } from '../../formats/liberty/library.js';
import { Design } from '../../design/design.js';
import { type ModuleCell, NO_VALUES, type Port } from '../../design/module.js';
import { createModule } from '../../design/new-module.js';
import { assess, judgeSlack } from '../../pass/assess.js';
import { schedule, type Build, type TimingOptions } from '../../pass/schedule.js';
import { withDesignLimits } from '../../formats/sdc/constraints.js';
import { rounded } from '../../pass/report/report.js';
import { buildSums } from '../../pass/build.js';
import { choicesOf, type Settings } from '../../arithmetic/sum/settings.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { fromOwnEdges } from '../../pass/retime/layout.js';
import { Timer } from '../../timing/timer.js';
import { BlockBuilder, type BlockOptions, type GeneratedBlock } from './blocks.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';
import { moduleBitOf, portsOf } from './module.js';
import { sumOf, type Shape } from './shape.js';

export type ConstrainedOptions = Settings & TimingOptions & BlockOptions;

/** The technology comes back with the design limits that the file adds. */
export async function constrainedBlock(
  name: string,
  shape: Shape,
  given: Technology,
  options: ConstrainedOptions,
): Promise<{ block: GeneratedBlock; technology: Technology }> {
  const sum = sumOf(shape, options);
  const inputs = Array.from({ length: sum.inputCount }, (_, input) => input);
  const outputs = Array.from({ length: sum.width }, (_, bit) => sum.inputCount + bit);
  const ports = portsOf(shape, undefined, outputs);
  const design = placeholderDesign(name, ports, '$macc', new Map(ports.map((port) => [port.name, port.bits])));
  const site: Site = {
    origin: { module: name, cell: 'y', source: '' },
    module: [...design.modules.values()][0],
    cells: [0],
    sum,
    inputs: inputs.map(moduleBitOf) as number[],
    outputs: outputs.map(moduleBitOf),
    settings: options,
  };
  const build: Build = (requests, technology) => buildSums(requests, technology, options);
  const { technology, built, warnings } = await schedule(
    design,
    [site],
    given,
    { ...options, traces: [options.workload?.traces] },
    build,
  );
  const [{ request, implementation, arrival, slack, notes }] = built;
  const unlimited = { ...request, choices: { ...request.choices, maxDelay: undefined } };
  const assessed = assess(unlimited, implementation, technology, options);
  const figures = {
    ...assessed.figures,
    delayNs: rounded(arrival),
    slackNs: slack === undefined ? undefined : rounded(slack) + 0,
    notes: [...assessed.figures.notes, ...notes],
  };
  const allWarnings = [...warnings, ...assessed.warnings, ...judgeSlack(figures.slackNs, options, {})];
  return { block: { request, implementation, figures, warnings: allWarnings }, technology };
}

/** Its ports are timed as if each led straight to a register. */
export async function constrainedPipeline(
  name: string,
  shape: Shape,
  pipeline: Pipeline,
  given: Technology,
  options: ConstrainedOptions,
): Promise<{ block: GeneratedBlock; technology: Technology }> {
  const sum = sumOf(shape, options);
  const inputCount = sum.inputCount + controlPorts(pipeline).length;
  const nets = Array.from({ length: inputCount + sum.width }, (_, net) => net);
  const [inputs, outputs] = [nets.slice(0, inputCount), nets.slice(inputCount)].map(
    (some) => some.map(moduleBitOf) as number[],
  );
  const pins = { CLK: [inputs[sum.inputCount]], D: inputs.toSpliced(sum.inputCount, 1), Q: outputs };
  const design = placeholderDesign(
    name,
    portsOf(shape, pipeline, nets.slice(inputCount)),
    '$dff',
    new Map(Object.entries(pins)),
  );
  const { constraints, warnings } = loadConstraints(options, design, given.library);
  const technology = withDesignLimits(given, constraints);
  const group = { module: [...design.modules.values()][0], cells: [0], inputs, outputs };
  const { boundary, limit } = fromOwnEdges(new Timer(design, technology, constraints).surroundingsOf(group));

  const timed =
    limit === undefined ? {} : { goal: options.goal ?? 'area', maxDelay: Math.min(limit, options.maxDelay ?? limit) };
  // The placeholder's own pins are all that loads the inputs.
  const unloaded = boundary.inputs.map((input) => ({ ...input, load: 0 }));
  const operands = { ...boundary, inputs: unloaded.slice(0, sum.inputCount) };
  const builder = new BlockBuilder(technology, pipeline, options, unloaded.slice(sum.inputCount));
  const [draft] = await builder.draft([{ sum, boundary: operands, choices: choicesOf({ ...options, ...timed }, sum) }]);
  const block = builder.check(draft);
  return { block: { ...block, warnings: [...warnings, ...block.warnings] }, technology };
}

/** The module with one cell between its ports, which only holds the block's place. */
function placeholderDesign(
  name: string,
  ports: readonly Port[],
  type: string,
  connections: ModuleCell['connections'],
): Design {
  const cell = {
    name: 'y',
    type,
    parameters: NO_VALUES,
    attributes: NO_VALUES,
    connections,
    directions: new Map([...connections.keys()].map((pin) => [pin, /^[yQ]$/.test(pin) ? 'output' : 'input'] as const)),
  };
  return new Design(name, [createModule({ name, attributes: NO_VALUES, ports, cells: [cell], wires: [] })]);
}
