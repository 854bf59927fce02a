// The last stage: the bytes that will be written are read back, and checked against the design. The chain is
//
//   source = source with the sums' cells    by the certificates, in the pass
//          = what Yosys holds               by structure (held.ts)
//          = Yosys's one-bit gates          trusted, but for ports and pads
//          = the bytes                      here, with registers, three-state buffers and instances as cut points.

import { parseNetlist, type NetlistCell, type NetlistModule } from '../../../formats/verilog/read.js';
import type { Design } from '../../../design/design.js';
import type { Module, Port } from '../../../design/module.js';
import { parseYosysJson } from '../../../formats/yosys/read.js';
import { isBox, isSet } from '../../../design/values.js';
import type { Check, CheckOptions } from '../../../pass/check.js';
import type { DesignCheck } from '../../../pass/report/design-figures.js';
import { demand, Unproved } from '../../../proof/unproved.js';
import { CheckError, InputError } from '../../../support/errors.js';
import { type LogOptions, logOf } from '../../../support/log.js';
import { USER_INSTANCE, type Flow } from '../../../yosys/flow.js';
import { boxesThatStay } from '../../../yosys/inspect.js';
import type { LoweredDesign } from '../../../yosys/lowering/lower.js';
import type { NetlistFormat } from '../../../yosys/write.js';
import { Aig, type AigLiteral } from './aig.js';
import { CellRoles } from './cell-roles.js';
import { CutLogic } from './cut-logic.js';
import { checkHeld } from './held.js';
import { decideMiter, type SignalPair } from './miter.js';

export interface NetlistToCheck {
  /** As it was read, before Yosys optimised anything. */
  readonly source: Design;
  readonly lowered: LoweredDesign;
  /** How each sum was checked. */
  readonly sums: readonly Check[];
  readonly text: string;
  readonly format: NetlistFormat;
}

const FILE = 'the netlist';
const REMEDY =
  'Nothing is written. This is a fault in mulsmith, Yosys or ABC: please report it. Another --yosys may avoid it.';
const SHOWN_NAMES = 3;

/** A difference is a `CheckError`. */
export async function checkNetlist(
  flow: Flow,
  netlist: NetlistToCheck,
  { prove = true, verbose }: CheckOptions & LogOptions = {},
): Promise<{ check: DesignCheck; warnings: string[] }> {
  const began = performance.now();
  const { source, lowered, sums } = netlist;
  const { beforeEdits, edits, held, gates } = lowered.evidence!;
  checkHeld(beforeEdits, edits, parseYosysJson(held));

  const comparison = new Comparison(flow, parseYosysJson(gates));
  try {
    const written = readBack(netlist);
    comparison.compareDesigns(written);
    compareInterface(source, boxesThatStay(source, flow.technology.library), written);
  } catch (error) {
    if (error instanceof Unproved) throw difference(error.message);
    if (error instanceof InputError) throw difference(`line ${error.place.line}: ${error.problem.replace(/\.$/, '')}`);
    throw error;
  }
  const { differs, open } = await decideMiter(flow, comparison.aig, comparison.pairs, prove);
  const names = open.map(({ name }) => name);
  if (differs) throw difference(`${names.length > 1 ? 'one of ' : ''}${listOf(names)} has another function`);
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  logOf({ verbose })?.(`check: ${comparison.pairs.length} signals differ in structure, compared in ${seconds} s`);

  const warnings = [
    ...describe(comparison.inLoops, 'not checked, since it depends on a combinational loop of the design'),
    ...describe(prove ? names : [], "only simulated, since the proof ran out of ABC's budget"),
  ];
  const weakest = sums.includes('approximate') ? 'approximate' : prove ? 'proved' : 'simulated';
  return { check: warnings.length > 0 ? 'partial' : weakest, warnings };
}

function difference(problem: string): CheckError {
  return new CheckError('netlist-differs', `the netlist differs from the design: ${problem}.`, REMEDY);
}

function describe(names: readonly string[], state: string): string[] {
  return names.length === 0 ? [] : [`Part of the netlist is ${state}: ${listOf(names)}.`];
}

function listOf(names: readonly string[]): string {
  const more = names.length > SHOWN_NAMES ? `, and ${names.length - SHOWN_NAMES} more` : '';
  return names.slice(0, SHOWN_NAMES).join(', ') + more;
}

/** Yosys's JSON keeps the backslash of a name that starts with a digit or `$`, and Verilog has it before any. */
const bare = (name: string): string => (name[0] === '\\' ? name.slice(1) : name);

function asNetlist({ name, ports, cells }: Module): NetlistModule {
  return {
    name: bare(name),
    ports: ports.map((port) => ({ ...port, name: bare(port.name) })),
    cells: {
      *[Symbol.iterator]() {
        for (const cell of cells) {
          const isPlain =
            cell.name[0] !== '\\' &&
            cell.type[0] !== '\\' &&
            [...cell.connections.keys()].every((pin) => pin[0] !== '\\');
          yield isPlain
            ? cell
            : {
                ...cell,
                name: bare(cell.name),
                type: bare(cell.type),
                connections: new Map([...cell.connections].map(([pin, bits]) => [bare(pin), bits])),
              };
        }
      },
    },
  };
}

function readBack({ text, format }: NetlistToCheck): Map<string, NetlistModule> {
  const modules =
    format === 'verilog'
      ? parseNetlist(text, FILE)
      : [...parseYosysJson(text, FILE).modules.values()].filter((module) => !isBox(module)).map(asNetlist);
  return new Map(modules.map((module) => [module.name, module]));
}

function comparePorts({ name, ports }: NetlistModule, written: NetlistModule): void {
  // Verilog gives a single bit no range.
  const declare = ({ direction, name, bits, offset, upto }: Port): string => {
    const ends = [offset + bits.length - 1, offset];
    return `${direction} ${bits.length > 1 ? `[${(upto ? ends.reverse() : ends).join(':')}] ` : ''}${name}`;
  };
  const [wanted, found] = [ports, written.ports].map((list) => [...list.map(declare), 'missing']);
  wanted.forEach((port, at) =>
    demand(port === found[at], `port ${at + 1} of ${name} should be ${port}, and is ${found[at]}`),
  );
}

/** The top module's ports, and the instances that nothing may remove, against the design as it was read. */
function compareInterface(
  { modules }: Design,
  staying: ReadonlySet<string>,
  written: ReadonlyMap<string, NetlistModule>,
): void {
  const source = new Map([...modules.values()].map((module) => [bare(module.name), module]));
  const count = (
    name: string,
    cellsOf: (name: string) => Iterable<NetlistCell>,
    counts = new Map<string, number>(),
  ) => {
    for (const { type } of cellsOf(name)) {
      if (!source.has(type)) continue;
      if (staying.has(source.get(type)!.name)) counts.set(type, (counts.get(type) ?? 0) + 1);
      else if (!isBox(source.get(type)!)) count(type, cellsOf, counts);
    }
    return counts;
  };
  for (const [name, top] of source) {
    if (!isSet(top.attributes, 'top')) continue;
    demand(written.has(name), `module ${name} is missing`);
    comparePorts(asNetlist(top), written.get(name)!);
    const found = count(name, (module) => written.get(module)?.cells ?? []);
    for (const [type, wanted] of count(name, (module) => asNetlist(source.get(module)!).cells)) {
      demand(
        found.get(type) === wanted,
        `it has ${found.get(type) ?? 0} instances of ${type}, and should have ${wanted}`,
      );
    }
  }
}

/** Compares what is compared by structure, and collects the pairs of signals that must be equal. */
class Comparison {
  readonly aig = new Aig();
  readonly pairs: SignalPair[] = [];
  readonly inLoops: string[] = [];
  private readonly modules: ReadonlyMap<string, Module>;
  private readonly roles: CellRoles;

  constructor({ technology }: Flow, gates: Design) {
    this.modules = new Map([...gates.modules.values()].map((module) => [bare(module.name), module]));
    const pinsOf = ({ ports }: Module) => new Map(ports.map(({ name, direction }) => [bare(name), direction]));
    this.roles = new CellRoles(technology, new Map([...this.modules].map(([name, module]) => [name, pinsOf(module)])));
  }

  compareDesigns(written: ReadonlyMap<string, NetlistModule>): void {
    for (const [name, module] of written) {
      const wanted = this.modules.get(name);
      demand(wanted !== undefined && !isBox(wanted), `module ${name} is new`);
      this.compareModules(wanted, module, written.size > 1 ? ` in module ${name}` : '');
      for (const { type } of module.cells) {
        demand(
          written.has(type) || !this.modules.has(type) || isBox(this.modules.get(type)!),
          `module ${type} is missing`,
        );
      }
    }
  }

  private compareModules(gates: Module, written: NetlistModule, within: string): void {
    const { aig, roles } = this;
    const reference = asNetlist(gates);
    comparePorts(reference, written);
    const [instances, kept] = [new Set<string>(), new Set<string>()];
    const roleOf = ({ name, type }: NetlistCell) => (instances.has(name) ? roles.boxOf(type) : roles.of(type));
    const before = new CutLogic(aig, reference, (cell) => {
      const { attributes } = cell as NetlistCell & Pick<Module, 'attributes'>;
      if (isSet(attributes, USER_INSTANCE)) instances.add(cell.name);
      if (isSet(attributes, USER_INSTANCE) && isSet(attributes, 'keep')) kept.add(cell.name);
      return roleOf(cell);
    });
    // Yosys's own gates are no cells, but for the assignments that the reader makes.
    const after = new CutLogic(aig, written, (cell) =>
      cell.type.startsWith('$_') && !cell.name.includes(' ') ? undefined : roleOf(cell),
    );
    const pair = (name: string, a?: AigLiteral, b?: AigLiteral): void => {
      if (a === undefined) return void this.inLoops.push(name + within);
      demand(b !== undefined, `${name}${within} depends on a new combinational loop`);
      if (a !== b) this.pairs.push({ name: name + within, literals: [a, b] });
    };

    const short = after.findShort();
    demand(!short, `${short?.join(' and ')} drive one net${within}`);

    const portsOnNet = new Map<unknown, number>();
    for (const bit of before.portBits.values()) portsOnNet.set(bit, (portsOnNet.get(bit) ?? 0) + 1);
    for (const [name, bit] of before.portBits) {
      const writtenBit = after.portBits.get(name)!;
      pair(name, before.literalOf(bit), after.literalOf(writtenBit));
      // Of two ports on one net, one reads the other through a buffer.
      const mustFloat = before.mayFloat(bit) && portsOnNet.get(bit) === 1;
      demand(
        !mustFloat || after.mayFloat(writtenBit),
        `${name}${within} is always driven, and should be able to float`,
      );
    }
    // An element may be gone if nothing depends on it. Otherwise the pairs that do will differ.
    for (const name of kept) demand(after.elements.has(name), `instance ${name}${within} is missing`);
    for (const [name, { description, sinks }] of after.elements) {
      const wanted = before.elements.get(name);
      demand(wanted !== undefined, `${name}${within} is new: ${description}`);
      demand(
        wanted.description === description,
        `${name}${within} is ${description}, and should be ${wanted.description}`,
      );
      for (const [sink, literalOf] of sinks) pair(`${sink} of ${name}`, wanted.sinks.get(sink)!(), literalOf());
    }
  }
}
