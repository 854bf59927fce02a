// The backward SAIF file of IEEE 1801. It has only each bit's time at 1 and its count of toggles, so values are drawn
// from a two-state Markov chain with those figures.
import { Random } from '../../support/random.js';
import { type DumpedWire, type DumpReader, malformed, MOST_OPERATIONS, plainName } from './dump.js';
import type { WireSelector, Traces } from './dump.js';

interface Counts {
  T0?: number;
  T1?: number;
  TC?: number;
}

/** An open parenthesis, with the words that it has so far. */
interface List {
  readonly words: string[];
  readonly counts: Counts;
}

const TOKEN = /\/\/.*|\/\*|\*\/|[()]|"[^"]*"|(?:\\.|[^\s()\\])+/g;
/** A file does not say how many operations it spans, so a block's busiest bit is taken to be as busy as a random one. */
const BUSIEST_RATE = 0.5;

export class SaifReader implements DumpReader {
  private readonly wires: DumpedWire[] = [];
  private readonly counts: Required<Counts>[] = [];
  private readonly open: List[] = [];
  private isInComment = false;
  private isComplete = false;

  constructor(private readonly select: WireSelector) {}

  readLine(text: string): void {
    for (const token of text.match(TOKEN) ?? []) {
      if (this.isInComment || token.startsWith('/*')) this.isInComment = !token.endsWith('*/');
      else if (token.startsWith('//')) break;
      else if (token === '(') this.open.push({ words: [], counts: {} });
      else if (this.open.length === 0) throw malformed(`"${token.slice(0, 40)}" stands outside (SAIFILE ...).`);
      else if (token === ')') this.close(this.open.pop()!);
      else this.open.at(-1)!.words.push(token);
    }
  }

  finish(): (Traces | undefined)[] {
    if (this.open.length > 0 || !this.isComplete) throw malformed('the file ends before (SAIFILE ...) is closed.');
    return this.select(this.wires).map((bits) => tracesOf(bits.map((bit) => this.counts[bit])));
  }

  private close({ words: [head, value], counts }: List): void {
    const parent = this.open.at(-1);
    if (!parent) {
      if (head !== 'SAIFILE') throw malformed('the outermost list is not SAIFILE.');
      this.isComplete = true;
    } else if (parent.words[0] === 'NET' || parent.words[0] === 'PORT') {
      if (head === undefined) throw malformed('a net has no name.');
      if (counts.TC === undefined) return;
      const scopes = this.open.filter(({ words }) => words[0] === 'INSTANCE').map(({ words }) => words.at(-1));
      this.wires.push({ name: plainName([...scopes, head].join('.')), first: this.counts.length, width: 1 });
      this.counts.push({ T0: 0, T1: 0, TC: 0, ...counts });
    } else if (head === 'T0' || head === 'T1' || head === 'TC') {
      if (!(Number(value) >= 0 && Number(value) < Infinity)) throw malformed(`${head} needs a number of 0 or more.`);
      parent.counts[head] = Number(value);
    }
  }
}

/** Neighbours whose figures are all equal are taken for copies of a sign, and get one trace. */
function tracesOf(bits: readonly (Required<Counts> | undefined)[]): Traces | undefined {
  const busiest = bits.reduce((most, bit) => Math.max(most, bit?.TC ?? 0), 0);
  if (busiest === 0) return undefined;
  const random = new Random(1);
  const traces: string[] = [];
  bits.forEach((bit, input) => {
    const below = bits[input - 1];
    if (!bit) traces.push('');
    else if (below?.TC === bit.TC && below.T1 === bit.T1) traces.push(traces[input - 1]);
    else {
      const [high, rate] = [bit.T1 / (bit.T0 + bit.T1 || 1), (BUSIEST_RATE * bit.TC) / busiest];
      let value = Number(random.fraction() < high);
      const next = (): number => (value ^= Number(2 * random.fraction() * (value ? high : 1 - high) < rate));
      traces.push(Array.from({ length: MOST_OPERATIONS }, next).join(''));
    }
  });
  return traces;
}
