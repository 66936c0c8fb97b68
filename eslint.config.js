import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const GLOBALS = ['process', 'console', 'URL', 'setInterval', 'clearInterval'];

export default tseslint.config(
  { ignores: ['build/', 'dist/', '.cache/', '**/generated/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: Object.fromEntries(GLOBALS.map((name) => [name, 'readonly'])) },
    rules: { eqeqeq: 'error' },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**', '**/*.test.ts', '**/*.spec.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // An application finds its typings by reference, and dot3 assigns to its variables.
    files: ['examples/**/*.ts', 'test/objects/apps/*.ts'],
    rules: { '@typescript-eslint/triple-slash-reference': 'off', 'prefer-const': 'off' },
  },
  {
    // A namespace groups functions that the compiler can leave out one by one.
    files: ['assembly/app/board.ts'],
    rules: { '@typescript-eslint/no-namespace': 'off' },
  },
  {
    // AssemblyScript has 64-bit literals.
    files: ['assembly/**/*.ts'],
    rules: { 'no-loss-of-precision': 'off' },
  },
);
