import { OPEN, type Net } from '../../netlist/netlist.js';
import type { Library } from '../../formats/liberty/library.js';
import type { Bit, Direction, Port, Wire } from '../../design/module.js';
import type { NewModule } from '../../design/new-module.js';
import { moduleCellOf } from '../../netlist/module-cell.js';
import { instanceName, netName } from '../../pass/splice.js';
import type { BlockRequest } from './blocks.js';
import type { PipelineInstance } from '../../retiming/register-builder.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';
import { operandsOf, type Shape } from './shape.js';

/** Yosys numbers nets from 2. */
export const moduleBitOf = (net: Net | '0' | '1'): Bit => (typeof net === 'number' ? net + 2 : net);

type Nets = readonly (Net | '0' | '1')[];

const vector = (name: string, nets: Nets) => ({ name, bits: nets.map(moduleBitOf), offset: 0, upto: false });

/** `outputs` are the bits of the whole sum. */
export function portsOf(shape: Shape, pipeline: Pipeline | undefined, outputs: Nets): Port[] {
  const port = (direction: Direction, name: string, nets: Nets): Port => ({ ...vector(name, nets), direction });
  const firstControl = operandsOf(shape).reduce((total, { width }) => total + width, 0);
  return [
    ...controlPorts(pipeline).map((name, index) => port('input', name, [firstControl + index])),
    ...operandsOf(shape).map(({ name, inputs }) => port('input', name, inputs)),
    port('output', 'y', outputs.slice(shape.drop)),
  ];
}

export function moduleOf(
  name: string,
  shape: Shape,
  pipeline: Pipeline | undefined,
  { implementation, pipelined }: BlockRequest,
  library: Library,
): NewModule {
  const { instances, outputs } = pipelined?.netlist ?? implementation.netlist;
  const ports = portsOf(shape, pipeline, outputs);
  const attributes = new Map();
  const atPorts = new Set(outputs);
  const inner = instances.flatMap((instance) => instance.outputs).filter((net) => net !== OPEN && !atPorts.has(net));
  const wires = [...ports, ...inner.map((net) => vector(netName('', net), [net]))].map((wire): Wire => ({
    ...wire,
    attributes,
  }));
  const cells = instances.map((instance, index) => {
    const label = pipelined ? clockedName(instance as PipelineInstance, index) : instanceName('', instance, index);
    return moduleCellOf(instance, library, label, attributes, moduleBitOf);
  });
  return { name, attributes, ports, cells, wires };
}

/** Such as `s1_tree_c17_204` for logic in cycle 1, and `r2_tree_c17_205` for a register that starts cycle 2. */
function clockedName(instance: PipelineInstance, index: number): string {
  if (instance.role === 'control') return `control_${index}`;
  return instanceName(`${instance.role ? 'r' : 's'}${instance.cycle}_`, instance, index);
}
