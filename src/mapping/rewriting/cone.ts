// The logic around one gate, as functions of a cut of at most six nets.
import type { Draft } from '../draft.js';
import { truthAt, range } from '../gates/truth-table.js';
import { signalOf } from '../../arithmetic/circuit.js';
import { BUFFER, gateOf, NO_LITERAL } from '../network/network.js';
import { TUNING } from '../tuning.js';
import { empty } from '../quick.js';

const MOST_LEAVES = 6;
/** The truth tables of six variables, as a low and a high word. */
const LEAF_WORDS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].flatMap((word) => [word, word]);
LEAF_WORDS.push(0, -1);

/** A function as a sum of products, each product being the inputs that it reads and the values that it wants. */
interface Cubes {
  readonly inverted: boolean;
  readonly cubes: readonly { read: number; wanted: number }[];
}

export class Cone {
  /** The root, and the gates before it that may go with it, in topological order. */
  readonly lifted: number[] = [];
  /** The nets from which the root's function may be made again. */
  readonly divisors: number[] = [];
  private readonly leaves: number[] = [];
  private readonly gates: number[] = [];
  private readonly stamps: number[] = [];
  private words = new Int32Array(0);
  private stamp = 0;
  private variables = 0;
  /** By gate type, then output. */
  private readonly cubes: Cubes[][] = [];

  /** No cut reaches through a net for which `isBarrier` holds. */
  constructor(
    private readonly draft: Draft,
    private readonly isBarrier: (net: number) => boolean,
  ) {}

  low(net: number): number {
    return this.words[2 * net];
  }

  high(net: number): number {
    return this.words[2 * net + 1];
  }

  /** Draws a random cone for a gate with one output. */
  draw(root: number): void {
    const { network } = this.draft;
    const { leaves, gates, lifted, divisors } = this;
    while (this.stamps.length < network.drivers.length) this.stamps.push(0);
    if (this.words.length < 2 * this.stamps.length) this.words = new Int32Array(4 * this.stamps.length);
    for (const list of [leaves, gates, lifted, divisors]) empty(list);
    this.stamp++;
    this.variables = 0;
    this.absorb(root);
    this.grow();

    this.stamp++;
    for (let at = 0, variables = 0; at < leaves.length; at++) {
      const net = leaves[at];
      const twin = this.twinOf(net, at);
      const flip = twin < 0 ? 0 : -(network.literals[net] ^ network.literals[twin]);
      this.words[2 * net] = twin < 0 ? LEAF_WORDS[2 * variables] : this.low(twin) ^ flip;
      this.words[2 * net + 1] = twin < 0 ? LEAF_WORDS[2 * variables++ + 1] : this.high(twin) ^ flip;
      this.stamps[net] = this.stamp;
      divisors.push(net);
    }
    empty(gates);
    this.evaluateFrom(root);
    this.chooseLifted();
    this.addSideDivisors();
  }

  /** Another of the first `count` leaves that carries the same signal, or -1. The two are one variable. */
  private twinOf(net: number, count = this.leaves.length): number {
    const { literals, taps } = this.draft.network;
    if (literals[net] === NO_LITERAL || taps[signalOf(literals[net])].length < 2) return -1;
    for (let at = 0; at < count; at++) {
      const leaf = this.leaves[at];
      if (leaf !== net && (literals[leaf] ^ literals[net]) >>> 1 === 0) return leaf;
    }
    return -1;
  }

  private absorb(gate: number): void {
    const { network } = this.draft;
    this.gates.push(gate);
    for (let slot = 0; slot < network.types[gate].inputCount; slot++) {
      const net = network.input(gate, slot);
      if (this.stamps[net] === this.stamp) continue;
      if (this.twinOf(net) < 0) this.variables++;
      this.leaves.push(net);
      this.stamps[net] = this.stamp;
    }
  }

  /** Prefers leaves that add few others, since reconvergent logic is what can be made differently. */
  private grow(): void {
    const { network, random } = this.draft;
    const { leaves } = this;
    const most = MOST_LEAVES - Math.max(0, random.below(5) - 2);
    while (this.gates.length < TUNING.rewrite.mostConeGates) {
      let best = -1;
      let least = Infinity;
      for (let at = 0; at < leaves.length; at++) {
        const gate = network.driverOf(leaves[at]);
        if (network.owners[gate] < BUFFER || this.isBarrier(leaves[at])) continue;
        // While its twin stays, a leaf's variable does too; but the twin can then go for nothing.
        const stays = Number(this.twinOf(leaves[at]) >= 0);
        let added = stays - 1;
        for (let slot = 0; slot < network.types[gate].inputCount; slot++) {
          const net = network.input(gate, slot);
          if (this.stamps[net] === this.stamp) continue;
          const twin = this.twinOf(net);
          added += Number(twin < 0 || (twin === leaves[at] && !stays));
        }
        const score = added - 0.5 * stays + 2.5 * random.fraction();
        if (this.variables + added <= Math.max(most, this.variables) && score < least) {
          least = score;
          best = at;
        }
      }
      if (best < 0) return;
      const gate = network.driverOf(leaves[best]);
      if (this.twinOf(leaves[best]) < 0) this.variables--;
      leaves[best] = leaves[leaves.length - 1];
      leaves.pop();
      this.absorb(gate);
    }
  }

  private evaluateFrom(gate: number): void {
    const { network } = this.draft;
    for (let slot = 0; slot < network.types[gate].inputCount; slot++) {
      const net = network.input(gate, slot);
      if (this.stamps[net] !== this.stamp) this.evaluateFrom(network.driverOf(net));
    }
    this.evaluate(gate);
    this.gates.push(gate);
  }

  /** Some of the gates that only the root needs are lifted; the others stay on offer. */
  private chooseLifted(): void {
    const { network, random } = this.draft;
    const { gates, lifted, divisors } = this;
    lifted.push(gates[gates.length - 1]);
    for (let at = gates.length - 2; at >= 0; at--) {
      const gate = gates[at];
      const net = network.output(gate);
      const isPrivate =
        network.types[gate].outputCount === 1 && network.sinks[net].every((pin) => lifted.includes(gateOf(pin)));
      if (isPrivate && random.below(6) > 0) lifted.push(gate);
      else this.offer(gate);
    }
    lifted.reverse();
    for (const gate of lifted) this.stamps[network.output(gate)] = -this.stamp;
    while (divisors.length > TUNING.rewrite.mostDivisors) divisors.pop();
  }

  /** Gates beside the cone that read only divisors. None of them depends on the root. */
  private addSideDivisors(): void {
    const { network } = this.draft;
    const { divisors, stamps, stamp } = this;
    for (let at = 0; at < divisors.length; at++) {
      const sinks = network.sinks[divisors[at]];
      for (const pin of sinks) {
        const gate = gateOf(pin);
        const { inputCount, outputCount } = network.types[gate];
        if (outputCount !== 1 || (inputCount > 1 && sinks.length > TUNING.rewrite.mostSinksSearched)) continue;
        if (Math.abs(stamps[network.output(gate)]) === stamp) continue;
        let known = true;
        for (let slot = 0; slot < inputCount && known; slot++) known = stamps[network.input(gate, slot)] === stamp;
        if (!known) continue;
        if (divisors.length >= TUNING.rewrite.mostDivisors) return;
        this.evaluate(gate);
        this.offer(gate);
      }
    }
  }

  private offer(gate: number): void {
    const { network } = this.draft;
    for (let index = 0; index < network.types[gate].outputCount; index++) {
      if (!this.leaves.includes(network.output(gate, index))) this.divisors.push(network.output(gate, index));
    }
  }

  private evaluate(gate: number): void {
    const { network } = this.draft;
    const { words } = this;
    const type = network.types[gate];
    const outputs = (this.cubes[type.id] ??= type.truths.map((truth) => cubesOf(truth, type.inputCount)));
    for (let index = 0; index < outputs.length; index++) {
      const net = network.output(gate, index);
      // One output of a cell can be a leaf while the other is inside the cone.
      if (this.stamps[net] === this.stamp) continue;
      const { cubes, inverted } = outputs[index];
      let low = 0;
      let high = 0;
      for (let cube = 0; cube < cubes.length; cube++) {
        const { read, wanted } = cubes[cube];
        let productLow = -1;
        let productHigh = -1;
        for (let slot = 0; read >> slot !== 0; slot++) {
          if (((read >> slot) & 1) === 0) continue;
          const input = network.input(gate, slot);
          const flip = ((wanted >> slot) & 1) - 1;
          productLow &= words[2 * input] ^ flip;
          productHigh &= words[2 * input + 1] ^ flip;
        }
        low |= productLow;
        high |= productHigh;
      }
      words[2 * net] = inverted ? ~low : low;
      words[2 * net + 1] = inverted ? ~high : high;
      this.stamps[net] = this.stamp;
    }
  }
}

function cubesOf(truth: bigint, inputCount: number): Cubes {
  const minterms = range(1 << inputCount);
  const values = minterms.map((minterm) => truthAt(truth, minterm));
  const [offSet, onSet] = [0, 1].map((value) => {
    const cubes: { read: number; wanted: number }[] = [];
    for (const minterm of minterms) {
      if (values[minterm] !== value || cubes.some(({ read, wanted }) => (minterm & read) === wanted)) continue;
      let read = minterms.length - 1;
      for (let bit = 1; bit < minterms.length; bit <<= 1) {
        const fewer = read & ~bit;
        if (minterms.every((other) => (other & fewer) !== (minterm & fewer) || values[other] === value)) read = fewer;
      }
      cubes.push({ read, wanted: minterm & read });
    }
    return cubes;
  });
  return offSet.length < onSet.length ? { inverted: true, cubes: offSet } : { inverted: false, cubes: onSet };
}
