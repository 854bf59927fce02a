// Yosys JSON written by hand, for tests that need no Yosys.
import type { Bit } from '../../src/design/module.js';

export const binary = (value: number, width = 32) => value.toString(2).padStart(width, '0');
export const constant = (value: number, width: number) => [...binary(value, width)].reverse() as Bit[];
export const repeat = (bit: Bit, count: number) => Array<Bit>(count).fill(bit);

export interface SketchCell {
  type: string;
  parameters: Record<string, string | number>;
  attributes: Record<string, string | number>;
  connections: Record<string, Bit[]>;
}

export class Sketch {
  attributes: SketchCell['attributes'] = {};
  ports: Record<string, { direction: string; bits: Bit[] }> = {};
  cells: Record<string, SketchCell> = {};
  netnames: Record<string, { bits: Bit[]; attributes: SketchCell['attributes'] }> = {};
  #nextNet = 2;

  nets(width: number): Bit[] {
    return Array.from({ length: width }, () => this.#nextNet++);
  }

  input(name: string, width: number) {
    const bits = this.nets(width);
    this.ports[name] = { direction: 'input', bits };
    return this.wire(name, bits);
  }

  output(name: string, bits: Bit[]) {
    this.ports[name] = { direction: 'output', bits };
    return this.wire(name, bits);
  }

  wire(name: string, bits: Bit[], attributes = {}) {
    this.netnames[name] = { bits, attributes };
    return bits;
  }

  /** Adds a cell with the operands A, or A and B, and gives its Y. It is named after its type and place. */
  cell(type: string, operands: Bit[][], width: number, { signed = false, attributes = {} } = {}) {
    const y = this.nets(width);
    const cell: SketchCell = { type, parameters: { Y_WIDTH: binary(width) }, attributes, connections: { Y: y } };
    operands.forEach((bits, index) => {
      const port = 'AB'[index];
      cell.connections[port] = bits;
      cell.parameters[`${port}_WIDTH`] = binary(bits.length);
      cell.parameters[`${port}_SIGNED`] = binary(Number(signed));
    });
    this.cells[`${type}$${Object.keys(this.cells).length}`] = cell;
    return y;
  }

  /** A `$mux`, or with several choices a `$pmux`. Each choice is its select and its bits. */
  select(otherwise: Bit[], ...choices: [Bit, Bit[]][]) {
    const [type, y] = [choices.length > 1 ? '$pmux' : '$mux', this.nets(otherwise.length)];
    const parameters = { WIDTH: binary(y.length), ...(choices.length > 1 && { S_WIDTH: binary(choices.length) }) };
    const connections = { A: otherwise, B: choices.flatMap(([, bits]) => bits), S: choices.map(([bit]) => bit), Y: y };
    this.cells[`${type}$${Object.keys(this.cells).length}`] = { type, parameters, attributes: {}, connections };
    return y;
  }

  /** A `$sdff` without a clock, which takes `value` while `reset` is at `level`. */
  resetRegister(data: Bit[], reset: Bit, level: boolean, value = 0) {
    const parameters = { WIDTH: binary(data.length), SRST_POLARITY: binary(Number(level)), SRST_VALUE: binary(value) };
    const connections = { SRST: [reset], D: data, Q: this.nets(data.length) };
    this.cells[`$sdff$${Object.keys(this.cells).length}`] = { type: '$sdff', parameters, attributes: {}, connections };
  }

  get lastCell() {
    return Object.values(this.cells).at(-1)!;
  }
}

export const jsonOf = (modules: Record<string, Sketch>) => JSON.stringify({ modules }, undefined, 1);

/** The module `top`, with `y = a * b`. */
export function multiplier(aWidth: number, bWidth: number, yWidth = aWidth + bWidth, options = {}) {
  const top = new Sketch();
  top.output('y', top.cell('$mul', [top.input('a', aWidth), top.input('b', bWidth)], yWidth, options));
  return top;
}

export const textOf = (chunks: Iterable<string | Uint8Array>) =>
  Buffer.concat([...chunks].map((chunk) => Buffer.from(chunk))).toString();
