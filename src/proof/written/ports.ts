// What is compared by structure with the design as it was read, before Yosys optimised anything.

import type { Design } from '../../design/design.js';
import type { Port } from '../../design/module.js';
import { isBox, isSet } from '../../design/values.js';
import type { NetlistModule } from '../../formats/verilog/read.js';
import { demand } from '../unproved.js';
import { asNetlist, bare } from './modules.js';

export function comparePorts({ name, ports }: NetlistModule, written: NetlistModule): void {
  // Verilog gives a single bit no range.
  const declare = ({ direction, name, bits, offset, upto }: Port): string => {
    const ends = [offset + bits.length - 1, offset];
    return `${direction} ${bits.length > 1 ? `[${(upto ? ends.reverse() : ends).join(':')}] ` : ''}${name}`;
  };
  const [wanted, found] = [ports, written.ports].map((list) => [...list.map(declare), 'missing']);
  wanted.forEach((port, at) =>
    demand(port === found[at], `port ${at + 1} of ${name} should be ${port}, and is ${found[at]}`),
  );
}

/** The top module's ports, and the instances that nothing may remove: those of the `staying` types. */
export function compareInterface(
  { modules }: Design,
  staying: ReadonlySet<string>,
  written: ReadonlyMap<string, NetlistModule>,
): void {
  const source = new Map([...modules.values()].map((module) => [bare(module.name), module]));
  const count = (
    name: string,
    typesIn: (module: string) => Iterable<[type: string, count: number]>,
    copies = 1,
    counts = new Map<string, number>(),
  ): Map<string, number> => {
    for (const [type, instances] of typesIn(name)) {
      if (!source.has(type)) continue;
      if (staying.has(source.get(type)!.name)) counts.set(type, (counts.get(type) ?? 0) + copies * instances);
      else if (!isBox(source.get(type)!)) count(type, typesIn, copies * instances, counts);
    }
    return counts;
  };
  for (const [name, top] of source) {
    if (!isSet(top.attributes, 'top')) continue;
    demand(written.has(name), `module ${name} is missing`);
    comparePorts(asNetlist(top), written.get(name)!);
    const found = count(name, (module) => written.get(module)?.typeCounts ?? []);
    for (const [type, wanted] of count(name, (module) => asNetlist(source.get(module)!).typeCounts)) {
      demand(
        found.get(type) === wanted,
        `it has ${found.get(type) ?? 0} instances of ${type}, and should have ${wanted}`,
      );
    }
  }
}
