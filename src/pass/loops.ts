// Finds the sums whose results feed back to their own operands. Such a design can be free of loops bit by bit, since a
// low bit of a product needs only low bits of its operands. Generated cells make no such promise: Booth recoding
// reads ahead. So a sum counts here as one gate from all its inputs to all its results.
import type { Extraction } from '../datapath/extract.js';
import type { Site } from '../datapath/site.js';
import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../design/module.js';
import { integerOf } from '../design/values.js';
import { groupBy } from '../support/groups.js';
import { isClockArc } from '../timing/delay-calculation.js';
import { Hierarchy, type Scope } from '../timing/hierarchy.js';

/** A net, a sum, or the index of a cell as text, in one instance of its module. */
type Point = number | Site | string;

interface Vertex {
  readonly scope: Scope;
  readonly point: Point;
  next: Vertex[];
  /** How many vertices lead here. */
  sources: number;
}

const STORAGE = /^\$_?((a|s|al)?dff|ff|a?dlatch|sr)/i;
/** Bit i of the result follows only bit i of each data operand, or its sign. */
const BITWISE = new Set(['$and', '$or', '$xor', '$xnor', '$not', '$pos', '$buf', '$mux', '$pmux', '$bwmux', '$tribuf']);
const YOSYS_OUTPUTS = new Set(['Y', 'X', 'CO', 'DATA', 'RD_DATA']);

const ON_LOOP = 'its result feeds back to its operands with no register between, and new cells might close that loop';

/** The same extraction, with the sums on loops skipped. */
export function withoutLoops(design: Design, { sites, skipped }: Extraction, library: Library): Extraction {
  const looped = sumsOnLoops(design, sites, library);
  return {
    sites: sites.filter((site) => !looped.has(site)),
    skipped: [...skipped, ...[...looped].map(({ origin }) => ({ origin, reason: ON_LOOP }))],
  };
}

function sumsOnLoops(design: Design, sites: readonly Site[], library: Library): Set<Site> {
  if (sites.length === 0) return new Set();
  const graph = new FanoutGraph(design, sites, library);
  // What is left once all that has no source is taken away, again and again, lies on a loop or behind one.
  const free = graph.vertices.filter(({ sources }) => sources === 0);
  for (const { next } of free) for (const vertex of next) if (--vertex.sources === 0) free.push(vertex);
  const looped = graph.vertices.filter(
    (vertex) => typeof vertex.point === 'object' && vertex.sources > 0 && returns(vertex),
  );
  return new Set(looped.map(({ point }) => point as Site));
}

function returns(start: Vertex): boolean {
  const reached = new Set(start.next);
  for (const { next } of reached) for (const vertex of next) reached.add(vertex);
  return reached.has(start);
}

/** All that the sums reach without passing a register or a black box. */
class FanoutGraph {
  readonly vertices: Vertex[] = [];
  private readonly known = new Map<Scope, Map<Point, Vertex>>();
  private readonly hierarchy: Hierarchy;
  private readonly owners = new Map<Module, Map<number, Site>>();
  private readonly decoded = new Map<Module, ModuleCell[]>();

  constructor(
    design: Design,
    sites: readonly Site[],
    private readonly library: Library,
  ) {
    this.hierarchy = new Hierarchy(design, library);
    const byModule = new Map(groupBy(sites, ({ module }) => module.name).map((own) => [own[0].module, own]));
    for (const [module, own] of byModule) {
      this.owners.set(module, new Map(own.flatMap((site) => site.cells.map((cell) => [cell, site] as const))));
    }
    for (const scope of this.hierarchy.instancesOf(new Set(byModule.keys()), () => Infinity).scopes) {
      for (const site of byModule.get(scope.module) ?? []) this.vertexAt(scope, site);
    }
    for (const vertex of this.vertices) {
      vertex.next = this.after(vertex);
      for (const next of vertex.next) next.sources++;
    }
  }

  private vertexAt(scope: Scope, point: Point): Vertex {
    const known = this.known.get(scope) ?? this.known.set(scope, new Map()).get(scope)!;
    if (!known.has(point)) this.vertices.push(known.set(point, { scope, point, next: [], sources: 0 }).get(point)!);
    return known.get(point)!;
  }

  private netsAt(scope: Scope, bits: readonly (Bit | undefined)[]): Vertex[] {
    return bits.flatMap((bit) => (bit !== undefined && isNet(bit) ? this.vertexAt(scope, bit) : []));
  }

  private cellAt(module: Module, index: number): ModuleCell {
    const cells = this.decoded.get(module) ?? this.decoded.set(module, []).get(module)!;
    return (cells[index] ??= module.cells.at(index));
  }

  private after({ scope, point }: Vertex): Vertex[] {
    const { module, parent, connections } = scope;
    if (typeof point === 'object') return this.netsAt(scope, point.outputs);
    if (typeof point === 'string') return this.netsAt(scope, this.resultsOf(this.cellAt(module, Number(point))));
    const outside = this.hierarchy.portsOn(module, point).filter(({ port }) => parent && port.direction !== 'input');
    return [
      ...outside.flatMap(({ port, bit }) => this.netsAt(parent!, [connections.get(port.name)?.[bit]])),
      ...module.cells.on(point).flatMap((index) => this.through(scope, index, point)),
    ];
  }

  private through(scope: Scope, index: number, net: number): Vertex[] {
    const site = this.owners.get(scope.module)?.get(index);
    if (site) return site.inputs.includes(net) ? [this.vertexAt(scope, site)] : [];
    if (STORAGE.test(scope.module.cells.typeAt(index))) return [];
    const cell = this.cellAt(scope.module, index);
    const child = this.hierarchy.child(scope, index);
    return [...cell.connections].flatMap(([port, bits]) =>
      bits.flatMap((bit, place) => {
        if (bit !== net) return [];
        if (child) {
          const inner = this.hierarchy.portOf(cell.type, port);
          return inner?.direction === 'output' ? [] : this.netsAt(child, [inner?.bits[place]]);
        }
        if (!this.passesOn(cell, port)) return [];
        const result = cell.connections.get('Y') ?? [];
        if (!BITWISE.has(cell.type) || !['A', 'B'].includes(port)) return [this.vertexAt(scope, String(index))];
        const isSign = place === bits.length - 1 && bits.length < result.length;
        return this.netsAt(scope, isSign ? result.slice(place) : [result[place % result.length]]);
      }),
    );
  }

  private passesOn({ type, parameters }: ModuleCell, port: string): boolean {
    const known = this.library.cells.get(type);
    if (known) {
      const isFromPort = (from: string): boolean => from === port || from.startsWith(`${port}[`);
      const arcs =
        known.kind === 'flip-flop' || known.kind === 'latch' ? [] : known.outputs.flatMap(({ arcs }) => arcs);
      const passes = known.kind === 'combinational' || arcs.some((arc) => !isClockArc(arc) && isFromPort(arc.from));
      return passes && known.inputs.some(({ name }) => isFromPort(name));
    }
    if (!type.startsWith('$mem')) return type.startsWith('$') && !YOSYS_OUTPUTS.has(port);
    const clocked = integerOf(parameters.get('RD_CLK_ENABLE') ?? parameters.get('CLK_ENABLE')) ?? 0n;
    const ports = integerOf(parameters.get('RD_PORTS')) ?? 1n;
    return (port === 'RD_ADDR' || (port === 'ADDR' && type.startsWith('$memrd'))) && clocked !== (1n << ports) - 1n;
  }

  private resultsOf({ type, connections }: ModuleCell): Bit[] {
    const pins = this.library.cells.get(type)?.outputs.map(({ name }) => name.replace(/\[\d+\]$/, ''));
    return [...connections].flatMap(([port, bits]) => ((pins?.includes(port) ?? YOSYS_OUTPUTS.has(port)) ? bits : []));
  }
}
