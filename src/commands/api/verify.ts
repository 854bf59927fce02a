import { readLibrary } from '../../formats/liberty/read.js';
import { libertyFiles, type Conditions } from '../../formats/liberty/technology.js';
import type { Certificate } from '../../proof/certificate.js';
import { verifyDesign } from '../../proof/design.js';
import { verifyRetiming } from '../../proof/registers/design.js';
import { yosysDesignOf, type Design } from './design.js';
import { checked } from './options.js';

export type VerifyOptions = Pick<Conditions, 'liberty'>;

/**
 * Proves that `result` is `source` with only the certificate's multipliers replaced, by cells that compute the same.
 * Throws a `CheckError` if it cannot. The warnings are about the Liberty files, such as a cell that two define.
 */
export function verify(
  source: Design,
  result: Design,
  certificate: Certificate,
  options: VerifyOptions = {},
): { readonly warnings: readonly string[] } {
  const { library, warnings } = readLibrary(libertyFiles(checked(options)));
  const given = { source: yosysDesignOf(source), result: yosysDesignOf(result) };
  const sums = certificate.retiming ? verifyRetiming(given.source, given.result, certificate.retiming, library) : given;
  verifyDesign(sums.source, sums.result, certificate, library);
  return { warnings };
}
