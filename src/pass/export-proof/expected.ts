// The Verilog that says what is expected of the sums, and the hints that go with it. Equal modules are written once.

import type { Sum } from '../../arithmetic/sum/sum.js';
import type { Reference, ReferenceLiteral as Literal } from '../../proof/certificate.js';
import { type Expression, formOf, powerOfTwo } from '../../proof/expression.js';
import { nodeOf } from '../../proof/graph.js';
import { hintOf } from './hint.js';
import { ReferenceCutter } from './reference-cut.js';
import { type GraphTerm, operandNodes, stagesOf } from './stages.js';

/** A bit in Verilog: a constant, a wire, or a bit of a bus, perhaps with `~` before it. */
export type VerilogBit = string;

const SUMS_HEADING = '// Each sum, modulo its width. check.sh takes the polynomials from these lines.\n';
const EXPECTED_HEADING = '// What lies around the sums of sums.v. Each block stands for some cells of the netlist.\n';
const DELAY = `
// One cycle of latency, in place of registers that have moved into a sum.
module mulsmith_delay (input clock, input d, output reg q);
  always @(posedge clock) q <= d;
endmodule
`;

export class ExpectedModules {
  /** Names, by the text that follows them. */
  private readonly blocks = new Map<string, string>();
  private readonly sums = new Map<string, string>();
  private hasDelays = false;

  /**
   * Gives the name of a module with the ports `in` and `out` that computes the sum. Throws `Unproved`, and adds nothing,
   * if ABC could not follow the reference.
   */
  addSum(sum: Sum, reference: Reference): string {
    const staged = stagesOf(sum);
    const cutter = new ReferenceCutter(sum.inputCount, reference, staged);
    const hinted = staged.additions.map((addition) => {
      const operands = operandNodes(addition);
      const places = new Map(operands.map((node, place) => [node, 2 * (place + 1)]));
      const terms = withBits(addition.terms, (literal) => (places.get(nodeOf(literal)) ?? 0) ^ (literal & 1));
      return { ...addition, operands, terms, hint: hintOf(cutter.cut(addition), valueOf(terms)) };
    });

    const names = staged.graph.gates.map((gate, node) => (gate ? `g${node}` : `in[${node - 1}]`));
    hinted.forEach(({ total }, at) => total.forEach((bit, index) => (names[nodeOf(bit)] = `y${at}[${index}]`)));
    const bitOf = (literal: Literal): VerilogBit => verilogBit(literal, (node) => names[node]);
    const lines = [
      ...hinted.map(({ total }, at) => `wire [${total.length - 1}:0] y${at};`),
      ...staged.graph.gates.flatMap((gate, node) => {
        const [select, high, low] = gate?.inputs.map(bitOf) ?? [];
        return gate ? `wire ${names[node]} = ${select} ? ${high} : ${low};` : [];
      }),
      ...hinted.map(({ operands, terms, total, hint }, at) => {
        const text = `${sumModule(terms, operands.length, total.length)}${HINT_FOLLOWS}${hint.join('\n')}`;
        const x = concatenation(operands.map((node) => names[node]));
        return `${nameOf(this.sums, 'mulsmith_sum', text)} sum${at} (.x(${x}), .y(y${at}));`;
      }),
      `assign out = ${concatenation(staged.outputs.map(bitOf))};`,
    ];
    return this.addBlock(sum.inputCount, staged.outputs.length, lines);
  }

  /** Gives the name of a module with the ports `in` and `out`, and these lines. */
  addBlock(inputCount: number, outputCount: number, lines: readonly string[]): string {
    const ports = `(input [${Math.max(inputCount, 1) - 1}:0] in, output [${outputCount - 1}:0] out);`;
    return nameOf(this.blocks, 'mulsmith_block', `${ports}\n${lines.map((line) => `  ${line}\n`).join('')}endmodule\n`);
  }

  /** Appends the lines that give a bit so many cycles later, on wires whose names start with `name`. */
  delay(lines: string[], name: string, bit: VerilogBit, cycles: number, clock: VerilogBit): VerilogBit {
    for (let cycle = 1; cycle <= cycles; cycle++) {
      lines.push(
        `wire ${name}_${cycle}; mulsmith_delay ${name}_d${cycle} (.clock(${clock}), .d(${bit}), .q(${name}_${cycle}));`,
      );
      bit = `${name}_${cycle}`;
      this.hasDelays = true;
    }
    return bit;
  }

  /** `top` is the text of a module that instantiates a block, where the design is no more than that. */
  files(top = ''): Record<string, string> {
    const sums = [...this.sums].map(([text, name]) => [name, ...text.split(HINT_FOLLOWS)]);
    const blocks = [...this.blocks].map(([text, name]) => `\nmodule ${name} ${text}`);
    return {
      'sums.v': SUMS_HEADING + sums.map(([name, text]) => `module ${name} ${text}`).join(''),
      'expected.v': [EXPECTED_HEADING, top, ...blocks, this.hasDelays ? DELAY : ''].join(''),
      'hints.txt': sums.map(([name, , hint]) => `circuit ${name}\n${hint}\nend\n`).join(''),
    };
  }
}

/** Joins a sum's text and its hint in one key, so that equal sums with different circuits are two modules. */
const HINT_FOLLOWS = '\0';

function nameOf(names: Map<string, string>, stem: string, text: string): string {
  if (!names.has(text)) names.set(text, stem + names.size);
  return names.get(text)!;
}

function withBits(terms: readonly GraphTerm[], literalOf: (literal: Literal) => Literal): GraphTerm[] {
  return terms.map((term) => ({
    ...term,
    factors: term.factors.map(({ bits, signed }) => ({ bits: bits.map(literalOf), signed })),
  }));
}

function valueOf(terms: readonly GraphTerm[]): Expression {
  return terms.map(({ factors, negated, shift }) => ({
    scale: negated ? -powerOfTwo(shift) : powerOfTwo(shift),
    factors: factors.map(({ bits, signed }) => formOf(bits, signed)),
  }));
}

function verilogBit(literal: Literal, nameOfNode: (node: number) => string): VerilogBit {
  return literal < 2 ? `1'b${literal}` : (literal & 1 ? '~' : '') + nameOfNode(nodeOf(literal));
}

/** In the one form that sums.awk accepts. An unsigned factor gets a 0 for its sign. */
function sumModule(terms: readonly GraphTerm[], inputCount: number, width: number): string {
  const lines = terms.map(({ factors, negated, shift }) => {
    const words = factors.map(({ bits, signed }) => {
      const parts = (signed ? bits : [...bits, 0]).map((bit) => verilogBit(bit, (node) => `x[${node - 1}]`));
      return `$signed(${concatenation(parts)})`;
    });
    return `  ${negated ? '-' : '+'} (${words.join(' * ')}${shift > 0 ? ` << ${shift}` : ''})\n`;
  });
  const ports = `(input [${Math.max(inputCount, 1) - 1}:0] x, output [${width - 1}:0] y);`;
  return `${ports} assign y =\n${lines.join('') || "  + ($signed({1'b0}))\n"}; endmodule\n`;
}

/** From bits with the least significant first. Neighbours in a bus become a range. */
export function concatenation(bits: readonly VerilogBit[]): string {
  const parts: { bus: string; high?: number; low?: number }[] = [];
  for (const bit of bits) {
    const [, bus = bit, index] = /^(.*)\[(\d+)\]$/.exec(bit) ?? [];
    const last = parts.at(-1);
    if (index !== undefined && last?.bus === bus && last.high === Number(index) - 1) last.high++;
    else parts.push(index === undefined ? { bus } : { bus, high: Number(index), low: Number(index) });
  }
  const texts = parts.map(({ bus, high, low }) => (high === undefined ? bus : `${bus}[${high}:${low}]`));
  return `{${texts.reverse().join(', ') || "1'b0"}}`;
}
