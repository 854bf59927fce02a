// The capacitance of each net's wire. A pin with no place in an array brings the technology's mean for a sink. Among
// placed pins, the wire follows the half perimeter of the box around them, as placers estimate it.
import type { Technology, WireModel } from '../formats/liberty/library.js';
import { type GateNetlist, OPEN, type ArrayPlace } from '../netlist/netlist.js';

type WireConditions = Pick<Technology, 'wireCapacitance' | 'wires'>;

/** The placed pins of one net. */
export class NetSpan {
  sinks = 0;
  /** Over the sinks: the side of each one's block. */
  sides = 0;
  private left = Infinity;
  private right = -Infinity;
  private bottom = Infinity;
  private top = -Infinity;

  get columns(): number {
    return this.right - this.left;
  }

  get rows(): number {
    return this.top - this.bottom;
  }

  clear(): this {
    this.sinks = this.sides = 0;
    this.left = this.bottom = Infinity;
    this.right = this.top = -Infinity;
    return this;
  }

  /** A driver has no sinks. */
  add(place: ArrayPlace | undefined, sinks: number): void {
    if (place === undefined) return;
    const { x, y, side } = place;
    this.sinks += sinks;
    this.sides += sinks * side;
    if (x < this.left) this.left = x;
    if (x > this.right) this.right = x;
    if (y < this.bottom) this.bottom = y;
    if (y > this.top) this.top = y;
  }

  merge(other: NetSpan): void {
    this.sinks += other.sinks;
    this.sides += other.sides;
    if (other.left < this.left) this.left = other.left;
    if (other.right > this.right) this.right = other.right;
    if (other.bottom < this.bottom) this.bottom = other.bottom;
    if (other.top > this.top) this.top = other.top;
  }

  /** How much more wire these pins have than the mean for each sink gives them, in fF. It may be less. */
  excess({ wires, wireCapacitance }: WireConditions): number {
    return wires === undefined || this.sinks === 0 ? 0 : this.capacitance(wires) - this.sinks * wireCapacitance;
  }

  private capacitance({ netFf, sinkFf, sideFf, columnFf, rowFf }: WireModel): number {
    return netFf + sinkFf * this.sinks + sideFf * this.sides + columnFf * this.columns + rowFf * this.rows;
  }
}

/** By net: the wire inside the block, in fF. `counts` can leave out an instance's input pin. */
export function wiresOf(
  { netCount, instances, wires }: GateNetlist,
  technology: WireConditions,
  counts: (instance: number, pin: number) => boolean = () => true,
): readonly number[] {
  if (wires) return wires;
  const capacitances = new Array<number>(netCount).fill(0);
  const reaches = technology.wires ? Array.from(capacitances, () => new NetSpan()) : [];
  instances.forEach(({ inputs, outputs, place }, index) => {
    inputs.forEach((net, pin) => {
      if (!counts(index, pin)) return;
      capacitances[net] += technology.wireCapacitance;
      reaches[net]?.add(place, 1);
    });
    for (const net of outputs) if (net !== OPEN) reaches[net]?.add(place, 0);
  });
  reaches.forEach((reach, net) => (capacitances[net] += reach.excess(technology)));
  return capacitances;
}
