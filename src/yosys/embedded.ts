// A program: the embedded Yosys, in a process of its own so that it can be interrupted like a native one.
// It has no file system but a tree in memory, which its one argument, a JSON file, describes.

import { openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Exit, runYosys, type Tree } from '@yowasp/yosys';

export interface EmbeddedTask {
  readonly args: readonly string[];
  /** Each path in the tree, with the real file that is put there. */
  readonly inputs: readonly (readonly [string, string])[];
  /** The real file that takes Yosys's standard output. */
  readonly output: string;
  /** Each path in the tree that is wanted afterwards, with the real file that gets it. */
  readonly results: readonly (readonly [string, string])[];
}

// By default, optimising Yosys's large functions takes several times as long as a small design's whole run.
setFlagsFromString('--wasm-tiering-budget=500000000');

const task = JSON.parse(readFileSync(process.argv[2], 'utf8')) as EmbeddedTask;
const root: Tree = Object.create(null);
for (const [path, file] of task.inputs) {
  const names = path.split('/');
  const folder = names.slice(0, -1).reduce((tree, name) => (tree[name] ??= Object.create(null)) as Tree, root);
  folder[names.at(-1)!] = readFileSync(file);
}

const writeTo = (descriptor: number) => (bytes: Uint8Array | null) => void (bytes && writeSync(descriptor, bytes));
try {
  const streams = { stdout: writeTo(openSync(task.output, 'w')), stderr: writeTo(2) };
  const tree = await runYosys([...task.args], root, { ...streams, decodeASCII: false });
  for (const [path, file] of task.results) {
    const content = path.split('/').reduce((folder, name) => folder?.[name] as Tree | undefined, tree);
    if (content instanceof Uint8Array) writeFileSync(file, content);
  }
} catch (error) {
  if (!(error instanceof Exit)) writeSync(2, `ERROR: the embedded Yosys stopped: ${String(error)}\n`);
  process.exitCode = 1;
}
