// Reshapes the tree of buffers and inverters that carries a signal: sinks change branch, branches are resized, moved
// or dropped, and the least critical sinks of a net go behind a new one.
import { not, type Literal } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import { SLOTS } from '../gates/arc-tables.js';
import type { GateType } from '../gates/gate-types.js';
import { BUFFER, gateOf, PORT, UNUSED } from '../network/network.js';
import { TUNING } from '../tuning.js';

/** A way to feed some sinks: from a net, through none, one or two repeaters. */
interface Route {
  readonly source: number;
  readonly repeaters: readonly GateType[];
}

/** `taps` are nets that carry one signal or its complement; the list follows the network's edits. */
export function rebuffer(draft: Draft, taps: readonly number[]): void {
  const { network, timer, random, attention } = draft;
  const isDue = (net: number): boolean => attention.visitsTo(network.driverOf(net), TUNING.attention.rebuffer) > 0;
  if (taps.length === 1) {
    if (isDue(taps[0])) splitOff(draft, taps[0], taps);
    return;
  }
  const due = taps.filter(isDue).sort((one, other) => timer.arrival(one) - timer.arrival(other));
  for (const net of due) {
    if (!taps.includes(net)) continue;
    const gate = network.driverOf(net);
    timer.forward(gate);
    if (network.owners[gate] === BUFFER) refeedBranch(draft, gate, taps);
  }
  for (const net of due) if (taps.includes(net)) splitOff(draft, net, taps);
  const pins: number[] = [];
  for (const net of due) if (taps.includes(net)) pins.push(...network.sinks[net]);
  for (const pin of pins) {
    const owner = network.ownerAt(pin);
    if (owner === BUFFER || owner === UNUSED || isSideLoad(draft, pin)) continue;
    if (random.below(2) === 0) changeBranch(draft, pin, taps);
  }
}

/** The rest of the design's load on an input, which must stay on the input's own net. */
const isSideLoad = ({ network, timer }: Draft, pin: number): boolean =>
  network.ownerAt(pin) === PORT && timer.offsets.get(gateOf(pin)) === -Infinity;

function changeBranch(draft: Draft, pin: number, taps: readonly number[]): void {
  const { network, window } = draft;
  const net = network.pins[pin];
  const others = sample(
    draft,
    taps.filter(
      (tap) => tap !== net && network.literals[tap] === network.literals[net] && !isBehind(draft, tap, [pin]),
    ),
  );
  if (others.length === 0) return;
  window.open();
  window.liftPins([pin]);
  window.source(net);
  takeBestRoute(draft, others, network.literals[net], false);
}

function refeedBranch(draft: Draft, gate: number, taps: readonly number[]): void {
  const { network, window } = draft;
  const net = network.output(gate);
  const parent = network.input(gate, 0);
  window.open();
  window.lift(gate);
  window.terminal(net);
  const others = taps.filter((tap) => tap !== parent && !isBehind(draft, tap, [gate * SLOTS]));
  takeBestRoute(draft, [parent, ...sample(draft, others)], network.literals[net], true);
}

function splitOff(draft: Draft, net: number, taps: readonly number[]): void {
  const { network, window, timer, random } = draft;
  if (!mayGain(draft, net)) return;
  const movable = network.sinks[net].filter((pin) => !isSideLoad(draft, pin));
  if (movable.length === 0) return;
  const urgency = (pin: number): number =>
    timer.criticality(pin) / (1e-6 + network.types[gateOf(pin)].loads[3 * (pin % SLOTS)]);
  const sinks = movable.map((pin) => ({ pin, urgency: urgency(pin) })).sort((x, y) => x.urgency - y.urgency);
  // Most often a few critical sinks stay, so counts near the whole are tried more.
  const count = sinks.length - Math.floor(sinks.length * random.fraction() ** 2);
  const pins = sinks.slice(0, count).map(({ pin }) => pin);
  window.open();
  window.liftPins(pins);
  const others = taps.filter((tap) => tap !== net && !isBehind(draft, tap, pins));
  takeBestRoute(draft, [net, ...sample(draft, others)], network.literals[net], true);
}

/** A net that is far from critical and within its limits cannot pay for a repeater. */
function mayGain({ network, timer, window, target, attention }: Draft, net: number): boolean {
  let share = 0;
  for (const pin of network.sinks[net]) share += timer.criticality(pin);
  return (
    share > 0.5 * window.pricer.areaPrice * target.library.inverters[0].cost ||
    timer.slew(net) > 3 * target.scale.slew ||
    attention.overloads(net)
  );
}

/** Feeds the open window's one terminal, which needs `literal`, by the best route from one of `nets`. */
function takeBestRoute(draft: Draft, nets: readonly number[], literal: Literal, repeated: boolean): void {
  const { network, window } = draft;
  const { inverters, buffers } = draft.target;
  const sources = nets.map((net) => window.source(net));
  let least = window.presentPrice() - 1e-9 * window.pricer.areaPrice;
  let best: Route | undefined;
  const priceOf = (route: Route): number => {
    lay(draft, route, literal);
    const cost = window.price();
    if (cost < least) [least, best] = [cost, route];
    return cost;
  };
  const affordable = (type: GateType): boolean => window.pricer.areaPrice * type.cost < least;
  /** The price falls with size and then rises, so the scan stops soon after its minimum. */
  const scan = (source: number, sizes: readonly GateType[], last?: GateType): void => {
    let lowest = Infinity;
    for (let at = 0, misses = 0; at < sizes.length && misses < TUNING.rebuffer.patience; at++) {
      if (!affordable(sizes[at])) return;
      const cost = priceOf({ source, repeaters: last ? [sizes[at], last] : [sizes[at]] });
      misses = cost < lowest ? 0 : misses + 1;
      lowest = Math.min(lowest, cost);
    }
  };
  nets.forEach((net, at) => {
    const source = sources[at];
    const plain = network.literals[net] === literal;
    if (plain) priceOf({ source, repeaters: [] });
    if (!repeated) return;
    scan(source, plain ? buffers : inverters);
    const last = at === 0 && draft.random.pick(inverters.filter(affordable).slice(0, 5));
    if (last) scan(source, plain ? inverters : buffers, last);
  });
  if (best === undefined) return;
  lay(draft, best, literal);
  window.commit();
}

function lay({ window }: Draft, { source, repeaters }: Route, literal: Literal): void {
  const patch = window.newPatch();
  let net = source;
  // The last of two repeaters is an inverter.
  for (let at = 0; at < repeaters.length; at++) {
    net = patch.addRepeater(repeaters[at], BUFFER, net, at === repeaters.length - 1 ? literal : not(literal));
  }
  patch.feeds[0] = net;
}

/** Whether a net is fed, by way of repeaters, through one of the pins. */
function isBehind({ network }: Draft, net: number, pins: readonly number[]): boolean {
  for (
    let gate = network.driverOf(net);
    network.owners[gate] === BUFFER;
    gate = network.driverOf(network.input(gate, 0))
  ) {
    if (pins.includes(gate * SLOTS)) return true;
  }
  return false;
}

function sample({ random }: Draft, nets: number[]): number[] {
  while (nets.length > TUNING.rebuffer.mostSources) nets.splice(random.below(nets.length), 1);
  return nets;
}
