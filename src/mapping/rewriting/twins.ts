// Gates that compute the same function of the same signals, as sums that share an operand have many of. Each reads them
// from buffers of its own, so no cone shows one to the other.
import type { Draft } from '../draft.js';
import { fullTable, tabulate, truthAt } from '../gates/truth-table.js';
import { BUFFER, type Network } from '../network/network.js';
import type { Rewriter } from './rewriter.js';

/** A net, and whether its complement is meant. */
interface Source {
  readonly net: number;
  readonly inverted: boolean;
}

/** Lets each gate give way to an earlier twin, where that pays. Its readers may then become twins too. */
export function mergeTwins(draft: Draft, rewriter: Rewriter): void {
  const { network, timer } = draft;
  const truths = new Map<string, bigint>();
  const earlier = new Map<string, Source>();
  const describe = (gate: number): { key: string; inverted: boolean } => {
    const type = network.types[gate];
    const sources = Array.from({ length: type.inputCount }, (_, slot) => sourceOf(network, network.input(gate, slot)));
    const nets = [...new Set(sources.map(({ net }) => net))].sort((a, b) => a - b);
    const feeds = sources.map(({ net, inverted }) => 2 * nets.indexOf(net) + Number(inverted));
    const wiring = `${type.id} ${feeds.join()}`;
    if (!truths.has(wiring)) truths.set(wiring, truthWhenFed(type.truths[0], feeds, nets.length));
    const truth = truths.get(wiring)!;
    const inverted = truthAt(truth, 0) === 1;
    return { key: `${nets.join()} ${inverted ? truth ^ fullTable(nets.length) : truth}`, inverted };
  };
  const isLogic = (gate: number): boolean =>
    network.owners[gate] >= 0 && network.types[gate].inputCount > 1 && network.types[gate].outputCount === 1;
  for (const gate of timer.order) {
    if (!isLogic(gate)) continue;
    const { key, inverted } = describe(gate);
    const twin = earlier.get(key);
    // A twin may have gone since, with its last reader.
    const driver = twin && network.driverOf(twin.net);
    const isThere = driver !== undefined && isLogic(driver) && network.output(driver) === twin!.net;
    if (isThere && rewriter.copy(gate, twin!.net, twin!.inverted === inverted)) draft.keepPace();
    else earlier.set(key, { net: network.output(gate), inverted });
  }
  draft.updateTiming();
}

/** Behind all buffers and inverters. */
function sourceOf(network: Network, net: number): Source {
  let inverted = false;
  for (let gate = network.driverOf(net); network.owners[gate] === BUFFER; gate = network.driverOf(net)) {
    if (network.types[gate].truths[0] === 1n) inverted = !inverted;
    net = network.input(gate, 0);
  }
  return { net, inverted };
}

/** Each feed is twice the number of a variable, plus one if its input takes the complement. */
function truthWhenFed(truth: bigint, feeds: readonly number[], variables: number): bigint {
  return tabulate(variables, (minterm) =>
    truthAt(
      truth,
      feeds.reduce((index, feed, slot) => index | ((((minterm >> (feed >> 1)) ^ feed) & 1) << slot), 0),
    ),
  );
}
