// Yosys makes plain gates of a `wand` or `wor`. That is right only while each driver is logic that we can see: where
// one may float, three-state.ts masks it, and the other cases are refused here.

import type { Design } from '../design/design.js';
import { isNet, type Bit, type ModuleCell } from '../design/module.js';
import { isBox } from '../design/values.js';
import type { Library } from '../formats/liberty/library.js';
import { InputError } from '../support/errors.js';
import type { ModuleDrivers } from './drivers.js';

/** An attribute of such a net ("net"), of its gates ("gate"), and of the wire of an inout on it ("inout"). */
const WIRED = 'wired_for_mulsmith';
const OWN = '$auto$hierarchy.cc:*';

/** For after `hierarchy`, which has made the gates, and a wire for each pin that drives one. An inout also reads it. */
export const MARK_WIRED_NETS: readonly string[] = [
  `setattr -set ${WIRED} "gate" c:${OWN}`,
  `setattr -set ${WIRED} "inout" w:${OWN} %co1 c:${OWN} %d w:* %d %ci1 w:${OWN} %i`,
  `setattr -set ${WIRED} "net" a:wand a:wor`,
];

export const isWiredGate = ({ attributes }: ModuleCell): boolean => attributes.get(WIRED) === 'gate';

/** `hasZ` says whether a module that is kept may let an output float. */
export function refuseUnseenDrivers(drivers: ModuleDrivers, design: Design, library: Library, hasZ: boolean): void {
  const { module, cells, logic } = drivers;
  const mayFloat = new Set<Bit>(module.ports.flatMap(({ direction, bits }) => (direction === 'inout' ? bits : [])));
  for (const { type, connections } of cells) {
    const [definition, cell] = [design.modules.get(type), library.cells.get(type)];
    for (const { name, direction } of definition?.ports ?? []) {
      const isThreeState = cell?.ports.some((port) => port.name === name && port.kind === 'three-state');
      if (direction === 'inout' || (direction === 'output' && (isThreeState || (hasZ && !isBox(definition!)))))
        for (const bit of connections.get(name) ?? []) mayFloat.add(bit);
    }
  }
  const refuse = (problem: string): InputError =>
    new InputError('wired-net', `a wand or wor ${problem}.`, 'Write the net as a gate of its drivers.', {
      within: `module ${module.name}`,
    });
  for (const { connections } of cells.filter(isWiredGate)) {
    if ([...connections.get('A')!, ...(connections.get('B') ?? [])].some((bit) => mayFloat.has(bit)))
      throw refuse('is driven by an inout, or by an instance whose output may float');
  }
  for (const { name, bits, attributes } of module.wires) {
    if (attributes.get(WIRED) === 'inout') throw refuse('is connected to an inout of an instance');
    if (attributes.get(WIRED) === 'net' && bits.some((bit) => isNet(bit) && (logic.get(bit)?.length ?? 0) > 1))
      throw refuse(`(${name}) has more drivers outside the module that declares it`);
  }
}
