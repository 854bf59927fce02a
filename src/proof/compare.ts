// Shows that a module has kept everything but the replaced cells. Yosys numbers nets anew whenever it writes a
// design, so ports, cells and wires are matched by name, and nets by the pins that they connect.

import { isDeepStrictEqual } from 'node:util';
import type { Cell, Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { type Bit, idsByName, isNet, type Module, type Values } from '../design/module.js';
import { integerOf, isBox, isSet } from '../design/values.js';
import type { Change } from './module.js';
import { Unproved } from './unproved.js';

/** The library without the cells that a module of the design hides, by having their name and contents of its own. */
export function visibleIn({ modules }: Design, library: Library): Library {
  const isHidden = (type: string): boolean => modules.has(type) && !isBox(modules.get(type)!);
  return { ...library, cells: new Map([...library.cells].filter(([type]) => !isHidden(type))) };
}

/** Throws `Unproved` at the first difference that is not the removal of these cells, which drove these nets. */
export function compareModules(
  source: Module,
  result: Module,
  removed: ReadonlySet<string>,
  freed: ReadonlySet<number>,
  library: Pick<Library, 'cells'>,
): Change {
  const nets = new NetPairs(freed);
  unchanged(sameValues(source.attributes, result.attributes), 'an attribute of the module');
  unchanged(isDeepStrictEqual(source.memories, result.memories), 'a memory');
  unchanged(source.ports.length === result.ports.length, 'the list of ports');
  source.ports.forEach(({ bits, ...declaration }, index) => {
    const { bits: newBits, ...newDeclaration } = result.ports[index];
    const isSame = isDeepStrictEqual(declaration, newDeclaration) && nets.pair(bits, newBits, true);
    unchanged(isSame, `port ${declaration.name}`);
  });

  const added = idsByName(result.cells);
  for (const cell of source.cells) {
    const index = added.get(cell.name);
    if (removed.has(cell.name)) continue;
    unchanged(index !== undefined, `cell ${cell.name}`, 'is missing');
    added.delete(cell.name);
    const { type, parameters, attributes, connections } = result.cells.at(index);
    unchanged(
      (type === cell.type || sameLogic(library.cells.get(type), library.cells.get(cell.type))) &&
        sameValues(parameters, cell.parameters) &&
        sameValues(attributes, cell.attributes) &&
        connections.size === cell.connections.size &&
        [...cell.connections].every(([port, bits]) => nets.pair(bits, connections.get(port), true)),
      `cell ${cell.name}`,
    );
  }
  for (const name of added.keys()) unchanged(removed.size > 0, `cell ${name}`, 'is new');

  compareWires(source, result, nets);
  // Decoded one at a time, since there are many and the proof keeps little of each.
  return nets.change({
    *[Symbol.iterator]() {
      for (const index of added.values()) yield result.cells.at(index);
    },
  });
}

function compareWires(source: Module, result: Module, nets: NetPairs): void {
  // Yosys joins the nets of a port and of the wire that has its name.
  const ports = new Map(source.ports.map(({ name, bits }) => [name, bits]));
  const newWires = idsByName(result.wires);
  for (const wire of source.wires) {
    const index = newWires.get(wire.name);
    unchanged(index !== undefined, `wire ${wire.name}`, 'is missing');
    newWires.delete(wire.name);
    const { bits, attributes, offset, upto } = result.wires.at(index);
    const isUse = isSet(attributes, 'keep') || ports.has(wire.name);
    const isDeclaredAlike = offset === wire.offset && upto === wire.upto && sameValues(attributes, wire.attributes);
    unchanged(isDeclaredAlike && nets.pair(wire.bits, bits, isUse), `wire ${wire.name}`);
  }
  // Yosys reads a name with a backslash before it as the name itself.
  const bare = (name: string): string => name.replace(/^\\/, '');
  const oldNames = new Set([...ports.keys(), ...idsByName(source.wires).keys()].map(bare));
  for (const [name, index] of newWires) {
    if (ports.has(name)) unchanged(nets.pair(ports.get(name)!, result.wires.at(index).bits, true), `port ${name}`);
    else unchanged(!oldNames.has(bare(name)), `wire ${name}`, 'is new, and another spelling of an old one');
  }
  const isNew = new Set(newWires.values());
  for (const net of nets.taken) {
    for (const index of result.wires.on(net).filter((wire) => isNew.has(wire))) {
      const { name, attributes } = result.wires.at(index);
      unchanged(!attributes.has('init'), `wire ${name}`, 'is new, and sets an initial value');
    }
  }
}

function unchanged(isSame: boolean, what: string, how = 'has changed'): asserts isSame {
  if (!isSame) throw new Unproved(`${what} ${how}`);
}

/** `write_json -compat-int` writes as a number what is otherwise a string of bits. */
function sameValues(a: Values, b: Values): boolean {
  return (
    a.size === b.size &&
    [...a].every(([name, value]) => {
      const other = b.get(name);
      if (typeof value === typeof other) return value === other;
      return integerOf(value) !== undefined && integerOf(value) === integerOf(other);
    })
  );
}

/** Two sizes of one gate. */
function sameLogic(a: Cell | undefined, b: Cell | undefined): boolean {
  if (a?.kind !== 'combinational' || b?.kind !== 'combinational') return false;
  const logicOf = ({ inputs, outputs }: Cell): unknown => [
    inputs.map(({ name }) => name),
    outputs.map(({ name, truth }) => [name, truth]),
  ];
  return isDeepStrictEqual(logicOf(a), logicOf(b));
}

/** Nets whose driver stays must correspond one to one. A freed net may become anything: the proof looks at what. */
class NetPairs {
  /** The new module's nets whose driver stays. */
  readonly taken = new Set<number>();
  private readonly images = new Map<number, number>();
  private readonly uses = new Map<number, Set<Bit>>();
  private readonly namesakes = new Map<number, Bit>();

  constructor(private readonly freed: ReadonlySet<number>) {}

  /** Whether the new bits can stand where the old ones did. `isUse` is false where they only bear a name. */
  pair(bits: readonly Bit[], newBits: readonly Bit[] | undefined, isUse: boolean): boolean {
    return bits.length === newBits?.length && bits.every((bit, index) => this.pairBit(bit, newBits[index], isUse));
  }

  change(added: Change['added']): Change {
    return {
      added,
      imagesOf: (net) => (this.images.has(net) ? [this.images.get(net)!] : [...(this.uses.get(net) ?? [])]),
      namesakeOf: (net) => this.namesakes.get(net) ?? net,
      isTaken: (net) => this.taken.has(net),
    };
  }

  private pairBit(bit: Bit, newBit: Bit, isUse: boolean): boolean {
    if (!isNet(bit)) return bit === newBit;
    if (this.freed.has(bit)) {
      if (isUse) this.uses.set(bit, (this.uses.get(bit) ?? new Set<Bit>()).add(newBit));
      else this.namesakes.set(bit, newBit);
      return true;
    }
    if (this.images.has(bit) || !isNet(newBit) || this.taken.has(newBit)) return this.images.get(bit) === newBit;
    this.images.set(bit, newBit);
    this.taken.add(newBit);
    return true;
  }
}
