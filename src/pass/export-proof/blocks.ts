// What stands for a sum in the exported proof, or why nothing can.

import type { Sum } from '../../arithmetic/sum/sum.js';
import type { Implementation } from '../../mapping/search/implementation.js';
import { demand } from '../../proof/unproved.js';
import { certify } from '../certify/certify.js';
import type { ExpectedModules } from './expected.js';

export const MOVED_REGISTERS_LIMIT = 'that registers which have moved hold and reset as they should';

/** Gives the name of the module that computes the sum. Throws `Unproved`, with the reason, if it cannot be covered. */
export function addSum(expected: ExpectedModules, sum: Sum, implementation: Implementation): string {
  demand(!implementation.architecture.approximate, 'it is approximate, and so has no proof at all');
  const { reference } = certify(sum, implementation);
  demand(!reference.truncations, 'it is faithful, and its bound is left to "mulsmith verify"');
  return expected.addSum(sum, reference);
}
