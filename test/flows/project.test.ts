import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { subset } from 'semver';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { cloneInto } from '../install/environments.js';
import { needs, needsTool } from '../support/needs.js';
import { expectSuccess, folderWith, readIn, statusesIn, yosys } from './tools.js';

test('every package runs on each Node that "engines" allows', () => {
  const { packages } = JSON.parse(readFileSync(packagePath('package-lock.json'), 'utf8'));
  const { engines } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const stricter = Object.entries<{ engines?: { node?: string } }>(packages).filter(
    ([, needed]) => !subset(engines.node, needed.engines?.node ?? '*'),
  );
  expect(stricter.map(([name]) => name)).toEqual([]);
});

describe('the import check', () => {
  const check = (files: Record<string, string>) =>
    execa(process.execPath, [packagePath('scripts', 'check-imports.js'), folderWith(files)], { reject: false });

  test('names each cycle, each import against the order, and each folder without a place', async () => {
    const { exitCode, stdout } = await check({
      'timing/a.ts': "import './b.js';",
      'timing/b.ts': "export type { A } from './a.js';",
      'support/c.ts': "await import('../cli/d.js');",
      'cli/d.ts': "import '../timing/a.js';",
      'other/e.ts': '',
    });
    expect([exitCode, ...stdout.split('\n')]).toEqual([
      1,
      expect.stringMatching(/^other\/e\.ts is in a folder that has no place/),
      'support/c.ts imports the later cli/d.ts',
      'cycle: timing/a.ts -> timing/b.ts -> timing/a.ts',
    ]);
  });
});

describe.runIf(needs(!!process.env.CI, 'CI=true, for installs from the registry,') && needsTool('git', 'yosys'))(
  'installed',
  () => {
    const npm = (cwd: string, ...words: string[]) => execa('npm', [...words, '--prefer-offline'], { cwd });

    async function fromTarball() {
      const folder = folderWith({});
      // `npm test` has just built the package, and other tests are running it.
      const { stdout } = await npm(packagePath(), 'pack', '--ignore-scripts', '--pack-destination', folder);
      return join(folder, stdout.split('\n').at(-1)!);
    }

    const fromGit = async () => `git+${pathToFileURL(await cloneInto(folderWith({})))}`;

    test.each([
      ['a tarball', fromTarball],
      ['a git URL', fromGit],
    ])('from %s, every command and the typed API work', async (_, source) => {
      const home = "my $HOME's größe";
      const cwd = join(
        folderWith({
          [`${home}/package.json`]: '{ "type": "module" }',
          [`${home}/top.v`]: 'module top(input [2:0] a, b, output [5:0] y); assign y = a * b; endmodule',
          [`${home}/script.tcl`]: `source [exec node_modules/.bin/mulsmith path tcl]
        yosys read_verilog top.v; yosys write_json in.json; mulsmith -effort low -report tcl.json`,
          [`${home}/use.ts`]: `import { mapDesign, readDesign, type Report } from 'mulsmith';
        const report: Report = (await mapDesign(readDesign('in.json'), { effort: 'low' })).report;
        console.log(report.multipliers[0].status);`,
        }),
        home,
      );
      await npm(cwd, 'install', await source());
      const mulsmith = (line: string, env = {}) =>
        execa(join(cwd, 'node_modules/.bin/mulsmith'), line.split(' '), { cwd, env });

      expectSuccess(await yosys(cwd, ['-c', 'script.tcl']));
      await mulsmith('map in.json -o out.json --certificate proof.json --effort low');
      await mulsmith('verify in.json out.json --certificate proof.json');
      await mulsmith('synth top.v -o out.v --yosys embedded --effort low --min-bits 0 --report synth.json');
      await mulsmith('generate --width 2x2 -o block.v --effort low');
      await mulsmith('explore --width 2x2 --html page.html --effort low');
      expect((await mulsmith('library')).stdout).toContain('mulsmith_generic');
      for (const what of ['orfs', 'librelane', 'openlane1', 'qflow']) {
        expect(existsSync((await mulsmith(`path ${what}`)).stdout)).toBe(true);
      }
      const plugin = (await mulsmith('path plugin', { MULSMITH_CACHE: join(cwd, 'cache') })).stdout;
      expectSuccess(
        await yosys(cwd, ['-m', plugin, '-p', 'read_verilog top.v; mulsmith -effort low -report plugin.json']),
      );
      expect(['tcl', 'synth', 'plugin'].flatMap((name) => statusesIn(cwd, `${name}.json`))).toEqual(
        Array(3).fill('replaced'),
      );
      expect(readIn(cwd, 'block.v') + readIn(cwd, 'page.html')).toMatch(/endmodule[^]*<svg/);

      const compiler = packagePath('node_modules', 'typescript', 'bin', 'tsc');
      await execa(process.execPath, [compiler, '--strict', '--module', 'nodenext', '--target', 'es2023', 'use.ts'], {
        cwd,
      });
      expect((await execa(process.execPath, ['use.js'], { cwd })).stdout).toBe('replaced');
    });
  },
);
