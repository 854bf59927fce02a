// Writes a design by patching the bytes that it was read from, so that what is not edited cannot change.

import type { Design } from '../../design/design.js';
import type { Bit, ModuleCell, ModuleEdit, Wire } from '../../design/module.js';
import type { NewModule } from '../../design/new-module.js';
import { formatBits, formatCell, formatObject, formatPort, formatValues, formatWire, lineAt } from './format.js';
import { JsonScanner } from './scanner.js';
import type { Section, StoredModule } from './stored.js';

interface Patch {
  readonly start: number;
  readonly end: number;
  readonly text: Iterable<string>;
}

type Layout = Pick<Section<never, unknown>, 'inside' | 'starts' | 'ends' | 'on'>;
type Rewire = (bits: readonly Bit[]) => Bit[];

const CHUNK_LENGTH = 2 ** 16;

/** The JSON of a design that was read from JSON, in chunks. */
export function* writeDesign(design: Design): Generator<string | Uint8Array> {
  const { buffer, byteOffset, byteLength } = design.json!;
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  let copied = 0;
  for (const { name, original, edit } of design.changes()) {
    if (name !== original.name || !('inside' in original)) throw new Error(`The JSON has no place for module ${name}.`);
    for (const patch of patchesOf(bytes, original as StoredModule, edit)) {
      yield bytes.subarray(copied, patch.start);
      yield* patch.text;
      copied = patch.end;
    }
  }
  yield bytes.subarray(copied);
}

/** The JSON of a design that has just this module. */
export function writeModule(module: NewModule): string {
  const sections = [
    formatValues('attributes', module.attributes, 3),
    formatObject('ports', module.ports.map(formatPort), 3),
    formatObject('cells', module.cells.map(formatCell), 3),
    formatObject('netnames', module.wires.map(formatWire), 3),
  ];
  return `{\n  "creator": "mulsmith",\n  ${formatObject('modules', [formatObject(module.name, sections, 2)], 1)}\n}\n`;
}

function patchesOf(bytes: Buffer, module: StoredModule, edit: ModuleEdit): Patch[] {
  const rewire: Rewire = (bits) => bits.map((bit) => edit.aliases.get(bit as number) ?? bit);
  const cellText = (cell: ModuleCell) =>
    formatCell({ ...cell, connections: new Map([...cell.connections].map(([port, bits]) => [port, rewire(bits)])) });
  const wireText = (wire: Wire) => formatWire({ ...wire, bits: rewire(wire.bits) });
  const rewired = (section: Layout, removed?: ReadonlySet<number>) =>
    [...new Set([...edit.aliases.keys()].flatMap((net) => section.on(net)))]
      .filter((index) => !removed?.has(index))
      .flatMap((index) => rewireEntry(new JsonScanner(bytes, '', section.starts[index]), rewire));
  return [
    ...rewired(module.portEntries),
    ...rewired(module.cells, edit.removedCells),
    ...rewired(module.wires),
    ...editSection(module, 'cells', module.cells, edit.removedCells, edit.addedCells, cellText),
    ...editSection(module, 'netnames', module.wires, new Set(), edit.addedWires, wireText),
  ].sort((a, b) => a.start - b.start);
}

/** Replaces the bit lists of the port, cell or wire at the scanner. */
function rewireEntry(scanner: JsonScanner, rewire: Rewire): Patch[] {
  const patches: Patch[] = [];
  const patchBits = () => {
    const start = scanner.position;
    const bits = scanner.value();
    if (Array.isArray(bits)) patches.push({ start, end: scanner.position, text: [formatBits(rewire(bits))] });
  };
  scanner.key();
  scanner.members((key) => {
    if (key === 'bits') patchBits();
    else if (key === 'connections' && scanner.peek() === '{'.charCodeAt(0)) scanner.members(patchBits);
    else scanner.skipValue();
  });
  return patches;
}

function editSection<T>(
  module: StoredModule,
  key: string,
  { inside, starts, ends }: Layout,
  removed: ReadonlySet<number>,
  added: readonly T[],
  format: (entry: T) => string,
): Patch[] {
  if (inside === undefined) {
    const text = [`${lineAt(3)}"${key}": {`, ...listEntries(added, format, ''), `${lineAt(3)}},`];
    return added.length === 0 ? [] : [{ start: module.inside, end: module.inside, text }];
  }
  let lastKept = starts.length - 1;
  while (removed.has(lastKept)) lastKept--;
  // An entry takes the comma after it along; those after the last kept one take the comma before them.
  const inner = [...removed].filter((index) => index < lastKept);
  const text = listEntries(added, format, lastKept < 0 ? '' : ',');
  return [
    ...inner.map((index) => ({ start: starts[index], end: starts[index + 1], text: [] })),
    { start: ends[lastKept] ?? inside, end: ends.at(-1) ?? inside, text },
  ];
}

function* listEntries<T>(entries: readonly T[], format: (entry: T) => string, first: string): Generator<string> {
  let chunk = '';
  for (const [index, entry] of entries.entries()) {
    chunk += (index === 0 ? first : ',') + lineAt(4) + format(entry);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
