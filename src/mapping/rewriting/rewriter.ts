// Makes a gate's function again from the nets around it, whichever macros they belong to.
import { type Literal, type Signal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import { ShortList } from '../moves/short-list.js';
import { BUFFER, NO_LITERAL } from '../network/network.js';
import { Cone } from './cone.js';
import { type GateExpression, ExpressionFinder } from './expressions.js';
import { MOST_FUNCTIONS } from './implicants.js';
import { TUNING } from '../tuning.js';

export class Rewriter {
  private readonly cone: Cone;
  private readonly finder: ExpressionFinder;
  private readonly shortList: ShortList;
  /** For each rail, the net that carries it, or -1; then its number in the patch. */
  private readonly nets = new Int32Array(2 * MOST_FUNCTIONS);

  /** The proof needs a net for each of the `barriers`, so logic is never merged across one. */
  constructor(
    private readonly draft: Draft,
    private readonly barriers: ReadonlySet<Signal>,
  ) {
    const { network } = draft;
    const signalOn = (net: number): Signal => signalOf(network.literals[net]);
    this.cone = new Cone(draft, (net) => {
      const gate = network.driverOf(net);
      const repeats = network.types[gate].inputCount === 1 && signalOn(network.input(gate, 0)) === signalOn(net);
      return !repeats && barriers.has(signalOn(net));
    });
    this.finder = new ExpressionFinder(draft.random);
    this.shortList = new ShortList(draft);
  }

  /** The root has one output. */
  rewrite(root: number): void {
    const { cone, draft, shortList, nets, finder } = this;
    const { network, window } = draft;
    const output = network.output(root);
    cone.draw(root);
    const equals = this.gatherRails(output);
    const expressions = finder.find(cone.low(output), cone.high(output));
    if (expressions.length + equals.length === 0) return;

    window.open(true);
    for (const gate of cone.lifted) window.lift(gate);
    window.terminal(output);
    window.sourceInputs();
    let used = 0;
    for (const { rails } of expressions) for (const rail of rails) used |= 3 << (rail & ~1);
    for (let rail = 0; rail < finder.railCount; rail++) {
      if ((used >> rail) & 1 && nets[rail] >= 0) nets[rail] = window.source(nets[rail]);
    }
    for (const net of equals) window.source(net);
    const bound = window.presentPrice() + draft.allowance() - 1e-9 * window.pricer.areaPrice;

    const copy = this.bestCopy(equals, (net) => cone.low(net) === cone.low(output), output, bound);
    shortList.begin(TUNING.rewrite.priced, copy?.cost ?? bound);
    for (const expression of expressions) this.offer(expression);
    const owner = this.ownerOf(root);
    if (!shortList.settle(owner)) {
      if (copy === undefined) return;
      copy.lay();
    }
    this.commit(network.literals[output]);
  }

  /** Feeds the root's sinks from a net that has its function, or else its complement. False if that does not pay. */
  copy(root: number, net: number, isSame: boolean): boolean {
    const { network, window } = this.draft;
    const output = network.output(root);
    window.open(true);
    window.lift(root);
    window.terminal(output);
    window.sourceInputs();
    window.source(net);
    const best = this.bestCopy([net], () => isSame, output, window.presentPrice());
    if (best === undefined) return false;
    best.lay();
    this.commit(network.literals[output]);
    return true;
  }

  /** The net that takes the root's place carries its literal, unless it has one. */
  private commit(literal: Literal): void {
    const { network, window } = this.draft;
    const { patch, pricer } = window;
    const net = patch.feeds[0];
    if (net >= pricer.sourceCount) patch.literals[net] = literal;
    const adopter = net < pricer.sourceCount ? pricer.sources[net].net : -1;
    window.commit();
    if (adopter >= 0 && network.literals[adopter] === NO_LITERAL) network.setLiteral(adopter, literal);
  }

  /** Sorts the divisors into rails, and returns those that equal the target or its complement. */
  private gatherRails(target: number): number[] {
    const { cone, finder, nets } = this;
    const { timer, random } = this.draft;
    const equals: number[] = [];
    finder.railCount = 0;
    for (const net of cone.divisors) {
      const low = cone.low(net);
      const high = cone.high(net);
      const difference = low ^ cone.low(target);
      if (difference === (high ^ cone.high(target)) && (difference === 0 || difference === -1)) {
        equals.push(net);
        continue;
      }
      if (low === high && (low === 0 || low === -1)) continue;
      let rail = 0;
      while (rail < finder.railCount && (finder.low[rail] !== low || finder.high[rail] !== high)) rail++;
      if (rail < finder.railCount) {
        const other = nets[rail];
        if (other < 0 || (random.below(3) === 0 ? random.below(2) === 0 : timer.arrival(net) < timer.arrival(other)))
          nets[rail] = net;
      } else if (rail < nets.length) {
        finder.low[rail + 1] = ~(finder.low[rail] = low);
        finder.high[rail + 1] = ~(finder.high[rail] = high);
        nets[rail] = net;
        nets[rail + 1] = -1;
        finder.railCount += 2;
      }
    }
    return equals;
  }

  private offer({ form, rails, inverted }: GateExpression): void {
    const { nets, shortList } = this;
    let fixed = inverted << rails.length;
    let free = 0;
    for (let pin = 0; pin < rails.length; pin++) {
      if (nets[rails[pin]] < 0) fixed |= 1 << pin;
      else if (nets[rails[pin] ^ 1] >= 0) free |= 1 << pin;
    }
    const byPolarity = this.draft.target.packedRecipes(form);
    // Where both polarities are at hand, those that suit the gates are enough.
    let affordable = Infinity;
    for (let varied = 0, more = true; more; varied = (varied - free) & free, more = varied !== 0) {
      affordable = Math.min(
        affordable,
        byPolarity[fixed | varied].leastCost + 1.1 * this.draft.target.library.inverters[0].cost,
      );
    }
    for (let varied = 0, more = true; more; varied = (varied - free) & free, more = varied !== 0) {
      const polarity = fixed | varied;
      for (let pin = 0; pin < rails.length; pin++) shortList.inputs[pin] = nets[rails[pin] ^ ((polarity >> pin) & 1)];
      if (byPolarity[polarity].leastCost <= affordable) shortList.offer(byPolarity[polarity], rails.length, 0);
    }
  }

  /** The cheapest way to feed the root's sinks from a net that has its function already, if that beats the bound. */
  private bestCopy(
    equals: readonly number[],
    isSame: (net: number) => boolean,
    target: number,
    bound: number,
  ): { cost: number; lay(): void } | undefined {
    const { network, window } = this.draft;
    const literal = network.literals[target];
    let best: { cost: number; lay(): void } | undefined;
    for (const net of equals) {
      const isOtherSignal =
        network.literals[net] !== NO_LITERAL && signalOf(network.literals[net]) !== signalOf(literal);
      if (isOtherSignal && this.barriers.has(signalOf(literal))) continue;
      for (const inverter of isSame(net) ? [undefined] : network.library.inverters.slice(0, 5)) {
        const lay = (): void => {
          const patch = window.newPatch();
          const source = window.source(net);
          patch.feeds[0] = inverter ? patch.addRepeater(inverter, BUFFER, source, literal) : source;
        };
        lay();
        const cost = window.price(best?.cost ?? bound);
        if (cost < (best?.cost ?? bound)) best = { cost, lay };
      }
    }
    return best;
  }

  /** New gates are labelled like the logic that they replace. */
  private ownerOf(root: number): number {
    const { network, graph } = this.draft;
    let gate = root;
    while (network.owners[gate] === BUFFER) gate = network.driverOf(network.input(gate, 0));
    return network.owners[gate] >= 0 ? network.owners[gate] : (graph.order[0]?.index ?? BUFFER);
  }
}
