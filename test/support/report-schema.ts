import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { packagePath } from '../../src/support/package-root.js';

/** What the schema objects to in a report, a field that it does not describe included. */
export function schemaErrors(report: unknown) {
  const text = readFileSync(packagePath('schemas', 'report.schema.json'), 'utf8');
  const closed = JSON.parse(text, (_, value) =>
    value?.properties ? { ...value, additionalProperties: false } : value,
  );
  const check = new Ajv().compile(closed);
  check(JSON.parse(JSON.stringify(report)));
  return check.errors ?? [];
}
