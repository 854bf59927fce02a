// Finds a module's nets in a dump, which knows them under the testbench's scopes.
import { addTo } from '../../support/groups.js';
import { type DumpedWire, plainName } from './dump.js';

/** One name of a net: a wire, the bit's declared index, and its place from the right. */
export interface BitName {
  readonly wire: string;
  readonly index: number;
  readonly place: number;
}

/** What tells a module's scopes from others. */
export interface ModuleNames {
  readonly wires: readonly string[];
  /** The names of its instances. None for the top module. */
  readonly instances: readonly string[];
}

/** Of a module with more instances, so many are followed. */
const MOST_SCOPES = 32;

export class NameMatcher {
  private readonly byName = new Map<string, DumpedWire[]>();

  constructor(wires: readonly DumpedWire[]) {
    for (const wire of wires) addTo(this.byName, wire.name, wire);
  }

  /** The scopes that hold the most of a module's wires, each ending in a dot. Those named like an instance go first. */
  scopesOf({ wires, instances }: ModuleNames): string[] {
    const known = new Set(wires.map(plainName));
    const found = new Map<string, Set<string>>();
    for (const name of this.byName.keys()) {
      for (let cut = 0, more = true; more; cut = name.indexOf('.', cut) + 1, more = cut > 0) {
        const wire = [name.slice(cut), name.slice(cut).replace(/\[-?\d+\]$/, '')].find((rest) => known.has(rest));
        if (wire === undefined) continue;
        const scope = name.slice(0, cut);
        found.set(scope, (found.get(scope) ?? new Set<string>()).add(wire));
      }
    }
    const ends = instances.map((instance) => `.${plainName(instance)}.`);
    const named = [...found].filter(([scope]) => ends.some((end) => `.${scope}`.endsWith(end)));
    const candidates = named.length > 0 ? named : [...found];
    const most = candidates.reduce((size, [, held]) => Math.max(size, held.size), 0);
    const best = candidates.filter(([, held]) => held.size === most).map(([scope]) => scope);
    return best.filter((_, at) => at % Math.ceil(best.length / MOST_SCOPES) === 0);
  }

  /** The dump's number for the first of a net's names that it has, or -1. */
  bitOf(scope: string, names: readonly BitName[]): number {
    for (const { wire, index, place } of names) {
      const name = scope + plainName(wire);
      for (const { first, width, range } of this.byName.get(name) ?? []) {
        const offset = range ? (index - range[1]) * (range[0] < range[1] ? -1 : 1) : place;
        if (offset >= 0 && offset < width) return first + offset;
      }
      const single = this.byName.get(`${name}[${index}]`)?.find(({ width }) => width === 1);
      if (single) return single.first;
    }
    return -1;
  }
}
