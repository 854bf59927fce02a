// A Verilog-2001 testbench that compares a generated module with the simulator's own `*` and `+`, cycle by cycle.
import { commentLines, verilogIdentifier } from '../../formats/yosys/verilog.js';
import { controlPorts, type Pipeline } from './pipeline-options.js';
import { operandsOf, resultWidth, type OperandPort, type Shape } from './shape.js';

const CORNERS = 6;
const RANDOM_VECTORS = 2000;
const EXHAUSTIVE_BITS = 12;
/** Few inputs come near a faithful block's bound. */
const EXHAUSTIVE_FAITHFUL_BITS = 16;

export function writeTestbench(name: string, shape: Shape, pipeline?: Pipeline, faithful = false): string {
  const operands = operandsOf(shape);
  const { drop = 0 } = shape;
  const width = resultWidth(shape);
  const sumWidth = drop + width;
  const inputBits = operands.reduce((total, operand) => total + operand.width, 0);
  const exhaustive = inputBits <= (faithful ? EXHAUSTIVE_FAITHFUL_BITS : EXHAUSTIVE_BITS);
  const listed = exhaustive ? 2 ** inputBits : CORNERS ** operands.length;
  const controls = controlPorts(pipeline);
  const ports = [...controls, ...operands.map((operand) => operand.name), 'y'];
  const [a, b, c] = operands.map(({ name, signed }) => (signed ? `$signed(${name})` : `$signed({1'b0, ${name}})`));
  const listedInputs = exhaustive
    ? [`{${operands.map((operand) => operand.name).join(', ')}} = vector;`]
    : operands.map((operand, index) => corners(operand, CORNERS ** index));

  const lines = [
    '`timescale 1ns / 1ps',
    `module ${verilogIdentifier(`${name}_tb`)};`,
    `  parameter VECTORS = ${listed + RANDOM_VECTORS};`,
    "  // Long enough for the delays in any cell models. It is not the design's clock period.",
    '  parameter SETTLE = 10000;',
    '  integer vector, seed = 1, checked = 0;',
    ...operands.map((operand) => `  reg [${operand.width - 1}:0] ${operand.name};`),
    ...controls.map((control) => `  reg ${control} = ${control === 'en' ? 1 : 0};`),
    `  wire [${width - 1}:0] y;`,
    `  wire [${sumWidth - 1}:0] exact = ${a} * ${b}${c ? ` + ${c}` : ''};`,
    ...(pipeline ? delayLine(pipeline, sumWidth) : [`  wire [${sumWidth - 1}:0] due = exact;`]),
    `  wire [${width - 1}:0] expected = due[${sumWidth - 1}:${drop}];`,
    ...(faithful
      ? [
          '  // A faithful result may also be the next one up, unless the exact value has nothing below y.',
          `  wire [${width - 1}:0] rounded_up = expected + (|due[${drop - 1}:0]);`,
        ]
      : []),
    '',
    `  ${verilogIdentifier(name)} dut (${ports.map((port) => `.${port}(${port})`).join(', ')});`,
    '',
    '  initial begin',
    '    for (vector = 0; vector < VECTORS; vector = vector + 1) begin',
    `      if (vector < ${listed}) begin`,
    ...listedInputs.map((line) => `        ${line}`),
    '      end else begin',
    ...operands.map((operand) => `        ${operand.name} = ${randomBits(operand.width)};`),
    ...(pipeline?.enable ? ['        en = $random(seed) % 4 != 0;'] : []),
    '      end',
    ...(pipeline?.reset ? [`      rst = vector == 0 || (vector > ${listed} && $random(seed) % 64 == 0);`] : []),
    '      #SETTLE;',
    "      if (^expected !== 1'bx) begin",
    '        checked = checked + 1;',
    faithful
      ? '        if (y !== expected && y !== rounded_up) $fatal(1, "FAIL: at vector %0d, y is %h and should be %h or %h", vector, y, expected, rounded_up);'
      : '        if (y !== expected) $fatal(1, "FAIL: at vector %0d, y is %h and should be %h", vector, y, expected);',
    '      end',
    ...(pipeline ? ['      clk = 1;', '      #SETTLE clk = 0;'] : []),
    '    end',
    '    $display("PASS: %0d results checked", checked);',
    '    $finish;',
    '  end',
    'endmodule',
  ];
  const coverage = exhaustive ? 'every input' : 'corner values';
  const heading = `Testbench by mulsmith: ${coverage}, then random ones. It prints PASS, or stops at the first fault.`;
  return commentLines([heading]) + lines.join('\n') + '\n';
}

/** 0, 1, all ones, and the values on both sides of the top bit. */
function corners({ name, width }: OperandPort, stride: number): string {
  const top = `(${width}'d1 << ${width - 1})`;
  const corner = `vector / ${stride} % ${CORNERS}`;
  return `${name} = (${corner} < 3 ? ${width}'d0 : ${top}) + ${corner} % 3 - 1;`;
}

function randomBits(width: number): string {
  return `{${new Array(Math.ceil(width / 32)).fill('$random(seed)').join(', ')}}`;
}

function delayLine({ latency, enable, reset }: Pipeline, width: number): string[] {
  const shift = `${enable ? 'if (en) ' : ''}line <= (line << ${width}) | exact;`;
  return [
    `  reg [${latency * width - 1}:0] line;`,
    `  wire [${width - 1}:0] due = line >> ${(latency - 1) * width};`,
    `  always @(posedge clk) ${reset ? 'if (rst) line <= 0; else ' : ''}${shift}`,
  ];
}
