// A design as an index over its file's bytes: what the reader builds and the writer copies from.

import type { Bit, Cells, Entries, Module, ModuleCell, Port, Wire } from '../../design/module.js';
import { NetIndex } from '../../design/net-index.js';
import { JsonScanner } from './scanner.js';
import type { RawCell, RawPort, RawWire } from './schema.js';

/** The members of a module's `ports`, `cells` or `netnames`. */
export class Section<Raw, T> implements Entries<T> {
  /** Just inside the opening brace; undefined if the module lacks the section. */
  inside?: number;
  /** Where each member's key starts, and where its value ends. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  netLimit = 2;
  private readonly valueStarts: number[] = [];
  private readonly index = new NetIndex();

  constructor(
    private readonly bytes: Buffer,
    private readonly vectorsOf: (raw: Raw) => readonly (readonly Bit[])[],
    private readonly decode: (name: string, raw: Raw) => T,
  ) {}

  get count(): number {
    return this.starts.length;
  }

  get idLimit(): number {
    return this.count;
  }

  ids(): number[] {
    return [...this.starts.keys()];
  }

  has(index: number): boolean {
    return index < this.count;
  }

  add(raw: Raw, start: number, valueStart: number, end: number): void {
    for (const bits of this.vectorsOf(raw)) {
      for (const bit of bits) {
        if (typeof bit !== 'number') continue;
        this.index.add(bit, this.count);
        this.netLimit = Math.max(this.netLimit, bit + 1);
      }
    }
    this.starts.push(start);
    this.valueStarts.push(valueStart);
    this.ends.push(end);
  }

  at(index: number): T {
    const text = this.bytes.toString('utf8', this.valueStarts[index], this.ends[index]);
    return this.decode(this.nameAt(index), JSON.parse(text) as Raw);
  }

  nameAt(index: number): string {
    return new JsonScanner(this.bytes, '', this.starts[index]).key();
  }

  on(net: number): number[] {
    return this.index.find(net);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let index = 0; index < this.count; index++) yield this.at(index);
  }
}

/** Yosys writes a backslash before a name that starts with a digit. A library's cells and pins go without it. */
export const libraryName = (name: string): string => (/^\\\d/.test(name) ? name.slice(1) : name);

const withLibraryNames = <T>(pins: Map<string, T>): Map<string, T> =>
  new Map([...pins].map(([pin, value]) => [libraryName(pin), value]));

function decodeCell(name: string, raw: RawCell, ownModules: ReadonlySet<string>): ModuleCell {
  const { type } = raw;
  const [connections, directions] = [toMap(raw.connections), toMap(raw.port_directions)];
  const cell = {
    name,
    type,
    parameters: toMap(raw.parameters),
    attributes: toMap(raw.attributes),
    connections,
    directions,
  };
  const isEscaped = (word: string): boolean => word[0] === '\\';
  if (!(isEscaped(type) || Object.keys(raw.connections).some(isEscaped)) || ownModules.has(type)) return cell;
  return {
    ...cell,
    type: libraryName(type),
    connections: withLibraryNames(connections),
    directions: withLibraryNames(directions),
  };
}

export class CellSection extends Section<RawCell, ModuleCell> implements Cells {
  private readonly types: string[] = [];
  private readonly knownTypes = new Map<string, string>();

  /** `ownModules` has the design's modules that are no boxes, once the whole file is read. */
  constructor(
    bytes: Buffer,
    private readonly ownModules: ReadonlySet<string>,
  ) {
    super(
      bytes,
      (raw) => Object.values(raw.connections),
      (name, raw) => decodeCell(name, raw, ownModules),
    );
  }

  override add(raw: RawCell, start: number, valueStart: number, end: number): void {
    super.add(raw, start, valueStart, end);
    // One string for each type, not for each cell.
    const type = this.knownTypes.get(raw.type) ?? raw.type;
    this.knownTypes.set(type, type);
    this.types.push(type);
  }

  typeAt(index: number): string {
    const type = this.types[index];
    return type[0] === '\\' && !this.ownModules.has(type) ? libraryName(type) : type;
  }
}

const rangeOf = (raw: RawWire) => ({ bits: raw.bits, offset: raw.offset ?? 0, upto: Boolean(raw.upto) });

export const portSection = (bytes: Buffer): Section<RawPort, Port> =>
  new Section(
    bytes,
    (raw: RawPort) => [raw.bits],
    (name, raw) => ({ name, direction: raw.direction, ...rangeOf(raw) }),
  );

export const wireSection = (bytes: Buffer): Section<RawWire, Wire> =>
  new Section(
    bytes,
    (raw: RawWire) => [raw.bits],
    (name, raw) => ({ name, attributes: toMap(raw.attributes), ...rangeOf(raw) }),
  );

export interface StoredModule extends Module {
  /** Just inside the module's opening brace. */
  readonly inside: number;
  readonly portEntries: Section<RawPort, Port>;
  readonly cells: CellSection;
  readonly wires: Section<RawWire, Wire>;
}

/** Maps, because `__proto__` and `constructor` are legal names. */
export function toMap<T>(record: Record<string, T> = {}): Map<string, T> {
  const map = new Map<string, T>();
  for (const name in record) map.set(name, record[name]);
  return map;
}
