// From an implementation to what is said about it. Every command that hands out cells comes through here.

import { errorMetrics } from '../arithmetic/approximate/metrics.js';
import { estimateEnergy, type Energy } from '../timing/power/energy.js';
import { areaOf, timeNetlist, type Timing, type Violation } from '../timing/block.js';
import type { Technology } from '../formats/liberty/library.js';
import { rounded, type Figures } from './report/report.js';
import { describeShape } from './report/shape.js';
import type { Implementation, Request } from '../mapping/search/implementation.js';
import { leastBy } from '../support/extremes.js';
import { groupBy } from '../support/groups.js';
import { CheckError, type Place } from '../support/errors.js';
import { checkImplementation, describeRefusal, type CheckOptions } from './check.js';
import { faithfulFigures, faithfulWarnings } from './faithful.js';

export interface AssessOptions extends CheckOptions {
  /** A limit that is missed is a `CheckError`, not a warning. */
  readonly strict?: boolean;
  /** Estimate the energy of one operation. The goal `power` and recorded activity imply it. */
  readonly energy?: boolean;
}

interface LimitOptions extends AssessOptions {
  /** The limits on slew, load and fan-out are judged later, in the finished netlist. */
  readonly ignoresLimits?: boolean;
}

export interface Assessment {
  readonly figures: Figures;
  readonly timing: Timing;
  /** They do not say which multiplier they are about. */
  readonly warnings: readonly string[];
}

/** Checks and measures an implementation. A wrong one is a `CheckError` at `place`. */
export function assess(
  { sum, boundary, choices }: Request,
  implementation: Implementation,
  technology: Technology,
  options: LimitOptions = {},
  place: Place = {},
): Assessment {
  const { architecture, netlist, notes } = implementation;
  const check = checkImplementation(sum, implementation, technology.library, place, options);
  const timing = timeNetlist(netlist, technology, boundary);
  const { slack, warnings } = judgeTiming(timing, choices.maxDelay, options, place);
  const isAsked = options.energy || choices.goal === 'power' || boundary.workload?.traces !== undefined;
  const estimate = isAsked ? estimateEnergy(netlist, technology, boundary) : undefined;
  const figures: Figures = {
    shape: describeShape(sum),
    goal: choices.goal,
    architecture,
    delayNs: rounded(Math.max(0, ...timing.outputArrivals)),
    slackNs: slack,
    area: rounded(areaOf(netlist, technology)),
    energy: estimate && roundedEnergy(estimate.energy),
    cellCount: netlist.instances.length,
    check,
    exact: check !== 'approximate' && !implementation.circuit.truncations,
    error: architecture.approximate && errorMetrics(sum, architecture.approximate),
    ...faithfulFigures(sum, implementation, technology),
    notes,
  };
  return {
    figures,
    timing,
    warnings: [
      ...describeRefusal(implementation),
      ...faithfulWarnings(sum, implementation),
      ...warnings,
      ...(estimate?.warnings ?? []),
    ],
  };
}

function roundedEnergy(energy: Energy): Energy {
  return JSON.parse(JSON.stringify(energy), (_, value) => (typeof value === 'number' ? rounded(value) : value));
}

/** Holds a timing against the delay limit and the library's limits. */
export function judgeTiming(
  timing: Timing,
  maxDelay: number | undefined,
  options: LimitOptions,
  place: Place = {},
): { slack?: number; warnings: string[] } {
  const slack = maxDelay === undefined ? undefined : rounded(maxDelay - timing.delay);
  const violations = options.ignoresLimits ? [] : timing.violations;
  return { slack, warnings: [...judgeSlack(slack, options, place), ...judgeViolations(violations, options, place)] };
}

/** A negative slack gives a warning, or a `CheckError` if limits are strict. */
export function judgeSlack(slack: number | undefined, { strict }: AssessOptions, place: Place): string[] {
  if (slack === undefined || slack >= 0) return [];
  const problem = `the delay limit is missed by ${(-slack).toPrecision(3)} ns`;
  const remedy = 'Relax the limit, try --effort high, or drop --strict to take the fastest netlist found.';
  if (strict) throw new CheckError('delay-limit-missed', `${problem}.`, remedy, place);
  return [`${problem}; this is the fastest netlist found.`];
}

const LIMIT_UNITS = { transition: ' ns', capacitance: ' fF', fanout: ' sinks' };

/** A warning for each kind of limit that is exceeded, or a `CheckError` if limits are strict. */
export function judgeViolations(
  violations: readonly (Omit<Violation, 'net'> & { readonly name?: string })[],
  { strict }: AssessOptions,
  place: Place = {},
): string[] {
  const problems = groupBy(violations, ({ limit }) => limit).map((alike) => {
    const { limit, value, allowed, name = 'one' } = leastBy(alike, (each) => each.allowed / each.value)!;
    const [has, most] = [value, allowed].map((figure) => Number(figure.toPrecision(3)));
    const count = alike.length === 1 ? 'one net exceeds' : `${alike.length} nets exceed`;
    return `${count} the ${limit} limit: ${name} has ${has}${LIMIT_UNITS[limit]}, where ${most} is allowed.`;
  });
  const remedy = 'Relax the limit, lessen the load on that net, or drop --strict to take the netlist as it is.';
  if (strict && problems.length > 0) throw new CheckError('design-limit-exceeded', problems.join(' '), remedy, place);
  return problems;
}
