// A block under an SDC file. Its ports are timed as the pass times those of a design, so every constraint means the same.
import type { Site } from '../extract/site.js';
import type { Technology } from '../liberty/library.js';
import type { Design, Port } from '../netlist/design.js';
import { parseDesign } from '../netlist/read.js';
import { writeModule } from '../netlist/write.js';
import { assess, judgeSlack, type AssessOptions } from '../pass/assess.js';
import { schedule, type Build, type TimingOptions } from '../pass/schedule.js';
import { rounded } from '../report/report.js';
import type { SearchOptions } from '../search/implementation.js';
import { implement } from '../search/search.js';
import type { Settings } from '../sum/settings.js';
import type { Block } from './blocks.js';
import { bitOf, portsOf } from './module.js';
import { sumOf, type Shape } from './shape.js';

export type ConstrainedOptions = Settings & TimingOptions & AssessOptions & SearchOptions;

/** The technology comes back with the design limits that the file adds. */
export async function constrainedBlock(
  name: string,
  shape: Shape,
  given: Technology,
  options: ConstrainedOptions,
): Promise<{ block: Block; technology: Technology }> {
  const sum = sumOf(shape);
  const inputs = Array.from({ length: sum.inputCount }, (_, input) => input);
  const outputs = Array.from({ length: sum.width }, (_, bit) => sum.inputCount + bit);
  const design = outlineOf(name, portsOf(shape, undefined, outputs));
  const site: Site = {
    origin: { module: name, cell: 'y', source: '' },
    module: [...design.modules.values()][0],
    cells: [0],
    sum,
    inputs: inputs.map(bitOf) as number[],
    outputs: outputs.map(bitOf),
    settings: options,
  };
  const build: Build = (requests, technology) => implement(requests, technology, options);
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
function outlineOf(name: string, ports: readonly Port[]): Design {
  const none = new Map();
  const cell = {
    name: 'y',
    type: '$macc',
    parameters: none,
    attributes: none,
    connections: new Map(ports.map((port) => [port.name, port.bits])),
    directions: new Map(ports.map((port) => [port.name, port.direction])),
  };
  return parseDesign(writeModule({ name, attributes: none, ports, cells: [cell], wires: [] }));
}
