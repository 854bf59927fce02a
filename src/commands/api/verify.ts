import { readLibrary } from '../../formats/liberty/read.js';
import { libertyFiles, type Conditions } from '../../formats/liberty/technology.js';
import type { Certificate } from '../../proof/certificate.js';
import { verifyDesign } from '../../proof/design.js';
import { verifyHeldExact } from '../../proof/rewrites/exact-cells.js';
import { verifyRewrites } from '../../proof/rewrites/rewrite.js';
import { verifyRetiming } from '../../proof/registers/design.js';
import { Unproved } from '../../proof/unproved.js';
import { describeGenerated, proveGenerated } from '../../proof/written/generated.js';
import { readBack } from '../../proof/written/modules.js';
import { CheckError, InputError } from '../../support/errors.js';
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
  if (certificate.generated) {
    throw new InputError(
      'wrong-certificate',
      'this certificate is from generate, which has no source.',
      'Give verify only the module that generate wrote.',
    );
  }
  const { library, warnings } = readLibrary(libertyFiles(checked(options)));
  const after = yosysDesignOf(result);
  const given = { source: verifyRewrites(yosysDesignOf(source), certificate.rewrites ?? [], after), result: after };
  verifyHeldExact(certificate, yosysDesignOf(source), given.source);
  const sums = certificate.retiming ? verifyRetiming(given.source, given.result, certificate.retiming, library) : given;
  verifyDesign(sums.source, sums.result, certificate, library);
  return { warnings };
}

/**
 * Proves a module of `generate`, given as Verilog or as Yosys JSON, and says in `statement` what it has proved. Throws a
 * `CheckError` if it cannot. `file` names the netlist in messages.
 */
export function verifyGenerated(
  netlist: string,
  { generated }: Certificate,
  options: VerifyOptions & { readonly file?: string } = {},
): { readonly statement: string; readonly warnings: readonly string[] } {
  if (!generated) {
    throw new InputError(
      'wrong-certificate',
      'this certificate is from map.',
      'Give verify both the netlist that map read and the one that it wrote.',
    );
  }
  const { library, warnings } = readLibrary(libertyFiles(checked(options)));
  const { file } = options;
  try {
    proveGenerated(
      readBack({ text: netlist, format: /^\s*\{/.test(netlist) ? 'json' : 'verilog' }, file),
      generated,
      library,
    );
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const remedy = 'Check that the module, the certificate and the libraries come from one run of generate.';
    throw new CheckError('not-proved', `not proved: ${error.message}.`, remedy, {
      file,
      within: `module ${generated.module}`,
    });
  }
  return { statement: describeGenerated(generated), warnings };
}
