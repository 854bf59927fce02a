import { readLibrary } from '../liberty/read.js';
import { libertyFiles } from '../liberty/technology.js';
import type { Design } from '../netlist/design.js';
import type { Certificate } from '../proof/certificate.js';
import { verifyDesign } from '../proof/design.js';

export interface VerifyOptions {
  /** The libraries that the new cells come from. Without any, the bundled generic library. */
  readonly liberty?: readonly string[];
}

/**
 * Proves that `result` is `source` with only the certificate's multipliers replaced, by cells that compute the same.
 * Throws a `CheckError` if it cannot.
 */
export function verify(source: Design, result: Design, certificate: Certificate, options: VerifyOptions = {}): void {
  verifyDesign(source, result, certificate, readLibrary(libertyFiles(options)));
}
