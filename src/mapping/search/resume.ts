// Goes on from a finished netlist whose surroundings or limit have changed a little.
import { type Literal, signalOf } from '../../arithmetic/circuit.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Net } from '../../netlist/netlist.js';
import { areaOf, timeNetlist } from '../../timing/block.js';
import { MacroGraph } from '../macro-graph.js';
import { objectiveOf } from '../objective.js';
import { optimizeNetlist } from '../optimize.js';
import { TUNING } from '../tuning.js';
import { startingAreaWeight } from './estimate.js';
import type { Implementation, Request, TrialRecord } from './implementation.js';
import { planOf } from './plans.js';

/** The request's `start` under its new conditions, if more sweeps are enough to meet the limit. */
export function resume(request: Request, technology: Technology, trials: TrialRecord[]): Implementation | undefined {
  const { start, boundary, choices, sum } = request;
  const limit = choices.maxDelay ?? Infinity;
  if (!start || timeNetlist(start.netlist, technology, boundary).delay > limit * (1 + TUNING.retries.outOfReach))
    return undefined;
  const literals = new Map(start.ties);
  const kept = new MacroGraph(start.circuit, sum.read).adderBoundary();
  const { netlist, ties, timing, areaWeight, statistics } = optimizeNetlist(
    start.netlist,
    boundary,
    objectiveOf(choices),
    technology,
    {
      sweeps: planOf(request).polish.sweeps >> 1,
      areaWeight: Math.min(1, startingAreaWeight(request, technology)),
      barriers: start.ties.filter(([, literal]) => kept.has(signalOf(literal))).map(([net]) => net),
    },
  );
  const { architecture, notes } = start;
  const area = areaOf(netlist, technology);
  trials.push({ round: 'resume', architecture, notes, delay: timing.delay, area, areaWeight, statistics });
  const carried = ties.flatMap(([net, earlier, inverted]): [Net, Literal][] =>
    literals.has(earlier) ? [[net, literals.get(earlier)! ^ Number(inverted)]] : [],
  );
  return timing.delay <= limit ? { ...start, netlist, ties: carried } : undefined;
}
