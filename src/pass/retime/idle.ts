// Without --retime: what the registers that stand idle next to a sum would give.

import type { Technology } from '../../formats/liberty/library.js';
import { costOfLayer } from '../../retiming/pipeline.js';
import { inputNet, outputNet, type Terminal } from '../../retiming/regions.js';
import { timeNetlist } from '../../timing/timer.js';
import type { Replacement } from '../replace.js';
import { type IdleRegisters, rounded } from '../report/report.js';
import { layoutOf } from './layout.js';
import { namesOf } from './names.js';
import type { SiteRegion } from './plan.js';

/** Cuts fall between cells, and so cannot be quite even. */
const UNEVEN = 1.04;
/** A smaller gain is not worth a line. */
const WORTHWHILE = 0.9;

export function idleRegistersOf(
  { region, registers }: SiteRegion,
  { implementation, boundary }: Replacement,
  technology: Technology,
): IdleRegisters | undefined {
  /** The layers that all the terminals have, less the outermost if there is logic beyond it. */
  const idle = (terminals: readonly Terminal[], isIdle: (terminal: Terminal) => boolean): number =>
    Math.max(
      0,
      terminals.reduce((least, each) => Math.min(least, each.chain.length - +!isIdle(each)), region.layers.length),
    );
  const before = idle(region.inputs, (terminal) => registers.registerAt(inputNet(terminal)) !== undefined);
  const after = idle(region.outputs, (terminal) =>
    registers.readersOf(outputNet(terminal)).every((reader) => registers.registerOf(reader)),
  );
  if (before + after === 0) return undefined;

  const { launch, setup } = costOfLayer(layoutOf(region), technology);
  const { delay } = timeNetlist(implementation.netlist, technology, boundary);
  const period = launch + setup + (UNEVEN * (delay - launch - setup)) / (before + after + 1);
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
