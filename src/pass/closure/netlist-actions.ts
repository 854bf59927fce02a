// The actions that edit a mapped netlist in place, whoever has mapped it.

import { GOAL_WEIGHTS, LEAST_AREA_WEIGHT, type Objective } from '../../mapping/objective.js';
import { bufferOverloadedNets } from './buffer-trees.js';
import type { Action, Progress, Step } from './loop.js';
import type { MappedNetlist } from './mapped-netlist.js';
import { type Demands, meets } from './merit.js';
import { CLOSURE, type ClosureWork } from './parameters.js';

const { gainForAnotherRun, gainWorthRepeating, mostRuns, nearlyInTime, heavierArea, largeDesignWeight } =
  CLOSURE.optimizing;
const FASTEST: Demands = { weights: GOAL_WEIGHTS.delay };

const [BUFFERING, SCREENING] = ['buffer overloaded nets', 'optimise first'];

const isLarge = ({ affordableSweeps, conditions }: MappedNetlist): boolean =>
  affordableSweeps < 2 * conditions.work.screeningSweeps;

/** The greater of the shares of the period and of the area that a step has saved. */
const gainOf = ({ before, after, isUndone }: Step<unknown>): number =>
  isUndone ? 0 : 1 - Math.min(after.period / before.period, after.area / before.area);

/** What a netlist is optimised for. One that chases a clock ignores it, so all clocks that it misses give one netlist. */
export function aimOf(netlist: MappedNetlist, demands: Demands): Demands {
  return netlist.chasesClock && !meets(netlist.measured, demands) ? FASTEST : demands;
}

/** Every new candidate gets these, before any is compared with another. */
export function screeningActions<C extends MappedNetlist>({
  screeningSweeps,
  finishingSweeps,
}: ClosureWork): Action<C>[] {
  const unscreened = ({ candidates, stepsOf }: Progress<C>): C[] =>
    candidates.filter((netlist) => stepsOf(SCREENING, netlist).length === 0);
  const screen = (netlist: C, demands: Demands): Promise<void> => {
    // A large design has no rivals, and may get no further run. So it gets more sweeps, and aims for its clock at once.
    const sweeps = isLarge(netlist) ? Math.max(screeningSweeps, finishingSweeps / 2) : screeningSweeps;
    if (netlist.chasesClock) return netlist.optimize(FASTEST, sweeps);
    if (isLarge(netlist) && demands.limit === 'constraints') {
      const isTight = (netlist.conditions.timeRatio ?? Infinity) < 1;
      return netlist.optimize(demands, sweeps, Math.max(netlist.areaWeight, isTight ? 0 : largeDesignWeight));
    }
    if (netlist.measured.lateness <= nearlyInTime) return netlist.optimize(demands, sweeps);
    // ABC's netlist can be sped up without adding area. Aiming for the limit at once would buy that time with area.
    const areaWeight = Math.min(demands.weights.areaWeight, heavierArea, netlist.areaWeight);
    return netlist.optimize({ weights: { ...demands.weights, areaWeight } }, sweeps);
  };
  return [
    {
      name: BUFFERING,
      targetIn: (progress) =>
        unscreened(progress).find(
          (netlist) => progress.stepsOf(BUFFERING, netlist).length === 0 && netlist.measured.violations > 0,
        ),
      run: async (netlist) => (bufferOverloadedNets(netlist.timer), netlist),
    },
    {
      name: SCREENING,
      targetIn: (progress) => unscreened(progress)[0],
      run: async (netlist, { demands }) => (await screen(netlist, demands), netlist),
    },
  ];
}

/** `finalistsOf` gives the candidates that are worth this much work, the likeliest first. */
export function finishingActions<C extends MappedNetlist>(
  { screeningSweeps, finishingSweeps }: ClosureWork,
  finalistsOf: (progress: Progress<C>) => readonly C[],
): Action<C>[] {
  type Condition = (netlist: C, progress: Progress<C>) => boolean;
  const action = (
    name: string,
    isDue: Condition,
    aim: (demands: Demands) => Demands,
    sweeps: number,
    most = 1,
  ): Action<C> => ({
    name,
    targetIn: (progress) =>
      finalistsOf(progress).find((netlist) => {
        const steps = progress.stepsOf(name, netlist);
        const gain = steps.length > 0 ? gainOf(steps.at(-1)!) : 1;
        return steps.length < most && gain >= gainForAnotherRun && isDue(netlist, progress);
      }),
    run: async (netlist, { demands }) => (await netlist.optimize(aim(demands), sweeps), netlist),
  });
  const withAreaWeight = (demands: Demands, areaWeight: Objective['areaWeight']): Demands => ({
    ...demands,
    weights: { ...demands.weights, areaWeight },
  });
  const isChasing: Condition = (netlist, { demands }) => aimOf(netlist, demands) === FASTEST;
  const isWorthWork: Condition = (netlist, { stepsOf, demands }) => {
    const hasGained = stepsOf(SCREENING, netlist).some((step) => gainOf(step) >= gainWorthRepeating);
    return finishingSweeps > 0 && (!isLarge(netlist) || (demands.limit !== 'constraints' && hasGained));
  };
  const mayImprove: Condition = (netlist, progress) =>
    !isChasing(netlist, progress) && (isWorthWork(netlist, progress) || !meets(netlist.measured, progress.demands));
  const isTooLarge: Condition = ({ measured }, { demands }) => measured.area > (demands.maxArea ?? Infinity);
  const [heavier, heaviest] = [
    (demands: Demands) => withAreaWeight(demands, heavierArea * demands.weights.areaWeight),
    (demands: Demands) => withAreaWeight(demands, GOAL_WEIGHTS.area.areaWeight),
  ];
  const atAnyArea = withAreaWeight(FASTEST, LEAST_AREA_WEIGHT);
  return [
    ...(finishingSweeps > 0 ? [action('optimise for delay', isChasing, () => FASTEST, finishingSweeps, mostRuns)] : []),
    action(
      'optimise for delay at any area',
      isChasing,
      () => atAnyArea,
      Math.max(screeningSweeps, finishingSweeps / 2),
    ),
    action('optimise', mayImprove, (demands) => demands, finishingSweeps || screeningSweeps, mostRuns),
    action('optimise with more weight on area', isTooLarge, heavier, screeningSweeps),
    action('optimise for area', isTooLarge, heaviest, screeningSweeps),
  ];
}
