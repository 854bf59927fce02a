// Follows docs/contributing.md in a copy of the package.
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { examplesOf, project, textOf } from './pages.js';

const PAGE = 'docs/contributing.md';

/** Gives the files that were added or changed. Each part of a diff is one line that stays, and new ones beside it. */
function applyExamples(root: string) {
  const added = examplesOf(PAGE, 'ts').map((text) => {
    const file = join(root, /^\/\/ (\S+)/.exec(text)![1]);
    writeFileSync(file, text);
    return file;
  });
  const parts = examplesOf(PAGE, 'diff').flatMap((diff) => diff.split(/^--- /m).slice(1));
  const changed = parts.map((part) => {
    const [name, ...lines] = part.trimEnd().split('\n');
    const [file, kept] = [join(root, name), lines.find((line) => line.startsWith(' '))!.slice(1)];
    const text = readFileSync(file, 'utf8');
    expect(text).toContain(kept);
    writeFileSync(file, text.replace(kept, lines.map((line) => line.slice(1)).join('\n')));
    return file;
  });
  return [...added, ...changed];
}

/** As `npm run build`, for these files alone. */
function build(root: string, files: string[]) {
  const { options } = ts.parseJsonConfigFileContent(JSON.parse(textOf('tsconfig.json')), ts.sys, root);
  const program = ts.createProgram(files, { ...options, incremental: false, tsBuildInfoFile: undefined });
  for (const source of files.map((file) => program.getSourceFile(file))) {
    expect(ts.getPreEmitDiagnostics(program, source).map(({ messageText }) => messageText)).toEqual([]);
    program.emit(source);
  }
}

test('its generator and its adder compile, and give proved multipliers', async () => {
  const { cwd, shell } = project();
  const root = join(cwd, 'clone');
  for (const name of ['src', 'dist', 'package.json']) cpSync(packagePath(name), join(root, name), { recursive: true });
  for (const name of ['node_modules', 'liberty', 'schemas']) symlinkSync(packagePath(name), join(root, name));
  build(root, applyExamples(root));
  const commands = textOf(PAGE).match(/(?<=^npx )mulsmith .*/gm)!;
  const printed = await shell(['MULSMITH_PROGRAM=clone/dist/cli/main.js', ...commands].join('\n'));
  expect(printed).toMatch(/row-by-row \/ .*proved[^]*\/ halving, proved/);
});

test('its table has every folder of the source', () => {
  expect(readdirSync(packagePath('src')).filter((name) => !textOf(PAGE).includes(`\`${name}\``))).toEqual([]);
});
