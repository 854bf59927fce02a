// Each net's own wire, for the optimiser. A gate type's pins already bear the mean wire of a sink, so what is kept here
// is the excess over that. A gate lies at its macro's place, and a buffer at that of the gate which it serves.
import type { Technology } from '../../formats/liberty/library.js';
import type { ArrayPlace } from '../../netlist/netlist.js';
import { NetSpan } from '../../timing/wires.js';
import { FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import { BUFFER, gateOf, type GateWires, type Network } from './network.js';
import { MOST_PATCH_NETS, type Patch } from './patch.js';
import type { PatchPricer, PatchWires, WindowTerminal } from './patch-pricer.js';

export class NetworkWires implements GateWires, PatchWires {
  readonly places: (ArrayPlace | undefined)[] = [];
  /** By net: what its load holds now. */
  private readonly excesses: number[] = [];
  private readonly technology: Technology;
  private readonly reach = new NetSpan();
  /** By net of the patch that is being priced. */
  private readonly reaches = Array.from({ length: MOST_PATCH_NETS }, () => new NetSpan());
  private readonly origins = new Array<ArrayPlace | undefined>(MOST_PATCH_NETS).fill(undefined);

  constructor(
    private readonly network: Network,
    private readonly macroPlaces: readonly (ArrayPlace | undefined)[],
  ) {
    this.technology = network.library.technology;
  }

  place(gate: number, owner: number, nets: ArrayLike<number>): void {
    const { outputCount } = this.network.types[gate];
    this.places[gate] = owner === BUFFER ? this.originOf(nets[0]) : owner < 0 ? undefined : this.macroPlaces[owner];
    for (let index = 0; index < outputCount; index++) this.excesses[nets[FIRST_OUTPUT + index]] = 0;
  }

  update(net: number): void {
    const { loads, sinks } = this.network;
    this.gather(this.reach, sinks[net]).add(this.originOf(net), 0);
    const excess = this.reach.excess(this.technology);
    const change = excess - (this.excesses[net] ?? 0);
    this.excesses[net] = excess;
    loads[3 * net] += change;
    loads[3 * net + 1] += change;
  }

  /** Gives a terminal its reach. The sinks that stay on a source also bear the wire that leads to them. */
  summarise(terminal: WindowTerminal, isOnSource: boolean): void {
    this.gather(terminal.reach, terminal.pins);
    if (!isOnSource) return;
    terminal.reach.add(this.originOf(terminal.net), 0);
    const excess = terminal.reach.excess(this.technology);
    terminal.rise.load += excess;
    terminal.fall.load += excess;
  }

  lay(patch: Patch, { sources, sourceCount, terminals, terminalCount }: PatchPricer): void {
    const { reaches, origins } = this;
    for (let net = 0; net < patch.netCount; net++) reaches[net].clear();
    for (let net = 0; net < sourceCount; net++) origins[net] = this.originOf(sources[net].net);
    for (let gate = 0; gate < patch.gateCount; gate++) {
      const { inputCount, outputCount, loads } = patch.types[gate];
      const owner = patch.owners[gate];
      const at = gate * SLOTS;
      const place = owner === BUFFER ? origins[patch.pins[at]] : this.macroPlaces[owner];
      for (let slot = 0; slot < inputCount; slot++) reaches[patch.pins[at + slot]].add(place, loads[3 * slot + 2]);
      for (let index = 0; index < outputCount; index++) {
        const net = patch.pins[at + FIRST_OUTPUT + index];
        origins[net] = place;
        reaches[net].add(place, 0);
      }
    }
    for (let index = 0; index < terminalCount; index++)
      if (patch.feeds[index] >= 0) reaches[patch.feeds[index]].merge(terminals[index].reach);
  }

  addedBy(net: number, { sources, sourceCount }: PatchPricer): number {
    const reach = this.reaches[net];
    if (reach.sinks === 0) return 0;
    if (net >= sourceCount) return reach.excess(this.technology);
    const others = sources[net].others.reach;
    reach.merge(others);
    return reach.excess(this.technology) - others.excess(this.technology);
  }

  private originOf(net: number): ArrayPlace | undefined {
    const pin = this.network.drivers[net];
    return pin < 0 ? undefined : this.places[gateOf(pin)];
  }

  private gather(into: NetSpan, pins: readonly number[]): NetSpan {
    const { types } = this.network;
    into.clear();
    for (const pin of pins) into.add(this.places[gateOf(pin)], types[gateOf(pin)].loads[3 * (pin % SLOTS) + 2]);
    return into;
  }
}
