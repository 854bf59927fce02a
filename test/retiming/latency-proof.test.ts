import { expect, test } from 'vitest';
import { generateInDetail } from '../../src/commands/generate/generate.js';
import { BlockBuilder } from '../../src/commands/generate/blocks.js';
import { pipelineOf } from '../../src/retiming/pipeline-options.js';
import { CheckError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';

const SHAPE = { a: { width: 3, signed: true }, b: { width: 3 } };
const OPTIONS = { pipeline: 2, enable: true, reset: true, effort: 'low', jobs: 1 } as const;

/** Clocks the cells one by one, from random states, and compares y with a delayed product. */
function behaves({ instances, netCount, outputs }, library) {
  const random = new Random(3);
  const nets = new Array(netCount).fill(0);
  const cells = instances.map(({ cell }) => library.cells.get(cell));
  const states = instances.map(() => random.below(2));
  const pin = (index, name) => instances[index].inputs[cells[index].inputs.findIndex((input) => input.name === name)];
  let line = [undefined, undefined];
  for (let cycle = 0; cycle < 300; cycle++) {
    const [a, b, en, rst] = [random.below(8), random.below(8), random.below(4) > 0, random.below(16) === 0];
    [0, +en, +rst, ...[a, b].flatMap((word) => [word & 1, (word >> 1) & 1, word >> 2])].forEach(
      (bit, net) => (nets[net] = bit),
    );
    cells.forEach(({ flipFlop }, index) => {
      flipFlop?.outputs.forEach(({ inverted }, at) => (nets[instances[index].outputs[at]] = states[index] ^ inverted));
    });
    // Twice, for the feedback of each register.
    for (let pass = 0; pass < 2; pass++) {
      cells.forEach((cell, index) => {
        if (cell.flipFlop) return;
        const row = BigInt(instances[index].inputs.reduce((word, net, at) => word | (nets[net] << at), 0));
        cell.outputs.forEach(({ truth }, at) => (nets[instances[index].outputs[at]] = Number((truth >> row) & 1n)));
      });
    }
    const y = outputs.reduce((word, net, bit) => word | ((typeof net === 'number' ? nets[net] : +net) << bit), 0);
    if (line[0] !== undefined && y !== line[0]) return false;
    cells.forEach(({ flipFlop }, index) => {
      if (flipFlop && pin(index, flipFlop.clock.pin) === 0) states[index] = nets[pin(index, flipFlop.data)];
    });
    line = rst ? [0, 0] : en ? [line[1], ((a > 3 ? a - 8 : a) * b) & 63] : line;
  }
  return true;
}

test('no pipeline with a changed wire or cell passes the check, unless it still behaves', async () => {
  const { replacements, technology } = await generateInDetail(SHAPE, OPTIONS);
  const [block] = replacements;
  const { netlist } = block.pipelined!;
  const builder = new BlockBuilder(technology, pipelineOf(OPTIONS), OPTIONS);
  expect(behaves(netlist, technology.library)).toBe(true);

  const random = new Random(1);
  const problems = new Set();
  for (let trial = 0; trial < 300; trial++) {
    const index = random.below(netlist.instances.length);
    const victim = netlist.instances[index];
    const earlier = [
      0,
      1,
      2,
      ...netlist.instances.slice(0, index).flatMap(({ outputs }) => outputs.filter((net) => net >= 0)),
    ];
    const alike = technology.usable.filter(
      ({ inputs, outputs }) => inputs.length === victim.inputs.length && outputs.length === victim.outputs.length,
    );
    const change =
      trial % 3 === 0 && alike.length > 0
        ? { cell: random.pick(alike).name }
        : { inputs: victim.inputs.with(random.below(victim.inputs.length), random.pick(earlier)) };
    const mutant = { ...netlist, instances: netlist.instances.with(index, { ...victim, ...change }) };
    try {
      builder.check({ ...block, pipelined: { ...block.pipelined!, netlist: mutant } });
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      problems.add(error.problem);
      continue;
    }
    expect(behaves(mutant, technology.library), JSON.stringify([victim, change])).toBe(true);
  }
  for (const kind of [
    'does not hold',
    'resets to the wrong value',
    'different cycles',
    'rising clock',
    'no delayed copy',
  ]) {
    expect([...problems].join()).toContain(kind);
  }
});

test('a pipeline of another latency is refused', async () => {
  const { replacements, technology } = await generateInDetail(SHAPE, OPTIONS);
  const builder = new BlockBuilder(technology, pipelineOf({ ...OPTIONS, pipeline: 3 }), OPTIONS);
  expect(() => builder.check(replacements[0])).toThrow('comes after 2 cycles, not 3');
});
