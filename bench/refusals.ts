// How often the checker refuses what the search finds, over seeded shapes, surroundings and goals.
import type { Command, Option } from 'commander';
import { GOALS } from '#mulsmith/arithmetic/sum/choices.js';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import type { Operand, Sum, Term } from '#mulsmith/arithmetic/sum/sum.js';
import { flag } from '#mulsmith/cli/flags.js';
import type { Technology } from '#mulsmith/formats/liberty/library.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Request } from '#mulsmith/mapping/search/implementation.js';
import { buildSums } from '#mulsmith/pass/build.js';
import { Random } from '#mulsmith/support/random.js';
import { estimateSum } from '#mulsmith/timing/estimates/word-delays.js';
import { portBoundary } from '#mulsmith/timing/block.js';
import { typicalGateOf } from '#mulsmith/timing/typical-gate.js';
import { benchmark, type CommonFlags } from './flags.js';
import { tablePrinter } from './table.js';

interface Flags extends CommonFlags {
  readonly count: number;
  readonly seed: number;
  readonly widest: number;
}

export function addRefusalsBenchmark(program: Command): void {
  const numbers: Option[] = [
    flag('--count <sums>', 'how many to build', wholeNumber(1)).default(1000),
    flag('--seed <number>', "the first sum's", wholeNumber(0)).default(0),
    flag('--widest <bits>', 'of an operand; narrow ones are likelier', wholeNumber(2)).default(16),
  ];
  const command = benchmark(program, 'refusals', "how often the search's best netlist cannot be proved", 'low');
  for (const option of numbers) command.addOption(option);
  command.action(run);
}

function randomSum(random: Random, widest: number): Sum {
  let inputCount = 0;
  const signed = random.below(2) === 0;
  const length = (): number => Math.round(2 * (widest / 2) ** random.fraction());
  const variable = (): Operand => ({ bits: Array.from({ length: length() }, () => inputCount++), signed });
  const constant = (): Operand => ({ bits: Array.from({ length: length() }, () => random.pick(['0', '1'])), signed });
  const square = (operand = variable()): Term['factors'] => [operand, operand];
  const product = (): Term['factors'] => [variable(), variable()];
  const first = random.pick([product, product, product, square, (): Term['factors'] => [variable(), constant()]])();
  const rest = random.pick([() => [], () => [], () => [[variable()] as const], () => [product()]])();
  const terms = [first, ...rest].map((factors, at) => ({
    factors,
    negated: at > 0 && random.below(3) === 0,
    shift: 0,
  }));
  const full = first.reduce((total, { bits }) => total + bits.length, rest.length);
  const width = random.pick([full, full, 2 + random.below(full - 1)]);
  const firstRead = random.pick([0, 0, 0, random.below(width)]);
  return { inputCount, width, terms, read: Array.from({ length: width }, (_, bit) => bit >= firstRead) };
}

function randomRequest(seed: number, { widest, effort }: Flags, technology: Technology): Request {
  const random = new Random(seed);
  const sum = randomSum(random, widest);
  const usual = estimateSum(sum).delay * typicalGateOf(technology).fo4;
  const [spread, heavy] = [random.pick([0, 0.1, 1]) * usual, random.pick([1, 1, 10])];
  const { inputs, outputs } = portBoundary(technology, sum.inputCount, sum.width);
  const boundary = {
    inputs: inputs.map((input) => ({ ...input, arrival: spread * random.fraction() })),
    outputs: outputs.map(({ load }) => ({ tail: (spread * random.fraction()) / 2, load: heavy * load })),
  };
  const maxDelay = random.below(3) === 0 ? 1.5 * spread + usual * (0.8 + random.fraction()) : undefined;
  return { sum, boundary, choices: { goal: GOALS[seed % GOALS.length], effort, maxDelay } };
}

async function run(flags: Flags): Promise<void> {
  const { technology } = loadTechnology(flags);
  const counts = new Map(GOALS.map((goal) => [goal, { built: 0, refused: 0, left: 0 }]));
  for (let seed = flags.seed; seed < flags.seed + flags.count; seed++) {
    const request = randomRequest(seed, flags, technology);
    const [{ refusal }] = await buildSums([request], technology, { jobs: 1 });
    const count = counts.get(request.choices.goal)!;
    count.built++;
    if (!refusal) continue;
    count.refused++;
    count.left += Number(!refusal.isReplaced);
    console.log(`--seed ${seed} --count 1: ${refusal.problem}`);
  }
  const print = tablePrinter('goal', 'sums', 'best netlist refused', 'all refused');
  for (const [goal, { built, refused, left }] of counts) print(goal, built, refused, left);
}
