// Builds the native Yosys plugin, once for each Yosys and each installation of the package.

import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cacheFolder, digestOf } from '../support/cache.js';
import { removeAtExit } from '../support/cleanup.js';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package-root.js';
import { explainSystemError } from '../support/system-errors.js';
import { withTemporaryFolder } from '../support/temporary.js';
import { runProgram } from './process.js';

const SHOWN_LINES = 12;
const NEEDS = 'It needs a C++ compiler and the yosys-config of your Yosys (Debian: g++ and yosys-dev) on PATH.';

/** The plugin's path. */
export async function buildPlugin(): Promise<string> {
  const source = readFileSync(packagePath('passes', 'mulsmith.cc'));
  const header =
    `#define MULSMITH_NODE ${cString(process.execPath)}\n` +
    `#define MULSMITH_PROGRAM ${cString(packagePath('dist', 'cli', 'main.js'))}\n`;
  const config = await runProgram('yosys-config', ['--bindir']);
  if (config.exitCode !== 0)
    throw new InputError('no-yosys-config', 'cannot run yosys-config to build the plugin.', NEEDS);
  const { output: version } = await runProgram(join(config.output, 'yosys'), ['-V']);

  const folder = resolve(
    cacheFolder() ?? packagePath('build'),
    `plugin-${digestOf(source, header, config.output, version).slice(0, 16)}`,
  );
  const plugin = join(folder, 'mulsmith.so');
  if (existsSync(plugin)) return plugin;
  await withTemporaryFolder(async (cwd) => {
    writeFileSync(join(cwd, 'mulsmith.cc'), source);
    writeFileSync(join(cwd, 'installation.h'), header);
    // The plugin only passes files along, so optimising it would just slow the build.
    const build = ['--cxxflags', '--ldflags', '-o', 'mulsmith.so', '-shared', 'mulsmith.cc', '-O0', '-g0', '--ldlibs'];
    const args = ['--exec', ...(await compiler()), ...build];
    const { exitCode, output } = await runProgram('yosys-config', args, { cwd, env: { TMPDIR: cwd } });
    if (exitCode !== 0) {
      const tail = output.split('\n').slice(-SHOWN_LINES).join('\n    ');
      throw new InputError('plugin-build-failed', `the plugin does not build:\n    ${tail}`, NEEDS);
    }
    install(join(cwd, 'mulsmith.so'), folder, plugin);
  });
  return plugin;
}

/** A Yosys that was built elsewhere, as conda-forge's is, names a compiler that only its builder had. */
async function compiler(): Promise<string[]> {
  const { exitCode } = await runProgram('yosys-config', ['--exec', '--cxx', '--version']);
  return exitCode === 0 ? ['--cxx'] : (process.env.CXX?.trim() || 'c++').split(/\s+/);
}

/** By a rename, so that a Yosys that loads it meanwhile never sees half of it. */
function install(built: string, folder: string, plugin: string): void {
  const aside = `${plugin}.${process.pid}`;
  try {
    mkdirSync(folder, { recursive: true });
    const remove = removeAtExit(aside);
    copyFileSync(built, aside);
    renameSync(aside, plugin);
    remove();
  } catch (error) {
    const problem = `cannot keep the plugin here: ${explainSystemError(error)[0]}.`;
    throw new InputError('unwritable-cache', problem, 'Set MULSMITH_CACHE to a folder that can be written.', {
      file: folder,
    });
  }
}

function cString(text: string): string {
  return `"${Array.from(Buffer.from(text), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;
}
