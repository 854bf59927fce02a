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

/** One place in the dump that holds a module's wires. */
export interface DumpScope {
  /** The dump's number for the first of a net's names that it has, or -1. */
  bitOf(names: readonly BitName[]): number;
}

/** VHDL's names have no case, and its simulators change it. So a name that is missing may stand in another case. */
export class NameMatcher {
  private readonly byLowerCaseName = new Map<string, DumpedWire[]>();

  constructor(private readonly wires: readonly DumpedWire[]) {
    for (const wire of wires) addTo(this.byLowerCaseName, wire.name.toLowerCase(), wire);
  }

  /** The scopes that hold the most of a module's wires. Those named like an instance go first. */
  scopesOf(module: ModuleNames): DumpScope[] {
    const ownWires = new Set(module.wires.map(plainName));
    const ends = module.instances.map((instance) => `.${plainName(instance).toLowerCase()}.`);
    const found = [...this.wiresByScope(ownWires)];
    const named = found.filter(([scope]) => ends.some((end) => `.${scope.toLowerCase()}`.endsWith(end)));
    const candidates = named.length > 0 ? named : found;
    const most = candidates.reduce((size, [, held]) => Math.max(size, held.size), 0);
    const best = candidates.filter(([, held]) => held.size === most).map(([scope]) => scope);
    const hasOwnCase = new Set(
      found.flatMap(([scope, held]) => ([...held].some((wire) => ownWires.has(wire)) ? scope : [])),
    );
    const chosen = best.some((scope) => hasOwnCase.has(scope)) ? best.filter((scope) => hasOwnCase.has(scope)) : best;
    return chosen
      .filter((_, at) => at % Math.ceil(chosen.length / MOST_SCOPES) === 0)
      .map((scope) => ({ bitOf: (names) => this.bitOf(scope, names, ownWires) }));
  }

  /** By scope, ending in a dot: which of these wires it holds, as the dump spells them. */
  private wiresByScope(wanted: ReadonlySet<string>): Map<string, Set<string>> {
    const known = new Set([...wanted].map((wire) => wire.toLowerCase()));
    const found = new Map<string, Set<string>>();
    for (const { name } of this.wires) {
      for (let cut = 0, more = true; more; cut = name.indexOf('.', cut) + 1, more = cut > 0) {
        const wire = [name.slice(cut), withoutIndex(name.slice(cut))].find((rest) => known.has(rest.toLowerCase()));
        if (wire === undefined) continue;
        const scope = name.slice(0, cut);
        found.set(scope, (found.get(scope) ?? new Set<string>()).add(wire));
      }
    }
    return found;
  }

  private bitOf(scope: string, names: readonly BitName[], ownWires: ReadonlySet<string>): number {
    const inOwnCase = (name: string): DumpedWire[] =>
      this.inAnyCase(scope + name).filter((wire) => wire.name === scope + name);
    // In Verilog, `A` and `a` are two wires, and neither stands in for the other.
    const inOtherCase = (name: string): DumpedWire[] =>
      this.inAnyCase(scope + name).filter((wire) => {
        const rest = wire.name.slice(scope.length);
        return wire.name.startsWith(scope) && !ownWires.has(rest) && !ownWires.has(withoutIndex(rest));
      });
    for (const dumped of [inOwnCase, inOtherCase]) {
      for (const { wire, index, place } of names) {
        for (const { first, width, range } of dumped(plainName(wire))) {
          const offset = range ? (index - range[1]) * (range[0] < range[1] ? -1 : 1) : place;
          if (offset >= 0 && offset < width) return first + offset;
        }
        const single = dumped(`${plainName(wire)}[${index}]`).find(({ width }) => width === 1);
        if (single) return single.first;
      }
    }
    return -1;
  }

  private inAnyCase(name: string): DumpedWire[] {
    return this.byLowerCaseName.get(name.toLowerCase()) ?? [];
  }
}

const withoutIndex = (name: string): string => name.replace(/\[-?\d+\]$/, '');
