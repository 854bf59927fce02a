// A rewrite is proved for exact arithmetic. So no cell may be faithful that it added, whose value it relied on, or whose
// low bits were read until it came: a quotient by 24 needs none of its dividend's lowest three.

import type { Design } from '../../design/design.js';
import { idsByName, type Module } from '../../design/module.js';
import { CheckError } from '../../support/errors.js';
import { type Certificate, isFaithful } from '../certificate.js';
import { SAME_RUN_REMEDY } from '../unproved.js';
import { unreadLowResult } from '../unread.js';
import { type RewriteClaim, REWRITTEN_CELL } from './claims.js';

export type IsHeldExact = (module: string, cell: string) => boolean;

export function heldExactBy(claims: readonly RewriteClaim[], source: Design, rewritten: Design): IsHeldExact {
  const ids = new Map<Module, Map<string, number>>();
  const unreadCount = (module: Module, cell: string): number => {
    const id = (ids.get(module) ?? ids.set(module, idsByName(module.cells)).get(module)!).get(cell);
    return id === undefined ? 0 : unreadLowResult(module, module.cells.at(id)).length;
  };
  return (module, cell) => {
    const own = claims.filter((claim) => claim.module === module);
    if (own.length === 0) return false;
    if (cell.startsWith(REWRITTEN_CELL) || own.some(({ context }) => context.includes(cell))) return true;
    return unreadCount(rewritten.modules.get(module)!, cell) > unreadCount(source.modules.get(module)!, cell);
  };
}

/** Throws a `CheckError` if a claim lets such a cell round either way. */
export function verifyHeldExact({ claims, rewrites = [] }: Certificate, source: Design, rewritten: Design): void {
  const isHeldExact = heldExactBy(rewrites, source, rewritten);
  for (const { module, cells, proof } of claims.filter(isFaithful)) {
    const rounded = proof!.words ? (proof!.words.faithful ?? []).flatMap((hint) => hint.cells) : [cells[0]];
    const held = rounded.find((cell) => isHeldExact(module, cell));
    if (held === undefined) continue;
    const place = { file: source.file, within: `module ${module}, cell ${held}` };
    throw new CheckError(
      'not-proved',
      'not proved: it is faithful, and a rewrite needs it exact.',
      SAME_RUN_REMEDY,
      place,
    );
  }
}
