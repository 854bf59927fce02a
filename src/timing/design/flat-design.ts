// A design, or some cells of it, as one graph: every instance of a module has its own copy of the module's cells.

import type { Technology } from '../../formats/liberty/library.js';
import type { Constraints, NamePattern } from '../../formats/sdc/constraints.js';
import type { Design } from '../../design/design.js';
import { type Bit, isNet, type Module } from '../../design/module.js';
import { addTo } from '../../support/groups.js';
import { listSome } from '../../support/printable.js';
import { Names, namesAnyPin, wireNames } from '../constraints/names.js';
import { type CellModel, NONE, TIES, WIRE } from '../graph/cell-model.js';
import { type GraphInstance, type GraphPin, TimingGraph, type TimingNode } from '../graph/graph.js';
import { constrainedPortModel } from '../graph/port-models.js';
import { type Crossing, Hierarchy, type PortBit, type Scope, type Segment } from '../hierarchy.js';
import { type TypicalGate, typicalGateOf } from '../typical-gate.js';
import { type BoundCell, CellBinder } from './cell-binder.js';

const MAX_LISTED = 10;

/** What names a node in the constraints: a pattern, or the name of a port. */
export type Mark = NamePattern | string;

/** The graph's parts in one scope, by the numbers of the module's nets and cells. */
interface ScopeParts {
  readonly nodes: (TimingNode | undefined)[];
  readonly instances: (GraphInstance | undefined)[];
}

export class FlatDesign {
  readonly graph = new TimingGraph();
  readonly hierarchy: Hierarchy;
  readonly names: Names;
  readonly binder: CellBinder;
  readonly typicalGate: TypicalGate;
  readonly marks = new Map<TimingNode, Mark[]>();
  /** The instances whose pins have marks. */
  readonly marked = new Set<GraphInstance>();
  private readonly parts = new Map<Scope, ScopeParts>();
  // By instance, for cells; and by node, for one of the places where its net runs.
  private readonly instanceScopes: (Scope | undefined)[] = [];
  private readonly instanceCells: number[] = [];
  private readonly nodeScopes: (Scope | undefined)[] = [];
  private readonly nodeNets: number[] = [];
  private readonly portNames = new Map<GraphPin, string>();
  /** Of each port: its model under another corner's library. */
  readonly portModels = new Map<CellModel, (technology: Technology) => CellModel>();
  private readonly ties = new Map<Bit, TimingNode>();
  private readonly clockPorts: ReadonlySet<string>;
  private readonly markedPorts: ReadonlySet<string>;

  constructor(
    design: Design,
    readonly technology: Technology,
    private readonly constraints: Constraints,
  ) {
    this.typicalGate = typicalGateOf(technology);
    this.hierarchy = new Hierarchy(design, technology.library);
    this.names = new Names(this.hierarchy, constraints, technology);
    this.binder = new CellBinder(this.hierarchy, technology.library, this.typicalGate);
    this.clockPorts = new Set(constraints.clocks.flatMap(({ ports }) => ports));
    const passed = constraints.exceptions.flatMap(({ through = [] }) => through.flatMap(({ ports }) => [...ports]));
    const constant = [...constraints.ports].filter(([, { level }]) => level !== undefined).map(([name]) => name);
    this.markedPorts = new Set([...this.clockPorts, ...passed, ...constant]);
    for (const pattern of this.names.ofNodes.filter(({ kind }) => kind === 'net')) {
      for (const { scope, net } of this.names.netsNamed(pattern)) addTo(this.marks, this.nodeAt(scope, net), pattern);
    }
  }

  /** Undefined if the net is not in the graph. */
  find(scope: Scope, net: number): TimingNode | undefined {
    return this.partsOf(scope).nodes[net];
  }

  instanceAt(scope: Scope, cell: number): GraphInstance | undefined {
    return this.partsOf(scope).instances[cell];
  }

  /** Undefined for what is no cell of the design. */
  cellOf(instance: GraphInstance): { scope: Scope; cell: number } | undefined {
    const scope = this.instanceScopes[instance];
    return scope && { scope, cell: this.instanceCells[instance] };
  }

  /** The name of the top-level port that a pin stands for. */
  portAt(pin: GraphPin): string | undefined {
    return this.portNames.get(pin);
  }

  /** The places where a node's net runs. If a cell drives it, that cell's scope comes first. */
  segmentsOf(node: TimingNode): Segment[] {
    const segments = this.nodeScopes[node] ? [{ scope: this.nodeScopes[node], net: this.nodeNets[node] }] : [];
    const seen = new Map<Scope, Set<number>>(segments.map(({ scope, net }) => [scope, new Set([net])]));
    for (const segment of segments) {
      for (const { scope, bit } of this.hierarchy.crossingsOf(segment)) {
        if (bit === undefined || !isNet(bit) || this.find(scope, bit) !== node || seen.get(scope)?.has(bit)) continue;
        seen.set(scope, (seen.get(scope) ?? new Set<number>()).add(bit));
        segments.push({ scope, net: bit });
      }
    }
    const driver = this.graph.driverOf(node);
    const home = driver === NONE ? undefined : this.instanceScopes[this.graph.instanceOf(driver)];
    return segments.sort((a, b) => Number(b.scope === home) - Number(a.scope === home));
  }

  /** A name that the user gave the net, from the top down. */
  wireNameAt(node: TimingNode): string | undefined {
    for (const { scope, net } of this.segmentsOf(this.graph.rootOf(node))) {
      const [name] = wireNames(scope.module, net);
      if (name !== undefined) return [...scope.path, name].join('/');
    }
    return undefined;
  }

  /** The node of a net, which it shares with all that the net is connected to through ports. */
  nodeAt(scope: Scope, net: number): TimingNode {
    const known = this.find(scope, net);
    if (known !== undefined) return known;
    const node = this.addNode(scope, net);
    this.partsOf(scope).nodes[net] = node;
    if (!this.hierarchy.leavesModule(scope.module, net)) return node;

    const [segments, named] = [[{ scope, net }], [] as [Crossing, NamePattern[]][]];
    for (const segment of segments) {
      for (const at of segment.scope.parent ? [] : this.hierarchy.portsOn(segment.scope.module, segment.net))
        this.addPort(at, node);
      for (const crossing of this.hierarchy.crossingsOf(segment)) {
        const [{ scope: other, bit }, patterns] = [crossing, this.patternsOn(crossing)];
        if (patterns.length > 0) named.push([crossing, patterns]);
        else if (bit === '0' || bit === '1') this.add(TIES[bit], [node]);
        else if (typeof bit === 'number' && this.find(other, bit) === undefined) {
          this.partsOf(other).nodes[bit] = node;
          segments.push({ scope: other, net: bit });
        }
      }
    }
    // A pin of a module that the constraints name parts the net. The wire between the parts is added from inside.
    for (const [{ scope: other, bit, inner, at }, patterns] of named) {
      const beyond = this.nodeFor(other, bit);
      if (other === inner) continue;
      const [from, to] = at.port.direction === 'output' ? [node, beyond] : [beyond, node];
      if (from !== to) this.add(WIRE, [from, to]);
      for (const pattern of patterns) addTo(this.marks, to, pattern);
    }
    return node;
  }

  addCell(scope: Scope, cell: number, { model, bits, place }: BoundCell): void {
    const nodes = bits.map((bit) => this.nodeFor(scope, bit));
    const { ofNodes } = this.names;
    const patterns = ofNodes.length > 0 ? this.names.ofCell(ofNodes, scope, cell) : [];
    for (const [slot, pin] of patterns.length > 0 ? model.pins.entries() : []) {
      const ofBit = pin.stores === NONE ? patterns : this.names.ofCell(patterns, scope, cell, [bits[pin.stores]!]);
      const own = ofBit.filter((pattern) => (pattern.pin ? this.names.namesPin(pattern, model, pin) : pin.isOutput));
      if (own.length > 0) nodes[slot] = this.mark(nodes[slot], own, pin.isOutput);
    }
    const instance = this.add(model, nodes, place, scope, cell);
    this.partsOf(scope).instances[cell] = instance;
    if (patterns.length > 0) this.marked.add(instance);
  }

  removeCell(scope: Scope, cell: number): void {
    const instance = this.instanceAt(scope, cell);
    if (instance !== undefined) this.graph.remove(instance);
    this.partsOf(scope).instances[cell] = undefined;
  }

  /** The patterns of exceptions that name a pin or its cell. `pin` tells the bit of an unmapped register. */
  patternsAt(pin: GraphPin, namedPin: GraphPin): NamePattern[] {
    const { graph, names } = this;
    const [instance, { stores }] = [graph.instanceOf(pin), graph.pinModel(pin)];
    const { scope, cell } = this.cellOf(instance) ?? {};
    if (!scope) return [];
    const segments = stores === NONE ? undefined : this.segmentsOf(graph.nodeOf(graph.beside(pin, stores)));
    const stored = segments?.filter((segment) => segment.scope === scope).map(({ net }) => net);
    const patterns = names.ofCell(names.ofEnds, scope, cell!, stored);
    return patterns.filter((pattern) => names.namesPin(pattern, graph.modelOf(instance)!, graph.pinModel(namedPin)));
  }

  /** What users must be told of the cells and the loops in the graph. */
  warnings(): string[] {
    const { graph } = this;
    const models = new Set<CellModel | undefined>();
    for (let instance = 0; instance < graph.instanceLimit; instance++)
      if (this.instanceScopes[instance]) models.add(graph.modelOf(instance));
    const boxes = [...new Set([...models].flatMap((model) => (model?.kind === 'box' ? model.type : [])))];
    const [cut] = graph.cuts;
    const loop = cut === undefined ? undefined : this.nameOnLoop(graph.nodeOf(cut));
    return [
      ...(loop === undefined ? [] : [`a combinational loop${loop} is cut for timing.`]),
      ...(boxes.length > 0
        ? [
            `no timing is known for the black box ${listSome(boxes, MAX_LISTED)}: its pins are timed as if they were registers.`,
          ]
        : []),
      ...[...models].flatMap((model) => model?.warnings ?? []),
      ...this.names.warnings,
    ];
  }

  /** The name of the nearest net that has one, back from where a loop is cut. */
  private nameOnLoop(start: TimingNode): string {
    const reached = new Set([start]);
    for (const node of reached) {
      const name = this.wireNameAt(node);
      if (name !== undefined) return ` through ${name}`;
      this.graph.forEachFanin(node, (previous) => reached.add(previous));
    }
    return '';
  }

  private nodeFor(scope: Scope, bit: Bit | undefined): TimingNode {
    if (typeof bit === 'number') return this.nodeAt(scope, bit);
    if (bit !== '0' && bit !== '1') return this.addNode();
    if (!this.ties.has(bit)) this.add(TIES[bit], [this.ties.set(bit, this.addNode()).get(bit)!]);
    return this.ties.get(bit)!;
  }

  private patternsOn({ inner, at }: Crossing): NamePattern[] {
    const { ofNodes } = this.names;
    if (ofNodes.length === 0 || at.port.direction === 'inout') return [];
    const onPin = ofNodes.filter((pattern) =>
      pattern.pin ? namesAnyPin(pattern, [this.hierarchy.nameOf(at)], []) : at.port.direction === 'output',
    );
    return onPin.length > 0 ? this.names.ofCell(onPin, inner.parent!, inner.cell) : [];
  }

  /** Gives the node for the pin. An input's marks must not bear on the other pins of its net. */
  private mark(net: TimingNode, marks: readonly Mark[], isDriver: boolean): TimingNode {
    const node = isDriver ? net : this.addNode();
    if (!isDriver) this.add(WIRE, [net, node]);
    for (const mark of marks) addTo(this.marks, node, mark);
    return node;
  }

  private addPort(at: PortBit, net: TimingNode): void {
    const [name, { direction }] = [this.hierarchy.nameOf(at), at.port];
    const modelFor = (technology: Technology): CellModel => {
      const usual = this.clockPorts.has(name) ? undefined : this.typicalGate.driver;
      return constrainedPortModel(name, direction, this.constraints.ports.get(name), usual, technology);
    };
    const model = modelFor(this.technology);
    const node = this.markedPorts.has(name) ? this.mark(net, [name], direction !== 'output') : net;
    this.portNames.set(this.graph.pinOf(this.add(model, [node]), 0), name);
    this.portModels.set(model, modelFor);
  }

  private add(
    model: CellModel,
    nodes: readonly TimingNode[],
    place?: BoundCell['place'],
    scope?: Scope,
    cell = NONE,
  ): GraphInstance {
    const instance = this.graph.add(model, nodes, place);
    this.instanceScopes[instance] = scope;
    this.instanceCells[instance] = cell;
    return instance;
  }

  private addNode(scope?: Scope, net = NONE): TimingNode {
    const node = this.graph.addNodes();
    this.nodeScopes[node] = scope;
    this.nodeNets[node] = net;
    return node;
  }

  private partsOf(scope: Scope): ScopeParts {
    return this.parts.get(scope) ?? this.parts.set(scope, { nodes: [], instances: [] }).get(scope)!;
  }
}

/** All the cells of some modules, each decoded once. */
export function addModules(
  flat: FlatDesign,
  scopes: ReadonlyMap<Module, readonly Scope[]>,
  isLeftOut?: (module: Module, cell: number) => boolean,
): void {
  for (const [module, own] of scopes) {
    for (const cell of module.cells.ids()) {
      if (flat.hierarchy.isInstance(module, cell) || isLeftOut?.(module, cell)) continue;
      const bound = flat.binder.bind(module, cell);
      for (const scope of own) flat.addCell(scope, cell, bound);
    }
    for (const scope of own.filter(({ parent }) => !parent)) {
      for (const net of module.ports.flatMap(({ bits }) => bits.filter(isNet))) flat.nodeAt(scope, net);
    }
  }
}
