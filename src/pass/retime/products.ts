// Registers between a sum and the addition that it feeds. Once they stand before the sum, the two can fuse.

import { hasReset } from '../../design/bit-cells.js';
import type { Module } from '../../design/module.js';
import type { ProductMove } from '../../proof/registers/claims.js';
import { isZeroAtZero, MOVABLE_TYPES } from '../../proof/registers/product.js';
import { isOperandRegister, outputNet } from '../../retiming/regions.js';
import { claimOf, type SiteRegion } from './site-regions.js';
import { namesOf } from './names.js';

export interface PlannedMove {
  readonly claim: ProductMove;
  /** Of the registers, for the report. */
  readonly names: readonly string[];
}

/** Selects and masks between the registers and the addition. */
const MOST_GATES = 2;

const isAddition = ({ cells }: Module, cell: number): boolean => /^\$(add|sub|alu|macc)/.test(cells.typeAt(cell));

/** The sum's bits must all pass the same layers, and reset to zero there. */
export function productMove(found: SiteRegion): PlannedMove | undefined {
  const { site, region, registers } = found;
  const cells = site.cells.map((cell) => registers.cellAt(cell));
  const layers = region.layers.slice(region.layersBefore);
  const moved = [...new Set(region.outputs.flatMap(({ chain }) => chain))];
  const isMovable =
    cells.every(({ type }) => MOVABLE_TYPES.has(type)) &&
    !site.settings.approximate &&
    layers.length > 0 &&
    region.gates.length === 0 &&
    region.outputs.every(({ chain }) => chain.length === layers.length) &&
    moved.every(({ resetValue }) => resetValue === '0') &&
    (!layers.some(hasReset) || cells.every(isZeroAtZero));
  const feedsAddition = (net: number, gates: number): boolean =>
    registers
      .readersOf(net)
      .some(({ cell, bit }) =>
        bit ? gates > 0 && 'table' in bit && feedsAddition(bit.output, gates - 1) : isAddition(site.module, cell),
      );
  if (!isMovable || !region.outputs.some((each) => feedsAddition(outputNet(each), MOST_GATES))) return undefined;
  const nets = moved.map(({ output }) => output);
  const claim = { ...claimOf(found, layers, moved), cells: cells.map(({ name }) => name) };
  return { claim, names: namesOf(registers, nets) };
}

/** Whether the move has made a larger sum, into which the registers can go on. */
export function hasFused({ claim }: PlannedMove, { site, region, registers }: SiteRegion): boolean {
  const { module, cells } = site;
  const isClaimed = (cell: number): boolean => claim.cells.includes(module.cells.nameAt(cell));
  const stays = [...region.staying.keys()].flatMap((net) => registers.registerAt(net) ?? []);
  return (
    module.name === claim.module &&
    cells.filter(isClaimed).length === claim.cells.length &&
    cells.some((cell) => isAddition(module, cell) && !isClaimed(cell)) &&
    !stays.some((register) => isOperandRegister(registers, register))
  );
}
