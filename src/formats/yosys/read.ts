import type { ValidateFunction } from 'ajv';
import { InputError } from '../../support/errors.js';
import { displayName, readBytes } from '../../support/files.js';
import { Design } from '../../design/design.js';
import type { Values } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { unescapeNonAscii } from './escapes.js';
import { JsonScanner } from './scanner.js';
import { checkCell, checkPort, checkValues, checkWire, describeFault } from './schema.js';
import {
  CellSection,
  libraryName,
  portSection,
  type Section,
  type StoredModule,
  toMap,
  wireSection,
} from './stored.js';

const REWRITE = 'Write the netlist with write_json in Yosys.';

/** Reads and checks a Yosys JSON netlist. `-` is standard input. `file` is for messages. */
export function readYosysJson(path: string, file = displayName(path)): Design {
  return indexDesign(readBytes(path, 'netlist'), file);
}

/** As `readYosysJson`, from memory. `file` is for messages. */
export function parseYosysJson(json: string | Uint8Array, file = 'netlist'): Design {
  return indexDesign(Buffer.from(json), file);
}

/** Takes the buffer over, and repairs in it what Yosys writes but cannot read. */
function indexDesign(original: Buffer, file: string): Design {
  const bytes = unescapeNonAscii(original);
  const scanner = new JsonScanner(bytes, file);
  const head = bytes.toString('latin1', 0, 4096);
  if (scanner.peek() !== '{'.charCodeAt(0)) throw wrongKindOfFile(head, file);
  let modules: Map<string, StoredModule> | undefined;
  const ownModules = new Set<string>();
  uniqueMembers(scanner, 'key', (key) => {
    if (key !== 'modules') return scanner.skipValue();
    const found = (modules = new Map());
    uniqueMembers(scanner, 'module', (name) => found.set(name, readModule(scanner, name, ownModules)));
  });
  if (scanner.peek() !== undefined) scanner.unexpected('the end of the file');
  if (!modules) {
    throw new InputError('not-a-netlist', 'this JSON has no "modules": it is no Yosys netlist.', REWRITE, { file });
  }
  return new Design(file, modules.values(), bytes);
}

function readModule(scanner: JsonScanner, name: string, ownModules: Set<string>): StoredModule {
  const inside = scanner.position + 1;
  const portEntries = portSection(scanner.bytes);
  const cells = new CellSection(scanner.bytes, ownModules);
  const wires = wireSection(scanner.bytes);
  let attributes: Values = new Map();
  let memories: unknown;
  uniqueMembers(scanner, 'key', (key) => {
    if (key === 'attributes') attributes = toMap(checked(scanner, checkValues, `module ${name}, attributes`));
    else if (key === 'ports') readSection(scanner, portEntries, checkPort, `module ${name}, port`);
    else if (key === 'cells') readSection(scanner, cells, checkCell, `module ${name}, cell`);
    else if (key === 'netnames') readSection(scanner, wires, checkWire, `module ${name}, wire`);
    else if (key === 'memories') memories = scanner.value();
    else scanner.skipValue();
  });
  const netLimit = Math.max(portEntries.netLimit, cells.netLimit, wires.netLimit);
  const module = { name, attributes, ports: [...portEntries], cells, wires, memories, netLimit, inside, portEntries };
  if (isBox(module)) {
    const ports = module.ports.map((port) => ({ ...port, name: libraryName(port.name) }));
    return { ...module, name: libraryName(name), ports };
  }
  ownModules.add(name);
  return module;
}

function readSection<Raw, T>(
  scanner: JsonScanner,
  section: Section<Raw, T>,
  check: ValidateFunction<Raw>,
  what: string,
): void {
  section.inside = scanner.position + 1;
  uniqueMembers(scanner, what, (name, start) => {
    const valueStart = scanner.position;
    section.add(checked(scanner, check, `${what} ${name}`), start, valueStart, scanner.position);
  });
}

/** Readers disagree on which of two equal keys counts, so a file that has them means nothing certain. */
function uniqueMembers(scanner: JsonScanner, what: string, visit: (key: string, start: number) => void): void {
  const seen = new Set<string>();
  scanner.members((key, start) => {
    if (seen.has(key)) scanner.fail('the name appears twice.', 'Rename or remove one.', start, `${what} ${key}`);
    seen.add(key);
    visit(key, start);
  });
}

function checked<T>(scanner: JsonScanner, check: ValidateFunction<T>, within: string): T {
  const start = scanner.position;
  const value = scanner.value();
  return check(value) ? value : scanner.fail(describeFault(check.errors![0]), REWRITE, start, within);
}

function wrongKindOfFile(head: string, file: string): InputError {
  const refuse = (problem: string, remedy: string) => new InputError('not-a-netlist', problem, remedy, { file });
  if (head.trim() === '') return refuse('the file is empty.', REWRITE);
  if (/^\s*library\s*\(/m.test(head)) {
    return refuse('this is a Liberty library, not a Yosys JSON netlist.', 'Give libraries with --liberty.');
  }
  if (/^(autoidx \d|module \\|attribute \\)/m.test(head)) {
    return refuse('this is RTLIL, not a Yosys JSON netlist.', 'Convert it in Yosys: read_rtlil; proc; write_json.');
  }
  if (/^\s*(module\s|`\w)/m.test(head) || /\.s?v$/.test(file)) {
    return refuse(
      'this is Verilog, not a Yosys JSON netlist.',
      'Use "mulsmith synth", or convert it in Yosys: read_verilog; prep; write_json.',
    );
  }
  return refuse('this is not a Yosys JSON netlist, which starts with "{".', REWRITE);
}
