import type { NewModule } from '../../design/new-module.js';
import type { Library } from '../../formats/liberty/library.js';
import { moduleCellOf } from '../../netlist/module-cell.js';
import { certify } from '../../pass/certify/certify.js';
import { hintsOf } from '../../pass/retime/hints.js';
import {
  type Certificate,
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type GeneratedClaim,
  type Tie,
} from '../../proof/certificate.js';
import type { PipelinedClaim } from '../../proof/generated-claim.js';
import type { BlockRequest } from './blocks.js';
import type { Pipeline } from './pipeline-options.js';
import { pipelineLayoutOf } from './pipeline.js';
import { operandsOf, resultWidth, type Shape } from './shape.js';

/** What `verify` needs to prove the module again. Its cells are in the order of the block's instances. */
export function certificateOfBlock(
  module: NewModule,
  shape: Shape,
  pipeline: Pipeline | undefined,
  { request: { sum }, implementation, pipelined }: BlockRequest,
  library: Library,
): Certificate {
  const { netlist } = implementation;
  const { drop = 0 } = shape;
  const nameInModule = (index: number): string => module.cells[index].name;
  const nameInLogic = pipelined ? String : nameInModule;

  const proofOfLogic = (): GeneratedClaim['proof'] => {
    const { reference, ties: literals } = certify(sum, implementation);
    const ties = netlist.instances.flatMap(({ cell, outputs }, index) =>
      outputs.flatMap((net, pin): Tie[] =>
        literals.has(net) ? [[nameInLogic(index), library.cells.get(cell)!.outputs[pin].name, literals.get(net)!]] : [],
      ),
    );
    return { reference, ties };
  };
  const pipelinedClaim: PipelinedClaim | undefined = pipeline &&
    pipelined && {
      latency: pipeline.latency,
      enable: pipeline.enable,
      reset: pipeline.reset,
      logic: netlist.instances.map((instance, index) => {
        const { name, type, connections } = moduleCellOf(instance, library, nameInLogic(index), new Map(), Number);
        return [name, type, Object.fromEntries([...connections].map(([pin, [bit]]) => [pin, bit]))];
      }),
      outputs: netlist.outputs.slice(drop),
      ...hintsOf({ ...pipelineLayoutOf(sum, pipeline), logic: netlist }, pipelined, library, Number, nameInModule),
    };
  const generated = {
    module: module.name,
    operands: operandsOf(shape).map(({ width, signed = false }) => ({ width, signed })),
    width: resultWidth(shape),
    drop,
    ...(!implementation.architecture.approximate && { proof: proofOfLogic() }),
    ...(pipelinedClaim && { pipeline: pipelinedClaim }),
  };
  return { format: CERTIFICATE_FORMAT, version: CERTIFICATE_VERSION, claims: [], generated };
}
