// Finds the wires that the source drives twice. Where one driver is a constant, or becomes one, Yosys lets it win, and
// mostly without a word. Only RTLIL shows that, since JSON has already made one net of all that is connected.

import type { Design } from '../design/design.js';
import { idsByName, type Bit, type Module } from '../design/module.js';
import { rtlilIdentifier } from '../formats/yosys/rtlil.js';
import { addTo } from '../support/groups.js';
import { listSome } from '../support/printable.js';
import { nameOfBit } from './drivers.js';
import type { StagedDesign } from './flow.js';

/** The start of a cell, one of its pins, or an assignment. */
const STATEMENT = /^ {2}(?:cell (\S+) .*| {2}connect (\S+) (.*)|connect (\{ (?:\S+ )*?\}|\S+(?: \[[\d:]+\])?) (.*))$/gm;
const SLICE = /([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?/g;
const OUTPUT_OF_OWN_CELL = /^\\(Y|Q)$/;

/** Places in a wire, counted from its lowest bit. */
type Range = readonly [low: number, high: number];

/** `isBus` tells the nets that may well have several drivers. A wire that nothing reads, such as a loop's index, is fine. */
export function describeConflicts(
  { design, rtlil }: StagedDesign,
  isBus: (module: Module, bit: Bit) => boolean,
): string[] {
  const byIdentifier = new Map([...design.modules.values()].map((module) => [rtlilIdentifier(module.name), module]));
  const names = Array.from(rtlil.toString().matchAll(/^module (\S+)\n([^]*?)^end$/gm)).flatMap(([, name, body]) => {
    const module = byIdentifier.get(name);
    return module ? conflictsIn(module, body, design, isBus) : [];
  });
  if (names.length === 0) return [];
  return [
    `There are multiple conflicting drivers for ${listSome(names)}. The netlist may follow any of them: remove the others.`,
  ];
}

function conflictsIn(
  module: Module,
  body: string,
  design: Design,
  isBus: (module: Module, bit: Bit) => boolean,
): string[] {
  const driven = rangesOf(module, body, design, 'driven');
  const doubled = [...driven]
    .map(([wire, ranges]) => [wire, overlapsOf(ranges)] as const)
    .filter(([, found]) => found.length > 0);
  if (doubled.length === 0) return [];
  const read = rangesOf(module, body, design, 'read');
  const ids = new Map([...idsByName(module.wires)].map(([name, id]) => [rtlilIdentifier(name), id]));
  const covers = (ranges: readonly Range[] = [], place: number): boolean =>
    ranges.some(([low, high]) => low <= place && place <= high);
  return doubled.flatMap(([name, overlaps]) => {
    if (!ids.has(name)) return [];
    const wire = module.wires.at(ids.get(name)!);
    const place = wire.bits.findIndex(
      (bit, at) => covers(overlaps, at) && covers(read.get(name), at) && !isBus(module, bit),
    );
    return place < 0 ? [] : `${nameOfBit(wire, place)} in ${module.name}`;
  });
}

/** By wire. An inout counts as read. */
function rangesOf(module: Module, body: string, { modules }: Design, use: 'driven' | 'read'): Map<string, Range[]> {
  const ranges = new Map<string, Range[]>();
  const add = (signal: string): void => {
    for (const [, wire, high, low = high] of signal.matchAll(SLICE))
      addTo(ranges, wire, high === undefined ? [0, Infinity] : [Number(low), Number(high)]);
  };
  for (const { name, direction } of module.ports)
    if ((direction === 'input') === (use === 'driven')) add(rtlilIdentifier(name));
  let instantiated: Module | undefined;
  for (const [, type, pin, signal, left, right] of body.matchAll(STATEMENT)) {
    if (type) instantiated = modules.get(type) ?? modules.get(type.slice(1));
    else if (left) add(use === 'driven' ? left : right);
    else {
      const isOutput = instantiated
        ? instantiated.ports.some(({ name, direction }) => direction === 'output' && rtlilIdentifier(name) === pin)
        : OUTPUT_OF_OWN_CELL.test(pin);
      if (isOutput === (use === 'driven')) add(signal);
    }
  }
  return ranges;
}

function overlapsOf(ranges: Range[]): Range[] {
  const overlaps: Range[] = [];
  let reach = -1;
  for (const [low, high] of ranges.sort(([a], [b]) => a - b)) {
    if (low <= reach) overlaps.push([low, Math.min(high, reach)]);
    reach = Math.max(reach, high);
  }
  return overlaps;
}
