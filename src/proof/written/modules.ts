// The modules of a netlist's text and of a design, in one form and with one spelling of their names.

import type { Module, ModuleCell } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { parseNetlist, type NetlistModule } from '../../formats/verilog/read.js';
import { parseYosysJson } from '../../formats/yosys/read.js';

/** The bytes of a netlist file. */
export interface NetlistText {
  readonly text: string;
  readonly format: 'verilog' | 'json';
}

/** Yosys's JSON keeps the backslash of a name that starts with a digit or `$`, and Verilog has it before any. */
export const bare = (name: string): string => (name[0] === '\\' ? name.slice(1) : name);

function withBareNames(cell: ModuleCell): ModuleCell {
  const { name, type, connections } = cell;
  if ([name, type, ...connections.keys()].every((each) => each === bare(each))) return cell;
  const pins = [...connections].map(([pin, bits]) => [bare(pin), bits] as const);
  return { ...cell, name: bare(name), type: bare(type), connections: new Map(pins) };
}

export function asNetlist({ name, ports, cells }: Module): NetlistModule {
  const typeCounts = new Map<string, number>();
  for (const id of cells.ids()) {
    const type = bare(cells.typeAt(id));
    typeCounts.set(type, (typeCounts.get(type) ?? 0) + 1);
  }
  return {
    name: bare(name),
    typeCounts,
    ports: ports.map((port) => ({ ...port, name: bare(port.name) })),
    cells: {
      *[Symbol.iterator]() {
        for (const cell of cells) yield withBareNames(cell);
      },
    },
  };
}

export function readBack({ text, format }: NetlistText, file = 'the netlist'): Map<string, NetlistModule> {
  const modules =
    format === 'verilog'
      ? parseNetlist(text, file)
      : [...parseYosysJson(text, file).modules.values()].filter((module) => !isBox(module)).map(asNetlist);
  return new Map(modules.map((module) => [module.name, module]));
}
