// A smooth timer that also simulates. Going forward it keeps each net's waveform over a sample of operations. Going
// backward it works out what one more edge at each pin would cost from there on, so that an edit is priced locally.
import { Random } from '../../support/random.js';
import type { Boundary } from '../../timing/boundary.js';
import { CellSetting, type CellSimulator, simulatorOf } from '../../timing/power/cell-simulator.js';
import { leakageEnergy } from '../../timing/power/energy.js';
import { inputTimes, Waveform } from '../../timing/power/waveforms.js';
import { drawOperations } from '../../timing/power/workload.js';
import { SLOTS } from '../gates/arc-tables.js';
import type { GateType } from '../gates/gate-types.js';
import { BUFFER, DRIVER, type Network, pinOf } from '../network/network.js';
import { netEdge, SLEW, SmoothTimer } from '../network/smooth-timer.js';
import { TUNING } from '../tuning.js';
import type { EnergyTechnology } from './energy-technology.js';

/** What an input pin does with the edges that reach it. Energies are in fJ. */
export class PinEnergy {
  /** A narrower pulse is partly swallowed. The edges that are left are said to pass. */
  width = 0;
  passingShare = 1;
  /** For each edge that passes: the energy inside the gate, the edges at its outputs, and all that follows. */
  internal = 0;
  readonly edges = [0, 0];
  onward = 0;
  /** Over all the operations. */
  perSlew = 0;
}

export class EnergyTimer extends SmoothTimer {
  operations = 1;
  private period = 0;
  /** The network's typical cost for each fJ of the sample, so that the price of area serves for energy. */
  costPerEnergy = 0;
  /** Half the square of the voltage. */
  readonly energyPerLoad: number;
  private readonly waveforms: Waveform[] = [];
  private readonly pinEnergies: PinEnergy[] = [];
  private readonly simulators: CellSimulator[] = [];
  /** By gate: its internal energy and leakage, and a digest of what it was simulated with. */
  private readonly gateEnergies: number[] = [];
  private readonly digests: number[] = [];
  /** By net: changes whenever its waveform does. */
  private readonly versions: number[] = [];
  private readonly setting = new CellSetting();
  private readonly random: Random;

  constructor(
    private readonly gates: Network,
    private readonly technology: EnergyTechnology,
    private readonly boundary: Boundary,
    private readonly unitDelay: number,
    seed: number,
  ) {
    super(gates);
    this.random = new Random(seed + 1);
    this.energyPerLoad = technology.power.get(gates.library.inverters[0].cell.name)!.voltage ** 2 / 2;
  }

  waveform(net: number): Waveform {
    return (this.waveforms[net] ??= new Waveform());
  }

  pinEnergy(pin: number): PinEnergy {
    return (this.pinEnergies[pin] ??= new PinEnergy());
  }

  /** With the charging of its input pins. */
  gateEnergy(gate: number): number {
    return (this.gateEnergies[gate] ?? 0) + this.charging(gate);
  }

  simulator({ id, cell }: GateType): CellSimulator {
    return (this.simulators[id] ??= simulatorOf(cell, this.technology.power.get(cell.name)!));
  }

  /** Over all the operations. */
  leakage({ cell }: GateType): number {
    return this.operations * leakageEnergy(cell.leakage, this.period);
  }

  /** Each update has a new sample, so that no edit is fitted to one. It grows as the timing gets sharper. */
  override update(tau: number): void {
    const { operations, mostOperations, gateOperations } = TUNING.energy;
    const afforded = Math.min(operations, gateOperations / this.gates.types.length);
    const count = Math.min(mostOperations, afforded * Math.max(1, Math.sqrt((0.5 * this.unitDelay) / tau)));
    this.stimulate(count, this.random);
    super.update(tau);
    this.costPerEnergy = this.gates.cost / Math.max(this.totalEnergy(), 1e-9);
  }

  /** The energy of one operation, on a sample that is the same for every draft. */
  measure(): number {
    const { measuredOperations, gateOperations } = TUNING.energy;
    const tau = this.order.length > 0 ? this.tau : this.unitDelay;
    this.stimulate(Math.min(measuredOperations, (8 * gateOperations) / this.gates.types.length), new Random(0));
    super.update(tau);
    const energy = this.totalEnergy() / this.operations;
    this.update(tau);
    return energy;
  }

  override forward(gate: number): void {
    super.forward(gate);
    if (this.gates.owners[gate] >= BUFFER && this.prepare(gate)) this.simulate(gate);
  }

  override backward(gate: number): void {
    super.backward(gate);
    const { inputCount, outputCount } = this.gates.types[gate];
    if (this.gates.owners[gate] < BUFFER) {
      Object.assign(this.pinEnergy(pinOf(gate, 0)), { onward: 0, perSlew: 0 });
      return;
    }
    const first = this.edgeEnergy(this.gates.output(gate));
    const second = outputCount > 1 ? this.edgeEnergy(this.gates.output(gate, 1)) : 0;
    for (let slot = 0; slot < inputCount; slot++) {
      const pin = this.pinEnergy(pinOf(gate, slot));
      pin.onward = TUNING.energy.marginalShare * (pin.internal + pin.edges[0] * first + pin.edges[1] * second);
    }
  }

  /** What one more edge on a net costs, with all that follows. */
  edgeEnergy(net: number): number {
    let energy = this.netEnergy(net);
    for (const sink of this.gates.sinks[net]) {
      const { onward, passingShare } = this.pinEnergy(sink);
      energy += onward * passingShare;
    }
    return energy;
  }

  /** Of one edge, in the net's pins and wire. */
  private netEnergy(net: number): number {
    return (this.energyPerLoad * (this.gates.loads[3 * net] + this.gates.loads[3 * net + 1])) / 2;
  }

  private stimulate(count: number, random: Random): void {
    const values = drawOperations(this.boundary, Math.max(16, Math.round(count)), random);
    const times = inputTimes(this.boundary);
    this.operations = Math.max(1, (values[0]?.length ?? 0) - 1);
    this.period = this.boundary.workload?.period ?? Math.max(0, this.delay);
    this.digests.length = 0;
    let input = 0;
    this.gates.owners.forEach((owner, gate) => {
      if (owner === DRIVER) this.waveform(this.gates.output(gate)).follow(values[input], times[input++]);
    });
  }

  private totalEnergy(): number {
    const { gates } = this;
    let total = 0;
    for (const gate of this.order) {
      if (gates.owners[gate] >= BUFFER) total += this.gateEnergies[gate];
      for (let index = 0; index < gates.types[gate].outputCount; index++) {
        const net = gates.output(gate, index);
        total += this.waveform(net).count * this.netEnergy(net);
      }
    }
    return total;
  }

  private charging(gate: number): number {
    const { inputCount, loads } = this.gates.types[gate];
    let charge = 0;
    for (let slot = 0; slot < inputCount; slot++) {
      charge += (this.waveform(this.gates.input(gate, slot)).count * (loads[3 * slot] + loads[3 * slot + 1])) / 2;
    }
    return this.energyPerLoad * charge;
  }

  /** Fills the setting, and says whether it differs from the gate's last. */
  private prepare(gate: number): boolean {
    const { setting, gates, nets, versions } = this;
    const { id, slots, outputCount } = gates.types[gate];
    let digest = id;
    for (let pin = 0; pin < slots.length + outputCount; pin++) {
      const net = pin < slots.length ? gates.input(gate, slots[pin]) : gates.output(gate, pin - slots.length);
      setting.waveforms[pin] = this.waveform(net);
      for (let edge = 0; edge < 2; edge++) {
        setting.slews[2 * pin + edge] = nets[netEdge(net, edge) + SLEW];
        setting.loads[2 * pin + edge] = gates.loads[3 * net + edge];
      }
      digest = 1.7 * digest + (pin < slots.length ? (versions[net] ?? 0) + setting.slews[2 * pin] : net);
      if (pin >= slots.length) digest += Math.round(1e3 * setting.loads[2 * pin]) + (versions[net] ?? 0);
    }
    return this.digests[gate] !== (this.digests[gate] = digest);
  }

  private simulate(gate: number): void {
    const { setting, gates } = this;
    const type = gates.types[gate];
    const simulator = this.simulator(type);
    this.gateEnergies[gate] = simulator.run(setting) + this.leakage(type);
    for (let index = 0; index < type.outputCount; index++)
      this.versions[gates.output(gate, index)] = this.random.word();
    this.prepare(gate);
    for (let slot = 0; slot < type.inputCount; slot++) {
      const { energy, energyPerSlew, edges, delay } = simulator.consequencesOf(type.slots, slot, setting);
      const [pin, waveform] = [this.pinEnergy(gate * SLOTS + slot), this.waveform(gates.input(gate, slot))];
      pin.width = TUNING.energy.swallowedWidth * delay;
      const passing = Math.max(1, waveform.edgesWiderThan(pin.width));
      pin.passingShare = passing / Math.max(1, waveform.count);
      pin.internal = energy / passing;
      pin.edges[0] = edges[0] / passing;
      pin.edges[1] = edges[1] / passing;
      pin.perSlew = energyPerSlew;
    }
  }
}
