import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CHECKER_IMPORTS = [
  'netlist/netlist',
  'formats/liberty/library',
  'formats/liberty/latches',
  'formats/verilog/read',
  'formats/yosys/read',
  'design/[\\w-]+',
  'arithmetic/sum/sum',
  'support/errors',
  'support/groups',
  'support/random',
];

export default tseslint.config(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['src/**/*.ts', 'bench/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  {
    // The checker must share no fault with what it checks. It may import the readers of its inputs, and types.
    files: ['src/proof/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: String.raw`^(?!(\.\.?/(registers/|rewrites/)?[\w-]+\.js|node:util|(\.\./){1,2}(${CHECKER_IMPORTS.join('|')})\.js)$)`,
              message: 'The checker imports nothing from arithmetic, extraction, mapping or the pass.',
            },
          ],
        },
      ],
      'no-restricted-syntax': ['error', 'ImportExpression'],
    },
  },
);
