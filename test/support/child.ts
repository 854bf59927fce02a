import { pathToFileURL } from 'node:url';
import { packagePath } from '../../src/support/package-root.js';

/** Node's arguments for a script that knows built modules by name, as in `{ files: 'support/files' }`. */
export function nodeWords(modules: Record<string, string>, script: string) {
  const imports = Object.entries(modules).map(
    ([name, path]) => `import * as ${name} from ${JSON.stringify(pathToFileURL(packagePath('dist', `${path}.js`)))};`,
  );
  return ['--input-type=module', '--eval', [...imports, script].join('\n')];
}
