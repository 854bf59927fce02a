// The simulation by which the benchmark of whole designs judges a netlist.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkAgreement } from '../../bench/agreement.js';
import { GENERIC_PLATFORM, needsTool, scratchFolder } from '../support/needs.js';
import { GENERIC } from './designs.js';

function netlistWith(gate: string) {
  const instance = (cell: string, nets: Record<string, string>) =>
    `${cell} u_${cell} (${Object.entries(nets).map(([pin, net]) => `.${pin}(${net})`)});`;
  const { inputs, outputs } = GENERIC.library.cells.get(gate)!;
  const { clock, data, outputs: stored } = GENERIC.library.cells.get('DFF_X1')!.flipFlop!;
  return `module top(input clk, a, b, output y); wire d;
    ${instance(gate, { [inputs[0].name]: 'a', [inputs[1].name]: 'b', [outputs[0].name]: 'd' })}
    ${instance('DFF_X1', { [clock.pin]: 'clk', [data]: 'd', [stored[0].pin]: 'y' })}
  endmodule`;
}

test.runIf(needsTool('yosys', 'iverilog'))(
  'a netlist agrees with its source, and with another gate does not',
  async () => {
    const file = join(scratchFolder(), 'top.v');
    writeFileSync(file, 'module top(input clk, a, b, output reg y); always @(posedge clk) y <= a | b; endmodule');
    const design = { name: 'top', top: 'top', files: [file], clock: 'clk', cycles: 50, settle: 0, inputs: () => ({}) };
    // The source is undefined until its first clock edge.
    expect(await checkAgreement(design, netlistWith('OR2_X1'), GENERIC_PLATFORM.conditions)).toBe(49);
    await expect(checkAgreement(design, netlistWith('XOR2_X1'), GENERIC_PLATFORM.conditions)).rejects.toThrow(
      /differs/,
    );
  },
);
