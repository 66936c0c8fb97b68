/** Installs the npm packages of the lock file, when some are missing or of another version. */
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fail, ROOT, runStep } from './shell.js';

/** @typedef {{ version?: string, optional?: boolean }} LockedPackage */

/** Each overrides a setting that the user, or an npm that runs us, may have passed down. */
const INSTALL_FLAGS = [
  '--include=dev',
  '--include=optional',
  '--global=false',
  '--dry-run=false',
  '--ignore-scripts',
  '--prefer-offline',
  '--no-audit',
  '--no-fund',
  '--loglevel=error',
];

/**
 * @param {string} lockFile
 * @returns {Record<string, LockedPackage>} by folder
 */
function packagesOf(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

/** npm writes this record last, so an interrupted first install has none. */
const INSTALLED = join('node_modules', '.package-lock.json');

/**
 * @param {string} root
 * @returns {string[]} the folders that do not hold what the lock file asks for
 */
export function stalePackages(root) {
  const installed = packagesOf(join(root, INSTALLED));
  return Object.entries(packagesOf(join(root, 'package-lock.json')))
    .filter(([folder, { version, optional }]) => {
      // An optional package that is absent is for another platform.
      if (folder === '' || (optional && !installed[folder])) return false;
      return installed[folder]?.version !== version || !existsSync(join(root, folder));
    })
    .map(([folder]) => folder);
}

/**
 * The npm that started us, or the one beside Node: on Windows the `npm` on the path needs a shell.
 * @returns {string[]}
 */
function npmCommand() {
  const besideNode = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const script = [process.env.npm_execpath ?? '', besideNode].find(
    (path) => basename(path) === 'npm-cli.js' && existsSync(path),
  );
  return script ? [process.execPath, script] : ['npm'];
}

/** @returns {void} */
export function installNpmPackages() {
  const stale = stalePackages(ROOT);
  if (stale.length === 0) return;

  // Other checkouts may be using a linked folder, and npm would empty it.
  if (lstatSync(join(ROOT, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
    const missing = stale.find((folder) => !existsSync(join(ROOT, folder)));
    if (missing)
      fail(`node_modules is a link and lacks ${missing}: update its target or remove it`);
    return;
  }
  console.error('dot3: installing npm packages');
  const command = existsSync(join(ROOT, INSTALLED)) ? ['install', '--no-save'] : ['ci'];
  runStep('install the npm packages', [...npmCommand(), ...command, ...INSTALL_FLAGS]);
}
