import type { Library } from '../../formats/liberty/library.js';
import { verilogIdentifier } from '../../formats/yosys/verilog.js';
import { addSum, MOVED_REGISTERS_LIMIT } from '../../pass/export-proof/blocks.js';
import { concatenation, ExpectedModules } from '../../pass/export-proof/expected.js';
import { type ExportedProof, proofFolder } from '../../pass/export-proof/folder.js';
import { Unproved } from '../../proof/unproved.js';
import { InputError } from '../../support/errors.js';
import type { BlockRequest } from './blocks.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';
import { operandsOf, resultWidth, type Shape } from './shape.js';

/** A proof that the module gives its sum, the pipeline's latency later. */
export function exportBlockProof(
  name: string,
  shape: Shape,
  pipeline: Pipeline | undefined,
  { request: { sum }, implementation }: BlockRequest,
  library: Library,
): ExportedProof {
  const expected = new ExpectedModules();
  let block: string;
  try {
    block = addSum(expected, sum, implementation);
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const problem = `no proof of this module can be exported: ${error.message}.`;
    throw new InputError('no-exported-proof', problem, 'Drop --export-proof.');
  }
  const operands = operandsOf(shape);
  const ports = [
    ...controlPorts(pipeline).map((port) => `input ${port}`),
    ...operands.map(({ name, width }) => `input [${width - 1}:0] ${name}`),
    `output [${resultWidth(shape) - 1}:0] y`,
  ];
  const cycles = pipeline?.latency ?? 0;
  const lines = [`wire [${sum.width - 1}:0] out;`];
  const inputs = operands.flatMap(({ name, inputs }) =>
    inputs.map((_, bit) => expected.delay(lines, name + bit, `${name}[${bit}]`, cycles, 'clk')),
  );
  lines.push(
    `${block} block (.in(${concatenation(inputs)}), .out(out));`,
    `assign y = out[${sum.width - 1}:${shape.drop ?? 0}];`,
  );
  const body = lines.map((line) => `  ${line}\n`).join('');
  const assumptions = controlPorts(pipeline)
    .filter((port) => port !== 'clk')
    .map((port) => ({ module: name, port, bit: 0, value: port === 'en' }));
  return proofFolder(
    {
      expected,
      surroundings: { verilog: `\nmodule ${verilogIdentifier(name)} (${ports.join(', ')});\n${body}endmodule\n` },
      cycles,
      assumptions,
      uncovered: [],
      limits: assumptions.length > 0 ? [MOVED_REGISTERS_LIMIT] : [],
    },
    library,
  );
}
