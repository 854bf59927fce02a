// Proves a rewrite from the source's own cells, and only then makes it. In each case of the proof, a result must be the
// same integer before and after, modulo its width, or else nothing may read it in that case.

import type { Design } from '../../design/design.js';
import { type Bit, idsByName, isNet, type Module, type ModuleCell, type ModuleEdit } from '../../design/module.js';
import { NO_VALUES, type Values } from '../../design/module.js';
import { isBox, isSet } from '../../design/values.js';
import { CheckError } from '../../support/errors.js';
import { powerOfTwo } from '../expression.js';
import { netsReached } from '../isolation.js';
import { isPortOrKept } from '../port-or-kept.js';
import { demand, SAME_RUN_REMEDY, succeeds, Unproved } from '../unproved.js';
import { operandsOf, portOf } from '../yosys-cells.js';
import { type NewCell, type RewriteClaim, REWRITTEN_CELL, type RewrittenWord } from './claims.js';
import { Evaluation, WordCircuit } from './evaluation.js';
import { add } from './integers.js';
import { valueOfBits } from './word-bits.js';

/** The proof doubles with each. */
const MOST_CASE_LISTS = 10;

/**
 * The design that the claims lead to. Throws a `CheckError` unless each is proved. It has only those new wires that are
 * still in `result`, since a wire goes with the last cell on it.
 */
export function verifyRewrites(source: Design, claims: readonly RewriteClaim[], result: Design): Design {
  const rewriter = new ProvingRewriter(source.copy());
  const modules = [...result.modules].filter(([name]) => claims.some(({ module }) => module === name));
  const wires = new Map(modules.map(([name, module]) => [name, idsByName(module.wires)]));
  for (const claim of claims) {
    try {
      rewriter.apply(claim, (wire) => wires.get(claim.module)?.has(wire) ?? false);
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      const place = { file: source.file, within: `module ${claim.module}, cell ${claim.removed[0]}` };
      throw new CheckError(
        'not-proved',
        `the rewritten arithmetic is not proved: ${error.message}.`,
        SAME_RUN_REMEDY,
        place,
      );
    }
  }
  return rewriter.design;
}

export class ProvingRewriter {
  private readonly names = new Map<Module, { cells: Map<string, number>; wires: Set<string> }>();

  constructor(readonly design: Design) {}

  /** Edits the design, or throws `Unproved` and leaves it as it is. */
  apply(claim: RewriteClaim, keepsWire: (name: string) => boolean = () => true): ModuleEdit {
    const proved = this.provedEdit(claim);
    const edit = { ...proved, addedWires: proved.addedWires.filter(({ name }) => keepsWire(name)) };
    const module = this.design.modules.get(claim.module)!;
    const { cells, wires } = this.names.get(module)!;
    for (const name of claim.removed) cells.delete(name);
    edit.addedCells.forEach(({ name }, index) => cells.set(name, module.cells.idLimit + index));
    for (const { name } of edit.addedWires) wires.add(name);
    this.design.apply(new Map([[module.name, edit]]));
    return edit;
  }

  proves(claim: RewriteClaim): boolean {
    return succeeds(() => this.provedEdit(claim));
  }

  private provedEdit(claim: RewriteClaim): ModuleEdit {
    const module = this.design.modules.get(claim.module);
    demand(module !== undefined && !isBox(module), 'the source has no such module');
    if (!this.names.has(module)) {
      this.names.set(module, { cells: idsByName(module.cells), wires: new Set(idsByName(module.wires).keys()) });
    }
    const { cells, wires } = this.names.get(module)!;
    const idOf = (name: string): number => {
      demand(cells.has(name), `the source lacks cell ${name}`);
      return cells.get(name)!;
    };
    const [removed, context] = [claim.removed, claim.context].map((all) =>
      all.map((own) => module.cells.at(idOf(own))),
    );
    demand(removed.length > 0, 'it removes no cell');
    const { added, results } = withModuleNets(claim, module.netLimit, removed[0].attributes);
    const edit = {
      removedCells: new Set(claim.removed.map(idOf)),
      addedCells: added,
      addedWires: added.map(wireOf),
      aliases: new Map(results.flatMap(({ nets, bits }) => nets.map((net, at) => [net, bits[at]] as const))),
    };
    for (const { name } of [...added, ...edit.addedWires])
      demand(!cells.has(name) && !wires.has(name), `${name} exists`);
    checkWiring(module, edit, removed, context, results);
    try {
      proveResults(module, { removed, context, added }, results, claim.cases);
    } catch (error) {
      throw error instanceof RangeError ? new Unproved('its cells are too deep, or its numbers too large') : error;
    }
    return edit;
  }
}

/** A claim's new cells and results, with the new nets numbered from `firstNet` up. */
export function withModuleNets(
  claim: Pick<RewriteClaim, 'removed' | 'added' | 'results'>,
  firstNet: number,
  attributes: Values = NO_VALUES,
): { added: ModuleCell[]; results: RewrittenWord[] } {
  let nextNet = firstNet;
  const bitOf = (bit: Bit): Bit => {
    const net = isNet(bit) && bit < 0 ? firstNet - 1 - bit : bit;
    demand(!isNet(bit) || (bit < firstNet && (net as number) < nextNet), 'it reads a net that does not exist yet');
    return net;
  };
  const source = new Map([...attributes].filter(([name]) => name === 'src'));
  const cellOf = ({ type, signed, a, b, select, width }: NewCell, index: number): ModuleCell => {
    const inputs = { A: a.map(bitOf), B: b.map(bitOf), ...(type === '$mux' && { S: [bitOf(select ?? 'x')] }) };
    const ports = { ...inputs, Y: Array.from({ length: width }, () => nextNet++) };
    const sizes = { A_SIGNED: +signed, A_WIDTH: a.length, B_SIGNED: +signed, B_WIDTH: b.length, Y_WIDTH: width };
    const parameters = Object.entries(type === '$mux' ? { WIDTH: width } : sizes);
    const isKnown = /^\$(add|sub|mul|div|mod|shr|xor|mux)$/.test(type) && !(signed && type === '$shr');
    const isDefined = Object.values(inputs).every(
      (bits) => bits.length > 0 && !bits.some((bit) => /[xz]/.test(`${bit}`)),
    );
    demand(isKnown && isDefined, 'a new cell is malformed');
    return {
      name: `${REWRITTEN_CELL}${claim.removed[0].replace(REWRITTEN_CELL, '')}$${index}`,
      type,
      parameters: new Map(parameters.map(([name, value]) => [name, value.toString(2).padStart(32, '0')])),
      attributes: source,
      connections: new Map(Object.entries(ports)),
      directions: new Map(Object.keys(ports).map((port) => [port, port === 'Y' ? 'output' : 'input'])),
    };
  };
  const added = claim.added.map(cellOf);
  return { added, results: claim.results.map(({ nets, bits }) => ({ nets, bits: bits.map(bitOf) })) };
}

function wireOf(cell: ModuleCell): ModuleEdit['addedWires'][number] {
  return { name: `${cell.name}$Y`, bits: portOf(cell, 'Y'), attributes: NO_VALUES, offset: 0, upto: false };
}

/** Whatever loses its driver is a result or is not read, and nothing that the proof relies on reads it. */
function checkWiring(
  module: Module,
  { removedCells, addedCells, aliases }: ModuleEdit,
  removed: readonly ModuleCell[],
  context: readonly ModuleCell[],
  results: readonly RewrittenWord[],
): void {
  for (const { name, attributes, connections } of removed) {
    demand(!isSet(attributes, 'keep'), `${name} has the attribute keep`);
    demand(connections.has('Y') && [...connections.keys()].every((port) => /^[ABSY]$/.test(port)), `${name} must stay`);
  }
  const freed = new Set(removed.flatMap((cell) => portOf(cell, 'Y')));
  const resultNets = results.flatMap(({ nets }) => nets);
  const areWellFormed = results.every(
    ({ nets, bits }) => nets.length === bits.length && !bits.includes('x') && !bits.includes('z'),
  );
  demand(areWellFormed && aliases.size === resultNets.length, 'its results are malformed');
  for (const net of resultNets) demand(freed.has(net), `net ${net} is rewired, but its driver stays`);
  for (const bit of [...operandsOf([...context, ...addedCells]), ...aliases.values()]) {
    demand(!freed.has(bit), `net ${bit} is read, but has gone`);
  }
  for (const net of [...freed].filter(isNet).filter((own) => !aliases.has(own))) {
    const isRead = isPortOrKept(module, net) || module.cells.on(net).some((cell) => !removedCells.has(cell));
    demand(!isRead, `net ${net} loses its driver, but is still read`);
  }
}

function proveResults(
  module: Module,
  { removed, context, added }: Record<'removed' | 'context' | 'added', readonly ModuleCell[]>,
  results: readonly RewrittenWord[],
  cases: RewriteClaim['cases'],
): void {
  demand(cases.length <= MOST_CASE_LISTS, 'it has too many cases');
  const circuit = new WordCircuit([...removed, ...context, ...added], cases);
  const own = new Set(removed.map(({ name }) => name));
  const reliedOn = [...operandsOf([...context, ...added]), ...results.flatMap(({ bits }) => bits), ...cases.flat()];
  for (let choice = 0; choice < 2 ** cases.length; choice++) {
    const { integers, bitOf } = new Evaluation(circuit, choice);
    const differing = results.filter(({ nets, bits }) => {
      const [before, after] = [nets, bits].map((word) => valueOfBits(integers, word.map(bitOf), false, word.length));
      return !integers.isMultipleOf(add(before, after, -1n), powerOfTwo(nets.length));
    });
    if (differing.length === 0) continue;
    // An enable that these cells drive might itself be among the results that differ.
    const isOff = ({ net, active }: { net: number; active: boolean }): boolean =>
      !own.has(circuit.drivers.get(net)?.name ?? '') && bitOf(net) === !active;
    const reached = netsReached(
      module,
      own,
      differing.flatMap(({ nets }) => nets),
      isOff,
    );
    const isIgnored = reached !== undefined && !reliedOn.some((bit) => reached.has(bit as number));
    demand(isIgnored, `the result at net ${differing[0].nets[0]} differs`);
  }
}
