import type { Technology } from '../../formats/liberty/library.js';
import type { Pipelined } from '../../retiming/pipeline.js';
import type { RegisteredLogic } from '../../retiming/registered-logic.js';
import { areaOf, cellNamed, portBoundary, timeNetlist } from '../../timing/block.js';
import { type Figures, rounded } from '../report/report.js';

/** Those of a block's figures that its registers change. */
export function pipelineFigures(
  { logic, layers }: RegisteredLogic,
  { netlist, timing }: Pipelined,
  technology: Technology,
): Pick<Figures, 'delayNs' | 'area' | 'cellCount' | 'pipeline'> {
  const { instances } = netlist;
  const alone = timeNetlist(logic, technology, portBoundary(technology, logic.inputCount, logic.outputs.length));
  return {
    delayNs: rounded(timing.delay),
    area: rounded(areaOf(netlist, technology)),
    cellCount: instances.length,
    pipeline: {
      latency: layers.length,
      registers: instances.filter(({ cell }) => cellNamed(cell, technology).flipFlop).length,
      registerArea: rounded(areaOf({ instances: instances.filter(({ role }) => role) }, technology)),
      logicDelayNs: rounded(alone.delay),
    },
  };
}
