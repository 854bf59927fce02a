// Finds the sums' cells in a design that Yosys may have flattened and cleaned since, by their names and connections.

import type { Bit, Module } from '../../design/module.js';
import type { Library } from '../../formats/liberty/library.js';
import { type GateNetlist, type Net, OPEN } from '../../netlist/netlist.js';
import { addTo } from '../../support/groups.js';
import type { Replacement } from '../replace.js';
import { instanceName, sumOfCell } from '../splice.js';

export interface LocatedSum {
  readonly module: Module;
  readonly replacement: Replacement;
  /** What its cells' names start with, instances that were flattened included. */
  readonly prefix: string;
  readonly cells: readonly number[];
  /** By input and output of its netlist. Undefined where no cell that is left reads or drives it. */
  readonly inputs: readonly (Bit | undefined)[];
  readonly outputs: readonly (Bit | undefined)[];
}

const CELL_NAME = /^(mulsmith\d+_)[a-z]+_c\d+_(\d+)$/;

export const netlistOf = ({ pipelined, implementation }: Replacement): GateNetlist =>
  pipelined?.netlist ?? implementation.netlist;

/** A sum of a flattened module is found once for each instance. */
export function locateSums(module: Module, replacements: readonly Replacement[], library: Library): LocatedSum[] {
  const groups = new Map<string, number[]>();
  for (const id of module.cells.ids()) {
    const name = module.cells.nameAt(id);
    if (CELL_NAME.test(localName(name))) addTo(groups, sumOfCell(name)!, id);
  }
  const byPrefix = new Map<string, Replacement[]>();
  for (const replacement of replacements) addTo(byPrefix, replacement.entry.prefix, replacement);
  return [...groups].flatMap(([prefix, cells]) => {
    // Each module numbers its sums from 0.
    const candidates = byPrefix.get(localName(prefix)) ?? [];
    const isHere = ({ entry }: Replacement): boolean => entry.module === module.name;
    for (const replacement of candidates.filter((each) => isHere(each) === (prefix === localName(prefix)))) {
      const bits = bitsByNet(module, cells, replacement, library);
      if (!bits) continue;
      const { inputCount, outputs } = netlistOf(replacement);
      return {
        module,
        replacement,
        prefix,
        cells,
        inputs: Array.from({ length: inputCount }, (_, net) => bits.get(net)),
        outputs: outputs.map((net, bit) =>
          typeof net === 'number' && net >= inputCount && outputs.indexOf(net) === bit ? bits.get(net) : undefined,
        ),
      };
    }
    return [];
  });
}

const localName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

/** Undefined unless the cells are some of the sum's, connected as there, and share no inner net with other cells. */
function bitsByNet(
  { cells }: Module,
  ids: readonly number[],
  replacement: Replacement,
  library: Library,
): Map<Net, Bit> | undefined {
  const { instances, inputCount, outputs: results } = netlistOf(replacement);
  const driven = new Set<Net>();
  const bits = new Map<Net, Bit>();
  for (const id of ids) {
    const { name, type, connections } = cells.at(id);
    const [own, prefix, index] = CELL_NAME.exec(localName(name))!;
    const instance = instances[Number(index)];
    if (instance?.cell !== type || instanceName(prefix, instance, Number(index)) !== own) return undefined;
    const { inputs, outputs } = library.cells.get(type)!;
    const nets = [...instance.inputs, ...instance.outputs];
    for (const [at, pin] of [...inputs, ...outputs].entries()) {
      const [net, bit] = [nets[at] ?? OPEN, connections.get(pin.name)?.[0]];
      if (net === OPEN || bit === undefined) continue;
      if (at >= inputs.length) driven.add(net);
      if (!bits.has(net)) bits.set(net, bit);
      // An operand may come through several buffers.
      else if (bits.get(net) !== bit && net >= inputCount) return undefined;
    }
  }
  // Yosys may have merged equal cells of two sums.
  const [own, leaving] = [new Set(ids), new Set(results.map((net) => bits.get(net as Net)))];
  const drivenBits = new Set([...driven].map((net) => bits.get(net)));
  const isPrivate = (bit: Bit): boolean => leaving.has(bit) || cells.on(bit as number).every((id) => own.has(id));
  const isWhole = [...bits].every(([net, bit]) => net < inputCount || (drivenBits.has(bit) && isPrivate(bit)));
  return isWhole ? bits : undefined;
}
