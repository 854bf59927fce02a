// What tests need from outside. Use as `test.runIf(needsTool('yosys'))(...)` or `describe.each(realPlatforms())(...)`.
// Whatever is missing is said aloud, and is an error when CI is set.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa, type Options } from 'execa';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';

/** A library and its conditions: `conditions` for `loadTechnology`, and the same as `flags` for the command. */
export interface Platform {
  name: string;
  conditions: { liberty: string[]; dontUse?: string[]; driver?: string; load?: number; wireCap?: number };
  flags: string[];
}

const announced = new Set<string>();

/** Passes `present` through, and reports the thing when it is missing. */
export function needs(present: boolean, what: string) {
  if (present) return true;
  if (process.env.CI) throw new Error(`CI is set, but ${what} is missing.`);
  if (!announced.has(what)) process.stderr.write(`Some tests are not run: ${what} is missing.\n`);
  announced.add(what);
  return false;
}

/** Whether all these programs are on PATH, such as `yosys`, `sta` and `iverilog`. */
export function needsTool(...programs: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const isInstalled = (program: string) => folders.some((folder) => existsSync(join(folder, program)));
  return programs.map((program) => needs(isInstalled(program), `the program ${program}`)).every(Boolean);
}

export function needsLibraries() {
  const folder = process.env.MULSMITH_LIBRARIES;
  return needs(!!folder && existsSync(folder), 'the folder of real cell libraries (MULSMITH_LIBRARIES)');
}

/** Each folder of MULSMITH_LIBRARIES, or only those named, with the conditions of its platform.json. */
export function realPlatforms(...names: string[]): Platform[] {
  if (!needsLibraries()) return [];
  const root = process.env.MULSMITH_LIBRARIES!;
  return (names.length > 0 ? names : readdirSync(root).sort())
    .filter((name) => needs(existsSync(join(root, name, 'platform.json')), `the library ${name}`))
    .map((name) => {
      const config = JSON.parse(readFileSync(join(root, name, 'platform.json'), 'utf8'));
      const files = readdirSync(join(root, name)).filter((file) => file.includes('.lib'));
      return platform(name, {
        liberty: files.sort().map((file) => join(root, name, file)),
        dontUse: config.dont_use,
        driver: config.driver,
        load: config.load_ff,
        wireCap: config.wire_ff,
      });
    });
}

/** One of Debian's OSU libraries, as a list that is empty when it is not installed. */
export function osuPlatforms(name: 'osu018' | 'osu035' | 'osu050' = 'osu018'): Platform[] {
  const file = `/usr/share/qflow/tech/${name}/${name === 'osu050' ? 'osu05' : name}_stdcells.lib`;
  return needs(existsSync(file), `Debian's qflow-tech-${name}`) ? [platform(name, { liberty: [file] })] : [];
}

/** The bundled library, which needs nothing. */
export const GENERIC_PLATFORM = platform('generic', { liberty: [packagePath('liberty', 'generic.lib')] });

function platform(name: string, conditions: Platform['conditions']): Platform {
  const { liberty, dontUse = [], driver, load, wireCap } = conditions;
  const flags = [
    ...liberty.map((file) => ['--liberty', file]),
    ...dontUse.map((pattern) => ['--dont-use', pattern]),
    ...Object.entries({ '--driver': driver, '--load': load, '--wire-cap': wireCap }),
  ];
  return {
    name,
    conditions,
    flags: flags.flatMap(([flag, value]) => (value === undefined ? [] : [`${flag}`, `${value}`])),
  };
}

/** A new folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mulsmith-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const COMMAND = packagePath('dist', 'cli', 'main.js');

/** Runs the built command. A failure is not thrown: look at `exitCode`, `stdout` and `stderr`. */
export async function runMulsmith(words: readonly string[], options: Options = {}) {
  const { exitCode, stdout, stderr } = await execa(process.execPath, [COMMAND, ...words], {
    reject: false,
    ...options,
  });
  return { exitCode, stdout: String(stdout), stderr: String(stderr) };
}
