// Without --retime: what the registers that stand idle next to a sum would give.

import type { Technology } from '../../formats/liberty/library.js';
import { costOfLayer } from '../../retiming/pipeline.js';
import { inputNet, outputNet, type Terminal } from '../../retiming/regions.js';
import { timeNetlist } from '../../timing/block.js';
import { typicalGateOf } from '../../timing/typical-gate.js';
import type { Replacement } from '../replace.js';
import { type IdleRegisters, rounded } from '../report/report.js';
import { layoutOf } from './layout.js';
import { namesOf } from './names.js';
import { productMove } from './products.js';
import type { SiteRegion } from './site-regions.js';

/** In FO4: cuts fall between cells, so the longest stage has about one cell more than its share. */
const UNEVEN = 2;
/** In FO4: one more row of full adders. */
const FUSED_ADDEND = 4;
/** A smaller gain is not worth a line. */
const WORTHWHILE = 0.9;

export function idleRegistersOf(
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
  const period = launch + setup + UNEVEN * fo4 + (delay + added - launch - setup) / (before + after + 1);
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
