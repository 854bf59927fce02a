import { literalOf, not, type Signal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import type { LiveMacro } from '../macro-graph.js';
import { BUFFER, NO_LITERAL } from '../network/network.js';
import { placeRecipe, type Recipe } from '../recipes/recipe.js';
import { ShortList } from './short-list.js';
import { TUNING } from '../tuning.js';

/** A recipe for a macro, and what it would change in the cost. */
export interface RecipeChoice {
  readonly macro: LiveMacro;
  readonly recipe: Recipe;
  /** For each input, the net to read; for a signal that flips, the net that it has now. */
  readonly nets: readonly number[];
  readonly change: number;
}

/** What it costs elsewhere to flip a signal. */
export type FlipOffers = ReadonlyMap<Signal, number>;

const NO_OFFERS: FlipOffers = new Map();
const MOST_PINS = 7;

/** Finds the best recipe for one macro where it stands, and installs the recipes of neighbouring macros together. */
export class RecipeChooser {
  private readonly shortList: ShortList;
  /** By 2 x input + polarity: the net that serves it, and that net's number in the patch. */
  private readonly taps = new Int32Array(2 * MOST_PINS);
  private readonly sources = new Int32Array(2 * MOST_PINS);
  /** By 2 x pin + polarity. */
  private readonly surcharges = new Float64Array(2 * MOST_PINS);
  private readonly nets = new Int32Array(64);

  constructor(private readonly draft: Draft) {
    this.shortList = new ShortList(draft);
  }

  /** The signals in `flipped` must change polarity, and those in `offers` may. */
  choose(macro: LiveMacro, flipped: readonly Signal[], offers = NO_OFFERS, bound = Infinity): RecipeChoice | undefined {
    const { window, target } = this.draft;
    const { sources, surcharges, shortList } = this;
    const { inputs, outputs } = macro;
    const [fixed, free] = this.open(macro, flipped, offers);
    const present = window.presentPrice();
    const byPolarity = target.packedRecipes(macro.kind);
    shortList.begin(flipped.length > 0 ? TUNING.remap.pricedForNeighbour : TUNING.remap.priced, present + bound);
    for (let varied = 0, more = true; more; varied = (varied - free) & free, more = varied !== 0) {
      const polarity = fixed | varied;
      let surcharge = 0;
      for (let pin = 0; pin < inputs.length + outputs.length; pin++) {
        surcharge += surcharges[2 * pin + ((polarity >> pin) & 1)];
        if (pin < inputs.length) shortList.inputs[pin] = sources[2 * pin + ((polarity >> pin) & 1)];
      }
      if (window.costDoubt > 0) shortList.invertedSources = this.invertedSources(macro, polarity);
      shortList.offer(byPolarity[polarity], inputs.length, surcharge);
    }
    const best = shortList.settle(macro.index);
    if (best === undefined) return undefined;
    const { polarity } = best;
    const chosenNets = inputs.map((_, pin) => this.taps[2 * pin + ((polarity >> pin) & 1)]);
    return { macro, recipe: best, nets: chosenNets, change: shortList.cost - present };
  }

  /** Whether a choice changes the polarity of a signal at its macro. */
  flips({ macro, recipe, nets }: RecipeChoice, signal: Signal): boolean {
    const { literals } = this.draft.network;
    const input = macro.inputs.findIndex((literal) => signalOf(literal) === signal);
    if (input >= 0) return literals[nets[input]] !== (macro.inputs[input] ^ ((recipe.polarity >> input) & 1));
    const pin = macro.inputs.length + macro.outputs.indexOf(signal);
    return (literals[this.draft.rootOf(signal)] & 1) !== ((recipe.polarity >> pin) & 1);
  }

  /**
   * Prices the choices together, and installs them if they change the cost by less than `allowance`. They must
   * include the driver and every sink of each signal that flips.
   */
  install(choices: RecipeChoice[], allowance: number): boolean {
    const { draft, nets } = this;
    const { window, network } = draft;
    choices.sort((one, other) => one.macro.rank - other.macro.rank);
    window.open();
    for (const { macro } of choices) for (const gate of network.members[macro.index]) window.lift(gate);
    const roots = choices.flatMap(({ macro }) => macro.outputs.map((signal) => draft.rootOf(signal)));
    for (const root of roots) window.terminal(root);
    for (const choice of choices) for (const net of choice.nets) if (!roots.includes(net)) window.source(net);
    window.sourceInputs();
    const present = window.presentPrice();

    const patch = window.newPatch();
    let terminal = 0;
    for (const { macro, recipe, nets: read } of choices) {
      read.forEach(
        (net, pin) => (nets[pin] = roots.includes(net) ? patch.feeds[roots.indexOf(net)] : window.source(net)),
      );
      placeRecipe(patch, network.library.types, recipe, macro.index, nets, read.length);
      macro.outputs.forEach((signal, output) => {
        const net = (patch.feeds[terminal++] = nets[recipe.outputs[output]]);
        patch.literals[net] = literalOf(signal) ^ ((recipe.polarity >> (read.length + output)) & 1);
      });
    }
    if (!(window.price() < present + allowance)) return false;
    window.commit();
    for (const { macro } of choices) this.shareInverters(macro);
    return true;
  }

  /** Returns the polarity bits that are set for certain, and those that may take either value. */
  private open(macro: LiveMacro, flipped: readonly Signal[], offers: FlipOffers): [number, number] {
    const { draft, taps, sources, surcharges } = this;
    const { window, network } = draft;
    const { inputs, outputs } = macro;
    window.open();
    for (const gate of network.members[macro.index]) window.lift(gate);
    window.sourceInputs();
    let fixed = 0;
    let free = 0;
    for (let pin = 0; pin < inputs.length + outputs.length; pin++) {
      const isInput = pin < inputs.length;
      const literal = isInput ? inputs[pin] : literalOf(outputs[pin - inputs.length]);
      const signal = signalOf(literal);
      surcharges[2 * pin] = surcharges[2 * pin + 1] = 0;
      const plain = isInput ? this.tapFor(literal) : -1;
      const inverse = isInput ? this.tapFor(not(literal)) : -1;
      const net = isInput ? Math.max(plain, inverse) : draft.rootOf(signal);
      if (isInput) {
        sources[2 * pin] = window.source((taps[2 * pin] = plain < 0 ? net : plain));
        sources[2 * pin + 1] = window.source((taps[2 * pin + 1] = inverse < 0 ? net : inverse));
      } else window.terminal(net);
      const polarity = network.literals[net] ^ literal;
      const offer = offers.get(signal);
      if (offer !== undefined) surcharges[2 * pin + 1 - polarity] = offer;
      if (offer !== undefined || (plain >= 0 && inverse >= 0)) free |= 1 << pin;
      else fixed |= (polarity ^ Number(flipped.includes(signal))) << pin;
    }
    return [fixed, free];
  }

  /** The sources that must flip for a polarity. Only energy depends on that. */
  private invertedSources({ inputs }: LiveMacro, polarity: number): number {
    return inputs.reduce((bits, literal, pin) => {
      const rail = 2 * pin + ((polarity >> pin) & 1);
      const flips = (this.draft.network.literals[this.taps[rail]] ^ literal ^ rail) & 1;
      return bits | (flips << this.sources[rail]);
    }, 0);
  }

  /** The net that the macro reads already, else a random one. */
  private tapFor(literal: number): number {
    const { network, window, random } = this.draft;
    let chosen = -1;
    let seen = 0;
    for (const net of network.taps[signalOf(literal)]) {
      if (network.literals[net] !== literal) continue;
      if (window.isSource(net)) return net;
      if (++seen === 1 || random.below(seen) === 0) chosen = net;
    }
    return chosen;
  }

  /** An inverter on an input that others read too becomes a buffer, so that they can use it. */
  private shareInverters(macro: LiveMacro): void {
    const { network, graph } = this.draft;
    for (const gate of [...network.members[macro.index]]) {
      if (!network.library.inverters.includes(network.types[gate])) continue;
      const literal = network.literals[network.input(gate, 0)];
      if (literal === NO_LITERAL || graph.fanouts[signalOf(literal)] < 2) continue;
      if (macro.outputs.includes(signalOf(literal)) || network.literals[network.output(gate)] !== NO_LITERAL) continue;
      network.setOwner(gate, BUFFER);
      network.setLiteral(network.output(gate), not(literal));
    }
  }
}
