// Applies the pass's edits to RTLIL, Yosys's own text format. A round trip through JSON would lose the signs of
// parameters and wires and the counter for generated names; here, what is not replaced is copied line by line.

import type { Cell, Library } from '../liberty/library.js';
import type { Design } from '../../design/design.js';
import { isNet, type Bit, type Module, type ModuleCell, type ModuleEdit } from '../../design/module.js';
import type { Value, Values } from '../../design/module.js';
import { textOf } from '../../design/values.js';
import { InputError } from '../../support/errors.js';
import { withFloatingBits } from './rtlil-floating.js';
import { quoted, withPlainStrings } from './rtlil-strings.js';

/**
 * The modules that change, for `read_rtlil -overwrite`, and black boxes for the new cells that the design does not
 * know. `rtlil` is what `write_rtlil` gave of `design` as it was read. Its own edits count, and then `edits`.
 */
export function* changedModules(
  rtlil: Buffer,
  design: Design,
  edits: ReadonlyMap<string, ModuleEdit>,
  library: Library,
): Generator<string | Uint8Array> {
  const changes = design.copy().apply(edits).changes();
  const types = new Set(changes.flatMap(({ edit }) => edit.addedCells.map(({ type }) => type)));
  for (const type of types)
    if (!design.modules.has(type) && library.cells.has(type)) yield blackBox(library.cells.get(type)!);
  for (const { name, original, edit } of changes) {
    checkElaborated(design, name);
    const patch = new ModulePatch(original, edit);
    if ('inside' in original) {
      const header = `module ${stored(original.name)}`;
      const lines = moduleLines(rtlil, original.name).map((line) =>
        line === header ? `module ${stored(name)}` : line,
      );
      // The old lines go as Latin-1 both ways, which keeps every byte.
      yield Buffer.from(`${patch.keptLines(withFloatingBits(lines, original)).join('\n')}\n`, 'latin1');
    } else yield `${patch.headerLines(name).join('\n')}\n`;
    yield `${patch.addedLines().join('\n')}\nend\n`;
  }
}

/** Yosys refuses a constant on an `inout`, and supplies are often tied to one. */
const DIRECTIONS = { input: 'input', output: 'output', 'three-state': 'output', inout: 'inout', supply: 'input' };

/** The module that tells Yosys of a library cell's pins. */
export function blackBox({ name, ports }: Pick<Cell, 'name' | 'ports'>): string {
  const wires = ports.map(
    ({ name, kind, offset, width }, place) =>
      `  wire width ${width} offset ${offset} ${DIRECTIONS[kind]} ${place + 1} \\${name}\n`,
  );
  return `attribute \\blackbox 1\nmodule \\${name}\n${wires.join('')}end\n`;
}

/** A module that is read back has lost its source, and can no longer be derived for other parameters. */
function checkElaborated(design: Design, name: string): void {
  for (const { cells, name: parent } of design.modules.values()) {
    for (const index of cells.ids()) {
      if (cells.typeAt(index) !== name || cells.at(index).parameters.size === 0) continue;
      throw new InputError(
        'not-elaborated',
        `this instance gives parameters to ${name}, which has a multiplier.`,
        'Run "hierarchy -top" before the pass.',
        { within: `module ${parent}, cell ${cells.nameAt(index)}` },
      );
    }
  }
}

/** The RTLIL without these modules, which Yosys would only read to drop them again. */
export function withoutModules(rtlil: Buffer, names: readonly string[]): Buffer {
  const spans = names.map((name) => moduleSpan(rtlil, name)).sort((a, b) => a.start - b.start);
  const starts = [0, ...spans.map(({ end }) => end + END.length)];
  return Buffer.concat(starts.map((start, at) => rtlil.subarray(start, spans[at]?.start)));
}

const END = '\nend\n';

/** From the module's attributes up to its `end`, which is left out. */
function moduleSpan(rtlil: Buffer, name: string): { start: number; end: number } {
  const header = rtlil.indexOf(`\nmodule ${rtlilIdentifier(name)}\n`);
  if (header < 0) throw new Error(`Yosys wrote no module ${name}`);
  let start = header;
  for (;;) {
    const previous = rtlil.lastIndexOf('\n', start - 1);
    if (previous < 0 || rtlil.toString('latin1', previous + 1, previous + 11) !== 'attribute ') break;
    start = previous;
  }
  return { start: start + 1, end: rtlil.indexOf(END, header) };
}

function moduleLines(rtlil: Buffer, name: string): string[] {
  const { start, end } = moduleSpan(rtlil, name);
  return withPlainStrings(rtlil.subarray(start, end)).toString('latin1').split('\n');
}

/**
 * RTLIL's connections have a direction, which JSON's net numbers do not tell. So a wire stands in for each output of a
 * removed cell, driving exactly what the cell drove, and the new cells drive those wires.
 */
class ModulePatch {
  private readonly signals = new Map<number, string>();

  /** By name: the parameters of removed instances. One that comes back on other nets keeps their `signed` and `real`. */
  private readonly parameterLines = new Map<string, string[]>();
  private readonly wireNames: ReadonlySet<string>;

  constructor(
    private readonly module: Module,
    private readonly edit: ModuleEdit,
  ) {
    this.wireNames = new Set(Array.from({ length: module.wires.count }, (_, index) => module.wires.nameAt(index)));
  }

  keptLines(lines: readonly string[]): string[] {
    const removed = new Map(
      [...this.edit.removedCells].map((index) => this.module.cells.at(index)).map((cell) => [stored(cell.name), cell]),
    );
    const kept: string[] = [];
    for (let at = 0; at < lines.length; at++) {
      const name = lines[at].startsWith('  cell ') ? lines[at].slice(lines[at].lastIndexOf(' ') + 1) : '';
      const cell = removed.get(name);
      if (!cell) {
        kept.push(lines[at]);
        continue;
      }
      removed.delete(name);
      while (kept.at(-1)!.startsWith('  attribute ')) kept.pop();
      const body = lines.slice(at + 1, (at = lines.indexOf('  end', at)));
      kept.push(...body.flatMap((line) => this.standIn(cell, line)));
      const parameters = body.filter((line) => line.startsWith('    parameter '));
      if (!cell.type.startsWith('$')) this.parameterLines.set(cell.name, parameters);
    }
    if (removed.size > 0) throw new Error(`Yosys wrote no cell ${[...removed.keys()][0]}`);
    return kept;
  }

  /** In the place of `keptLines`, for a module that Yosys does not have. */
  headerLines(name: string): string[] {
    const ports = this.module.ports.map(({ name: port, direction, bits }, place) => {
      this.name(bits, rtlilIdentifier(port));
      return `  wire width ${bits.length} ${direction} ${place + 1} ${rtlilIdentifier(port)}`;
    });
    return [...attributeLines(this.module.attributes), `module ${rtlilIdentifier(name)}`, ...ports];
  }

  /** Comes after `keptLines`, which declares the stand-ins. */
  addedLines(): string[] {
    const lines: string[] = [];
    for (const { name, bits, attributes } of this.edit.addedWires) {
      lines.push(...attributeLines(attributes), `  wire width ${bits.length} ${rtlilIdentifier(name)}`);
      this.name(bits, rtlilIdentifier(name));
    }
    for (const cell of this.edit.addedCells) lines.push(...this.cellLines(cell));
    for (const [net, bit] of this.edit.aliases) lines.push(`  connect ${this.signalOf(net)} ${this.signalOf(bit)}`);
    return lines;
  }

  private standIn(cell: ModuleCell, line: string): string[] {
    const [, port, driven] = /^ {4}connect \\(\S+) (.*)$/s.exec(line) ?? [];
    if (cell.directions.get(port) !== 'output') return [];
    const bits = cell.connections.get(port)!;
    let wire = `$mulsmith$${cell.name}$${port}`;
    // A cell that an earlier edit added under its old name may have left its stand-in.
    while (this.wireNames.has(wire)) wire += '$';
    this.name(bits, wire);
    return [`  wire width ${bits.length} ${stored(wire)}`, `  connect ${driven} ${stored(wire)}`];
  }

  private cellLines({ type, name, attributes, parameters, connections }: ModuleCell): string[] {
    const signal = (bits: readonly Bit[]): string =>
      bits.length === 1
        ? this.signalOf(bits[0])
        : `{ ${bits
            .map((bit) => this.signalOf(bit))
            .reverse()
            .join(' ')} }`;
    return [
      ...attributeLines(attributes),
      `  cell ${rtlilIdentifier(type)} ${rtlilIdentifier(name)}`,
      ...(this.parameterLines.get(name)?.map((line) => Buffer.from(line, 'latin1').toString()) ??
        [...parameters].map(([parameter, value]) => `    parameter ${rtlilIdentifier(parameter)} ${constant(value)}`)),
      ...[...connections].map(([pin, bits]) => `    connect ${rtlilIdentifier(pin)} ${signal(bits)}`),
      '  end',
    ];
  }

  private name(bits: readonly Bit[], wire: string): void {
    for (const [index, bit] of bits.entries()) if (isNet(bit)) this.signals.set(bit, `${wire} [${index}]`);
  }

  private signalOf(bit: Bit): string {
    if (!isNet(bit)) return `1'${bit}`;
    if (!this.signals.has(bit)) {
      const { name, bits } = this.module.wires.at(this.module.wires.on(bit)[0]);
      this.signals.set(bit, `${rtlilIdentifier(name)} [${bits.indexOf(bit)}]`);
    }
    return this.signals.get(bit)!;
  }
}

/** A name of the JSON netlist as RTLIL spells it. */
export function rtlilIdentifier(name: string): string {
  return /^[$\\]/.test(name) ? name : `\\${name}`;
}

/** The same, as it stands among the old lines. */
function stored(name: string): string {
  return Buffer.from(rtlilIdentifier(name)).toString('latin1');
}

function attributeLines(attributes: Values): string[] {
  return [...attributes].map(([name, value]) => `  attribute ${rtlilIdentifier(name)} ${constant(value)}`);
}

function constant(value: Value): string {
  if (typeof value === 'number') return String(value);
  if (/^[01xz]*$/.test(value)) return `${value.length}'${value}`;
  return quoted(textOf(value)!);
}
