// Fits a preset's wire model to the nets of routed multipliers, and checks it on shapes that it was not fitted to.
import type { Command } from 'commander';
import { repeatableFlag } from '#mulsmith/cli/flags.js';
import type { WireModel } from '#mulsmith/formats/liberty/library.js';
import type { ArrayPlace } from '#mulsmith/netlist/netlist.js';
import { PLACE_ATTRIBUTE, placeIn } from '#mulsmith/netlist/place-attribute.js';
import { NetSpan } from '#mulsmith/timing/wires.js';
import { tablePrinter } from '../table.js';
import { flowBenchmark, type FlowFlags, parseDesign, routeDesign } from './designs.js';
import type { Routed } from './flow.js';
import { nonNegativeLeastSquares } from './least-squares.js';

interface Sample {
  readonly capacitance: number;
  readonly sinks: number;
  readonly reach: NetSpan;
}

const PLACED_CELL = new RegExp(
  `\\(\\* ${PLACE_ATTRIBUTE} = "([^"]*)" \\*\\)\\s*(?:\\(\\*.*\\*\\)\\s*)*\\S+\\s+(\\S+)`,
  'g',
);

/** The nets that have a sink in an array. */
function samplesOf({ nets, synthesised }: Routed): Sample[] {
  const places = new Map<string, ArrayPlace | undefined>();
  for (const [, place, name] of synthesised.matchAll(PLACED_CELL))
    places.set(name.replaceAll('\\', ''), placeIn(new Map([[PLACE_ATTRIBUTE, place]])));
  const samples = nets.map(({ capacitanceFf, driver, sinks }) => {
    const reach = new NetSpan();
    reach.add(places.get(driver), 0);
    for (const sink of sinks) reach.add(places.get(sink), 1);
    return { capacitance: capacitanceFf, sinks: sinks.length, reach };
  });
  return samples.filter(({ reach }) => reach.sinks > 0);
}

const total = <T>(all: readonly T[], of: (each: T) => number): number => all.reduce((sum, each) => sum + of(each), 0);
const rounded = (capacitance: number): number => Number(capacitance.toPrecision(2));

/** Each design weighs the same, and each net less for having more sinks, as its capacitance scatters more. */
function fit(runs: readonly Routed[]): { wireCapFf: number; wires: WireModel } {
  const meanOf = ({ nets }: Routed): number =>
    total(nets, (net) => net.capacitanceFf) / total(nets, (net) => net.sinks.length);
  const wireCapFf = rounded(total(runs, meanOf) / runs.length);
  const observations = runs.map(samplesOf).flatMap((samples) =>
    samples.map(({ capacitance, sinks, reach }) => ({
      terms: [1, reach.sinks, reach.sides, reach.columns, reach.rows],
      value: capacitance - (sinks - reach.sinks) * wireCapFf,
      weight: 1 / (sinks * samples.length),
    })),
  );
  if (observations.length === 0)
    throw new Error('no cell has a place: the preset or the LEF file must give wires to start from.');
  const [netFf, sinkFf, sideFf, columnFf, rowFf] = nonNegativeLeastSquares(observations).map(rounded);
  return { wireCapFf, wires: { netFf, sinkFf, sideFf, columnFf, rowFf } };
}

export function addWiresBenchmark(program: Command): void {
  flowBenchmark(program, 'wires', "fits a preset's wires to multipliers that OpenROAD-flow-scripts routes")
    .addOption(repeatableFlag('--check <design>', 'one that is only compared with the fit; repeatable'))
    .action(async (fitted: string[], flags: FlowFlags & { check?: string[] }) => {
      const designs = [...fitted, ...(flags.check ?? [])].map((word) => parseDesign(word, flags));
      const runs: Routed[] = [];
      for (const design of designs) runs.push(await routeDesign(design, 'mulsmith', flags));
      const { wireCapFf, wires } = fit(runs.slice(0, fitted.length));
      console.log(JSON.stringify({ wireCapFf, wires }));
      const print = tablePrinter(
        'design',
        'use',
        'nets',
        'fF a sink',
        'model / routed',
        'R²',
        'R² of the mean for each sink',
      );
      runs.map(samplesOf).forEach((samples, at) => {
        const flat = ({ sinks }: Sample): number => sinks * wireCapFf;
        const model = (sample: Sample): number =>
          flat(sample) + sample.reach.excess({ wires, wireCapacitance: wireCapFf });
        const routed = total(samples, ({ capacitance }) => capacitance);
        const errorOf = (estimate: typeof flat): number =>
          total(samples, (sample) => (estimate(sample) - sample.capacitance) ** 2);
        const explained = [model, flat].map(
          (estimate) => 1 - errorOf(estimate) / errorOf(() => routed / samples.length),
        );
        const figures = [routed / total(samples, ({ sinks }) => sinks), total(samples, model) / routed, ...explained];
        print(
          designs[at].name,
          at < fitted.length ? 'fitted' : 'checked',
          samples.length,
          ...figures.map((figure) => figure.toFixed(2)),
        );
      });
    });
}
