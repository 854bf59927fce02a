import type { Technology } from '../formats/liberty/library.js';
import { canonicalJson } from '../support/json.js';

/** Equal for two technologies exactly if the optimiser cannot tell them apart. */
export function keyOfTechnology({ library, usable, flipFlops, driver, ...conditions }: Technology): string {
  // The digest is of the Liberty files, and a LEF file may have given other areas. Faster corners do not count.
  const cells = [usable, flipFlops, [driver]].map((group) => group.map(({ name, area }) => [name, area]));
  return canonicalJson([library.digest, cells, { ...conditions, corners: undefined }]);
}
