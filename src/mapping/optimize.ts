// Sizes, buffers and rewrites any netlist of cells, by the same sweeps that finish a multiplier. Its flip-flops stay
// where they are.
import type { Technology } from '../formats/liberty/library.js';
import { setupTime } from '../formats/liberty/lookup.js';
import { type GateNetlist, type Instance, type Net, type NetTie, OPEN } from '../netlist/netlist.js';
import type { Boundary, InputCondition, OutputCondition } from '../timing/boundary.js';
import { clockToOutput, EDGES } from '../timing/delay-calculation.js';
import { cellNamed, isClockPin, timeNetlist, type Timing } from '../timing/block.js';
import { Draft } from './draft.js';
import { technologyFor } from './energy/energy-technology.js';
import { cellCost } from './gates/gate-types.js';
import { atOtherOutputs, type DerivedNetlist, isCutCell, LogicBlock } from './logic-block.js';
import type { Setup } from './network/smooth-timer.js';
import { finalMerit, type Objective, violationPenalty } from './objective.js';
import { type Phase, refine } from './refine.js';
import { bestFlipFlop, type CutRegister, gainsAtOtherOutput } from './register-sizing.js';
import { type Statistics, Tally } from './statistics.js';
import { targetOf } from './target.js';

export interface OptimizeOptions {
  /** Over all the gates. The time is in proportion. */
  readonly sweeps?: number;
  /** The sweeps are too few for a netlist of this size to recover from a bold one. */
  readonly isShort?: boolean;
  readonly seed?: number;
  /** Under a delay limit: the area weight to steer from, such as the one that an earlier run ended on. */
  readonly areaWeight?: number;
  /** Nets whose value some net must go on carrying. */
  readonly barriers?: Iterable<Net>;
}

export interface OptimizedNetlist<Labelled extends Instance> extends DerivedNetlist<Labelled> {
  readonly timing: Timing;
  /** The energy of its gates over that of the given netlist's. It stays 1 unless the objective counts energy. */
  readonly energy: number;
  readonly areaWeight: number;
  readonly statistics: Statistics;
}

type Round = Omit<Phase, 'sweeps'> & { readonly overrun: number };

const DEFAULT_SWEEPS = 10;
/** After each, the flip-flops are sized. The first may overrun a limit by a share of the delay: the second gains that. */
const ROUNDS: readonly Round[] = [
  { from: 0.5, to: 0.2, heat: 0.6, overrun: 0.02, mergesTwins: true },
  { from: 0.2, to: 0.07, heat: 0.15, overrun: 0 },
];
/** A short run stays cool and smooth. Timed sharply, one late path of a large netlist makes all others seem early. */
const SHORT_ROUNDS: readonly Round[] = [
  { ...ROUNDS[0], from: 0.6, to: 0.4, heat: 0.15 },
  { ...ROUNDS[1], from: 0.4, to: 0.25, heat: 0.04 },
].map((round) => ({ ...round, finalTau: 0.25, visits: 1.15, mostUpdates: 4 }));
/** In typical gate delays: how far before all others an input or an end lies if no path counts there. */
const UNTIMED_LEAD = 50;
const UNTIMED = { launch: -Infinity, tail: -Infinity };
/** No move takes a sink with this tail off its net. */
const IDEAL_CLOCK_PIN: OutputCondition = { tail: -Infinity, load: 0 };

/** Whether a netlist for `optimizeNetlist` may hold this cell. */
export function canOptimize(cell: string, technology: Technology): boolean {
  const found = technology.library.cells.get(cell);
  if (found?.kind === 'flip-flop' || (found?.kind === 'combinational' && found.inputs.length === 0)) return true;
  return targetOf(technology).library.plainCells.has(cell);
}

/** The best state that was seen, which may be the given one. Flip-flops keep their order. */
export function optimizeNetlist<Labelled extends Instance>(
  netlist: GateNetlist<Labelled>,
  boundary: Boundary,
  objective: Objective,
  given: Technology,
  options: OptimizeOptions = {},
): OptimizedNetlist<Labelled> {
  const technology = technologyFor(objective, given);
  const { sweeps = DEFAULT_SWEEPS, isShort, seed = 0 } = options;
  const costs = new Map<string, number>();
  const costOf = (name: string): number => {
    if (!costs.has(name)) costs.set(name, cellCost(cellNamed(name, technology), technology));
    return costs.get(name)!;
  };
  const merit = ({ netlist: { instances }, timing, energy }: OptimizedNetlist<Labelled>): number => {
    const { delay, violations } = timing;
    const area = instances.reduce((total, { cell }) => total + costOf(cell), 0);
    const span = Math.max(delay - leadOf(boundary), 1e-6);
    return finalMerit({ delay, span, area, energy }, objective) + violationPenalty(violations.length);
  };

  const tally = new Tally();
  const start: OptimizedNetlist<Labelled> = {
    netlist,
    ties: Array.from({ length: netlist.netCount }, (_, net) => [net, net, false]),
    origins: [...netlist.instances.keys()],
    energy: 1,
    timing: timeNetlist(netlist, technology, boundary),
    areaWeight: Math.min(objective.areaWeight, objective.maxDelay === undefined ? Infinity : (options.areaWeight ?? 1)),
    statistics: tally.statistics,
  };
  if (start.timing.criticalPath.length === 0) return start;
  const barriers = new Set(options.barriers);
  let [best, state] = [start, start];
  const rounds = isShort ? SHORT_ROUNDS : ROUNDS;
  for (const [at, { overrun, ...round }] of rounds.entries()) {
    const phase = { ...round, sweeps: Math.ceil(sweeps / rounds.length), steered: true, last: true };
    const maxDelay = objective.maxDelay && objective.maxDelay + overrun * (start.timing.delay - leadOf(boundary));
    const conditions = { boundary, objective: { ...objective, maxDelay }, technology, barriers, seed, tally };
    state = runRound(state, phase, at === rounds.length - 1, conditions);
    if (merit(state) < merit(best)) best = state;
  }
  return best;
}

/** The part of every path that lies outside the netlist. */
function leadOf({ inputs, outputs, registers }: Boundary): number {
  const least = (times: number[]): number => times.filter(Number.isFinite).reduce((a, b) => Math.min(a, b), 0);
  const starts = [...inputs.map(({ arrival }) => arrival), ...(registers ?? []).map(({ launch }) => launch)];
  return least(starts) + least([...outputs, ...(registers ?? [])].map(({ tail }) => tail));
}

interface RoundConditions {
  readonly boundary: Boundary;
  readonly objective: Objective;
  readonly technology: Technology;
  /** Nets of the first netlist. */
  readonly barriers: ReadonlySet<Net>;
  readonly seed: number;
  readonly tally: Tally;
}

function runRound<Labelled extends Instance>(
  state: OptimizedNetlist<Labelled>,
  phase: Phase,
  isLast: boolean,
  { boundary, objective, technology, barriers, seed, tally }: RoundConditions,
): OptimizedNetlist<Labelled> {
  const target = targetOf(technology);
  const barring = state.ties.filter(([, earlier]) => barriers.has(earlier)).map(([net]) => net);
  const block = new LogicBlock(state.netlist, target.library, barring);
  const cut = cutBoundary(state, boundary, technology);
  const conditions = {
    boundary: cut.boundary,
    read: block.outputs.map(() => true),
    areaWeight: state.areaWeight,
    barriers: block.barriers,
    places: state.netlist.instances.map(({ place }) => place),
  };
  const draft = new Draft(target, block.circuit, conditions, seed, block.snapshot, tally);
  for (const [output, setup] of cut.setups) draft.timer.setups.set(draft.ports[output]!, setup);
  const energyBefore = draft.simulation?.measure();
  draft.spreadWideNets();
  // The sweeps see only the gates, of which a percent is less than a percent of the whole.
  const cutArea = block.cuts.reduce(
    (area, at) => area + cellNamed(state.netlist.instances[at].cell, technology).area,
    0,
  );
  const gateArea = Math.max(draft.network.cost, target.scale.area);
  const share = gateArea / (gateArea + cutArea);
  const refined = refine(
    draft,
    { ...objective, areaWeight: share * objective.areaWeight },
    share * state.areaWeight,
    phase,
  );
  const [{ snapshot }, areaWeight] = [refined, refined.areaWeight / share];

  let nextInput = state.netlist.inputCount;
  let nextOutput = state.netlist.outputs.filter((net) => typeof net === 'number').length;
  const cuts = block.cuts.map((index): CutRegister => {
    const { cell, inputs, outputs } = state.netlist.instances[index];
    return {
      cell: cellNamed(cell, technology),
      inputs: inputs.map(() => nextOutput++),
      outputs: outputs.map((net) => (net === OPEN ? undefined : nextInput++)),
    };
  });
  const [kept, sized] = [cuts.map(({ cell }) => cell.name), cuts.map((each) => bestFlipFlop(each, draft).name)];
  const timed = (derived: DerivedNetlist<Labelled>) => ({
    ...derived,
    timing: timeNetlist(derived.netlist, technology, boundary),
  });
  const swapped = isLast ? [] : [...cuts.keys()].filter((at) => gainsAtOtherOutput(cuts[at], draft));
  let result = timed(atOtherOutputs(block.restore(snapshot, sized), swapped, target.library.inverters[0].cell.name));
  // In the last round a new size stands only if the exact timer agrees, since no sweep follows to make up for it.
  if (isLast && sized.some((name, at) => name !== kept[at])) {
    const unsized = timed(block.restore(snapshot, kept));
    if (result.timing.delay > Math.max(objective.maxDelay ?? 0, unsized.timing.delay)) result = unsized;
  }
  return {
    ...state,
    ...result,
    energy: energyBefore ? (state.energy * refined.energy!) / energyBefore : state.energy,
    areaWeight,
    ties: chainedTies(result.ties, state.ties),
    origins: result.origins.map((at) => state.origins[at]),
  };
}

/** From ties of a third netlist to a second, and of that to a first. */
function chainedTies(later: readonly NetTie[], earlier: readonly NetTie[]): NetTie[] {
  const byNet = new Map(earlier.map((tie) => [tie[0], tie]));
  return later.flatMap(([net, between, inverted]): NetTie[] => {
    const tie = byNet.get(between);
    return tie ? [[net, tie[1], tie[2] !== inverted]] : [];
  });
}

/** The boundary of the logic between the cuts, in the order of `LogicBlock`, and by output its setup time. */
function cutBoundary(
  { netlist, timing }: OptimizedNetlist<Instance>,
  boundary: Boundary,
  technology: Technology,
): { boundary: Boundary; setups: Map<number, Setup> } {
  const inputs: InputCondition[] = [...boundary.inputs];
  const outputs: OutputCondition[] = boundary.outputs.filter((_, bit) => typeof netlist.outputs[bit] === 'number');
  const setups = new Map<number, Setup>();
  const clocks = new Set<number>();
  let register = 0;
  for (const instance of netlist.instances.filter(({ cell }) => isCutCell(cell, technology.library))) {
    const cell = cellNamed(instance.cell, technology);
    const { launch = 0, tail = 0 } = cell.kind === 'flip-flop' ? (boundary.registers?.[register++] ?? {}) : UNTIMED;
    cell.outputs.forEach((pin, at) => {
      const driver = { cell: cell.name, pin: pin.name };
      if (instance.outputs[at] !== OPEN) inputs.push({ arrival: launch + (clockToOutput(pin) ?? 0), driver, load: 0 });
    });
    for (const pin of cell.inputs) {
      const load = Math.max(pin.riseCapacitance, pin.fallCapacitance) + technology.wireCapacitance;
      if (isClockPin(cell, pin)) clocks.add(outputs.length);
      if (pin.setups?.length) setups.set(outputs.length, (edge, slew) => setupTime(pin, EDGES[edge], slew));
      outputs.push({ tail: pin.setups?.length ? tail : -Infinity, load });
    }
  }
  const lead = Math.abs(timing.delay) + UNTIMED_LEAD * targetOf(technology).scale.delay;
  const floorOf = (times: number[]): number => times.reduce((a, b) => Math.max(a, b), -Infinity) - lead;
  const [earliest, shortest] = [floorOf(inputs.map((each) => each.arrival)), floorOf(outputs.map((each) => each.tail))];
  return {
    boundary: {
      workload: boundary.workload,
      inputs: inputs.map((input) => ({ ...input, arrival: Math.max(input.arrival, earliest) })),
      outputs: outputs.map((output, at) =>
        clocks.has(at) ? IDEAL_CLOCK_PIN : { ...output, tail: Math.max(output.tail, shortest) },
      ),
    },
    setups,
  };
}
