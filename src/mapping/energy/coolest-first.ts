// The order in which arrays enter the search for the least energy. Estimates know nothing of glitches or of the
// operands' values. So they overrate Booth rows, which glitch, unless the operand that is recoded is a quiet one.
import { combinationsOf } from '../../arithmetic/combination.js';
import { rolesOf } from '../../arithmetic/products/index.js';
import type { Parts } from '../../arithmetic/reduce.js';
import type { Operand, SumBit } from '../../arithmetic/sum/sum.js';
import { variantsOf } from '../../arithmetic/variants.js';
import { togglesOf } from '../../timing/power/workload.js';
import type { Request } from '../search/implementation.js';

type ArrayChoice = Pick<Parts, 'partialProducts' | 'variant'>;

/** The likeliest first. Yeh and Jen's select lines come together, and so do not race. */
const BOOTH_ARRAYS: readonly ArrayChoice[] = [
  { partialProducts: 'booth4', variant: { selector: 'xor-last' } },
  { partialProducts: 'booth4-lean', variant: { selector: 'and-or' } },
  { partialProducts: 'booth4', variant: { selector: 'xor-first' } },
  { partialProducts: 'booth4-yeh-jen', variant: {} },
  { partialProducts: 'booth4', variant: { selector: 'and-or' } },
];

/** `estimated` is the order by estimate, which follows. */
export function coolestFirst(estimated: readonly Parts[], request: Request): Parts[] {
  const { sum, choices, boundary } = request;
  const hasBoothRows = variantsOf(sum, 'booth4').some(({ selector }) => selector !== undefined);
  if (choices.approximate || !hasBoothRows) return [...estimated];
  const swap = quieterBySwapping(request);
  const { tree } = estimated[0];
  const allowed = combinationsOf({ ...choices, tree });
  const isAllowed = ({ partialProducts }: ArrayChoice): boolean =>
    allowed.some((parts) => parts.partialProducts === partialProducts);

  const plain: ArrayChoice[] = [Math.floor(sum.width / 3), 0].map((singleBitsBelow) => ({
    partialProducts: 'and',
    variant: { singleBitsBelow },
  }));
  const forced =
    choices.partialProducts === undefined || choices.partialProducts === 'and' ? [] : estimated.slice(0, 1);
  const booth = [...BOOTH_ARRAYS, ...forced].map((array) => ({ ...array, variant: { ...array.variant, swap } }));
  const first = boundary.workload?.traces ? [plain[0], ...booth, plain[1]] : [plain[0], booth[2], plain[1], ...booth];
  const all = [...first.filter(isAllowed).map((array) => ({ ...array, tree })), ...estimated];
  const keyOf = ({ partialProducts, tree, variant = {} }: Parts): string =>
    [
      partialProducts,
      tree,
      ...Object.entries(variant)
        .filter(([, value]) => value)
        .sort(),
    ].join();
  return [...new Map(all.map((parts) => [keyOf(parts), parts])).values()];
}

/** Whether the operands that are not recoded by default change less often, bit for bit, than those that are. */
function quieterBySwapping({ sum, boundary }: Request): boolean {
  const traces = boundary.workload?.traces ?? [];
  const rates = boundary.inputs.map((_, input) => togglesOf(traces[input]));
  const rateAt = (bit: SumBit): number => (typeof bit === 'number' ? rates[bit] : 0);
  for (const [, high, low] of sum.datapath?.before ?? []) rates.push(Math.max(rateAt(high), rateAt(low)));
  const rateOf = ({ bits }: Operand): number =>
    bits.reduce<number>((total, bit) => total + rateAt(bit), 0) / bits.length;
  const leads = sum.terms.map(({ factors }) => {
    const [multiplicand, multiplier] = factors.length > 1 ? rolesOf(factors).map(rateOf) : [0, 0];
    return multiplier - multiplicand;
  });
  return leads.reduce((total, lead) => total + lead, 0) > 0;
}
