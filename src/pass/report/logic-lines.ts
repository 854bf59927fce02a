// ABC keeps no source lines. Logic on a path gets that of the operator which drove, before mapping, what it leads to:
// a named wire, a sum's operand, a register's data or a port.

import { bitNames } from '../../formats/sdc/constraints.js';
import type { Design } from '../../design/design.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../../design/module.js';
import { textOf } from '../../design/values.js';
import type { DesignStep } from '../../timing/path-steps.js';
import { outputsOf } from '../../timing/estimates/unmapped.js';
import type { Replacement } from '../replace.js';
import { describeSource } from './places.js';

/** By step: a `src` attribute for each cell that has none. `sums` has the sum of each step that is part of one. */
export function linesOfLogic(
  steps: readonly DesignStep[],
  sums: readonly (Replacement | undefined)[],
  source: Design,
): (string | undefined)[] {
  const lines: (string | undefined)[] = [];
  let line: string | undefined;
  for (let at = steps.length - 1; at >= 0; at--) {
    const { cell, wire, name, isRegister } = steps[at];
    const module = source.modules.get((cell ?? steps[at - 1]?.cell)?.module.name ?? '');
    const net = module && netNamed(module, (cell ? wire : name) ?? '');
    const site = sums[at]?.site;
    if (site) line = commonLine(site.module, site.inputs);
    else if (!module || net === undefined) line = isRegister ? undefined : line;
    else if (isRegister) line = commonLine(module, dataOf(driverOf(module, net), net));
    else line = commonLine(module, [net]) ?? line;
    lines[at] = line;
  }
  return lines;
}

function netNamed({ wires }: Module, path: string): number | undefined {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const bus = name.replace(/\[-?\d+\]$/, '');
  for (const index of name ? wires.ids() : []) {
    if (wires.nameAt(index) !== bus) continue;
    const wire = wires.at(index);
    return [wire.bits[bitNames(wire).indexOf(name)] ?? 'x'].find(isNet);
  }
}

function driverOf({ cells }: Module, net: number): ModuleCell | undefined {
  const drives = (cell: number): boolean => outputsOf(cells.at(cell)).some((bits) => bits.includes(net));
  const found = cells.on(net).find(drives);
  return found === undefined ? undefined : cells.at(found);
}

function dataOf(register: ModuleCell | undefined, stored: number): Bit[] {
  const bit = register?.connections.get('Q')?.indexOf(stored) ?? -1;
  return [register?.connections.get('D')?.[bit] ?? 'x'];
}

/** The line of the logic that drives some nets, if it is one line for all that logic drives. */
function commonLine(module: Module, bits: readonly Bit[]): string | undefined {
  const logic = bits.filter(isNet).flatMap((net) => {
    const driver = driverOf(module, net);
    return (!driver?.connections.has('Q') && textOf(driver?.attributes.get('src'))) || [];
  });
  return new Set(logic.map(describeSource)).size === 1 ? logic[0] : undefined;
}
