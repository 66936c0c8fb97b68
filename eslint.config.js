import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** The folders that each folder must not import from. A later entry adds to those that hold it. */
const ABOVE = {
  assembly: ['host', 'boards', 'tools', 'scripts', 'test'],
  'assembly/ber': ['mib', 'notify', 'port', 'snmp'],
  'assembly/port': ['snmp'],
  host: ['assembly', 'boards', 'tools', 'scripts', 'test'],
  'host/abi': ['engines', 'node', 'v8'],
  boards: ['assembly', 'tools', 'scripts', 'test'],
  sim: ['assembly', 'tools', 'scripts', 'test'],
  tools: ['assembly', 'scripts', 'test', 'cli'],
  'tools/catalogue': ['boards', 'config', 'mibs', 'objects', 'manager', 'status'],
  'tools/codec': ['host', 'boards', 'catalogue', 'config'],
  scripts: ['assembly', 'test'],
};

const GLOBALS = ['process', 'console', 'URL', 'setInterval', 'clearInterval'];

/** @param {string} folder */
function importDirection(folder) {
  const enclosing = Object.keys(ABOVE).filter((other) => `${folder}/`.startsWith(`${other}/`));
  const above = enclosing.flatMap((other) => ABOVE[other]);
  const pattern = {
    regex: `^(\\.\\.?/)+([^/]+/)?(${above.join('|')})/`,
    message: `${folder}/ lies below that folder: see docs/architecture.md.`,
  };
  return {
    files: [`${folder}/**/*.{ts,js}`],
    ignores: ['**/*.test.ts', '**/__tests__/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
}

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
  ...Object.keys(ABOVE).map(importDirection),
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
