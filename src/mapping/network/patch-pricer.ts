import { DELAY_TERMS, FIRST_OUTPUT, rowAt, SLEW_TERMS, SLOTS, tileAt, valueAt } from '../gates/arc-tables.js';
import type { GateLibrary } from '../gates/gate-types.js';
import { exponential } from './exponential.js';
import { MOST_PATCH_NETS, type Patch } from './patch.js';
import { FLOAT_ZERO } from '../quick.js';
import { NetSpan } from '../../timing/wires.js';

/** What pricing asks of a wire model. */
export interface PatchWires {
  /** Lays a patch out, for `addedBy`. */
  lay(patch: Patch, pricer: PatchPricer): void;
  /** The wire that the laid patch adds to one of its nets, beyond the mean for each sink. */
  addedBy(net: number, pricer: PatchPricer): number;
}

/** One edge of some sinks that stay: their load, and how the paths beyond them respond to this edge. */
export class SinkEdge {
  load = FLOAT_ZERO;
  onward = FLOAT_ZERO;
  /** The logarithmic growth of `onward` with slew. */
  growth = FLOAT_ZERO;
  costPerSlew = FLOAT_ZERO;
  /** The slew at which the rest holds. */
  slew = FLOAT_ZERO;

  cost(weight: number, slew: number): number {
    const change = slew - this.slew;
    return weight * this.onward * exponential(this.growth * change) + this.costPerSlew * change;
  }
}

/** Sinks that a patch must feed together. */
export class WindowTerminal {
  readonly rise = new SinkEdge();
  readonly fall = new SinkEdge();
  sinkCount = FLOAT_ZERO;
  slewLimit = Infinity;
  readonly pins: number[] = [];
  readonly reach = new NetSpan();
  net = -1;
}

/** One edge of a net that enters a window, linear in the load that a patch adds to it. */
export class SourceEdge {
  weight = FLOAT_ZERO;
  slew = FLOAT_ZERO;
  delayPerLoad = FLOAT_ZERO;
  slewPerLoad = FLOAT_ZERO;
}

/** A net that a patch may read. Its edges are given without the window's load. */
export class WindowSource {
  readonly rise = new SourceEdge();
  readonly fall = new SourceEdge();
  readonly others = new WindowTerminal();
  /** The cost of the other sinks' paths when the patch does not read this net. */
  idleCost = FLOAT_ZERO;
  /** The area that exists only to drive this net for the patch. */
  area = FLOAT_ZERO;
  loadLimit = Infinity;
  net = -1;
}

/** Fields of a net. The first three are pairs, for the rising and the falling edge. */
const LOAD = 0;
const WEIGHT = 2;
const SLEW = 4;
const SINKS = 6;
const SLEW_LIMIT = 7;
const FIELDS = 8;
const FALL = 1;

/** Prices a patch between sources and terminals: the weight of the paths that it touches, plus its area. */
export class PatchPricer {
  /** 1 / tau. */
  rate = FLOAT_ZERO;
  areaPrice = FLOAT_ZERO;
  /** The cost of exceeding a slew, load or fan-out limit by its own size. */
  violationPrice = FLOAT_ZERO;
  sourceCount = 0;
  terminalCount = 0;
  readonly sources = Array.from({ length: MOST_PATCH_NETS / 2 }, () => new WindowSource());
  readonly terminals = Array.from({ length: MOST_PATCH_NETS / 2 }, () => new WindowTerminal());
  /** For each net of the patch, from `FIELDS` times its number on. */
  private readonly nets = new Float64Array(FIELDS * MOST_PATCH_NETS);
  private readonly fanoutLimit: number;

  constructor(
    private readonly library: GateLibrary,
    private readonly wires?: PatchWires,
  ) {
    this.fanoutLimit = library.technology.maxFanout ?? Infinity;
  }

  /** Any cost at or above `bound` may be returned as infinity. */
  price(patch: Patch, bound = Infinity): number {
    const { nets } = this;
    let cost = this.areaPrice * this.gatherDemands(patch);
    if (this.wires) this.addWires(patch, this.wires);
    for (let net = 0; net < this.sourceCount; net++) if (nets[FIELDS * net + SINKS] > 0) cost += this.driveSource(net);
    if (cost >= bound) return Infinity;
    for (let gate = 0; gate < patch.gateCount; gate++) cost += this.driveGate(patch, gate);
    for (let index = 0; index < this.terminalCount; index++) {
      const at = FIELDS * patch.feeds[index];
      if (at < 0) continue;
      const { rise, fall } = this.terminals[index];
      cost +=
        rise.cost(nets[at + WEIGHT], nets[at + SLEW]) + fall.cost(nets[at + WEIGHT + FALL], nets[at + SLEW + FALL]);
    }
    return cost;
  }

  /** Of the patch that was priced last. Edge 0 rises. */
  slewOn(net: number, edge: number): number {
    return this.nets[FIELDS * net + SLEW + edge];
  }

  loadOn(net: number, edge: number): number {
    return this.nets[FIELDS * net + LOAD + edge];
  }

  /** The mean of both edges, without a source's other sinks. It is above 0 if the patch reads the net. */
  addedLoadOn(net: number): number {
    const at = FIELDS * net;
    const isSource = net < this.sourceCount;
    if (isSource && this.nets[at + SINKS] === 0) return 0;
    const others = isSource ? this.sources[net].others.rise.load : 0;
    return (this.nets[at + LOAD] - others + this.nets[at + LOAD + FALL]) / 2 + 1e-9;
  }

  /** Returns the patch's area. */
  private gatherDemands(patch: Patch): number {
    const { nets } = this;
    for (let at = 0; at < FIELDS * patch.netCount; at += FIELDS) {
      nets[at + LOAD] = nets[at + LOAD + FALL] = nets[at + SINKS] = 0;
      nets[at + SLEW_LIMIT] = 1e9;
    }
    let area = 0;
    for (let gate = 0; gate < patch.gateCount; gate++) {
      const { inputCount, loads, slewLimit, cost } = patch.types[gate];
      area += cost;
      for (let slot = 0; slot < inputCount; slot++) {
        const at = FIELDS * patch.pins[gate * SLOTS + slot];
        nets[at + LOAD] += loads[3 * slot];
        nets[at + LOAD + FALL] += loads[3 * slot + 1];
        nets[at + SINKS] += loads[3 * slot + 2];
        if (slewLimit < nets[at + SLEW_LIMIT]) nets[at + SLEW_LIMIT] = slewLimit;
      }
    }
    for (let index = 0; index < this.terminalCount; index++) {
      const at = FIELDS * patch.feeds[index];
      if (at < 0) continue;
      const terminal = this.terminals[index];
      nets[at + LOAD] += terminal.rise.load;
      nets[at + LOAD + FALL] += terminal.fall.load;
      nets[at + SINKS] += terminal.sinkCount;
      if (terminal.slewLimit < nets[at + SLEW_LIMIT]) nets[at + SLEW_LIMIT] = terminal.slewLimit;
    }
    return area;
  }

  private addWires(patch: Patch, wires: PatchWires): void {
    wires.lay(patch, this);
    for (let net = 0; net < patch.netCount; net++) {
      const excess = wires.addedBy(net, this);
      this.nets[FIELDS * net + LOAD] += excess;
      this.nets[FIELDS * net + LOAD + FALL] += excess;
    }
  }

  private driveSource(net: number): number {
    const { nets } = this;
    const { rise, fall, others, idleCost, area, loadLimit } = this.sources[net];
    const at = FIELDS * net;
    nets[at + WEIGHT] = rise.weight * exponential(rise.delayPerLoad * nets[at + LOAD] * this.rate);
    nets[at + SLEW] = rise.slew + rise.slewPerLoad * nets[at + LOAD];
    nets[at + WEIGHT + FALL] = fall.weight * exponential(fall.delayPerLoad * nets[at + LOAD + FALL] * this.rate);
    nets[at + SLEW + FALL] = fall.slew + fall.slewPerLoad * nets[at + LOAD + FALL];
    nets[at + LOAD] += others.rise.load;
    nets[at + SINKS] += others.sinkCount;
    const paths =
      others.rise.cost(nets[at + WEIGHT], nets[at + SLEW]) +
      others.fall.cost(nets[at + WEIGHT + FALL], nets[at + SLEW + FALL]);
    return paths - idleCost + this.areaPrice * area + this.violation(at, others.slewLimit, loadLimit);
  }

  private driveGate(patch: Patch, gate: number): number {
    const { nets, rate } = this;
    const { numbers } = this.library.tables;
    const { pins } = patch;
    const type = patch.types[gate];
    const base = gate * SLOTS;
    const { edges, slewBreaks, rowLength } = type.timing;
    for (let index = 0; index < edges.length; index++) {
      const output = edges[index];
      const { sources } = output;
      const to = FIELDS * pins[base + output.slot] + output.edge;
      const load = nets[to + LOAD];
      let weight = 0;
      let worstSlew = 0;
      for (let arc = 0, row = rowAt(numbers, output, rowLength, load); arc < sources.length; arc++, row += rowLength) {
        const from = FIELDS * pins[base + (sources[arc] >> 1)] + (sources[arc] & 1);
        const slew = nets[from + SLEW];
        const tile = tileAt(numbers, row, slewBreaks, slew);
        const outSlew = valueAt(numbers, tile + SLEW_TERMS, slew, load);
        weight += nets[from + WEIGHT] * exponential(valueAt(numbers, tile + DELAY_TERMS, slew, load) * rate);
        if (outSlew > worstSlew) worstSlew = outSlew;
      }
      nets[to + WEIGHT] = weight;
      nets[to + SLEW] = worstSlew;
    }
    const first = this.violation(FIELDS * pins[base + FIRST_OUTPUT], type.slewLimit, type.loadLimit);
    if (type.outputCount === 1) return first;
    return first + this.violation(FIELDS * pins[base + FIRST_OUTPUT + 1], type.slewLimit, type.loadLimit);
  }

  private violation(at: number, slewLimit: number, loadLimit: number): number {
    const { nets } = this;
    const limit = slewLimit < nets[at + SLEW_LIMIT] ? slewLimit : nets[at + SLEW_LIMIT];
    const slew = nets[at + SLEW] > nets[at + SLEW + FALL] ? nets[at + SLEW] : nets[at + SLEW + FALL];
    if (slew <= limit && nets[at + LOAD] <= loadLimit && nets[at + SINKS] <= this.fanoutLimit) return 0;
    const over = excess(slew, limit) + excess(nets[at + LOAD], loadLimit) + excess(nets[at + SINKS], this.fanoutLimit);
    return this.violationPrice * over;
  }
}

export const excess = (value: number, limit: number): number => (value > limit ? value / limit - 1 : 0);
