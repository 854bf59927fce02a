// A sum may have a limit of its own on the paths through it. The optimiser knows one limit, so the ends that such a sum
// reaches get the difference as a tail. That also binds the other paths to those ends, which errs on the safe side.

import type { Technology } from '../../formats/liberty/library.js';
import type { Net } from '../../netlist/netlist.js';
import type { Surroundings } from '../../timing/boundary.js';
import type { ModuleBlock } from './block.js';
import type { SumRules } from './sum-rules.js';

/** Where nothing else limits the paths, they are kept within `period`. */
export function withSumLimits(
  { module, netlist, cells }: ModuleBlock,
  surroundings: Surroundings,
  period: number,
  technology: Technology,
  sums: SumRules,
): Surroundings {
  if (!sums.haveLimits) return surroundings;
  const isRegister = ({ cell }: { cell: string }): boolean => technology.library.cells.get(cell)!.kind === 'flip-flop';
  const limits = new Map<Net | string, number>();
  const tightest = (nets: readonly (Net | string)[]): number =>
    nets.reduce<number>((least, net) => Math.min(least, limits.get(net) ?? Infinity), Infinity);
  let loosest = -Infinity;
  for (const [at, instance] of netlist.instances.entries()) {
    if (isRegister(instance)) continue;
    const limit = Math.min(sums.maxDelayOf(module, cells[at]) ?? Infinity, tightest(instance.inputs));
    if (limit === Infinity) continue;
    for (const net of instance.outputs) limits.set(net, limit);
    loosest = Math.max(loosest, limit);
  }
  if (limits.size === 0) return surroundings;

  const { boundary, limit = Math.max(period, loosest) } = surroundings;
  const extra = (nets: readonly (Net | string)[]): number => Math.max(0, limit - tightest(nets));
  const outputs = boundary.outputs.map((end, at) => ({ ...end, tail: end.tail + extra([netlist.outputs[at]]) }));
  const registers = netlist.instances.filter(isRegister).map(({ inputs }, at) => {
    const { launch = 0, tail = 0 } = boundary.registers?.[at] ?? {};
    return { launch, tail: tail + extra(inputs) };
  });
  return { boundary: { ...boundary, outputs, registers }, limit };
}
