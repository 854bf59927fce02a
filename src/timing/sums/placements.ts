// A design's sums in the graph, in the place of the cells that they replace: first as estimates, later as gates.

import type { Site } from '../../datapath/site.js';
import { isNet, type Module } from '../../design/module.js';
import type { GateNetlist } from '../../netlist/netlist.js';
import { addTo } from '../../support/groups.js';
import { ANY_TRANSITION } from '../delay-calculation.js';
import { addModules, type FlatDesign } from '../design/flat-design.js';
import { estimateSum } from '../estimates/word-delays.js';
import { CellModel, WIRE } from '../graph/cell-model.js';
import type { GraphInstance, TimingNode } from '../graph/graph.js';
import { addNetlist } from '../graph/netlist.js';
import { drivenBy } from '../graph/port-models.js';
import type { TypicalGate } from '../typical-gate.js';
import { Cones } from './cones.js';

/** A site in one instance of its module. */
export interface Placement {
  /** Its index among the sites. */
  readonly site: number;
  readonly inputs: readonly TimingNode[];
  /** Undefined for a bit that is not read. */
  readonly outputs: readonly (TimingNode | undefined)[];
  /** The sum's own part of each input's net, behind a wire. */
  innerInputs: readonly TimingNode[];
  instances: readonly GraphInstance[];
}

/** The load of a sum on an input before it is built, in pins. */
const SUM_INPUT_PINS = 3;
/** The largest design that is walked whole on request, in cells. */
const MAX_WHOLE_CELLS = 20_000;
/** Every instance of a sum is timed gate by gate. This many inputs times outputs take about 1 GiB. */
const MAX_TOTAL_SIZE = 2 ** 22;
const MAX_INSTANCES = 2 ** 17;

export class Placements {
  readonly all: Placement[] = [];
  /** How many top-level modules have sums below them. */
  readonly designCount: number;
  readonly warnings: string[] = [];
  /** By instance: the site that it belongs to. */
  readonly siteOf: (number | undefined)[] = [];
  private readonly netlists: (GateNetlist | undefined)[] = [];
  private readonly estimates: readonly CellModel[];

  /** With `whole`, all of the design joins the graph if it is small. */
  constructor(
    private readonly flat: FlatDesign,
    sites: readonly Site[],
    whole: boolean,
  ) {
    const { hierarchy } = flat;
    const [byModule, replaced] = [new Map<Module, number[]>(), new Map<Module, Set<number>>()];
    sites.forEach(({ module }, site) => addTo(byModule, module, site));
    for (const [module, own] of byModule) replaced.set(module, new Set(own.flatMap((site) => sites[site].cells)));
    const most = new Map([...byModule].map(([module, own]) => [module, mostInstances(own.map((site) => sites[site]))]));
    const { scopes, cut } = hierarchy.instancesOf(
      new Set(byModule.keys()),
      (module) => most.get(module) ?? MAX_INSTANCES,
    );
    for (const { name } of cut)
      this.warnings.push(`module ${name} has so many instances that only the first are timed.`);
    for (const scope of scopes) {
      for (const site of byModule.get(scope.module) ?? []) {
        const inputs = sites[site].inputs.map((net) => flat.nodeAt(scope, net));
        const outputs = sites[site].outputs.map((net, bit) =>
          isNet(net) && sites[site].sum.read[bit] ? flat.nodeAt(scope, net) : undefined,
        );
        this.all.push({ site, inputs, outputs, innerInputs: [], instances: [] });
      }
    }

    const roots = scopes.filter(({ parent }) => !parent);
    const isReplaced = (module: Module, cell: number): boolean => replaced.get(module)?.has(cell) === true;
    this.designCount = roots.length;
    if (whole && roots.length === 1 && hierarchy.flatSize(roots[0].module) <= MAX_WHOLE_CELLS) {
      addModules(flat, hierarchy.scopesByModule(roots), isReplaced);
    } else {
      const cones = new Cones(flat, isReplaced);
      cones.walk(
        this.all.flatMap(({ inputs }) => inputs),
        this.all.flatMap(({ outputs }) => outputs.filter((node) => node !== undefined)),
      );
      if (cones.isCut)
        this.warnings.push('so many nets lie before or after the multipliers that the farther ones are not timed.');
    }
    this.estimates = sites.map((site) => estimateModel(site, flat.typicalGate));
    for (const placement of this.all) this.fill(placement, undefined);
  }

  isBuilt(site: number): boolean {
    return this.netlists[site] !== undefined;
  }

  /** By site: its gates, or nothing for its estimate. */
  setNetlists(netlists: readonly (GateNetlist | undefined)[]): void {
    for (const placement of this.all) {
      if (netlists[placement.site] !== this.netlists[placement.site]) this.fill(placement, netlists[placement.site]);
    }
    this.netlists.splice(0, Infinity, ...netlists);
  }

  private fill(placement: Placement, netlist: GateNetlist | undefined): void {
    const { graph, technology } = this.flat;
    const { site, inputs, outputs } = placement;
    for (const instance of placement.instances) graph.remove(instance);
    const first = graph.addNodes(netlist?.netCount ?? inputs.length + 1);
    placement.innerInputs = inputs.map((_, net) => first + net);
    const instances = inputs.map((node, net) => graph.add(WIRE, [node, first + net]));
    if (netlist) {
      netlist.outputs.forEach((net, bit) => {
        if (typeof net === 'number' && outputs[bit] !== undefined)
          instances.push(graph.add(WIRE, [first + net, outputs[bit]]));
      });
      placement.instances = instances.concat(addNetlist(graph, netlist, first, technology));
    } else {
      const nodes = [
        ...placement.innerInputs,
        first + inputs.length,
        ...outputs.map((node) => node ?? graph.addNodes()),
      ];
      placement.instances = [...instances, graph.add(this.estimates[site], nodes)];
    }
    for (const instance of placement.instances) this.siteOf[instance] = site;
  }
}

/** Its pins are the inputs, a point at which they all meet, and the outputs. */
function estimateModel({ sum }: Site, { fo4, pinLoad, driver }: TypicalGate): CellModel {
  const { headStart, toOutput } = estimateSum(sum);
  const model = new CellModel('estimate', 'sum');
  const load = SUM_INPUT_PINS * pinLoad;
  const inputs = headStart.map(() => model.addPin('', { riseLoad: load, fallLoad: load }));
  const meeting = model.addPin('', { isOutput: true });
  const join = (from: number, to: number, delay: number): void =>
    model.addArc({ role: 'logic', from, to, delay: delay * fo4, transitions: ANY_TRANSITION });
  for (const input of inputs) join(input, meeting, -headStart[input]);
  for (let bit = 0; bit < sum.width; bit++) join(meeting, model.addPin('', drivenBy(driver)), toOutput[bit]);
  return model;
}

function mostInstances(sites: readonly Site[]): number {
  const size = sites.reduce((total, { sum }) => total + sum.inputCount * sum.width, 1);
  return Math.max(16, Math.min(MAX_INSTANCES, MAX_TOTAL_SIZE / size));
}
