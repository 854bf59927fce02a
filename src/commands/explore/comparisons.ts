/** What `--compare` can vary. */
export const COMPARISONS = ['partial-products', 'tree', 'adder', 'approximate'] as const;
export type ComparedPart = (typeof COMPARISONS)[number];

export const DEFAULT_LIMITS = 8;
export const MAX_LIMITS = 100;
