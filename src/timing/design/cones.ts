// Builds the graph: forward from each sum's outputs to where its paths end, then back from there and from its inputs
// to where they start. Nothing else of the design is decoded, unless all of it is asked for.

import type { Site } from '../../datapath/site.js';
import type { Design } from '../../design/design.js';
import { isNet, type Module } from '../../design/module.js';
import { addTo } from '../../support/groups.js';
import type { CellModel, CellPoint } from './cell-model.js';
import type { Endpoint, TimingGraph, TimingNode, NodeData, Placement, TimingContext, NodeSource } from './graph.js';
import { Hierarchy, type Scope } from '../hierarchy.js';
import { loadOf } from './loads.js';
import { type Contact, Nets, type Segment, type TracedNet } from './nets.js';
import { orderNodes } from './order.js';
import { Terminals } from './terminals.js';

/** In each direction, this many nets are followed, the nearest first, and some more for each net of a sum. */
const MAX_NETS = 50_000;
const NETS_PER_SUM_NET = 16;
/** The largest design that is walked whole on request, in cells. */
const MAX_WHOLE_CELLS = 20_000;
const MAX_INSTANCES = 4096;

/** How much of a design is walked: the paths through its sums, all of it if it is small, or all of it. */
export type Extent = 'sums' | 'all-if-small' | 'all';

export function buildGraph(
  design: Design,
  sites: readonly Site[],
  setting: TimingContext,
  extent: Extent,
): TimingGraph {
  return new Walk(design, sites, setting, extent).build();
}

/** A node that has a number, but whose source is still to be found. */
type Pending = { readonly traced: TracedNet } | { readonly inner: Contact };

class Walk {
  private readonly hierarchy: Hierarchy;
  private readonly nets: Nets;
  private readonly terminals: Terminals;
  private readonly nodes: NodeData[] = [];
  private readonly pending = new Map<TimingNode, Pending>();
  private readonly scopes: Scope[] = [];
  private readonly ends: Endpoint[] = [];
  private readonly placements: Placement[] = [];
  private readonly known = new Map<Scope, Map<number | string, TimingNode>>();
  private readonly blackBoxes = new Set<string>();
  private readonly warnings = new Set<string>();
  private limit = Infinity;

  constructor(
    design: Design,
    private readonly sites: readonly Site[],
    private readonly setting: TimingContext,
    private readonly extent: Extent,
  ) {
    this.hierarchy = new Hierarchy(design, setting.technology.library);
    this.nets = new Nets(this.hierarchy, sites, setting.technology.library, setting.typicalGate, extent === 'all');
    this.terminals = new Terminals(this.nets, setting);
  }

  build(): TimingGraph {
    const isAll = this.extent === 'all';
    const placed = this.placeSites().filter(({ parent }) => !parent);
    const roots = isAll ? this.hierarchy.tops : placed;
    const isSmall = roots.length === 1 && this.hierarchy.flatSize(roots[0].module) <= MAX_WHOLE_CELLS;
    const isWhole = isAll || (this.extent === 'all-if-small' && isSmall);
    const results = this.placements.flatMap(({ outputs }) => outputs.filter((node) => node !== undefined));
    const allowance = isAll ? Infinity : MAX_NETS + NETS_PER_SUM_NET * this.size;
    this.limit = this.size + allowance;
    this.walkForward(new Set([...results, ...(isWhole ? this.everyNet(roots) : [])]));
    this.limit = this.size + allowance;
    for (const [node, pending] of this.pending) this.findSource(node, pending);

    const { order, loop } = orderNodes(this.nodes);
    if (loop) this.warnings.add(`a combinational loop${this.describe(loop)} is cut for timing.`);
    if (this.terminals.clocks.hasGuessed) {
      this.warnings.add('no clock of the SDC file reaches some registers: they are timed on the fastest clock.');
    }
    if (this.blackBoxes.size > 0) {
      const types = [...this.blackBoxes].slice(0, 10).join(', ');
      this.warnings.add(`no timing is known for the black box ${types}: its pins are timed as if they were registers.`);
    }
    const { sites, nodes, ends, placements } = this;
    const { known, nets, scopes } = this;
    return {
      ...{ sites, nodes, order, ends, placements, designCount: roots.length, warnings: [...this.warnings] },
      scopes,
      derate: this.setting.classes.derate,
      wireNameAt: (segment) => nets.fullWireName(segment),
      nodeAt: ({ scope, net }) => known.get(scope)?.get(net),
    };
  }

  private placeSites(): Scope[] {
    const byModule = new Map<Module, number[]>();
    this.sites.forEach(({ module }, site) => addTo(byModule, module, site));
    const most = new Map(
      [...byModule].map(([module, sites]) => [module, mostInstances(sites.map((site) => this.sites[site]))]),
    );
    const { scopes, cut } = this.hierarchy.instancesOf(
      new Set(byModule.keys()),
      (module) => most.get(module) ?? MAX_INSTANCES,
    );
    for (const { name } of cut)
      this.warnings.add(`module ${name} has so many instances that only the first are timed.`);
    for (const scope of scopes) for (const site of byModule.get(scope.module) ?? []) this.sumNode(scope, site);
    return scopes;
  }

  private *everyNet(roots: readonly Scope[]): Iterable<TimingNode> {
    const { scopes } = this;
    scopes.push(...roots);
    for (const scope of scopes) {
      for (const cell of scope.module.cells.ids()) {
        const child = this.hierarchy.child(scope, cell);
        if (child) scopes.push(child);
        else for (const net of this.nets.modelOf(scope, cell).sinks.keys()) yield this.netNode({ scope, net });
      }
    }
    for (const scope of roots) {
      for (const { bits, direction } of scope.module.ports) {
        if (direction !== 'input') yield* bits.filter(isNet).map((net) => this.netNode({ scope, net }));
      }
    }
  }

  /** `reached` grows as it is walked. */
  private walkForward(reached: Set<TimingNode>): void {
    const passed = new Map<Scope, Set<number>>();
    for (const node of reached) {
      const { contacts, topPorts } = (this.pending.get(node) as { traced: TracedNet }).traced;
      for (const { name } of topPorts.filter(({ direction }) => direction !== 'input')) {
        this.ends.push(...this.terminals.atPort('to', name).map((terminal) => ({ ...terminal, node, port: name })));
      }
      for (const contact of contacts) {
        const { scope, cell, net } = contact;
        const model = this.nets.modelOf(scope, cell);
        if (!model.sinks.has(net)) continue;
        for (const output of this.addChecks(node, contact, model)) reached.add(output);
        if (passed.get(scope)?.has(cell)) continue;
        if (this.isExhausted()) {
          this.ends.push({ node, pathClass: this.terminals.unknown('to'), time: 0 });
          break;
        }
        passed.set(scope, (passed.get(scope) ?? new Set<number>()).add(cell));
        for (const [point, { from }] of model.sources) {
          if (point >= 0 && from.some((each) => each !== undefined)) reached.add(this.netNode({ scope, net: point }));
        }
      }
    }
  }

  /** Gives the outputs of a latch that the net passes through. */
  private addChecks(node: TimingNode, owner: Contact, model: CellModel): TimingNode[] {
    const { scope, cell, net } = owner;
    if (model.blackBox) this.blackBoxes.add(model.blackBox);
    return model.checks.flatMap((check) => {
      if (check.net !== net) return [];
      const { clock, delay, pin, stored, transparent } = check;
      const names = () => this.nets.namesOfRegister(scope, cell, stored);
      const latchOutputs = transparent ? stored.filter(isNet).map((net) => this.netNode({ scope, net })) : undefined;
      const estimated = !model.sinks.get(net)!.some(Boolean);
      const [role, name] = [check.isAsync ? ('async' as const) : ('data' as const), estimated ? undefined : pin?.name];
      for (const pathClass of this.terminals.atRegister(scope, clock, names, role, name)) {
        this.ends.push({
          node,
          pathClass,
          time: delay,
          pin,
          estimated,
          owner,
          stored: stored.find(isNet),
          latchOutputs,
        });
      }
      return latchOutputs ?? [];
    });
  }

  private findSource(node: TimingNode, pending: Pending): void {
    this.pending.delete(node);
    const data = this.nodes[node];
    const { result, contacts = [], topPorts = [] } = 'traced' in pending ? pending.traced : {};
    if (result) {
      const sum = this.sumNode(result.scope, result.site);
      const { placement } = this.nodes[sum].source as { placement: number };
      data.source = { kind: 'result', from: [sum], placement, bit: result.bit };
      return;
    }
    const port = topPorts.find(({ direction }) => direction !== 'output');
    const candidates = port?.direction === 'input' ? [] : contacts;
    const contact = 'inner' in pending ? pending.inner : candidates.find((each) => this.nets.drives(each));
    if (contact && !this.isExhausted()) this.takeSource(data, contact);
    else if (port) {
      data.source = this.terminals.sourceAt(port.name);
      data.starts = this.terminals.atPort('from', port.name);
    } else data.starts = [{ pathClass: this.terminals.unknown('from'), time: 0 }];
    // A box without port directions may be what drives the net.
    for (const { scope, cell } of contact || port ? [] : contacts) {
      const { blackBox } = this.nets.modelOf(scope, cell);
      if (blackBox) this.blackBoxes.add(blackBox);
    }
  }

  private takeSource(data: NodeData, owner: Contact): void {
    const { scope, cell, net } = (data.owner = owner);
    const model = this.nets.modelOf(scope, cell);
    const source = model.sources.get(net)!;
    const nodeAt = (point: CellPoint): TimingNode =>
      point < 0 ? this.innerNode({ scope, cell, net: point }) : this.netNode({ scope, net: point });
    data.source = {
      ...source,
      from: source.from.map((point) => (point === undefined ? point : nodeAt(point))),
    } as NodeSource;
    if (model.blackBox) this.blackBoxes.add(model.blackBox);
    if (!source.clock) return;
    const names = () => this.nets.namesOfRegister(scope, cell, net < 0 ? [] : [net]);
    const classes = this.terminals.atRegister(scope, source.clock, names, 'clock', source.clock.name);
    data.starts = classes.map((pathClass) => ({ pathClass, time: 0 }));
  }

  private netNode(segment: Segment): TimingNode {
    const found = this.knownIn(segment.scope).get(segment.net);
    if (found !== undefined) return found;
    const traced = this.nets.trace(segment);
    const node = this.addNode(segment, { traced }, loadOf(traced, this.nets, this.setting));
    for (const { scope, net } of traced.segments) this.knownIn(scope).set(net, node);
    return node;
  }

  private innerNode(inner: Contact): TimingNode {
    const [known, key] = [this.knownIn(inner.scope), `${inner.cell} ${inner.net}`];
    if (!known.has(key)) known.set(key, this.addNode(inner, { inner }));
    return known.get(key)!;
  }

  private sumNode(scope: Scope, site: number): TimingNode {
    const [known, key] = [this.knownIn(scope), `sum ${site}`];
    if (known.has(key)) return known.get(key)!;
    const { inputs, outputs, sum } = this.sites[site];
    const placement = {
      site,
      inputs: inputs.map((net) => this.netNode({ scope, net })),
      outputs: outputs.map((net, bit) => (isNet(net) && sum.read[bit] ? this.netNode({ scope, net }) : undefined)),
    };
    const node = this.addNode({ scope, net: -1 });
    this.nodes[node].source = { kind: 'sum', from: placement.inputs, placement: this.placements.push(placement) - 1 };
    known.set(key, node);
    return node;
  }

  private addNode(
    place: Segment,
    pending?: Pending,
    { load, fanoutDelay } = { load: { rise: 0, fall: 0 }, fanoutDelay: 0 },
  ): TimingNode {
    const source = { kind: 'port', from: [], driver: this.setting.typicalGate.driver } as const;
    const node = this.nodes.push({ source, place, owner: undefined, starts: undefined, load, fanoutDelay }) - 1;
    if (pending) this.pending.set(node, pending);
    return node;
  }

  private get size(): number {
    return this.nodes.length + this.ends.length;
  }

  private isExhausted(): boolean {
    if (this.size < this.limit) return false;
    this.warnings.add('so many nets lie before or after the multipliers that the farther ones are not timed.');
    return true;
  }

  private knownIn(scope: Scope): Map<number | string, TimingNode> {
    return this.known.get(scope) ?? this.known.set(scope, new Map()).get(scope)!;
  }

  private describe(loop: readonly TimingNode[]): string {
    for (const node of loop) {
      const name = this.nets.fullWireName(this.nodes[node].place);
      if (name !== undefined) return ` through ${name}`;
    }
    return ` in module ${this.nodes[loop[0]].place.scope.module.name}`;
  }
}

/** Each instance of a sum is timed gate by gate, so that of large ones fewer are looked at. */
function mostInstances(sites: readonly Site[]): number {
  const size = sites.reduce((total, { sum }) => total + sum.inputCount * sum.width, 1);
  return Math.max(16, Math.min(MAX_INSTANCES, 2 ** 20 / size));
}
