// Certificates as the pass makes, writes and reads them.

import { readFileSync } from 'node:fs';
import { Ajv, type ValidateFunction } from 'ajv';
import { certify, type Hints } from './certify/certify.js';
import type { Site } from '../datapath/site.js';
import type { Library } from '../formats/liberty/library.js';
import { CERTIFICATE_FORMAT, CERTIFICATE_VERSION } from '../proof/certificate.js';
import type { Certificate, Claim, Tie } from '../proof/certificate.js';
import type { Implementation } from '../mapping/search/implementation.js';
import { InputError } from '../support/errors.js';
import { displayName, readText } from '../support/files.js';
import { explainJsonError } from '../support/json.js';
import { packagePath } from '../support/package-root.js';
import { instanceName } from './splice.js';

export interface Spliced {
  readonly site: Site;
  readonly implementation: Implementation;
  readonly prefix: string;
}

/** One claim for each sum, in order. */
export function certificateOf(sums: readonly Spliced[], library: Library): Certificate {
  // Equal sums share an implementation.
  const hints = new Map<Implementation, Hints>();
  const claims = sums.map(({ site, implementation, prefix }): Claim => {
    const cells = site.cells.map((index) => site.module.cells.nameAt(index));
    const claim = {
      module: site.module.name,
      name: site.origin.cell,
      cells,
      inputs: site.inputs,
      ...(site.zeroed?.length && { unread: site.zeroed }),
    };
    if (implementation.architecture.approximate !== undefined) return claim;
    if (!hints.has(implementation)) hints.set(implementation, certify(site.sum, implementation));
    const { reference, ties: literals } = hints.get(implementation)!;
    const ties: Tie[] = [];
    implementation.netlist.instances.forEach((instance, index) => {
      library.cells.get(instance.cell)!.outputs.forEach((pin, place) => {
        const literal = literals.get(instance.outputs[place]);
        if (literal !== undefined) ties.push([instanceName(prefix, instance, index), pin.name, literal]);
      });
    });
    return { ...claim, proof: { reference, ties, ...(site.words && { words: site.words }) } };
  });
  return { format: CERTIFICATE_FORMAT, version: CERTIFICATE_VERSION, claims };
}

/** The file's text in chunks, with a line for each claim. */
export function* writeCertificate({
  format,
  version,
  claims,
  rewrites,
  retiming,
  generated,
}: Certificate): Generator<string> {
  yield `{"format":"${format}","version":${version},"claims":[`;
  for (const [index, claim] of claims.entries()) yield `${index > 0 ? ',' : ''}\n${JSON.stringify(claim)}`;
  yield '\n]';
  for (const [key, value] of Object.entries({ rewrites, retiming, generated }))
    if (value) yield `,\n"${key}":${JSON.stringify(value)}`;
  yield '}\n';
}

/** Checks only the form. What a certificate says is checked by proving it. */
export function readCertificate(path: string): Certificate {
  return parseCertificate(readText(path, 'certificate'), displayName(path));
}

let hasForm: ValidateFunction<Certificate> | undefined;

/** As `readCertificate`, from memory. `file` is for messages. */
export function parseCertificate(text: string, file = 'certificate'): Certificate {
  const refuse = (problem: string, remedy = 'Write it with "mulsmith map --certificate".', line?: number): InputError =>
    new InputError('bad-certificate', problem, remedy, { file, line });
  let value: Partial<Certificate> | null;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const { cause, line } = explainJsonError(error, text);
    throw refuse(`this is no JSON, or it is cut short: ${cause}.`, undefined, line);
  }
  if (value?.format !== CERTIFICATE_FORMAT) throw refuse('this is no mulsmith certificate.');
  if (typeof value.version === 'number' && value.version > CERTIFICATE_VERSION) {
    throw refuse(
      `this certificate has version ${value.version}.`,
      'Verify it with the release that wrote it, or a later one.',
    );
  }
  hasForm ??= new Ajv().compile<Certificate>(
    JSON.parse(readFileSync(packagePath('schemas', 'certificate.schema.json'), 'utf8')),
  );
  if (hasForm(value)) return value;
  const [{ instancePath, message }] = hasForm.errors!;
  throw refuse(`the certificate is damaged: ${instancePath || 'it'} ${message}.`);
}
