// Each folder here holds files as a release wrote them, and its flags and exports. They are never written again.
// 0.1.0 is commit 35c1fbc: `map source.json` with the options of MAPPED_WITH, on the bundled library.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import * as api from '../../src/index.js';
import { packagePath } from '../../src/support/package-root.js';
import { runMulsmith } from '../support/needs.js';

const ROOT = packagePath('test', 'releases');
const MAPPED_WITH = { effort: 'low', energy: true, clockPeriod: 5, jobs: 1 } as const;
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

/** The path and type of every value. */
const fieldsOf = (value: unknown, path = ''): string[] =>
  typeof value !== 'object' || value === null
    ? [`${path}: ${typeof value}`]
    : Object.entries(value).flatMap(([key, part]) => fieldsOf(part, `${path}/${Array.isArray(value) ? '' : key}`));

describe.each(readdirSync(ROOT).filter((name) => /^\d/.test(name)))('release %s', (release) => {
  const file = (name: string) => join(ROOT, release, `${name}.json`);
  const { exports, flags } = readJson(file('interface'));

  test('its exports are there', () => {
    expect(Object.keys(api)).toEqual(expect.arrayContaining(exports));
  });

  test.each(Object.keys(flags))('%s has its flags', async (command) => {
    const { stdout } = await runMulsmith([command, '--help']);
    const offered = [...stdout.matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: <)?)/gm)].map(([, flag]) => flag);
    expect(offered).toEqual(expect.arrayContaining(flags[command]));
  });

  test.each(['certificate', 'report', 'preset'])('its %s fits the schema', (name) => {
    const validate = new Ajv().compile(readJson(packagePath('schemas', `${name}.schema.json`)));
    expect([validate(readJson(file(name))), validate.errors]).toEqual([true, null]);
  });

  test('its certificate proves its netlist and no other, and is written back whole', () => {
    const certificate = api.readCertificate(file('certificate'));
    const source = api.readDesign(file('source'));
    expect(api.verify(source, api.readDesign(file('result')), certificate)).toEqual({ warnings: [] });
    const wrong = readFileSync(file('result'), 'utf8').replace('"type":"NAND2', '"type":"NOR2');
    expect(() => api.verify(source, api.parseDesign(wrong), certificate)).toThrow(api.CheckError);
    expect(JSON.parse([...api.writeCertificate(certificate)].join(''))).toEqual(readJson(file('certificate')));
  });

  test('its report is summarised', () => {
    expect(api.summarize(readJson(file('report')))).toMatch(/design\.v:2 +s9 \+ s4\*s4 -> 9 .* 0\.807 .* proved/);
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
