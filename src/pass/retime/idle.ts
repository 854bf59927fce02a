// What the report says of registers that have not moved: why, or without --retime, what they would give.

import type { Module } from '../../design/module.js';
import type { Technology } from '../../formats/liberty/library.js';
import { costOfLayer } from '../../retiming/pipeline.js';
import { inputNet, outputNet, registersIn, type Terminal } from '../../retiming/regions.js';
import { REASONS } from '../../retiming/staying.js';
import { greatest } from '../../support/extremes.js';
import { timeNetlist } from '../../timing/block.js';
import type { Timer } from '../../timing/timer.js';
import { typicalGateOf } from '../../timing/typical-gate.js';
import { type BuiltSum, sumFinder } from '../finished-sums.js';
import type { Replacement } from '../replace.js';
import { type IdleRegisters, rounded } from '../report/report.js';
import { layoutOf } from './layout.js';
import { namesOf, stayedOf } from './names.js';
import { isOneDesign, pathsBesideSums, WORTHWHILE } from './other-paths.js';
import { keyOfSum, type RetimingPlan } from './plan.js';
import { productMove } from './products.js';
import type { SiteRegion } from './site-regions.js';

/** In FO4: cuts fall between cells, so the longest stage has about one cell more than its share. */
const UNEVEN = 2;
/** In FO4: one more row of full adders. */
const FUSED_ADDEND = 4;

export function withUnmovedRegisters(
  replacement: Replacement,
  plan: RetimingPlan,
  technology: Technology,
): Replacement {
  const { site, entry } = replacement;
  const [unasked, unmoved] = [plan.others, plan.unmoved].map((regions) => regions.get(keyOfSum(site)));
  if (unmoved) {
    const { region, registers } = unmoved;
    const bound = registersIn(region).map(({ output }) => [output, REASONS.bound] as const);
    const retiming = { moved: [], stayed: stayedOf(registers, [...region.staying, ...bound]) };
    return { ...replacement, entry: { ...entry, retiming } };
  }
  const idleRegisters = unasked && idleRegistersOf(unasked, replacement, technology);
  return idleRegisters ? { ...replacement, entry: { ...entry, idleRegisters } } : replacement;
}

/** Turns each sum's own period into that of the design that holds their cells, and drops the advice that would not help. */
export function withDesignPeriod<Sum extends BuiltSum>(sums: readonly Sum[], timer: Timer): readonly Sum[] {
  const idle = new Set(sums.filter(({ entry }) => entry.idleRegisters));
  if (idle.size === 0 || !isOneDesign(timer.design)) return sums;
  const sumOf = sumFinder(sums);
  const idleSumOf = (module: Module, cell: number): Sum | undefined => {
    const sum = sumOf(module, cell);
    return sum && idle.has(sum) ? sum : undefined;
  };
  const { otherPeriod, exceeds } = pathsBesideSums(timer, idleSumOf);
  const periodNs = rounded(greatest([otherPeriod, ...Array.from(idle, ({ entry }) => entry.idleRegisters!.periodNs)]));
  return sums.map((sum) => {
    if (!idle.has(sum)) return sum;
    const { idleRegisters, ...entry } = sum.entry;
    return {
      ...sum,
      entry: exceeds(sum, periodNs) ? { ...entry, idleRegisters: { ...idleRegisters!, periodNs } } : entry,
    };
  });
}

/** The period is that of the sum's own paths. */
function idleRegistersOf(
  found: SiteRegion,
  { implementation, boundary }: Replacement,
  technology: Technology,
): IdleRegisters | undefined {
  const { region, registers } = found;
  // The addition behind such registers would join the sum, and so take no cycle of its own.
  const wouldFuse = productMove(found) !== undefined;
  /** The layers that all the terminals have, less the outermost if there is logic beyond it. */
  const idle = (terminals: readonly Terminal[], isIdle: (terminal: Terminal) => boolean): number =>
    Math.max(
      0,
      terminals.reduce((least, each) => Math.min(least, each.chain.length - +!isIdle(each)), region.layers.length),
    );
  const before = idle(region.inputs, (terminal) => registers.registerAt(inputNet(terminal)) !== undefined);
  const after = idle(
    region.outputs,
    (terminal) => wouldFuse || registers.readersOf(outputNet(terminal)).every((reader) => registers.registerOf(reader)),
  );
  if (before + after === 0) return undefined;

  const { launch, setup } = costOfLayer(layoutOf(region), technology);
  const { delay } = timeNetlist(implementation.netlist, technology, boundary);
  const { fo4 } = typicalGateOf(technology);
  const added = wouldFuse ? FUSED_ADDEND * fo4 : 0;
  const even = launch + setup + UNEVEN * fo4 + (delay + added - launch - setup) / (before + after + 1);
  // No register moves into the logic before or behind the sum.
  const latest = greatest(boundary.inputs.map(({ arrival }) => arrival));
  const longestTail = greatest(boundary.outputs.map(({ tail }) => tail));
  const period = Math.max(even, latest + setup, launch + longestTail);
  const moving = [
    ...region.inputs.flatMap(({ chain }) => chain.slice(chain.length - before)),
    ...region.outputs.flatMap(({ chain }) => chain.slice(0, after)),
  ];
  const names = namesOf(
    registers,
    moving.map(({ output }) => output),
  );
  return period < WORTHWHILE * delay ? { registers: names, periodNs: rounded(period) } : undefined;
}
