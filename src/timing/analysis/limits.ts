// The electrical limits on a net: the library's, and the design's own.

import type { Technology } from '../../formats/liberty/library.js';
import { FALL, RISE } from '../delay-calculation.js';
import type { TimingNode } from '../graph/graph.js';
import type { Delays } from './delays.js';

export interface Limit {
  readonly limit: 'transition' | 'capacitance' | 'fanout';
  /** In ns, fF or sinks. */
  readonly value: number;
  readonly allowed: number;
}

/** `node` is the one that the net's driver is on. */
export function limitsExceeded(
  delays: Delays,
  node: TimingNode,
  {
    maxTransition = Infinity,
    maxCapacitance = Infinity,
    maxFanout = Infinity,
  }: Pick<Technology, 'maxTransition' | 'maxCapacitance' | 'maxFanout'>,
): Limit[] {
  const load = delays.measure(node);
  const exceeded: Limit[] = [];
  const check = (limit: Limit['limit'], value: number, allowed: number): void => {
    if (value > allowed) exceeded.push({ limit, value, allowed });
  };
  check(
    'transition',
    Math.max(delays.slew(node, RISE), delays.slew(node, FALL)),
    Math.min(maxTransition, load.maxTransition),
  );
  check('capacitance', Math.max(load.rise, load.fall), Math.min(maxCapacitance, load.maxCapacitance));
  check('fanout', load.sinks, maxFanout);
  return exceeded;
}
