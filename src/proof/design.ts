// Verifies one design against another from their files alone: the checker's entry for `mulsmith verify`.

import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { idsByName, type Module } from '../design/module.js';
import { isBox } from '../design/values.js';
import { CheckError } from '../support/errors.js';
import type { Certificate, Claim } from './certificate.js';
import { compareModules, visibleIn } from './compare.js';
import { netsDrivenBy, proveModule, type ReplacedCells } from './module.js';
import { demand, SAME_RUN_REMEDY, Unproved } from './unproved.js';

/** Throws a `CheckError` unless `result` is `source` with the claimed cells replaced by others that compute the same. */
export function verifyDesign(source: Design, result: Design, { claims }: Certificate, library: Library): void {
  const failure = (
    code: string,
    problem: string,
    module: string,
    claim?: Claim,
    remedy = SAME_RUN_REMEDY,
  ): CheckError => {
    const within = claim ? `module ${module}, cell ${claim.name}` : `module ${module}`;
    return new CheckError(code, `${problem}.`, remedy, { file: result.file, within });
  };
  const claimsByModule = new Map([...source.modules.keys()].map((name): [string, Claim[]] => [name, []]));
  for (const claim of claims) {
    if (!claimsByModule.has(claim.module))
      throw failure('not-proved', `${source.file} has no such module`, claim.module);
    claimsByModule.get(claim.module)!.push(claim);
  }
  for (const [name, module] of result.modules) {
    // Loading the library into Yosys adds its cells as boxes.
    if (!source.modules.has(name) && !isBox(module)) throw failure('design-changed', 'the module is new', name);
  }
  const visible = visibleIn(result, library);
  for (const [name, module] of source.modules) {
    try {
      const changed = result.modules.get(name);
      demand(changed !== undefined, 'the module is missing');
      const replaced = replacedCells(module, claimsByModule.get(name)!);
      const cells = [...replaced.values()].flat();
      const removed = new Set(cells.map((cell) => cell.name));
      demand(removed.size === cells.length, 'the certificate replaces a cell twice');
      const change = compareModules(module, changed, removed, new Set(netsDrivenBy(cells)), visible);
      for (const { claim, problem } of proveModule(module, replaced, change, visible)) {
        if (problem !== undefined) throw failure('not-proved', `not proved: ${problem}`, name, claim);
      }
    } catch (error) {
      throw error instanceof Unproved ? failure('design-changed', error.message, name) : error;
    }
  }
  const inexact = claims.find((claim) => claim.proof === undefined);
  if (inexact !== undefined) {
    const remedy = 'Map it without --approximate to have it proved.';
    throw failure(
      'not-exact',
      'it is approximate, so it is not exact and has no proof',
      inexact.module,
      inexact,
      remedy,
    );
  }
}

function replacedCells(module: Module, claims: readonly Claim[]): ReplacedCells {
  const indices = claims.length > 0 ? idsByName(module.cells) : new Map<string, number>();
  const cellOf = (name: string) => {
    demand(indices.has(name), `the certificate replaces cell ${name}, which the source lacks`);
    return module.cells.at(indices.get(name)!);
  };
  return new Map(claims.map((claim) => [claim, claim.cells.map(cellOf)]));
}
