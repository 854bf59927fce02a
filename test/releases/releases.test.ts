// Each folder here holds files as a release wrote them, and its flags and exports. They are never written again.
// 0.1.0 is commit 35c1fbc. In each, result.json is `map source.json` with the options of MAPPED_WITH, on the bundled
// library. Files with a prefix come from other runs, such as one with retiming. The step's promises are in test/flows.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import * as api from '../../src/index.js';
import { packagePath } from '../../src/support/package-root.js';
import { runMulsmith } from '../support/needs.js';

const ROOT = packagePath('test', 'releases');
const MAPPED_WITH = { effort: 'low', energy: true, clockPeriod: 5, jobs: 1 } as const;
const SUMMARIES = { '0.1.0': / 0\.807 .* proved/, '0.1.0-e019ee1': / 0\.826 .* proved/ };
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

/** The path and type of every value. */
const fieldsOf = (value: unknown, path = ''): string[] =>
  typeof value !== 'object' || value === null
    ? [`${path}: ${typeof value}`]
    : Object.entries(value).flatMap(([key, part]) => fieldsOf(part, `${path}/${Array.isArray(value) ? '' : key}`));

/** The path of every field that a schema describes. */
function fieldsIn(root, schema = root, path = ''): string[] {
  if (schema.$ref) return fieldsIn(root, root.definitions[schema.$ref.split('/').at(-1)], path);
  if (schema.oneOf) return schema.oneOf.flatMap((part) => fieldsIn(root, part, path));
  if (schema.items) return fieldsIn(root, schema.items, path);
  return Object.entries(schema.properties ?? {}).flatMap(([key, part]) => [
    `${path}/${key}`,
    ...fieldsIn(root, part, `${path}/${key}`),
  ]);
}

describe.each(readdirSync(ROOT).filter((name) => /^\d/.test(name)))('release %s', (release) => {
  const file = (name: string) => join(ROOT, release, `${name}.json`);
  const filesLike = (pattern: RegExp) =>
    readdirSync(join(ROOT, release))
      .map((name) => basename(name, '.json'))
      .filter((name) => pattern.test(name));
  const { exports, flags, yosysFlags, paths, reportFields } = readJson(file('interface'));

  test('its exports are there', () => {
    expect(Object.keys(api)).toEqual(expect.arrayContaining(exports));
  });

  test.each(Object.keys(flags))('%s has its flags', async (command) => {
    const { stdout } = await runMulsmith([command, '--help']);
    const offered = [...stdout.matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: <)?)/gm)].map(([, flag]) => flag);
    expect(offered).toEqual(expect.arrayContaining(flags[command]));
  });

  test.runIf(yosysFlags)('the command inside Yosys has its flags', async () => {
    const { stdout } = await runMulsmith(['yosys-command', 'help', '.']);
    const offered = [...stdout.matchAll(/^ {4}(-[\w-]+(?: <)?)/gm)].map(([, flag]) => flag);
    expect(offered).toEqual(expect.arrayContaining(yosysFlags));
  });

  test.runIf(paths)('the files that flows load are there', async () => {
    // The plugin has to be compiled first, which its own test does.
    for (const what of paths.filter((what) => what !== 'plugin'))
      expect(existsSync(await api.pathOf(what)), what).toBe(true);
  });

  test.runIf(reportFields)('the schema has the fields of its reports', () => {
    expect(fieldsIn(readJson(packagePath('schemas', 'report.schema.json')))).toEqual(
      expect.arrayContaining(reportFields),
    );
  });

  test.each(filesLike(/(certificate|report|preset)$/))('its %s fits the schema', (name) => {
    const validate = new Ajv().compile(readJson(packagePath('schemas', `${name.split('-').at(-1)}.schema.json`)));
    expect([validate(readJson(file(name))), validate.errors]).toEqual([true, null]);
  });

  test.each(filesLike(/certificate$/))('its %s proves its netlist and no other, and is written back whole', (name) => {
    const sibling = (kind: string) => file(name.replace('certificate', kind));
    const certificate = api.readCertificate(file(name));
    const source = api.readDesign(sibling('source'));
    expect(api.verify(source, api.readDesign(sibling('result')), certificate)).toEqual({ warnings: [] });
    const wrong = readFileSync(sibling('result'), 'utf8').replace(/("type": ?")NAND2/, '$1NOR2');
    expect(() => api.verify(source, api.parseDesign(wrong), certificate)).toThrow(api.CheckError);
    expect(JSON.parse([...api.writeCertificate(certificate)].join(''))).toEqual(readJson(file(name)));
  });

  test('its reports are summarised', () => {
    expect(api.summarize(readJson(file('report')))).toMatch(/design\.v:2 +s9 \+ s4\*s4 -> 9 /);
    expect(api.summarize(readJson(file('report')))).toMatch(SUMMARIES[release]);
    for (const report of filesLike(/-report$/).map((name) => readJson(file(name))))
      expect(api.summarize(report)).toContain(report.multipliers[0].shape);
  });

  test('its preset gives the same conditions, and the report still has all its fields', async () => {
    const old = readJson(file('report'));
    const { report } = await api.mapDesign(api.readDesign(file('source')), {
      ...MAPPED_WITH,
      platform: file('preset'),
    });
    expect(report.conditions).toMatchObject(old.conditions);
    const always = fieldsOf(old).filter((field) => !/notes|warnings/.test(field));
    expect(fieldsOf(report)).toEqual(expect.arrayContaining(always));
  });
});
