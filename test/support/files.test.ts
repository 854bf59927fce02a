import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readBytes, readText } from '../../src/support/files.js';
import { fileWith, refusal } from '../formats-liberty/samples.js';
import { nodeWords } from './child.js';
import { scratchFolder } from './needs.js';

const TEXT = 'größe ±5 µm\r\nnext\n';

test.each<[string, Uint8Array]>([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le')],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['gzip in two members', Buffer.concat([gzipSync(TEXT.slice(0, 4)), gzipSync(TEXT.slice(4))])],
])('%s is read, under any name', (_, bytes) => {
  expect(readText(fileWith(bytes, "ä b'$.txt"), 'file')).toBe(TEXT);
});

test('a missing file and a folder are named', () => {
  const folder = scratchFolder();
  expect(refusal(() => readText(join(folder, 'gone'), 'netlist')).message).toMatch(
    /gone: cannot read the netlist: no such/,
  );
  expect(refusal(() => readText(folder, 'netlist')).message).toMatch(/it is a folder/);
});

test('the limit is exact, and holds for packed and endless files', () => {
  expect(readText(fileWith('x'.repeat(100)), 'file', 100)).toHaveLength(100);
  for (const path of [fileWith('x'.repeat(101)), fileWith(gzipSync('x'.repeat(101))), '/dev/zero']) {
    expect(refusal(() => readText(path, 'file', 100)).code).toBe('file-too-large');
  }
});

test('a large packed file is read whole', () => {
  const packed = fileWith(Buffer.concat(new Array(257).fill(gzipSync(' '.repeat(2 ** 20)))));
  expect(readBytes(packed, 'file').length).toBe(257 * 2 ** 20);
});

test('standard input is read to its end', async () => {
  const script = `process.stdout.write(String(files.readText('-', 'file').length))`;
  const input = gzipSync('x'.repeat(3_000_000), { level: 0 });
  expect((await execa(process.execPath, nodeWords({ files: 'support/files' }, script), { input })).stdout).toBe(
    '3000000',
  );
});

test.runIf(process.platform === 'linux')('huge libraries are refused under a cap on memory', async () => {
  const huge = fileWith('library (a) {');
  truncateSync(huge, 8 * 2 ** 30);
  const packed = fileWith(Buffer.concat(new Array(4096).fill(gzipSync(' '.repeat(2 ** 20)))));
  const script = `for (const file of process.argv.slice(1)) try { read.readLibrary([file]).library } catch (error) { console.log(error.code) }`;
  const words = [process.execPath, ...nodeWords({ read: 'formats/liberty/read' }, script), huge, packed];
  const { stdout } = await execa('sh', ['-c', 'ulimit -d 800000 && exec "$@"', 'sh', ...words]);
  expect(stdout).toBe('file-too-large\nfile-too-large');
});
