import type { Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import { isBox, isSet } from '../../design/values.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { NetlistCell, NetlistModule } from '../../formats/verilog/read.js';
import { demand } from '../unproved.js';
import { Aig, type AigLiteral } from './aig.js';
import { CellRoles } from './cell-roles.js';
import { CutLogic } from './cut-logic.js';
import type { SignalPair } from './miter.js';
import { asNetlist, bare } from './modules.js';
import { comparePorts } from './ports.js';

/** Compares what is compared by structure, and collects the pairs of signals that must be equal. */
export class Comparison {
  readonly aig = new Aig();
  readonly pairs: SignalPair[] = [];
  readonly inLoops: string[] = [];
  private readonly modules: ReadonlyMap<string, Module>;
  private readonly roles: CellRoles;

  constructor(
    technology: Technology,
    gates: Design,
    private readonly instanceAttribute: string,
  ) {
    this.modules = new Map([...gates.modules.values()].map((module) => [bare(module.name), module]));
    const pinsOf = ({ ports }: Module) => new Map(ports.map(({ name, direction }) => [bare(name), direction]));
    this.roles = new CellRoles(technology, new Map([...this.modules].map(([name, module]) => [name, pinsOf(module)])));
  }

  compareDesigns(written: ReadonlyMap<string, NetlistModule>): void {
    for (const [name, module] of written) {
      const wanted = this.modules.get(name);
      demand(wanted !== undefined && !isBox(wanted), `module ${name} is new`);
      this.compareModules(wanted, module, written.size > 1 ? ` in module ${name}` : '');
      for (const type of module.typeCounts.keys()) {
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
      if (isSet(attributes, this.instanceAttribute)) instances.add(cell.name);
      if (isSet(attributes, this.instanceAttribute) && isSet(attributes, 'keep')) kept.add(cell.name);
      return roleOf(cell);
    });
    // No gate of Yosys's may be left. The reader's buffers for assignments may, and only they have a blank in their name.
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
    // An element without `keep` may be gone. If anything depends on it, that pair will differ.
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
