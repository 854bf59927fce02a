import { COEFFICIENTS, FIRST_OUTPUT, intervalOf, SLOTS } from '../gates/arc-tables.js';
import type { GateLibrary } from '../gates/gate-types.js';
import { exponential } from './exponential.js';
import { MOST_PATCH_NETS, type Patch } from './patch.js';

/** One edge of some sinks that stay: their load, and how the paths beyond them respond to this edge. */
export class SinkEdge {
  load = 0;
  onward = 0;
  /** The logarithmic growth of `onward` with slew. */
  growth = 0;
  costPerSlew = 0;
  /** The slew at which the rest holds. */
  slew = 0;

  cost(weight: number, slew: number): number {
    const change = slew - this.slew;
    return weight * this.onward * exponential(this.growth * change) + this.costPerSlew * change;
  }
}

/** Sinks that a patch must feed together. */
export class WindowTerminal {
  readonly rise = new SinkEdge();
  readonly fall = new SinkEdge();
  sinkCount = 0;
  slewLimit = Infinity;
  readonly pins: number[] = [];
  net = -1;
}

/** One edge of a net that enters a window, linear in the load that a patch adds to it. */
export class SourceEdge {
  weight = 0;
  slew = 0;
  delayPerLoad = 0;
  slewPerLoad = 0;
}

/** A net that a patch may read. Its edges are given without the window's load. */
export class WindowSource {
  readonly rise = new SourceEdge();
  readonly fall = new SourceEdge();
  readonly others = new WindowTerminal();
  /** The cost of the other sinks' paths when the patch does not read this net. */
  idleCost = 0;
  /** The area that exists only to drive this net for the patch. */
  area = 0;
  loadLimit = Infinity;
  net = -1;
}

/** Prices a patch between sources and terminals: the weight of the paths that it touches, plus its area. */
export class PatchPricer {
  /** 1 / tau. */
  rate = 1;
  areaPrice = 0;
  /** The cost of exceeding a slew, load or fan-out limit by its own size. */
  violationPrice = 0;
  sourceCount = 0;
  terminalCount = 0;
  readonly sources = Array.from({ length: MOST_PATCH_NETS / 2 }, () => new WindowSource());
  readonly terminals = Array.from({ length: MOST_PATCH_NETS / 2 }, () => new WindowTerminal());
  /** For each net: rising load, falling load, sinks, slew limit. */
  private readonly demands = new Float64Array(4 * MOST_PATCH_NETS);
  /** For each edge of each net: weight, slew. */
  private readonly edges = new Float64Array(4 * MOST_PATCH_NETS);
  private readonly fanoutLimit: number;

  constructor(private readonly library: GateLibrary) {
    this.fanoutLimit = library.technology.maxFanout ?? Infinity;
  }

  /** Any cost at or above `bound` may be returned as infinity. */
  price(patch: Patch, bound = Infinity): number {
    const { demands, edges } = this;
    let cost = this.areaPrice * this.gatherDemands(patch);
    for (let net = 0; net < this.sourceCount; net++) if (demands[4 * net + 2] > 0) cost += this.driveSource(net);
    if (cost >= bound) return Infinity;
    for (let gate = 0; gate < patch.gateCount; gate++) cost += this.driveGate(patch, gate);
    for (let index = 0; index < this.terminalCount; index++) {
      const at = 4 * patch.feeds[index];
      if (at < 0) continue;
      const { rise, fall } = this.terminals[index];
      cost += rise.cost(edges[at], edges[at + 1]) + fall.cost(edges[at + 2], edges[at + 3]);
    }
    return cost;
  }

  /** Returns the patch's area. */
  private gatherDemands(patch: Patch): number {
    const { demands } = this;
    for (let at = 0; at < 4 * patch.netCount; at += 4) {
      demands[at] = demands[at + 1] = demands[at + 2] = 0;
      demands[at + 3] = 1e9;
    }
    let area = 0;
    for (let gate = 0; gate < patch.gateCount; gate++) {
      const { inputCount, loads, slewLimit, cost } = patch.types[gate];
      area += cost;
      for (let slot = 0; slot < inputCount; slot++) {
        const at = 4 * patch.pins[gate * SLOTS + slot];
        demands[at] += loads[3 * slot];
        demands[at + 1] += loads[3 * slot + 1];
        demands[at + 2] += loads[3 * slot + 2];
        if (slewLimit < demands[at + 3]) demands[at + 3] = slewLimit;
      }
    }
    for (let index = 0; index < this.terminalCount; index++) {
      const at = 4 * patch.feeds[index];
      if (at < 0) continue;
      const terminal = this.terminals[index];
      demands[at] += terminal.rise.load;
      demands[at + 1] += terminal.fall.load;
      demands[at + 2] += terminal.sinkCount;
      if (terminal.slewLimit < demands[at + 3]) demands[at + 3] = terminal.slewLimit;
    }
    return area;
  }

  private driveSource(net: number): number {
    const { demands, edges } = this;
    const { rise, fall, others, idleCost, area, loadLimit } = this.sources[net];
    const at = 4 * net;
    edges[at] = rise.weight * exponential(rise.delayPerLoad * demands[at] * this.rate);
    edges[at + 1] = rise.slew + rise.slewPerLoad * demands[at];
    edges[at + 2] = fall.weight * exponential(fall.delayPerLoad * demands[at + 1] * this.rate);
    edges[at + 3] = fall.slew + fall.slewPerLoad * demands[at + 1];
    demands[at] += others.rise.load;
    demands[at + 2] += others.sinkCount;
    const paths = others.rise.cost(edges[at], edges[at + 1]) + others.fall.cost(edges[at + 2], edges[at + 3]);
    return paths - idleCost + this.areaPrice * area + this.violation(at, others.slewLimit, loadLimit);
  }

  private driveGate(patch: Patch, gate: number): number {
    const { demands, edges, rate } = this;
    const { program, numbers } = this.library.tables;
    const { pins } = patch;
    const type = patch.types[gate];
    const base = gate * SLOTS;
    const slewBreaks = program[type.program];
    const rowLength = program[type.program + 1] * COEFFICIENTS;
    let at = type.program + 3;
    for (let left = program[type.program + 2]; left > 0; left--) {
      const net = pins[base + program[at]];
      const edge = program[at + 1];
      const load = demands[4 * net + edge];
      const arcs = program[at + 4];
      let row = program[at + 3] + intervalOf(numbers, program[at + 2], load) * arcs * rowLength;
      let weight = 0;
      let worstSlew = 0;
      at += 5;
      for (const end = at + arcs; at < end; at++, row += rowLength) {
        const source = program[at];
        const from = 4 * pins[base + (source >> 1)] + 2 * (source & 1);
        const slew = edges[from + 1];
        const k = row + intervalOf(numbers, slewBreaks, slew) * COEFFICIENTS;
        const delay = numbers[k] + numbers[k + 1] * slew + (numbers[k + 2] + numbers[k + 3] * slew) * load;
        const outSlew = numbers[k + 4] + numbers[k + 5] * slew + (numbers[k + 6] + numbers[k + 7] * slew) * load;
        weight += edges[from] * exponential(delay * rate);
        if (outSlew > worstSlew) worstSlew = outSlew;
      }
      edges[4 * net + 2 * edge] = weight;
      edges[4 * net + 2 * edge + 1] = worstSlew;
    }
    const first = this.violation(4 * pins[base + FIRST_OUTPUT], type.slewLimit, type.loadLimit);
    if (type.outputCount === 1) return first;
    return first + this.violation(4 * pins[base + FIRST_OUTPUT + 1], type.slewLimit, type.loadLimit);
  }

  private violation(at: number, slewLimit: number, loadLimit: number): number {
    const { demands, edges } = this;
    const limit = slewLimit < demands[at + 3] ? slewLimit : demands[at + 3];
    const slew = edges[at + 1] > edges[at + 3] ? edges[at + 1] : edges[at + 3];
    if (slew <= limit && demands[at] <= loadLimit && demands[at + 2] <= this.fanoutLimit) return 0;
    const over = excess(slew, limit) + excess(demands[at], loadLimit) + excess(demands[at + 2], this.fanoutLimit);
    return this.violationPrice * over;
  }
}

export const excess = (value: number, limit: number): number => (value > limit ? value / limit - 1 : 0);
