// Which architectures enter a tournament, and in what order.
import { combinationsOf } from '../../arithmetic/combination.js';
import type { Parts } from '../../arithmetic/reduce.js';
import { variantsOf } from '../../arithmetic/variants.js';
import type { Variant } from '../../arithmetic/variant.js';
import type { Technology } from '../../formats/liberty/library.js';
import { coolestFirst } from '../energy/coolest-first.js';
import { meritOf, objectiveOf } from '../objective.js';
import { type Estimate, estimate, familiesOf } from './estimate.js';
import type { Request } from './implementation.js';
import { delayModelOf, isXorFirstSmaller } from './library-model.js';

/** Estimates can be this far off in delay, or in area. */
const DOUBT = 0.04;
/** Within a family they are better, so that each further variant counts for this much less. */
const PER_PLACE = 0.015;
/** From this area weight on, the slow and small variants are the likelier ones. */
const FOR_AREA_ABOVE = 3;
const PLAIN: Variant = {};
/** Below this area weight a Booth row does best to start with an XOR, and above it with what is smaller. */
const XOR_FIRST_BELOW = 0.7;

/** The best of each family that has a chance and its plain form, which estimates underrate, and then the rest. */
export function candidatesOf(
  request: Request,
  areaWeight: number,
  mostVariants: number,
  technology: Technology,
): Parts[] {
  const objective = { ...objectiveOf(request.choices), areaWeight };
  const handicap = (estimate: Estimate, place: number): { estimate: Estimate; merit: number } => ({
    estimate,
    merit:
      meritOf(estimate, objective) * Math.min(1, areaWeight) +
      (place === 0 ? -DOUBT : estimate.parts.variant === PLAIN ? -DOUBT / 2 : PER_PLACE * place),
  });
  const handicapped = familiesOf(request.choices)
    .flatMap((family) => rankVariants(request, family, areaWeight, mostVariants, technology).map(handicap))
    .sort((one, other) => one.merit - other.merit);
  // The best array also enters with the other trees, the likeliest first.
  const { parts } = handicapped[0].estimate;
  const model = delayModelOf(technology, areaWeight);
  const trees = combinationsOf({ ...request.choices, partialProducts: parts.partialProducts })
    .filter(({ tree }) => tree !== parts.tree)
    .slice(0, mostVariants >> 1);
  handicapped.push(
    ...trees.map(({ tree }) =>
      handicap(estimate(request, { ...parts, tree, variant: { ...parts.variant } }, model), 1),
    ),
  );
  const distinct = new Map<string, Parts>();
  for (const { estimate } of handicapped.sort((one, other) => one.merit - other.merit)) {
    const key = `${estimate.area.toPrecision(9)} ${estimate.span.toPrecision(9)}`;
    if (!distinct.has(key)) distinct.set(key, estimate.parts);
  }
  const ranked = withSelectors(
    [...distinct.values()],
    areaWeight < XOR_FIRST_BELOW || isXorFirstSmaller(technology),
    request,
  );
  return objective.energyShare > 0 ? coolestFirst(ranked, request) : ranked;
}

/**
 * Estimates overrate an XOR that mapping merges with its neighbours, so they do not choose the Booth selector. All
 * get the likelier one, and the best Booth array also enters with the other.
 */
function withSelectors(candidates: readonly Parts[], isXorFirst: boolean, { sum }: Request): Parts[] {
  const hasChoice = variantsOf(sum, 'booth4').some(({ selector }) => selector !== undefined);
  const isOpen = ({ partialProducts, variant }: Parts): boolean =>
    hasChoice && partialProducts.startsWith('booth4') && variant?.selector === undefined;
  const [likelier, other] = isXorFirst ? (['xor-first', 'and-or'] as const) : (['and-or', 'xor-first'] as const);
  const chosen = candidates.map((parts) =>
    isOpen(parts) ? { ...parts, variant: { ...parts.variant, selector: likelier } } : parts,
  );
  const first = candidates.findIndex((parts) => isOpen(parts) && parts.partialProducts === 'booth4');
  if (first < 0) return chosen;
  return chosen.toSpliced(Math.max(first + 1, 2), 0, {
    ...candidates[first],
    variant: { ...candidates[first].variant, selector: other },
  });
}

/** A family's variants, the best first: up to `most` single changes, and the changes that helped, merged. */
function rankVariants(
  request: Request,
  family: Parts,
  areaWeight: number,
  most: number,
  technology: Technology,
): Estimate[] {
  const objective = { ...objectiveOf(request.choices), areaWeight };
  const model = delayModelOf(technology, areaWeight);
  const assess = (variant: Variant): Estimate => estimate(request, { ...family, variant }, model);
  const byMerit = (one: Estimate, other: Estimate): number => meritOf(one, objective) - meritOf(other, objective);
  const variants: Variant[] = family.approximate
    ? [{}]
    : variantsOf(request.sum, family.partialProducts, areaWeight > FOR_AREA_ABOVE);
  const [plain, ...changes] = variants
    .with(0, PLAIN)
    .filter(({ selector }) => selector !== 'xor-first')
    .slice(0, most)
    .map(assess);
  const helpful = changes.filter((change) => byMerit(change, plain) < 0).sort(byMerit);
  const all = [plain, ...changes];
  let best = helpful[0];
  for (const { parts } of helpful.slice(1, 5)) {
    if (Object.keys(parts.variant!).some((key) => key in best.parts.variant!)) continue;
    const merged = assess({ ...parts.variant, ...best.parts.variant });
    all.push(merged);
    if (byMerit(merged, best) < 0) best = merged;
  }
  return all.sort(byMerit);
}
