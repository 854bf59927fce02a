// Importance sampling of moves. A move can gain about as much as is at stake at its gate: the weight of the paths
// through it, and its area. Gates are therefore visited in proportion to that, and most of them seldom.
import type { Random } from '../support/random.js';
import { BUFFER, gateOf, type Network, pinOf } from './network/network.js';
import type { PatchPricer } from './network/patch-pricer.js';
import type { SmoothTimer } from './network/smooth-timer.js';
import { TUNING } from './tuning.js';

export class Attention {
  /** Visits for each unit of price that is at stake. */
  private rate = Infinity;

  constructor(
    private readonly network: Network,
    private readonly timer: SmoothTimer,
    private readonly pricer: PatchPricer,
    private readonly random: Random,
  ) {}

  /** In the coming sweep the average gate gets so many visits. Infinity visits all. */
  plan(visits: number): void {
    const { owners } = this.network;
    const stakes = this.timer.order.filter((gate) => owners[gate] >= BUFFER).map((gate) => this.stakeAt(gate));
    const meanUpTo = (most: number): number =>
      stakes.reduce((total, stake) => total + Math.min(stake, most), 0) / stakes.length;
    // The few most critical gates cannot use all the visits that their stake would give them.
    const mean = meanUpTo(TUNING.attention.mostVisits * meanUpTo(Infinity));
    this.rate = mean > 0 ? visits / mean : Infinity;
  }

  /** How often to try a move at a gate in this sweep. `share` scales the visits for a cheaper or dearer move. */
  visitsTo(gate: number, share = 1): number {
    const visits = share * this.rate * this.stakeAt(gate);
    const drawn =
      visits < TUNING.attention.mostVisits ? Math.floor(visits + this.random.fraction()) : TUNING.attention.mostVisits;
    return drawn === 0 && this.exceedsLimit(gate) ? 1 : drawn;
  }

  /** Whether a net's slew, load or fan-out is over its limit. */
  overloads(net: number): boolean {
    const { network } = this;
    const driver = network.types[network.driverOf(net)];
    let { slewLimit } = driver;
    for (const pin of network.sinks[net]) slewLimit = Math.min(slewLimit, network.types[gateOf(pin)].slewLimit);
    return (
      this.timer.slew(net) > slewLimit ||
      network.loads[3 * net] > driver.loadLimit ||
      network.loads[3 * net + 2] > (network.library.technology.maxFanout ?? Infinity)
    );
  }

  /** How many gates drive such a net. */
  overloadedGates(): number {
    const { owners } = this.network;
    return this.timer.order.filter((gate) => owners[gate] >= BUFFER && this.exceedsLimit(gate)).length;
  }

  private exceedsLimit(gate: number): boolean {
    const { network } = this;
    const { outputCount } = network.types[gate];
    return this.overloads(network.output(gate)) || (outputCount > 1 && this.overloads(network.output(gate, 1)));
  }

  private stakeAt(gate: number): number {
    const { cost, inputCount } = this.network.types[gate];
    let stake = TUNING.attention.areaShare * this.pricer.areaPrice * cost;
    for (let slot = 0; slot < inputCount; slot++) stake += this.timer.criticality(pinOf(gate, slot));
    return stake;
  }
}
