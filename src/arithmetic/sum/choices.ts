export const PARTIAL_PRODUCTS = [
  'and',
  'booth4',
  'booth4-lean',
  'booth4-yeh-jen',
  'booth4-short',
  'booth8',
  'booth16',
  'booth16-short',
  'rb',
  'rb-ecw',
  'rb16',
] as const;
export const TREES = ['tdm', 'sorted', 'dadda', 'wallace', '4-2', 'rb'] as const;
export const ADDERS = [
  'fitted',
  'ripple',
  'brent-kung',
  'sklansky',
  'kogge-stone',
  'han-carlson',
  'three-part',
  'skip-select',
  'conditional-sum',
  'mlcsma',
  'partitioned-select',
  'sqrt-select',
  'prefix-select',
] as const;
export const APPROXIMATIONS = ['r4arbm1', 'r4arbm2', 'r4arbm3', 'r4arbm4'] as const;
export const GOALS = ['delay', 'area', 'balanced', 'power'] as const;
export const EFFORTS = ['low', 'normal', 'high'] as const;

export type PartialProductsName = (typeof PARTIAL_PRODUCTS)[number];
export type TreeName = (typeof TREES)[number];
export type AdderName = (typeof ADDERS)[number];
export type ApproximationName = (typeof APPROXIMATIONS)[number];
export type Goal = (typeof GOALS)[number];
export type Effort = (typeof EFFORTS)[number];

export interface Approximation {
  readonly name: ApproximationName;
  /** How many of the low columns are inexact. */
  readonly columns: number;
}

export interface Architecture {
  readonly partialProducts: PartialProductsName;
  readonly tree: TreeName;
  readonly adder: AdderName;
  readonly approximate?: Approximation;
}

/** What the user asks of one sum. A part that is not forced is searched. */
export interface Choices extends Partial<Architecture> {
  readonly goal: Goal;
  readonly effort: Effort;
  /** A limit on the path delay through the block and its boundary, in ns. */
  readonly maxDelay?: number;
}
