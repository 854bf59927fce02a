// A program: the embedded Yosys, in a process of its own so that it can be interrupted like a native one.
// It has no file system but a tree in memory. Each line of input is a task, as JSON. The output is Yosys's messages,
// and after each task a line with a zero byte and the reply.

import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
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

export interface EmbeddedReply {
  readonly exitCode: number;
  readonly isWorthKeeping: boolean;
}

/** A process that has grown beyond this would hold too much memory while it waits. */
const MOST_KEPT_BYTES = 2 ** 29;

// By default, optimising Yosys's large functions takes several times as long as a small design's whole run.
setFlagsFromString('--wasm-tiering-budget=500000000');

const writeTo = (descriptor: number) => (bytes: Uint8Array | null) => void (bytes && writeFileSync(descriptor, bytes));

async function run(task: EmbeddedTask): Promise<void> {
  const root: Tree = Object.create(null);
  for (const [path, file] of task.inputs) {
    const names = path.split('/');
    const folder = names.slice(0, -1).reduce((tree, name) => (tree[name] ??= Object.create(null)) as Tree, root);
    folder[names.at(-1)!] = readFileSync(file);
  }
  const output = openSync(task.output, 'w');
  const streams = { stdout: writeTo(output), stderr: writeTo(1) };
  const tree = await runYosys([...task.args], root, { ...streams, decodeASCII: false });
  closeSync(output);
  for (const [path, file] of task.results) {
    const content = path.split('/').reduce((folder, name) => folder?.[name] as Tree | undefined, tree);
    if (content instanceof Uint8Array) writeFileSync(file, content);
  }
}

for await (const line of createInterface(process.stdin)) {
  let exitCode = 0;
  try {
    await run(JSON.parse(line) as EmbeddedTask);
  } catch (error) {
    if (!(error instanceof Exit)) writeSync(1, `ERROR: the embedded Yosys stopped: ${String(error)}\n`);
    exitCode = 1;
  }
  const isWorthKeeping = exitCode === 0 && process.memoryUsage.rss() < MOST_KEPT_BYTES;
  writeSync(1, `\n\0${JSON.stringify({ exitCode, isWorthKeeping } satisfies EmbeddedReply)}\n`);
}
