import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { moduleBody } from '../../src/commands/explore/reference.js';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { Random } from '../../src/support/random.js';
import { needsTool, scratchFolder } from '../support/needs.js';

test.runIf(needsTool('iverilog'))('the Verilog that plain Yosys gets computes the same sum', async () => {
  const random = new Random(5);
  const listOf = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
  const operand = () => ({
    bits: listOf(4, () => random.pick([0, 1, 2, 3, 4, '0', '1'])),
    signed: random.below(3) === 0,
  });
  const sums = Array.from({ length: 40 }, () => {
    const read = listOf(12, () => random.below(8) > 0);
    const terms = listOf(3, () => ({
      factors: listOf(2, operand),
      negated: random.below(3) === 0,
      shift: random.below(3),
    }));
    return { inputCount: 5, width: read.length, terms, read };
  });
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'sums.v'),
    `${sums.map((sum, index) => `module sum${index} ${moduleBody(sum)}`).join('')}
    module bench; integer x; ${sums.map((_, index) => `sum${index} s${index} (.x(x[4:0]));`).join(' ')}
    initial for (x = 0; x < 32; x = x + 1) begin #1; ${sums.map((_, index) => `$display("%0d", s${index}.y);`).join(' ')} end
    endmodule`,
  );
  await execa('iverilog', ['-o', 'sums.vvp', 'sums.v'], { cwd });
  const { stdout } = await execa('vvp', ['-n', 'sums.vvp'], { cwd });
  const maskOf = ({ read }) => BigInt(`0b${read.map(Number).reverse().join('')}`);
  const expected = Array.from({ length: 32 }, (_, x) => sums.map((sum) => evaluateSum(sum, BigInt(x)) & maskOf(sum)));
  expect(stdout.split('\n').map(BigInt)).toEqual(expected.flat());
});
