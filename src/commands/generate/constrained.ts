// A block under an SDC file. Its ports are timed as the pass times those of a design, so every constraint means the same.
import type { Site } from '../../datapath/site.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { YosysDesign, Port } from '../../formats/yosys/design.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { writeModule } from '../../formats/yosys/write.js';
import { assess, judgeSlack, type AssessOptions } from '../../pass/assess.js';
import { schedule, type Build, type TimingOptions } from '../../pass/schedule.js';
import { rounded } from '../../pass/report/report.js';
import type { SearchOptions } from '../../mapping/search/implementation.js';
import { buildSums } from '../../pass/build.js';
import type { Settings } from '../../arithmetic/sum/settings.js';
import type { GeneratedBlock } from './blocks.js';
import { moduleBitOf, portsOf } from './module.js';
import { sumOf, type Shape } from './shape.js';

export type ConstrainedOptions = Settings & TimingOptions & AssessOptions & SearchOptions;

/** The technology comes back with the design limits that the file adds. */
export async function constrainedBlock(
  name: string,
  shape: Shape,
  given: Technology,
  options: ConstrainedOptions,
): Promise<{ block: GeneratedBlock; technology: Technology }> {
  const sum = sumOf(shape);
  const inputs = Array.from({ length: sum.inputCount }, (_, input) => input);
  const outputs = Array.from({ length: sum.width }, (_, bit) => sum.inputCount + bit);
  const design = outlineOf(name, portsOf(shape, undefined, outputs));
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
  const { technology, built, warnings } = await schedule(design, [site], given, options, build);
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

/** The module with one cell between its ports, which only holds the sum's place. */
function outlineOf(name: string, ports: readonly Port[]): YosysDesign {
  const none = new Map();
  const cell = {
    name: 'y',
    type: '$macc',
    parameters: none,
    attributes: none,
    connections: new Map(ports.map((port) => [port.name, port.bits])),
    directions: new Map(ports.map((port) => [port.name, port.direction])),
  };
  return parseYosysJson(writeModule({ name, attributes: none, ports, cells: [cell], wires: [] }));
}
