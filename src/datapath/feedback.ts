// Whether one result of a datapath comes back to its inputs through the rest of the module. A sum is built and timed as
// one block, so such a datapath would lie on a loop that its cells did not.

import { isNet, type Module } from '../design/module.js';
import { cellsOf, resultsOf, type Unit } from './units.js';

/** A longer walk is given up, as if it had come back. */
const MOST_CELLS = 20_000;

export const isRegisterType = (type: string): boolean => /^\$_?((a|s|al)?dff|ff_?$|memwr)/i.test(type);

export class FeedbackPaths {
  /** The nets that each cell drives, or for a cell of a datapath, that the datapath drives. */
  private readonly outputs = new Map<number, readonly number[]>();
  private readonly inputs = new Map<number, ReadonlySet<number>>();

  constructor(private readonly module: Module) {}

  /** From now on, every input of these units reaches every result. */
  join(units: readonly Unit[]): void {
    const nets = resultsOf(units).flatMap((result) => result.nets);
    for (const cell of cellsOf(units)) this.outputs.set(cell, nets);
  }

  feedsBack(units: readonly Unit[]): boolean {
    const results = resultsOf(units);
    // All the inputs reach a lone result in the source too.
    if (results.length < 2) return false;
    const own = new Set(results.flatMap(({ nets }) => nets));
    const [inside, passed, reached] = [new Set(cellsOf(units)), new Set<number>(), new Set(own)];
    for (const net of reached) {
      for (const cell of this.module.cells.on(net)) {
        if (inside.has(cell) && !own.has(net)) return true;
        if (inside.has(cell) || passed.has(cell) || !this.inputsOf(cell).has(net)) continue;
        if (passed.add(cell).size > MOST_CELLS) return true;
        for (const output of this.outputs.get(cell)!) reached.add(output);
      }
    }
    return false;
  }

  /** A port of unknown direction counts as both. */
  private inputsOf(index: number): ReadonlySet<number> {
    if (!this.inputs.has(index)) {
      const { type, connections, directions } = this.module.cells.at(index);
      const directionOf = (port: string) =>
        directions.get(port) ?? (/^\$[a-z_]+$/.test(type) ? STANDARD_PORTS[port] : undefined);
      const netsBut = (direction: string): number[] =>
        [...connections].flatMap(([port, bits]) => (directionOf(port) === direction ? [] : bits.filter(isNet)));
      this.inputs.set(index, new Set(isRegisterType(type) ? [] : netsBut('output')));
      if (!this.outputs.has(index)) this.outputs.set(index, netsBut('input'));
    }
    return this.inputs.get(index)!;
  }
}

const STANDARD_PORTS: Readonly<Record<string, string | undefined>> = {
  A: 'input',
  B: 'input',
  S: 'input',
  Y: 'output',
};
