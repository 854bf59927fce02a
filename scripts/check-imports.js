// Fails when the source has an import cycle, or when a folder imports from one that comes after it.
// Usage: node scripts/check-imports.js [SOURCE_FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import ts from 'typescript';

/** The way of the data. `index.ts`, the package's API, may import from all but the command line. */
const ORDER =
  'support design formats netlist arithmetic proof datapath timing mapping retiming yosys pass commands index.ts cli'.split(
    ' ',
  );

function readImports(root) {
  const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return new Map(
    files.sort().map((file) => {
      const name = file.replaceAll(sep, '/');
      const imported = ts
        .preProcessFile(readFileSync(join(root, file), 'utf8'))
        .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
        .map(({ fileName }) => posix.join(posix.dirname(name), fileName).replace(/\.js$/, '.ts'));
      return [name, imported];
    }),
  );
}

function* orderFaults(imports) {
  const rank = (file) => ORDER.indexOf(file.split('/')[0]);
  for (const [file, imported] of imports) {
    if (rank(file) < 0) yield `${file} is in a folder that has no place in the order of scripts/check-imports.js`;
    else
      yield* imported.filter((other) => rank(other) > rank(file)).map((other) => `${file} imports the later ${other}`);
  }
}

function* cycles(imports) {
  const finished = new Set();
  function* visit(file, trail) {
    if (trail.includes(file)) yield `cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`;
    else if (!finished.has(file)) {
      for (const next of new Set(imports.get(file))) yield* visit(next, [...trail, file]);
      finished.add(file);
    }
  }
  for (const file of imports.keys()) yield* visit(file, []);
}

const imports = readImports(process.argv[2] ?? 'src');
const faults = [...orderFaults(imports), ...cycles(imports)];
console.log(faults.length > 0 ? faults.join('\n') : `${imports.size} files import one way, with no cycle.`);
process.exitCode = faults.length > 0 ? 1 : 0;
