// Reads a structural Verilog netlist: ports, wires, instances with named connections, and plain assignments.
// It shares nothing with the writer, passes over attributes, and refuses whatever else a file holds.

import { InputError } from '../../support/errors.js';
import type { Bit, Direction, Port, Value } from '../../design/module.js';
import { textValue } from '../../design/values.js';
import { CellStore, type NetlistCell } from './cell-store.js';

export type { NetlistCell };

/** Each bit of an assignment is a `$_BUF_` cell. Escaped names have lost their backslash. */
export interface NetlistModule {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly cells: Iterable<NetlistCell>;
  /** How many cells it has of each type. */
  readonly typeCounts: ReadonlyMap<string, number>;
}

type Declaration = Omit<Port, 'direction'> & { direction?: Direction };

const TOKEN =
  /(?:\s+|\/\*[^]*?\*\/|\/\/.*|\(\*(?:"(?:[^"\\]|\\.)*"|[^"])*?\*\))*(\\\S+|[A-Za-z_][\w$]*|\d+'s?b[01xz]+|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|"(?:[^"\\]|\\.)*"|\S|$)/y;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };
const NO_PARAMETERS = new Map<string, Value>();

export function parseNetlist(text: string, file: string): NetlistModule[] {
  const tokens = new Tokens(text, file);
  const modules = new Map<string, NetlistModule>();
  while (tokens.next !== '') {
    const module = new ModuleReader(tokens).read();
    if (modules.has(module.name)) tokens.fail(`there are two modules ${module.name}`);
    modules.set(module.name, module);
  }
  return [...modules.values()];
}

class Tokens {
  /** Empty at the end. */
  next = '';
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.take();
  }

  take(): string {
    const taken = this.next;
    TOKEN.lastIndex = this.position;
    this.next = TOKEN.exec(this.text)![1];
    this.position = TOKEN.lastIndex;
    return taken;
  }

  accept(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`"${token}" should stand in place of "${this.next}"`);
  }

  name(): string {
    if (!/^[\\A-Za-z_]/.test(this.next)) this.fail(`a name should stand in place of "${this.next}"`);
    return this.next[0] === '\\' ? this.take().slice(1) : this.take();
  }

  integer(): number {
    return /^-?\d+$/.test(this.next) ? Number(this.take()) : this.fail(`"${this.next}" is no index`);
  }

  /** Items between commas, up to a closing token. */
  list<T>(closing: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closing)) {
      if (items.length > 0) this.expect(',');
      items.push(item());
    }
    return items;
  }

  fail(problem: string): never {
    const line = this.text.slice(0, this.position).split('\n').length;
    throw new InputError('bad-netlist', `${problem}.`, 'Only a netlist of cells can be read.', {
      file: this.file,
      line,
    });
  }
}

class ModuleReader {
  private readonly wires = new Map<string, Declaration>();
  private readonly cells = new CellStore();
  private readonly instances = new Set<string>();
  private netCount = 0;

  constructor(private readonly tokens: Tokens) {}

  read(): NetlistModule {
    const { tokens, wires } = this;
    tokens.expect('module');
    const name = tokens.name();
    const portNames = tokens.accept('(') ? tokens.list(')', () => tokens.name()) : [];
    tokens.expect(';');
    while (!tokens.accept('endmodule')) {
      if (/^(wire|input|output|inout)$/.test(tokens.next)) this.declare(tokens.take());
      else if (tokens.accept('assign')) this.assign();
      else this.instantiate();
    }
    const ports = portNames.map((port) => {
      const wire = wires.get(port);
      return wire?.direction ? (wire as Port) : tokens.fail(`port ${port} has no direction`);
    });
    if ([...wires.values()].filter(({ direction }) => direction).length !== new Set(ports).size) {
      tokens.fail(`module ${name} declares a port that it does not list`);
    }
    return { name, ports, cells: this.cells, typeCounts: this.cells.typeCounts };
  }

  /** A port is declared again as a wire. */
  private declare(kind: string): void {
    this.tokens.accept('signed');
    const [left, right] = this.range() ?? [0, 0];
    const name = this.tokens.name();
    this.tokens.expect(';');
    const [offset, upto, width] = [Math.min(left, right), left < right, Math.abs(left - right) + 1];
    const known = this.wires.get(name);
    if (!known) {
      const bits = Array.from({ length: width }, () => this.netCount++);
      this.wires.set(name, { name, bits, offset, upto, direction: kind === 'wire' ? undefined : (kind as Direction) });
    } else if (kind !== 'wire' || known.offset !== offset || known.upto !== upto || known.bits.length !== width) {
      this.tokens.fail(`${name} is declared in two ways`);
    }
  }

  private assign(): void {
    const left = this.signal();
    this.tokens.expect('=');
    const right = this.signal();
    this.tokens.expect(';');
    if (left.length !== right.length) this.tokens.fail('the sides of an assignment differ in width');
    left.forEach((bit, index) => {
      const connections = new Map([
        ['A', [right[index]]],
        ['Y', [bit]],
      ]);
      this.cells.add({
        name: `assignment ${this.cells.count}`,
        type: '$_BUF_',
        parameters: NO_PARAMETERS,
        connections,
      });
    });
  }

  private instantiate(): void {
    const { tokens } = this;
    const type = tokens.name();
    const parameters = tokens.accept('#') ? this.named(() => this.value()) : NO_PARAMETERS;
    const name = tokens.name();
    if (this.instances.has(name) || this.wires.has(name)) tokens.fail(`the name ${name} is used twice`);
    this.instances.add(name);
    const connections = this.named(() => (tokens.next === ')' ? [] : this.signal()));
    tokens.expect(';');
    const later = this.defparams(name);
    this.cells.add({
      name,
      type,
      parameters: later.length > 0 ? new Map([...parameters, ...later]) : parameters,
      connections,
    });
  }

  /** Yosys writes them right after their instance. */
  private defparams(instance: string): [string, Value][] {
    const { tokens } = this;
    const found: [string, Value][] = [];
    while (tokens.accept('defparam')) {
      if (tokens.name() !== instance) tokens.fail(`this defparam is not of the instance before it, ${instance}`);
      tokens.expect('.');
      const name = tokens.name();
      tokens.expect('=');
      found.push([name, this.value()]);
      tokens.expect(';');
    }
    return found;
  }

  /** `(.A(item), .B(item))` */
  private named<T>(item: () => T): Map<string, T> {
    const { tokens } = this;
    const items = new Map<string, T>();
    tokens.expect('(');
    tokens.list(')', () => {
      tokens.expect('.');
      const name = tokens.name();
      if (items.has(name)) tokens.fail(`${name} is given twice`);
      tokens.expect('(');
      items.set(name, item());
      tokens.expect(')');
    });
    return items;
  }

  /** As Yosys's JSON would have it. */
  private value(): Value {
    const { next } = this.tokens;
    if (/^-?[\d.]+(e.*)?$/.test(next)) return textValue(this.tokens.take());
    if (next[0] !== '"') return this.signal().reverse().join('');
    const bytes = this.tokens
      .take()
      .slice(1, -1)
      .replace(/\\(?:([0-7]{3})|(.))/g, (_, octal, other) =>
        octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPES[other] ?? other),
      );
    return textValue(Buffer.from(bytes, 'latin1').toString());
  }

  /** Least significant first. */
  private signal(): Bit[] {
    const { tokens } = this;
    if (tokens.accept('{'))
      return tokens
        .list('}', () => this.signal())
        .reverse()
        .flat();
    if (/^\d+'/.test(tokens.next)) {
      const [width, digits] = tokens.take().split(/'s?b/);
      return Number(width) === digits.length
        ? ([...digits].reverse() as Bit[])
        : tokens.fail('a constant lacks digits');
    }
    const name = tokens.name();
    const { bits, offset, upto } = this.wires.get(name) ?? tokens.fail(`${name} is not declared`);
    const [high, low] = this.range()?.map((index) => (upto ? offset + bits.length - 1 - index : index - offset)) ?? [];
    if (high === undefined) return [...bits];
    return 0 <= low && low <= high && high < bits.length
      ? bits.slice(low, high + 1)
      : tokens.fail(`${name} has no such bits`);
  }

  private range(): [number, number] | undefined {
    if (!this.tokens.accept('[')) return undefined;
    const left = this.tokens.integer();
    const right = this.tokens.accept(':') ? this.tokens.integer() : left;
    this.tokens.expect(']');
    return [left, right];
  }
}
