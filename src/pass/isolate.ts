// Operand isolation (Münch, Wurth, Mehra, Sproch and Wehn, "Automating RT-Level Operand Isolation to Minimize Power
// Consumption in Datapaths"). Under the goal `power`, a sum whose result counts only under some enable gets its factors
// ANDed with that enable, so that they stand still while it is off. The gates are part of the sum, and of its proof.

import { unreadLowBits } from '../arithmetic/sum/faithful.js';
import { type Choice, isProduct, type Sum, type SumBit } from '../arithmetic/sum/sum.js';
import type { Site } from '../datapath/site.js';
import { replaceNets } from '../datapath/terms.js';
import type { Traces } from '../formats/activity/dump.js';
import type { Technology } from '../formats/liberty/library.js';
import { loadConstraints, type TimingOptions } from '../formats/sdc/load.js';
import type { Design } from '../design/design.js';
import { isNet, type Module, type ModuleCell } from '../design/module.js';
import type { Enable } from '../proof/certificate.js';
import { canProve } from '../proof/datapath.js';
import { enableOf, isIgnoredWithout, netsReached } from '../proof/isolation.js';
import { DesignTiming } from '../timing/sums/design-timing.js';
import { estimateSum } from '../timing/estimates/word-delays.js';
import { togglesOf } from '../timing/power/workload.js';
import { activityOf, nameOfNet } from './activity.js';

/** Gating must leave less than this share of the factors' edges. Random factors and a random enable leave 0.75. */
const WORTHWHILE = 0.85;
/** Under a limit, a gated sum must have this share of its estimated delay to spare. */
const SPARE = 0.2;
const MOST_ENABLES = 8;

/** The sites, gated where that pays and timing allows, and the recorded values of their inputs. */
export async function isolateOperands(
  design: Design,
  given: readonly Site[],
  technology: Technology,
  options: TimingOptions,
): Promise<{ sites: Site[]; traces: (Traces | undefined)[]; warnings: string[] }> {
  const gated = given.map((site) => gatedSite(site) ?? site);
  const { traces, warnings } = await activityOf(design, gated);
  if (gated.every((site, at) => site === given[at])) return { sites: gated, traces, warnings };

  const timing = new DesignTiming(
    design,
    gated,
    technology,
    loadConstraints(options, design, technology.library).constraints,
  );
  const timed = timing.time({ netlists: [], maxDelays: gated.map(({ settings }) => settings.maxDelay) });
  const sites = gated.map((site, at) => {
    const spare = SPARE * estimateSum(site.sum).delay * timing.setting.typicalGate.fo4;
    return site !== given[at] && (timed[at].slack ?? Infinity) >= spare && pays(site, traces[at]) ? site : given[at];
  });
  return { sites, traces: traces.map((own, at) => own?.slice(0, sites[at].inputs.length)), warnings };
}

/** For the report. */
export function describeIsolation({ words, module }: Site): string[] {
  if (!words?.isolation) return [];
  const { net, active } = words.isolation.enable;
  return [`operands gated while ${nameOfNet(module, net) ?? 'its select'} is ${Number(!active)}`];
}

function gatedSite(site: Site): Site | undefined {
  const { module, sum, settings, inputs, outputs } = site;
  if (settings.goal !== 'power' || settings.isolation === 'off' || settings.retime || settings.approximate)
    return undefined;
  const cells = site.cells.map((index) => module.cells.at(index));
  const results = outputs.filter((_, bit) => sum.read[bit]).filter(isNet);
  const enable = enablesAfter(module, cells, results).find((each) => isIgnoredWithout(each, module, cells, results));
  if (!enable) return undefined;
  const factors = factorInputsOf(sum).filter((input) => inputs[input] !== enable.net);
  if (factors.length === 0) return undefined;

  const extended = [...new Set([...inputs, enable.net])];
  const gated = gatedSum(sum, factors, extended.indexOf(enable.net), enable.active);
  const whole = { nets: outputs.filter(isNet), gates: [], words: [outputs.map((_, bit) => 2 * (bit + 1))] };
  const faithful = sum.faithful && [{ word: 0, bits: unreadLowBits(sum), cells: [cells[0].name] }];
  const words = {
    ...(site.words ?? { ...whole, ...(faithful && { faithful }) }),
    isolation: { enable, nets: factors.map((input) => inputs[input]) },
  };
  return canProve(module, cells, words, gated, extended, outputs)
    ? { ...site, sum: gated, inputs: extended, words }
    : undefined;
}

/** The enables and selects on the ways from some results, the nearest first. */
function enablesAfter(module: Module, cells: readonly ModuleCell[], results: readonly number[]): Enable[] {
  const enables = new Map<string, Enable>();
  netsReached(module, new Set(cells.map(({ name }) => name)), results, (enable) => {
    enables.set(`${enable.net} ${enable.active}`, enable);
    return false;
  });
  return [...enables.values()].slice(0, MOST_ENABLES);
}

/** The inputs that reach a factor, directly or as the data of a multiplexer. */
function factorInputsOf({ inputCount, terms, datapath }: Sum): number[] {
  const products = (datapath?.ends.flatMap((end) => end.terms) ?? terms).filter(isProduct);
  const reached = new Set(products.flatMap(({ factors }) => factors.flatMap(({ bits }) => bits)));
  for (const bit of reached) {
    if (typeof bit === 'number')
      for (const data of datapath?.before[bit - inputCount]?.slice(1) ?? []) reached.add(data);
  }
  return [...reached].filter((bit): bit is number => typeof bit === 'number' && bit < inputCount);
}

/** `enable` is one of the inputs, or a new last one. */
function gatedSum(sum: Sum, gated: readonly number[], enable: number, active: boolean): Sum {
  const { width, terms } = sum;
  const { before, ends, after, outputs } = sum.datapath ?? {
    before: [],
    ends: [{ width, terms, inverted: '0', ...(sum.faithful && { lowestRead: unreadLowBits(sum) }) }],
    after: [],
    outputs: [],
  };
  const inputCount = Math.max(sum.inputCount, enable + 1);
  const gates = new Map(gated.map((input, at) => [input, inputCount + at]));
  const numberOf = (bit: number): number =>
    bit < sum.inputCount ? (gates.get(bit) ?? bit) : bit - sum.inputCount + inputCount + gated.length;
  const renumber = (bit: SumBit): SumBit => (typeof bit === 'number' ? numberOf(bit) : bit);
  const choiceOf = ([select, high, low]: Choice): Choice => [renumber(select), renumber(high), renumber(low)];
  const datapath = {
    before: [
      ...gated.map((input): Choice => (active ? [enable, input, '0'] : [enable, '0', input])),
      ...before.map(choiceOf),
    ],
    ends: ends.map((end) => ({
      ...end,
      terms: replaceNets(end.terms, numberOf),
      inverted: renumber(end.inverted),
      ...(end.zero !== undefined && { zero: numberOf(end.zero) }),
    })),
    after: after.map(choiceOf),
    outputs: outputs.map(renumber),
  };
  return { ...sum, inputCount, terms: replaceNets(terms, numberOf), datapath };
}

/** Gating harms factors that stand still anyway. Without a recording, those in registers with an enable are taken to. */
function pays({ module, inputs, words }: Site, traces: Traces = []): boolean {
  const { enable, nets } = words!.isolation!;
  const [enables, ...factors] = [enable.net, ...nets].map((net) => traces[inputs.indexOf(net)]);
  if (!enables || factors.some((trace) => !trace)) return !nets.every((net) => isHeld(module, net));
  const total = (all: readonly string[]): number => all.reduce((sum, trace) => sum + togglesOf(trace), 0);
  const isOn = (at: number): boolean => (enables[at] === '1') === enable.active;
  const masked = factors.map((trace) => [...trace].map((digit, at) => (isOn(at) ? digit : '0')).join(''));
  return total(masked) < WORTHWHILE * total(factors);
}

/** Whether a net comes from a register that has an enable, or a multiplexer that feeds its value back. */
function isHeld({ cells }: Module, net: number): boolean {
  const attached = cells.on(net).map((index) => cells.at(index));
  const register = attached.find(({ type, connections }) => /dff/.test(type) && connections.get('Q')?.includes(net));
  if (!register) return false;
  const bit = register.connections.get('Q')!.indexOf(net);
  const data = register.connections.get('D')?.[bit] ?? 'x';
  const feedsBack = ({ type, connections }: ModuleCell): boolean =>
    /mux$/.test(type) && !!connections.get('Y')?.includes(data);
  return enableOf(register, 'D', bit) !== undefined || attached.some(feedsBack);
}
