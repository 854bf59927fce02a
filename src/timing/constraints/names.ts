// Finds what the patterns of an SDC file name. A pattern means what it will mean to OpenSTA on the written netlist.
// Only one that matches nothing there may match a register by another spelling, and then a warning says so.

import type { Technology } from '../../formats/liberty/library.js';
import { bitNames, type Constraints, type NamePattern, type PinRole } from '../../formats/sdc/constraints.js';
import { type Bit, isNet, type Module } from '../../design/module.js';
import { matchesGlob } from '../../support/glob.js';
import { listSome } from '../../support/printable.js';
import { isUnmappedStorage, isYosysType, outputsOf } from '../estimates/unmapped.js';
import type { CellModel, PinModel } from '../graph/cell-model.js';
import { libraryModel } from '../graph/library-model.js';
import type { Hierarchy, Scope, Segment } from '../hierarchy.js';

/** Yosys names a register by its wire and its type. */
const TYPE_SUFFIX = /\$_\w*\*?$/;
const USUAL_SUFFIX = '$_DFF_P_';
const MAX_LISTED = 10;

export class Names {
  /** Those at which paths start or end. */
  readonly ofEnds: readonly NamePattern[];
  /** Those that need a node of their own: where clocks are, or constants, or what paths go through. */
  readonly ofNodes: readonly NamePattern[];
  readonly warnings: string[] = [];
  /** The texts of the patterns that match only by another spelling. */
  private readonly loose = new Set<string>();
  /** The names that the library's flip-flops give each kind of pin. */
  private readonly usualPins: Record<PinRole, string[]> = { clock: [], data: [], async: [], output: [] };

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly constraints: Constraints,
    private readonly technology: Technology,
  ) {
    const { clocks, exceptions, levels = [] } = constraints;
    this.ofEnds = [...new Set(exceptions.flatMap(({ from, to }) => [...(from?.inside ?? []), ...(to?.inside ?? [])]))];
    const through = exceptions.flatMap((exception) => exception.through ?? []).flatMap(({ inside }) => inside);
    const ofClocks = clocks.flatMap(({ pins, generated }) => [...pins, ...(generated?.source ?? [])]);
    this.ofNodes = [...new Set([...ofClocks, ...levels.map(({ pin }) => pin), ...through])];
    if (this.ofEnds.length + this.ofNodes.length === 0) return;
    for (const pin of technology.flipFlops.flatMap((cell) => libraryModel(cell).pins)) {
      const names = this.usualPins[roleOf(pin) ?? 'data'];
      if (!names.includes(pin.name)) names.push(pin.name);
    }
    this.resolve();
  }

  /** Those that name a cell, or some of its pins. `stored` picks some bits of an unmapped register. */
  ofCell(patterns: readonly NamePattern[], scope: Scope, cell: number, stored?: readonly Bit[]): NamePattern[] {
    const names = new CellNames(scope.module, cell, this.technology, this.constraints.exactNames, stored);
    return patterns.filter(
      (pattern) => this.matchOf(pattern, scope, names, this.loose.has(pattern.text)) !== undefined,
    );
  }

  /** For a pattern that names the pin's cell. */
  namesPin(pattern: NamePattern, { kind }: CellModel, pin: PinModel): boolean {
    const role = roleOf(pin);
    return namesAnyPin(pattern, kind === 'estimate' ? (role ? this.usualPins[role] : []) : [pin.name], [role]);
  }

  netsNamed(pattern: NamePattern): Segment[] {
    return [...this.hierarchy.scopesByModule()].flatMap(([{ wires }, scopes]) => {
      const named = wires.ids().filter((id) => !wires.nameAt(id).startsWith('$'));
      return named
        .map((id) => wires.at(id))
        .flatMap((wire) =>
          bitNames(wire).flatMap((name, bit) => {
            const net = wire.bits[bit];
            const matching = scopes.filter((scope) =>
              [name, wire.name].some((each) => isExactly(pattern, pattern.path, scope, each)),
            );
            return isNet(net) ? matching.map((scope) => ({ scope, net })) : [];
          }),
        );
    });
  }

  private resolve(): void {
    const all = [...this.ofEnds, ...this.ofNodes];
    const exact = this.firstMatches(all, false);
    for (const pattern of all)
      if (pattern.kind === 'net' && this.netsNamed(pattern).length > 0) exact.set(pattern.text, '');
    const missing = all.filter(({ text }) => !exact.has(text));
    const loose = this.firstMatches(this.constraints.exactNames ? [] : missing, true);
    for (const text of loose.keys()) this.loose.add(text);
    const unmatched = (patterns: readonly NamePattern[], what: string): void => {
      // A design need have no registers for `all_registers`.
      const texts = patterns.filter(({ text }) => text && !exact.has(text) && !loose.has(text)).map(({ text }) => text);
      if (texts.length > 0)
        this.warnings.push(`no ${what} matches ${listSome([...new Set(texts)], MAX_LISTED)} of the SDC file.`);
    };
    unmatched(this.ofEnds, 'port, clock or register');
    unmatched(this.ofNodes, 'cell, pin or net');
    if (loose.size === 0) return;
    const meanings = listSome(
      [...loose].map(([text, name]) => `${text} for names like ${name}`),
      MAX_LISTED,
    );
    this.warnings.push(
      `the SDC file has ${meanings}. That is honoured here, but a timer that reads the netlist will need the netlist's names.`,
    );
  }

  /** By the text of a pattern: the full name of the first cell that it matches. */
  private firstMatches(patterns: readonly NamePattern[], isLoose: boolean): Map<string, string> {
    const [found, open] = [new Map<string, string>(), new Set(patterns.filter(({ kind }) => kind !== 'net'))];
    const ofNodes = new Set(this.ofNodes);
    for (const [module, scopes] of open.size > 0 ? this.hierarchy.scopesByModule() : []) {
      for (const cell of module.cells.ids()) {
        const names = new CellNames(module, cell, this.technology, this.constraints.exactNames);
        const mayEndPaths =
          names.isRegister || !(names.known || isYosysType(names.type) || this.hierarchy.isInstance(module, cell));
        for (const pattern of open) {
          if (!mayEndPaths && (!ofNodes.has(pattern) || isYosysType(names.type))) continue;
          const scope = scopes.find((each) => this.matchOf(pattern, each, names, isLoose) !== undefined);
          if (!scope || !this.hasPin(pattern, module, cell, names)) continue;
          found.set(pattern.text, [...scope.path, this.matchOf(pattern, scope, names, isLoose)].join('/'));
          open.delete(pattern);
        }
        if (open.size === 0) return found;
      }
    }
    return found;
  }

  private hasPin(pattern: NamePattern, module: Module, cell: number, { known, type }: CellNames): boolean {
    if (known) return known.pins.some((pin) => this.namesPin(pattern, known, pin));
    const roles = Object.keys(this.usualPins) as PinRole[];
    if (isYosysType(type)) return namesAnyPin(pattern, Object.values(this.usualPins).flat(), roles);
    const pins = [...module.cells.at(cell).connections].flatMap(([name, bits]) =>
      bitNames({ offset: 0, upto: false, ...this.hierarchy.portOf(type, name), name, bits }),
    );
    return namesAnyPin(pattern, pins, []);
  }

  /** The cell's name in the written netlist, if the pattern matches it. */
  private matchOf(pattern: NamePattern, scope: Scope, cell: CellNames, isLoose: boolean): string | undefined {
    if (pattern.kind === 'net' || (pattern.type && cell.known && !matchesGlob(pattern.type, cell.type)))
      return undefined;
    if (!isLoose) {
      const path = cell.known || !cell.isRegister ? pattern.path : pattern.path.replace(TYPE_SUFFIX, USUAL_SUFFIX);
      return cell.written.find((name) => isExactly(pattern, path, scope, name));
    }
    const paths = pattern.reach === 'any level' ? [pattern.path, `*/${pattern.path}`] : [pattern.path];
    const names = cell.spellings.map((name) => [...scope.path, name].join('/'));
    return paths.some((path) => namesRegister(path, names)) ? cell.written[0] : undefined;
  }
}

/** What a cell is called. Wires are looked up only when they are asked for. */
class CellNames {
  readonly type: string;
  readonly known?: CellModel;
  readonly isRegister: boolean;
  private writtenNames?: string[];
  private wireNames?: string[];

  constructor(
    private readonly module: Module,
    private readonly cell: number,
    private readonly technology: Technology,
    private readonly keepsItsName?: boolean,
    private readonly stored?: readonly Bit[],
  ) {
    this.type = module.cells.typeAt(cell);
    const known = technology.library.cells.get(this.type);
    this.known = known && libraryModel(known);
    this.isRegister = this.known?.isRegister ?? isUnmappedStorage(this.type);
  }

  /** A register that is not mapped yet will be named after one of its wires. */
  get written(): string[] {
    const isNamedLater = !this.known && this.isRegister && !this.keepsItsName;
    return (this.writtenNames ??= [
      ...(isNamedLater ? this.wires : []).map((name) => name + USUAL_SUFFIX),
      this.module.cells.nameAt(this.cell),
    ]);
  }

  get spellings(): string[] {
    const own = this.module.cells.nameAt(this.cell);
    return [
      own,
      ...[own.replace(TYPE_SUFFIX, ''), ...this.wires].flatMap((name) => (this.isRegister ? spellingsOf(name) : [])),
    ];
  }

  private get wires(): string[] {
    if (this.wireNames || !this.isRegister) return this.wireNames ?? [];
    const cell = this.module.cells.at(this.cell);
    const outputs = this.technology.library.cells
      .get(this.type)
      ?.outputs.map(({ name }) => cell.connections.get(name) ?? []);
    const nets = (this.stored ?? (outputs ?? outputsOf(cell)).flat()).filter(isNet);
    return (this.wireNames = nets.flatMap((net) => wireNames(this.module, net)));
  }
}

/** The names that the user gave a net in its module. */
export function wireNames({ wires }: Module, net: number): string[] {
  const named = wires.on(net).filter((wire) => !wires.nameAt(wire).startsWith('$'));
  return named.map((id) => wires.at(id)).map((wire) => bitNames(wire)[wire.bits.indexOf(net)]);
}

/** What synthesis tools call the register that stores a bit of a wire. */
function spellingsOf(bit: string): string[] {
  const [, bus, index = ''] = /^(.*?)(\[-?\d+\])?$/s.exec(bit)!;
  return [bit, bus, `${bus}_reg${index}`];
}

/** Flows differ in how they join the levels of a name, and Yosys-based ones append the register's type. */
export function namesRegister(pattern: string, names: readonly string[]): boolean {
  const plain = (name: string): string => name.replaceAll('.', '/').replaceAll('\\', '');
  const wanted = plain(pattern).replace(TYPE_SUFFIX, '');
  return names.some((name) => matchesGlob(wanted, plain(name)));
}

/** As in OpenSTA, a wildcard stays within one level of the hierarchy. */
function isExactly({ reach }: NamePattern, path: string, scope: Scope, name: string): boolean {
  if (reach === 'full name') return matchesGlob(path, [...scope.path, name].join('/'));
  if (reach === 'any level' || scope.path.length === 0) return matchesGlob(path, name);
  const [parts, levels] = [path.split('/'), scope.path];
  if (parts.length <= levels.length || !levels.every((level, at) => matchesGlob(parts[at], level))) return false;
  return matchesGlob(parts.slice(levels.length).join('/'), name);
}

export function namesAnyPin(
  { pin }: NamePattern,
  names: readonly string[],
  roles: readonly (PinRole | undefined)[],
): boolean {
  if (typeof pin !== 'string') return !pin || roles.includes(pin.role);
  return names.some((name) => matchesGlob(pin, name) || matchesGlob(pin, name.replace(/\[\d+\]$/, '')));
}

function roleOf({ isClock, isOutput, checks }: PinModel): PinRole | undefined {
  if (isClock || isOutput) return isClock ? 'clock' : 'output';
  return checks.length === 0 ? undefined : checks.some(({ kind }) => kind === 'recovery') ? 'async' : 'data';
}
