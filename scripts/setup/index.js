/** Makes a fresh checkout ready to run. This folder is JavaScript because it runs before tsx exists. */
import { join } from 'node:path';
import { installNpmPackages } from './npm-packages.js';
import { ROOT, runStep, typeScript } from './shell.js';
import { buildIfStale } from './stamp.js';

export const SOURCES = [
  'assembly',
  'boards',
  'codegen',
  'host',
  'lib',
  'sim',
  'tools',
  'asconfig.json',
  'package.json',
  'package-lock.json',
];

/** @returns {void} */
export function setUp() {
  installNpmPackages();
  const outputs = ['build/generated', 'build/mibs'];
  buildIfStale({ name: 'core', sources: SOURCES, outputs }, () => {
    console.error('dot3: building the core');
    runStep('build the core', typeScript('tools/build/main.ts'));
  });
}

/**
 * Runs a TypeScript module in this process.
 * @param {URL} module
 * @returns {Promise<void>}
 */
export async function importSource(module) {
  const { register } = await import('tsx/esm/api');
  // Left alone, tsx would read the tsconfig.json of the user's working folder.
  register({ tsconfig: join(ROOT, 'tsconfig.json') });
  await import(module.href);
}
