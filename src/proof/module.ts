// Proves the claims about one module: wherever something that stays read a replaced cell, it now reads the same value.

import type { Library } from '../formats/liberty/library.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../design/module.js';
import { isSet } from '../design/values.js';
import { type DrivingPin, proveBlock, tiesByPin } from './block.js';
import type { Claim } from './certificate.js';
import { describeCounterexample } from './counterexample.js';
import { contextOf, specifyCells } from './datapath.js';
import { type Expression, renamed } from './expression.js';
import { isIgnoredWithout } from './isolation.js';
import { ProvedBlocks } from './proved-blocks.js';
import { expressionOfCells } from './source.js';
import { demand, Unproved } from './unproved.js';
import { unreadFrom } from './unread.js';
import { OUTPUT_PORTS, portOf, productsOf } from './yosys-cells.js';

/** How a module differs from its source, apart from the cells that the claims name, which are gone. */
export interface Change {
  readonly added: Iterable<ModuleCell>;
  /** What is now connected where ports, kept wires and the cells that stay had this net. Empty if none had it. */
  imagesOf(net: number): readonly Bit[];
  /** What has become of a net that none of those had. */
  namesakeOf(net: number): Bit;
  /** Whether a net of the new module is one that the source drove by something that stays. */
  isTaken(net: number): boolean;
}

/** A claim's cells in the source, in its order. */
export type ReplacedCells = ReadonlyMap<Claim, readonly ModuleCell[]>;

export interface Verdict {
  readonly claim: Claim;
  /** Undefined if the claim is proved. */
  readonly problem?: string;
}

/** The nets that replaced cells drove. */
export function netsDrivenBy(cells: readonly ModuleCell[]): number[] {
  return cells.flatMap((cell) => OUTPUT_PORTS.flatMap((port) => portOf(cell, port))).filter(isNet);
}

/** A verdict on each claim that has a proof. Throws `Unproved` if the new cells are no sound circuit at all. */
export function* proveModule(
  source: Module,
  replaced: ReplacedCells,
  change: Change,
  library: Library,
): Generator<Verdict> {
  const drivers = driversOf(change, library);
  const operands = new Set([...replaced.keys()].flatMap((claim) => claim.inputs));
  /** Where a net's value is needed now. One sum may feed another, with nothing between them that stays. */
  const usesOf = (net: number): readonly Bit[] => {
    const images = change.imagesOf(net);
    return images.length === 0 && operands.has(net) ? [change.namesakeOf(net)] : images;
  };
  const proved = new ProvedBlocks();
  for (const [claim, cells] of replaced) {
    if (claim.proof === undefined) continue;
    try {
      proveClaim(source, claim, cells, usesOf, drivers, proved);
      yield { claim };
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      yield { claim, problem: error.message };
    }
  }
}

function driversOf(change: Change, library: Library): Map<number, DrivingPin> {
  const drivers = new Map<number, DrivingPin>();
  for (const { name, type, connections } of change.added) {
    const cell = library.cells.get(type);
    if (cell?.kind !== 'combinational') {
      const problem = 'the design defines itself, or which is no combinational cell of the library';
      throw new Unproved(`the new cell ${name} is a ${type}, which ${problem}`);
    }
    let pinsFound = 0;
    const bitOf = (pin: { readonly name: string }): Bit => {
      const bits = connections.get(pin.name);
      if (bits !== undefined && bits.length <= 1) pinsFound++;
      return bits?.[0] ?? 'z';
    };
    const inputs = cell.inputs.map(bitOf);
    for (const pin of cell.outputs) {
      const net = bitOf(pin);
      if (net === 'z' || net === 'x') continue;
      if (!isNet(net) || drivers.has(net) || change.isTaken(net)) {
        throw new Unproved(`pin ${pin.name} of the new cell ${name} drives a net that has another driver`);
      }
      drivers.set(net, { name, cell, pin, inputs });
    }
    if (pinsFound < connections.size) throw new Unproved(`the new cell ${name} has a pin that ${type} lacks`);
  }
  return drivers;
}

function proveClaim(
  source: Module,
  { inputs, proof, unread = [] }: Claim,
  cells: readonly ModuleCell[],
  usesOf: (net: number) => readonly Bit[],
  drivers: ReadonlyMap<number, DrivingPin>,
  proved: ProvedBlocks,
): void {
  const { words } = proof!;
  for (const cell of cells) demand(!isSet(cell.attributes, 'keep'), `${cell.name} has the attribute keep`);
  if (!words) checkSum(cells);
  const result = words ? cells.flatMap((cell) => portOf(cell, 'Y')) : portOf(cells[0], 'Y');
  const driven = netsDrivenBy(cells);
  const drivenSet = new Set(driven);
  demand(drivenSet.size === driven.length, 'the replaced cells drive one net twice');
  const resultSet = new Set(result);
  for (const net of driven) {
    demand(resultSet.has(net) || usesOf(net).length === 0, `net ${net} lies inside the fused cells, but is still read`);
  }
  const known = words ? [...cells, ...contextOf(source, words)] : cells;
  const connected = new Set(known.flatMap((cell) => [...cell.connections.values()].flat()));
  const enable = words?.isolation?.enable;
  if (enable) connected.add(enable.net);
  for (const net of inputs) demand(connected.has(net) && !drivenSet.has(net), `net ${net} is no operand of it`);

  // A datapath's results are the bits that are still read, of any of its cells.
  for (const net of unread) demand(unreadFrom(source, net), `something depends on net ${net}`);
  const readsOf = (net: number): readonly Bit[] => (unread.includes(net) ? [] : usesOf(net));
  const used = result.filter(isNet).filter((net) => readsOf(net).length > 0);
  demand(
    !enable || isIgnoredWithout(enable, source, cells, used),
    'its result may be read while its operands are gated',
  );
  const outputs = (words ? used : result).flatMap((net, bit) =>
    isNet(net) ? readsOf(net).map((use) => [bit, use] as const) : [],
  );
  const width = (outputs.at(-1)?.[0] ?? -1) + 1;
  const nets = [...inputs];
  const goal = words
    ? specifyCells(source, cells, used, words, nets)
    : { expression: numbered(expressionOfCells(cells, width), nets), width };

  const block = { goal, inputs: inputs.map((net) => usesOf(net)[0]), outputs, drivers };
  const failure = proveBlock(block, proof!.reference, tiesByPin(proof!.ties), proved);
  if (failure === undefined) return;
  const { problem, counterexample } = failure;
  throw new Unproved(counterexample ? `${problem}. ${describeCounterexample(counterexample, source, nets)}` : problem);
}

/** A plain sum's cells vanish, so each must be arithmetic, and feed an earlier one. */
function checkSum(cells: readonly ModuleCell[]): void {
  const nets = new Set<number>();
  for (const cell of cells) {
    productsOf(cell);
    const isRead = portOf(cell, 'Y').some((bit) => isNet(bit) && nets.has(bit));
    demand(cell === cells[0] || isRead, `${cell.name} is no part of the sum`);
    for (const net of [...cell.connections.values()].flat().filter(isNet)) nets.add(net);
  }
}

/** Takes each net to its place in the list, which grows by the nets that it lacks. */
function numbered(expression: Expression, nets: number[]): Expression {
  const places = new Map(nets.map((net, place) => [net, place]));
  const placeOf = (net: number): number => {
    if (!places.has(net)) places.set(net, nets.push(net) - 1);
    return places.get(net)!;
  };
  return renamed(expression, placeOf);
}
