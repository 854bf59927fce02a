import { type Bit, type Direction, type ModuleCell, NO_VALUES, type Values } from '../design/module.js';
import type { Library } from '../formats/liberty/library.js';
import { type Instance, type Net, OPEN } from './netlist.js';
import { withPlace } from './place-attribute.js';

/** An instance as a cell of a module. Its open outputs are left out. */
export function moduleCellOf(
  instance: Pick<Instance, 'cell' | 'inputs' | 'outputs' | 'place'>,
  library: Library,
  name: string,
  attributes: Values,
  bitOf: (net: Net) => Bit,
): ModuleCell {
  const { inputs, outputs } = library.cells.get(instance.cell)!;
  const pins = [
    ...inputs.map((pin, index): [string, Direction, Net] => [pin.name, 'input', instance.inputs[index]]),
    ...outputs.map((pin, index): [string, Direction, Net] => [pin.name, 'output', instance.outputs[index]]),
  ].filter(([, , net]) => net !== OPEN);
  return {
    name,
    type: instance.cell,
    parameters: NO_VALUES,
    attributes: withPlace(attributes, instance.place),
    connections: new Map(pins.map(([pin, , net]) => [pin, [bitOf(net)]])),
    directions: new Map(pins.map(([pin, direction]) => [pin, direction])),
  };
}
