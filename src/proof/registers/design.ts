// Verifies the registers that moved in a design: the checker's entry for the pass and for `mulsmith verify`.

import type { Library } from '../../formats/liberty/library.js';
import { levelsOf, withNets } from '../../design/bit-cells.js';
import { Design, type Edits } from '../../design/design.js';
import { type Bit, idsByName, isNet, type Module, type ModuleCell, NO_EDIT } from '../../design/module.js';
import { ModuleBits, netsOn } from '../../design/module-bits.js';
import { CheckError } from '../../support/errors.js';
import { groupBy } from '../../support/groups.js';
import { compareModules, visibleIn } from '../compare.js';
import type { Change } from '../module.js';
import { demand, SAME_RUN_REMEDY, Unproved } from '../unproved.js';
import { connectedCell, proveRetimed, tableOf } from './cells.js';
import type { PipelineClaim, ProductMove, RetimingCertificate, UnretimedModule } from './claims.js';
import { moveToOperands } from './product.js';
import type { RegisteredGates } from './retimed.js';
import { freedNets, netsOfRegisters, SourceRegisters } from './source.js';

/**
 * Proves the first and the last step of a retiming, and gives the two designs between them: it is left to prove that
 * the second is the first with its sums replaced. The second is built from the certificate, and so proved from both sides.
 */
export function verifyRetiming(
  given: Design,
  result: Design,
  { products, unretimed, pipelines }: RetimingCertificate,
  library: Library,
): { source: Design; result: Design } {
  // The wires of these moves are ours, and are not written once their cells have gone.
  const moves = [...productEdits(given, products)].map(([name, edit]) => {
    const written = idsByName((result.modules.get(name) ?? given.modules.get(name)!).wires);
    return [name, { ...edit, addedWires: edit.addedWires.filter((wire) => written.has(wire.name)) }] as const;
  });
  const source = given.copy().apply(new Map(moves));
  const edits = byModule(source, unretimed, (module, [edit]) => unretimedEdit(module, edit, result, library));
  const between = source.copy().apply(edits);
  const claims = pipelines.filter(({ module }) => edits.has(module));
  provePipelines(between, result, [...edits.keys()], claims, library);
  const modules = [...result.modules].map(([name, own]) => (edits.has(name) ? between.modules.get(name)! : own));
  return { source, result: new Design(result.file, modules) };
}

export const productEdits = (design: Design, claims: readonly ProductMove[]): Edits =>
  byModule(design, claims, moveToOperands);

/** Throws a `CheckError` unless these modules of `result` are those of `design` with only the claimed registers moved. */
export function provePipelines(
  design: Design,
  result: Design,
  modules: readonly string[],
  claims: readonly PipelineClaim[],
  library: Library,
  remedy = SAME_RUN_REMEDY,
): void {
  const visible = visibleIn(result, library);
  for (const name of modules) {
    explained(result, name, remedy, () => {
      const own = claims.filter(({ module }) => module === name);
      const bits = new ModuleBits(design.modules.get(name)!);
      const freed = freedNets(bits, own.flatMap(netsOfClaim));
      const edit = { ...NO_EDIT, ...bits.without(freed) };
      for (const index of edit.removedCells) {
        const cell = bits.cellAt(index);
        const isWhole =
          edit.addedCells.some((kept) => kept.name === cell.name) ||
          netsOn(cell, true).every((net) => freed.has(net as number));
        demand(isWhole, `only a part of ${cell.name} is claimed`);
      }
      const rest = design
        .copy()
        .apply(new Map([[name, edit]]))
        .modules.get(name)!;
      demand(result.modules.has(name), 'the module is missing');
      // The claimed cells have left `rest` already. A name that no cell has tells that new cells are expected.
      const change = compareModules(rest, result.modules.get(name)!, new Set(['']), freed, visible);
      const cells = [...change.added].map((cell) => connectedCell(cell, visible));
      for (const { name: cell, outputs } of cells) {
        demand(
          !outputs.some((net) => net !== undefined && change.isTaken(net)),
          `${cell} drives a net that has another driver`,
        );
      }
      const read = new Set<number>();
      const sources = own.map((claim) => new ClaimReader(bits, claim, change, visible, read));
      sources.forEach((reader, index) => proveRetimed(reader.registeredGates(), cells, own[index]));
    });
  }
}

const netsOfClaim = (claim: PipelineClaim): number[] => [
  ...claim.cycles.map(([net]) => net),
  ...netsOfRegisters(claim),
];

/** Reads from the source what a claim is about, and proves its registers on the way. */
class ClaimReader {
  private readonly registers: SourceRegisters;
  private readonly gates = new Map<number, { table: string; inputs: readonly Bit[] }>();
  private readonly inputs = new Map<number, { from: Bit; chain: string }>();

  /** `read` collects the nets that the module's claims read, since one may feed another with nothing between them. */
  constructor(
    bits: ModuleBits,
    private readonly claim: PipelineClaim,
    private readonly change: Change,
    library: Library,
    private readonly read: Set<number>,
  ) {
    this.registers = new SourceRegisters(bits, claim);
    for (const [net] of claim.cycles) {
      const { cell, bit } = bits.driverOf(net)!;
      if (bit) demand('table' in bit, `net ${net} comes from no gate`);
      const gate = bit ? undefined : connectedCell(bits.cellAt(cell), library);
      const table = gate && tableOf(gate.cell, gate.cell.outputs[gate.outputs.indexOf(net)]);
      this.gates.set(net, bit ?? { table: table!, inputs: gate!.inputs });
    }
    for (const net of claim.multiplexers) demand(bits.driverOf(net)!.bit, `net ${net} comes from no multiplexer`);
    for (const net of new Set([...this.gates.values()].flatMap(({ inputs }) => inputs.filter(isNet)))) {
      if (this.gates.has(net)) continue;
      const { start, chain } = this.registers.chainTo(net);
      this.inputs.set(net, {
        from: this.imageOf(start),
        chain: this.registers.prove(chain, claim.layersBefore - chain.length),
      });
    }
    for (const { net } of claim.layers.flatMap(levelsOf)) read.add(net);
  }

  /** Once all the module's claims have been read. */
  registeredGates(): RegisteredGates {
    const { claim, gates, inputs } = this;
    const outputs = netsOfClaim(claim).flatMap((net) => {
      const uses = new Set([...this.change.imagesOf(net), ...(this.read.has(net) ? [this.imageOf(net)] : [])]);
      if (uses.size === 0) return [];
      const { start, chain } = this.registers.chainTo(net);
      demand(gates.has(start), `net ${net} has gone with the registers, but is still read`);
      const resets = this.registers.prove(chain, claim.layersBefore);
      return [...uses].map((to) => ({ net: start, chain: resets, to }));
    });
    const layers = claim.layers.map((layer) => withNets(layer, (net) => this.imageOf(net) as number));
    return { layers, layersBefore: claim.layersBefore, gates, inputs, outputs };
  }

  private imageOf(net: number): Bit {
    this.read.add(net);
    return this.change.imagesOf(net)[0] ?? this.change.namesakeOf(net);
  }
}

/** A cell that is still in the result has its attributes from there. */
function unretimedEdit({ cells }: Module, unretimed: UnretimedModule, result: Design, library: Library) {
  const { module, removed, added, aliases } = unretimed;
  const final = result.modules.get(module)?.cells;
  demand(final !== undefined, 'the module is missing');
  const finalIndices = idsByName(final);
  const indices = idsByName(cells);
  demand(
    removed.every((name) => indices.has(name)),
    'the certificate replaces a cell that the source lacks',
  );
  const none = new Map();
  const addedCells = added.map(([name, type, pins]): ModuleCell => {
    const isOutput = (pin: string) => library.cells.get(type)?.outputs.some((output) => output.name === pin);
    const connections = new Map(Object.entries(pins).map(([pin, bit]) => [pin, [bit]]));
    const directions = new Map(Object.keys(pins).map((pin) => [pin, isOutput(pin) ? 'output' : 'input'] as const));
    const attributes = finalIndices.has(name) ? final.at(finalIndices.get(name)!).attributes : none;
    return { name, type, parameters: none, attributes, connections, directions };
  });
  return {
    ...NO_EDIT,
    removedCells: new Set(removed.map((name) => indices.get(name)!)),
    addedCells,
    aliases: new Map(aliases),
  };
}

function byModule<Entry extends { readonly module: string }, Result>(
  design: Design,
  entries: readonly Entry[],
  work: (module: Module, entries: readonly Entry[]) => Result,
): Map<string, Result> {
  return new Map(
    groupBy(entries, ({ module }) => module).map((own) => {
      const name = own[0].module;
      const result = explained(design, name, SAME_RUN_REMEDY, () => {
        demand(design.modules.has(name), 'the source has no such module');
        return work(design.modules.get(name)!, own);
      });
      return [name, result];
    }),
  );
}

function explained<Result>({ file }: Design, module: string, remedy: string, prove: () => Result): Result {
  try {
    return prove();
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const problem = `the moved registers are not proved: ${error.message}.`;
    throw new CheckError('not-proved', problem, remedy, { file, within: `module ${module}` });
  }
}
