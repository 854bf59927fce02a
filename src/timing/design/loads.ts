import { NetSpan } from '../wires.js';
import type { NodeData, TimingContext } from './graph.js';
import type { Nets, TracedNet } from './nets.js';
import { fanoutDelay } from '../estimates/word-delays.js';

/** Later synthesis buffers a net with more unmapped sinks than this. */
const UNBUFFERED_SINKS = 4;
/** On a net with more cells than this, an unmapped one counts as one sink, and is not decoded. */
const MAX_DECODED = 64;

/** What ports and cells load a net with. Sums come later, since their loads change as they are built. */
export function loadOf(
  { contacts, topPorts }: TracedNet,
  nets: Nets,
  { technology, typicalGate, classes }: TimingContext,
): Pick<NodeData, 'load' | 'fanoutDelay'> {
  const wire = technology.wireCapacitance;
  const load = {
    rise: 0,
    fall: 0,
    sinks: topPorts.filter(({ direction }) => direction !== 'input').length,
    maxTransition: Infinity,
  };
  const add = (rise: number, fall: number = rise): void => {
    load.rise += rise;
    load.fall += fall;
  };
  for (const { name, direction } of topPorts) {
    const given = classes.constraints.ports.get(name)?.load;
    add(direction === 'input' ? (given ?? 0) : (given ?? technology.load) + wire);
  }
  let unmapped = 0;
  const reach = new NetSpan();
  for (const contact of contacts) {
    const isSkipped = contacts.length > MAX_DECODED && nets.isUnmapped(contact);
    const model = isSkipped ? undefined : nets.modelOf(contact.scope, contact.cell);
    const pins = model ? (model.sinks.get(contact.net) ?? []) : [undefined];
    reach.add(model?.place, pins.length);
    for (const pin of pins) {
      if (pin) add(pin.riseCapacitance + wire, pin.fallCapacitance + wire);
      else unmapped++;
      if (!pin || [...model!.sources.values()].some(({ clock }) => clock?.name === pin.name)) continue;
      load.sinks++;
      load.maxTransition = Math.min(load.maxTransition, pin.maxTransition ?? Infinity);
    }
  }
  add(reach.excess(technology));
  add(Math.min(unmapped, UNBUFFERED_SINKS) * typicalGate.pinLoad);
  return { load, fanoutDelay: fanoutDelay(unmapped) * typicalGate.fo4 };
}
