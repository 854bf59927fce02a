// Yosys 0.23 writes an RTLIL constant that has only z and x bits as x. Read back, `enable ? data : 8'bz` would no
// longer float. Its JSON of the same design has the bits, so they are taken from there.

import type { Bit, Entries, Module, ModuleCell } from '../../design/module.js';

const UNDEFINED = /^(\d+)'x$/;
/** A constant, or a wire with any part-select. */
const CHUNK = /\d+'[^\s}]*|-?\d+|[\\$]\S+(?: \[\d+(?::\d+)?\])?/g;

/** A module's lines, which are Latin-1, with z wherever `module` has it. */
export function withFloatingBits(lines: readonly string[], module: Module): string[] {
  const [cellNamed, wireNamed] = [finder(module.cells), finder(module.wires)];
  const bitsOf = (chunk: string): readonly Bit[] => {
    const [, name, high, low = high] = /^([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?$/.exec(chunk) ?? [];
    if (name === undefined) return Array<Bit>(chunk.includes("'") ? parseInt(chunk) : 32).fill('x');
    const { bits } = wireNamed(name);
    return high === undefined ? bits : bits.slice(Number(low), Number(high) + 1);
  };
  /** `bits` are those of the whole signal. */
  const restored = (signal: string, bits: readonly Bit[]): string => {
    let end = bits.length;
    return signal.replace(CHUNK, (chunk) => {
      const own = bits.slice(end - bitsOf(chunk).length, end).reverse();
      end -= own.length;
      if (!UNDEFINED.test(chunk) || !own.includes('z')) return chunk;
      return `${own.length}'${own.map((bit) => (bit === 'z' ? 'z' : 'x')).join('')}`;
    });
  };

  let cellName = '';
  return lines.map((line) => {
    if (line.startsWith('  cell ')) cellName = line.slice(line.lastIndexOf(' ') + 1);
    if (!/ \d+'x(?= |$)/.test(line)) return line;
    const [, head, kind, name, value] = /^( {4}(connect|parameter)(?: signed)? \\(\S+) )(.*)$/.exec(line) ?? [];
    if (head) return head + restored(value, bitsAt(cellNamed(cellName), kind, name));
    const [, left, right] = /^ {2}connect (\{ .*? \}|\S+(?: \[[\d:]+\])?) (.*)$/.exec(line) ?? [];
    if (!left) return line;
    return `  connect ${left} ${restored(right, (left.match(CHUNK) ?? []).reverse().flatMap(bitsOf))}`;
  });
}

function bitsAt({ connections, parameters }: ModuleCell, kind: string, name: string): readonly Bit[] {
  return kind === 'connect' ? (connections.get(name) ?? []) : ([...String(parameters.get(name))].reverse() as Bit[]);
}

/** Finds an entry by its name among the lines. Few modules need any. */
function finder<T>(entries: Entries<T>): (name: string) => T {
  let indices: Map<string, number> | undefined;
  return (stored) => {
    indices ??= new Map(Array.from({ length: entries.count }, (_, index) => [entries.nameAt(index), index]));
    const name = Buffer.from(stored, 'latin1').toString();
    return entries.at(indices.get(name) ?? indices.get(name.slice(1))!);
  };
}
