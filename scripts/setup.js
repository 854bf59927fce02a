// Installs and builds whatever is missing, so that `npm start` and `npm test` each work alone in a fresh clone.
// It runs before any package is installed, and so uses Node alone.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const packages = Object.keys({ ...dependencies, ...devDependencies });
if (!packages.every((name) => existsSync(join(root, 'node_modules', name, 'package.json')))) {
  runNode(process.env.npm_execpath, 'install', '--no-save', '--include=dev', '--ignore-scripts');
}
runNode(join(root, 'node_modules', 'typescript', 'bin', 'tsc'));
mkdirSync(join(root, 'build'), { recursive: true });
