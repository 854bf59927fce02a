// A generated block with registers. It is logic with all its registers at its inputs, retimed as a design's would be.

import { type RegisterControl, withNets } from '../../design/bit-cells.js';
import type { Library, Technology } from '../../formats/liberty/library.js';
import { type GateNetlist, OPEN } from '../../netlist/netlist.js';
import { hintsOf } from '../../pass/retime/hints.js';
import { type ConnectedCell, proveRetimed, tableOf } from '../../proof/registers/cells.js';
import { Unproved } from '../../proof/unproved.js';
import type { Pipelined } from '../../retiming/pipeline.js';
import { chooseFlipFlop } from '../../retiming/register-builder.js';
import type { RegisteredLogic, RegisterLayout } from '../../retiming/registered-logic.js';
import { CheckError, InputError } from '../../support/errors.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';

/** Its nets are indices into `controlPorts`. */
function controlOf(pipeline: Pipeline): RegisterControl {
  const netOf = (port: string): number => controlPorts(pipeline).indexOf(port);
  const overrides = [
    { net: netOf('rst'), activeHigh: true, action: 'reset' as const },
    { net: netOf('en'), activeHigh: false, action: 'hold' as const },
  ];
  return { clock: { net: netOf('clk'), activeHigh: true }, overrides: overrides.filter(({ net }) => net >= 0) };
}

export function pipelineLayoutOf({ inputCount, width }: Sum, pipeline: Pipeline): RegisterLayout {
  const { latency, registerInputs, registerOutputs } = pipeline;
  return {
    layers: new Array(latency).fill(controlOf(pipeline)),
    controlCount: controlPorts(pipeline).length,
    layersBefore: latency,
    before: new Array(inputCount).fill('0'.repeat(latency)),
    after: new Array(width).fill(''),
    firstCycle: +registerInputs,
    lastCycle: latency - +registerOutputs,
  };
}

export function checkFlipFlops(technology: Technology, pipeline: Pipeline): void {
  if (chooseFlipFlop(technology, controlOf(pipeline), false)) return;
  const rising = technology.flipFlops.find(({ flipFlop }) => flipFlop!.clock.activeHigh);
  const lack = rising ? `tie cell for the unused pins of ${rising.name}` : 'usable rising-edge flip-flop';
  throw new InputError(
    'no-flip-flop',
    `the library ${technology.library.name} has no ${lack}, which a pipeline needs.`,
    "If such cells are in another file, add it with --liberty; if they are on the don't-use list, add --allow.",
  );
}

/** Proves that the pipeline gives what the logic does, the latency later. What the logic gives is proved apart. */
export function provePipeline(source: RegisteredLogic, pipelined: Pipelined, library: Library): void {
  const { logic, layers, layersBefore, before } = source;
  const gates = cellsOf(logic, library).flatMap(({ cell, inputs, outputs }) =>
    outputs.flatMap((net, pin) =>
      net === undefined ? [] : [[net, { table: tableOf(cell, cell.outputs[pin]), inputs }] as const],
    ),
  );
  const registered = {
    layers: layers.map((layer) => withNets(layer, (net) => logic.inputCount + net)),
    layersBefore,
    gates: new Map(gates),
    inputs: new Map(before.map((chain, net) => [net, { from: net, chain }])),
    outputs: logic.outputs.map((net, bit) => ({ net, chain: '', to: pipelined.netlist.outputs[bit] })),
  };
  try {
    proveRetimed(registered, cellsOf(pipelined.netlist, library), hintsOf(source, pipelined, library, Number, String));
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const remedy = 'This is a fault in mulsmith: please report it.';
    throw new CheckError('pipeline-check-failed', `the pipeline is wrong: ${error.message}.`, remedy);
  }
}

function cellsOf({ instances }: GateNetlist, library: Library): ConnectedCell[] {
  return instances.map(({ cell, inputs, outputs }, index) => ({
    name: String(index),
    cell: library.cells.get(cell)!,
    inputs,
    outputs: outputs.map((net) => (net === OPEN ? undefined : net)),
  }));
}
