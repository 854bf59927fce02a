// A window that prices energy. The pricer charges each gate its typical energy; a patch that is promising by that is
// then simulated on its sources' waveforms, and charged what it really takes, with what its edges cost downstream.
import { CellSetting } from '../../timing/power/cell-simulator.js';
import { Waveform } from '../../timing/power/waveforms.js';
import { FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import { DRIVER, type Network } from '../network/network.js';
import { MOST_PATCH_NETS } from '../network/patch.js';
import type { WindowTerminal } from '../network/patch-pricer.js';
import { LOAD, netEdge } from '../network/smooth-timer.js';
import { Window } from '../network/window.js';
import type { NetworkWires } from '../network/wires.js';
import type { Tally } from '../statistics.js';
import { TUNING } from '../tuning.js';
import type { EnergyTimer } from './energy-timer.js';

export class EnergyWindow extends Window {
  override readonly costDoubt = TUNING.energy.costDoubt;
  /** Of the present gates: their simulated cost less their typical one. */
  private presentExcess = 0;
  /** Added to every price, so that a patch whose typical cost is somewhat higher still gets simulated. */
  private margin = 0;
  private isPresent = false;
  /** By the prices that the open window has given: the part that is not in the pricer's. */
  private readonly corrections = new Map<number, number>();
  private typicalCost = 0;
  private readonly setting = new CellSetting();
  /** By the patch's net. */
  private readonly waveforms: Waveform[] = [];
  private readonly ownWaveforms: Waveform[] = [];
  private readonly loads = new Float64Array(MOST_PATCH_NETS);
  private readonly lags = new Float64Array(MOST_PATCH_NETS);

  constructor(
    private readonly gateNetwork: Network,
    private readonly simulation: EnergyTimer,
    tally: Tally,
    private readonly unitCost: number,
    wires?: NetworkWires,
  ) {
    super(gateNetwork, simulation, tally, wires);
  }

  override presentPrice(): number {
    this.corrections.clear();
    this.isPresent = true;
    return super.presentPrice();
  }

  override price(bound = Infinity): number {
    const typicalPrice = super.price(bound);
    if (typicalPrice >= bound && !this.isPresent) return Infinity;
    const excess = this.simulate() * this.simulation.costPerEnergy - this.typicalCost;
    if (this.isPresent) {
      this.presentExcess = excess;
      this.margin = TUNING.energy.margin * Math.max(this.typicalCost, this.unitCost);
      this.isPresent = false;
    }
    const correction = this.pricer.areaPrice * TUNING.energy.simulatedShare * (excess - this.presentExcess);
    const price = typicalPrice + correction + this.pricer.areaPrice * this.margin;
    this.corrections.set(price, correction);
    return price;
  }

  override account(price: number, area: number): void {
    super.account(price - (this.corrections.get(price) ?? 0), area);
  }

  /** The energy of the patch that the pricer has just timed. */
  private simulate(): number {
    const { patch, pricer, simulation, waveforms, loads } = this;
    this.gatherLoads();
    let energy = 0;
    for (let net = 0; net < pricer.sourceCount; net++) if (loads[net] > 0) energy += this.feedSource(net);
    for (let gate = 0; gate < patch.gateCount; gate++) energy += this.simulateGate(gate);
    for (let net = 0; net < patch.netCount; net++) {
      if (loads[net] > 0) energy += waveforms[net].count * loads[net] * simulation.energyPerLoad;
    }
    for (let index = 0; index < pricer.terminalCount; index++) {
      if (patch.feeds[index] >= 0) energy += this.feedTerminal(pricer.terminals[index], patch.feeds[index]);
    }
    return energy;
  }

  /** The mean of each net's two loads, wires included. Of a source, only what the patch adds. */
  private gatherLoads(): void {
    const { patch, pricer, loads } = this;
    for (let net = 0; net < patch.netCount; net++) loads[net] = pricer.addedLoadOn(net);
    this.typicalCost = 0;
    for (let gate = 0; gate < patch.gateCount; gate++) this.typicalCost += patch.types[gate].cost;
  }

  /** Returns what the patch's load costs the source's other sinks, and its driver if that serves no other. */
  private feedSource(source: number): number {
    const { simulation, gateNetwork } = this;
    const { net, rise, fall, others, area } = this.pricer.sources[source];
    const [load, driver] = [this.loads[source], gateNetwork.driverOf(net)];
    const timedLoad = (simulation.nets[netEdge(net, 0) + LOAD] + simulation.nets[netEdge(net, 1) + LOAD]) / 2;
    const added = load + (others.rise.load + others.fall.load) / 2 - timedLoad;
    this.waveforms[source] = simulation.waveform(net);
    this.lags[source] =
      gateNetwork.owners[driver] === DRIVER ? 0 : (added * (rise.delayPerLoad + fall.delayPerLoad)) / 2;
    this.typicalCost += area;
    let perSlew = 0;
    for (const pin of others.pins) perSlew += simulation.pinEnergy(pin).perSlew;
    return (
      (perSlew * load * (rise.slewPerLoad + fall.slewPerLoad)) / 2 + (area > 0 ? simulation.gateEnergy(driver) : 0)
    );
  }

  private simulateGate(gate: number): number {
    const { patch, pricer, setting, waveforms } = this;
    const type = patch.types[gate];
    const { slots } = type;
    setting.inverted = 0;
    for (let pin = 0; pin < slots.length + type.outputCount; pin++) {
      const isInput = pin < slots.length;
      const net = patch.pins[gate * SLOTS + (isInput ? slots[pin] : FIRST_OUTPUT + pin - slots.length)];
      const isSource = net < pricer.sourceCount;
      if (!isInput) waveforms[net] = this.ownWaveforms[net] ??= new Waveform();
      else if (isSource && net < 32) setting.inverted |= ((patch.invertedSources >> net) & 1) << pin;
      setting.waveforms[pin] = waveforms[net];
      setting.lags[pin] = isSource ? this.lags[net] : 0;
      setting.slews[2 * pin] = pricer.slewOn(net, 0);
      setting.slews[2 * pin + 1] = pricer.slewOn(net, 1);
      setting.loads[2 * pin] = pricer.loadOn(net, 0);
      setting.loads[2 * pin + 1] = pricer.loadOn(net, 1);
    }
    return this.simulation.simulator(type).run(setting) + this.simulation.leakage(type);
  }

  private feedTerminal({ pins }: WindowTerminal, net: number): number {
    let [onward, width, perSlew] = [0, 0, 0];
    for (const pin of pins) {
      const sink = this.simulation.pinEnergy(pin);
      const weight = Math.max(0, sink.onward);
      onward += weight;
      width += weight * sink.width;
      perSlew += sink.perSlew;
    }
    const edges = onward > 0 ? this.waveforms[net].edgesWiderThan(width / onward) : 0;
    return onward * edges + (perSlew * (this.pricer.slewOn(net, 0) + this.pricer.slewOn(net, 1))) / 2;
  }
}
