// The pass with retiming around it. It takes three steps, each an edit with a proof of its own: registers between a
// product and its accumulator go before the product; the sums are replaced; and the registers move into their cells.

import type { Site } from '../../datapath/site.js';
import type { Technology } from '../../formats/liberty/library.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { type Design, type Edits, editsSinceRead } from '../../design/design.js';
import type { ModuleEdit } from '../../design/module.js';
import { writeDesign } from '../../formats/yosys/write.js';
import type { UnretimedModule } from '../../proof/registers/claims.js';
import { provePipelines } from '../../proof/registers/design.js';
import { unrolled } from '../../retiming/pipeline.js';
import type { Surroundings } from '../../timing/boundary.js';
import { Timer } from '../../timing/timer.js';
import { typicalGateOf } from '../../timing/typical-gate.js';
import { replaceSums, type Replaced, type ReplaceOptions, type Replacement } from '../replace.js';
import type { Build } from '../requests.js';
import { withDesignPeriod, withUnmovedRegisters } from './idle.js';
import { layoutOf, surroundingsOf } from './layout.js';
import { moveRegisters, periodLimit } from './move.js';
import { keyOfSum, planRetiming, type RetimingPlan } from './plan.js';
import type { SiteRegion } from './site-regions.js';

const OUR_FAULT = 'This is a fault in mulsmith: please report it. Without --retime it does not arise.';

export async function replaceAndRetime(
  given: Design,
  library: Technology,
  options: ReplaceOptions,
  build: Build,
): Promise<Replaced> {
  const { constraints } = loadConstraints(options, given, library.library);
  const plan = planRetiming(given, options, { technology: library, constraints });
  const { design } = plan;
  let timed: Timer | undefined;
  const unrolledFor = (site: Site): Surroundings | undefined => {
    const found = plan.retimed.get(keyOfSum(site));
    if (!found?.region.layers.length) return undefined;
    return surroundingsOfSum(found, (timed ??= new Timer(design, library, constraints)), library);
  };
  // A host maps the surroundings only of its own design, whose paths say nothing of the clock once registers move.
  const willMove = [...plan.retimed.values()].some(({ region }) => region.layers.length > 0);
  const surround = willMove ? undefined : options.surround;
  const replaced = await replaceSums(
    design,
    library,
    { ...options, surround, unrolled: unrolledFor },
    build,
    plan.sums,
  );
  const { technology } = replaced;
  const described = replaced.replacements.map((replacement) => withUnmovedRegisters(replacement, plan, technology));
  // A netlist that is finished later is measured then.
  const isMeasured = !options.isFinishedLater && described.some(({ entry }) => entry.idleRegisters);
  const hinted = isMeasured
    ? withDesignPeriod(described, new Timer(design.copy().apply(replaced.edits), technology, constraints))
    : described;
  if (plan.retimed.size === 0)
    return { ...withReplacements(replaced, hinted), edits: editsSinceRead(design.modules.values(), replaced.edits) };

  // The cells' own wires are left out, since most of those cells go again.
  const bare = editsWith(replaced.edits, () => false);
  const between = design.copy().apply(bare);
  const {
    replacements,
    edits: moves,
    claims,
    warnings,
  } = moveRegisters(between, hinted, plan, { technology, constraints, isFinishedLater: options.isFinishedLater });
  const gone = replacements.filter(({ pipelined }) => pipelined);
  const spliced = editsWith(replaced.edits, (module, wire) =>
    gone.every(({ entry }) => entry.module !== module || !wire.startsWith(entry.prefix)),
  );
  const result = design.copy().apply(spliced).apply(moves);
  const edits = new Map(result.changes().map(({ name, edit }) => [name, edit]));
  if (moves.size > 0 && options.prove !== false) {
    provePipelines(between, result, [...moves.keys()], claims, technology.library, OUR_FAULT);
  }
  const retiming = {
    products: plan.products.map(({ claim }) => claim),
    unretimed: [...moves.keys()].map((module) => unretimedOf(plan, module, bare.get(module)!)),
    pipelines: claims,
  };
  return {
    ...withReplacements(replaced, replacements),
    json: { [Symbol.iterator]: () => writeDesign(result) },
    edits,
    certificate: { ...replaced.certificate, ...(plan.edits.size + moves.size > 0 && { retiming }) },
    warnings: [...replaced.warnings, ...warnings],
  };
}

/** The sum alone: gates between it and its registers count only as far as they read it early. */
function surroundingsOfSum(found: SiteRegion, timed: Timer, technology: Technology): Surroundings {
  const { site, region } = found;
  const around = surroundingsOf(found, timed);
  const { fo4, pinLoad } = typicalGateOf(technology);
  const wanted = { sum: site.sum, goal: site.settings.goal, maxDelay: periodLimit(site, around.limit) };
  const { boundary, limit } = unrolled(layoutOf(region), around.boundary, wanted, technology);
  const tails = new Map<unknown, number>();
  const raise = (net: unknown, tail: number) => tails.set(net, Math.max(tail, tails.get(net) ?? -Infinity));
  region.outputs.forEach(({ net }, bit) => raise(net, boundary.outputs[bit].tail));
  for (const { output, inputs } of region.gates.toReversed())
    for (const net of inputs) raise(net, tails.get(output)! + 2 * fo4);
  const loads = new Map<unknown, number>(region.outputs.map(({ net }, bit) => [net, boundary.outputs[bit].load]));
  const outputs = site.outputs.map((net) => ({ tail: tails.get(net) ?? 0, load: loads.get(net) ?? pinLoad }));
  return { boundary: { inputs: boundary.inputs.slice(0, site.inputs.length), outputs }, limit };
}

function withReplacements(replaced: Replaced, replacements: readonly Replacement[]): Replaced {
  const skipped = replaced.entries.filter(({ status }) => status !== 'replaced');
  return { ...replaced, replacements, entries: [...replacements.map(({ entry }) => entry), ...skipped] };
}

function editsWith(edits: Edits, hasWire: (module: string, wire: string) => boolean): Edits {
  return new Map(
    [...edits].map(([module, edit]) => [
      module,
      { ...edit, addedWires: edit.addedWires.filter(({ name }) => hasWire(module, name)) },
    ]),
  );
}

function unretimedOf(
  { design }: RetimingPlan,
  module: string,
  { removedCells, addedCells, aliases }: ModuleEdit,
): UnretimedModule {
  const { cells } = design.modules.get(module)!;
  return {
    module,
    removed: [...removedCells].map((index) => cells.nameAt(index)),
    added: addedCells.map(({ name, type, connections }) => [
      name,
      type,
      Object.fromEntries([...connections].map(([pin, [bit]]) => [pin, bit])),
    ]),
    aliases: [...aliases],
  };
}
