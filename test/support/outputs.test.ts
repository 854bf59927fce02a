import { once } from 'node:events';
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { mkdirSync, rmdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { writeOutputs } from '../../src/support/outputs.js';
import { withTemporaryFolder } from '../../src/support/temporary.js';
import { fileWith } from '../formats-liberty/samples.js';
import { nodeWords } from './child.js';
import { scratchFolder } from './needs.js';

const MODULES = { outputs: 'support/outputs', temporary: 'support/temporary' };
const UNTOUCHED = { 'old.txt': 'old' };

function folderWithOldFile() {
  const folder = scratchFolder();
  return { folder, old: fileWith('old', 'old.txt', folder) };
}

function contentsOf(folder: string) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

test('text and bytes are written in order, through links, and permissions stay', async () => {
  const { folder, old } = folderWithOldFile();
  chmodSync(old, 0o640);
  symlinkSync('old.txt', join(folder, 'link'));
  symlinkSync('new.txt', join(folder, 'dangling'));
  await writeOutputs([
    { path: join(folder, 'link'), content: ['a', 'ö', Buffer.from('c'), 'd'] },
    { path: join(folder, 'dangling'), content: '' },
  ]);
  expect(contentsOf(folder)).toEqual({ 'old.txt': 'aöcd', link: 'aöcd', 'new.txt': '', dangling: '' });
  expect([lstatSync(join(folder, 'link')).isSymbolicLink(), statSync(old).mode & 0o777]).toEqual([true, 0o640]);
});

describe('when one output fails, no file changes', () => {
  test.each([
    ['gone/out.txt', /no such file or folder/],
    ['.', /it is a folder/],
    ['./old.txt', /two outputs/],
  ])('%s', async (name, message) => {
    const { folder, old } = folderWithOldFile();
    const outputs = [old, `${folder}/${name}`].map((path) => ({ path, content: 'new' }));
    await expect(writeOutputs(outputs)).rejects.toThrow(message);
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });

  test('content that throws half way', async () => {
    const { folder, old } = folderWithOldFile();
    function* content() {
      yield 'x'.repeat(200_000);
      throw new Error('half way');
    }
    await expect(
      writeOutputs([
        { path: join(folder, 'new.txt'), content: 'new' },
        { path: old, content: content() },
      ]),
    ).rejects.toThrow('half way');
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });

  test('a rename that fails after others have been done', async () => {
    const { folder, old } = folderWithOldFile();
    const [blocked, added] = [join(folder, 'blocked'), join(folder, 'new.txt')];
    utimesSync(old, 1000, 1000);
    function* takingTheName() {
      mkdirSync(blocked);
      yield 'new';
    }
    const others = [old, added].map((path) => ({ path, content: 'new' }));
    await expect(writeOutputs([{ path: blocked, content: takingTheName() }, ...others])).rejects.toThrow(
      /blocked: cannot write the output/,
    );
    rmdirSync(blocked);
    expect([contentsOf(folder), statSync(old).mtimeMs]).toEqual([UNTOUCHED, 1_000_000]);
  });

  test.runIf(process.platform === 'linux')('a full device', async () => {
    const { folder, old } = folderWithOldFile();
    await expect(writeOutputs([old, '/dev/full'].map((path) => ({ path, content: 'new' })))).rejects.toThrow(
      /the disk is full/,
    );
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });

  test('a file that runs out of room', async () => {
    const { folder } = folderWithOldFile();
    const script = `await outputs.writeOutputs([{ path: 'old.txt', content: 'x'.repeat(1e6) }]).catch((error) => console.log(error.message))`;
    const words = ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, ...nodeWords(MODULES, script)];
    expect((await execa('sh', words, { cwd: folder })).stdout).toMatch(/old.txt: cannot write the output/);
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });

  test('a pipe whose reader has gone', async () => {
    const { folder } = folderWithOldFile();
    const script = `await outputs.writeOutputs(['old.txt', '-'].map((path) => ({ path, content: 'x'.repeat(1e6) }))).catch((error) => console.error(error.message))`;
    const words = ['-c', '"$@" | head -c 1', 'sh', process.execPath, ...nodeWords(MODULES, script)];
    expect((await execa('sh', words, { cwd: folder })).stderr).toMatch(/^standard output: .* has stopped/);
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });

  test.each(['SIGINT', 'SIGTERM'] as const)('%s, which also removes temporary folders', async (signal) => {
    const { folder } = folderWithOldFile();
    const script = `function* slowly() {
        for (let piece = 0; piece < 3000; piece++) {
          if (piece === 5) console.log('writing');
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
          yield Buffer.alloc(1 << 16);
        }
      }
      await temporary.withTemporaryFolder(() => outputs.writeOutputs([{ path: 'old.txt', content: slowly() }]));`;
    const child = execa(process.execPath, nodeWords(MODULES, script), {
      cwd: folder,
      env: { TMPDIR: folder },
      reject: false,
    });
    await once(child.stdout, 'data');
    expect(readdirSync(folder)).toHaveLength(3);
    child.kill(signal);
    expect((await child).signal).toBe(signal);
    expect(contentsOf(folder)).toEqual(UNTOUCHED);
  });
});

test('a stream that the shell has redirected is added to, not replaced', async () => {
  const { folder } = folderWithOldFile();
  const script = `await outputs.writeOutputs([{ path: '/dev/stderr', content: ' and new' }])`;
  await execa('sh', ['-c', '"$@" 2>> old.txt', 'sh', process.execPath, ...nodeWords(MODULES, script)], { cwd: folder });
  expect(contentsOf(folder)).toEqual({ 'old.txt': 'old and new' });
});

test('a temporary folder is removed when the work fails', async () => {
  const file = await withTemporaryFolder((folder) => Promise.reject(fileWith('x', 'x', folder))).catch(
    (path: string) => path,
  );
  expect([file.includes('mulsmith-'), existsSync(join(file, '..'))]).toEqual([true, false]);
});
