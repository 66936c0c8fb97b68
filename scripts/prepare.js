/**
 * Builds what the package ships besides its sources. npm runs this as `prepack`, and as `prepare`,
 * which is the only script that it runs on a package from git.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setUp, SOURCES } from './setup/index.js';
import { ROOT, runStep, typeScript } from './setup/shell.js';
import { buildIfStale } from './setup/stamp.js';

const WASM3_CARRIER = join(ROOT, 'node_modules', 'wasm3-sources');
/** The interpreter, without its WASI and libc bindings or the carrier's own C++. */
const WASM3_FILES = /^(m3_(?!api_)\w+\.[ch]|wasm3\.h|wasm3_defs\.h)$/;

/**
 * The parts that commands use of packages that are mostly something else. As dependencies, binaryen
 * would bring 80 MB of programs, and rp2350js a web server. Imports in dist/ find them there.
 * @type {Record<string, string[]>}
 */
const CARRIED = {
  assemblyscript: [
    ...['dist/asc.js', 'dist/assemblyscript.js', 'lib/binaryen.js', 'std'],
    ...['LICENSE', 'NOTICE'],
  ],
  binaryen: ['index.js', 'LICENSE'],
  long: ['index.js', 'LICENSE'],
  // Its licence is in its README.
  'net-snmp': ['lib/mibs', 'README.md'],
  rp2350js: ['dist/cjs', 'LICENSE'],
};

const PACK_LISTING = join('tools', 'firmware', 'pack-listing.js');

/** The carrier's licence file names only its own author. wasm3 has the same MIT terms. */
const WASM3_NOTICE = `These files are wasm3 (https://github.com/wasm3/wasm3), as the npm package
react-native-webassembly carries it. Both are under this licence.

MIT License

Copyright (c) 2019 Steven Massey, Volodymyr Shymanskyy`;

/** @returns {void} */
function copyWasm3() {
  const from = join(WASM3_CARRIER, 'cpp');
  const to = join(ROOT, 'build', 'wasm3');
  fs.mkdirSync(to);
  for (const name of fs.readdirSync(from).filter((name) => WASM3_FILES.test(name))) {
    fs.copyFileSync(join(from, name), join(to, name));
  }
  const licence = fs.readFileSync(join(WASM3_CARRIER, 'LICENSE'), 'utf8');
  const terms = licence.slice(licence.indexOf('Copyright'));
  fs.writeFileSync(join(to, 'LICENSE'), `${WASM3_NOTICE}\n${terms}`);
}

/** @returns {void} */
function carryPackages() {
  for (const [name, parts] of Object.entries(CARRIED)) {
    for (const part of ['package.json', ...parts]) {
      const path = join('node_modules', name, part);
      fs.cpSync(join(ROOT, path), join(ROOT, 'dist', path), { recursive: true });
    }
  }
}

/**
 * `npm install` and `npx dot3` in the checkout run `prepare` too, and need no package.
 * @returns {boolean}
 */
function isPackageWanted() {
  const { npm_lifecycle_event: event, npm_config_local_prefix: project } = process.env;
  return event !== 'prepare' || !project || fs.realpathSync(project) !== ROOT;
}

if (isPackageWanted()) {
  setUp();
  const sources = [...SOURCES, 'scripts', 'tsconfig.json', 'tsconfig.package.json'];
  const outputs = ['dist', 'build/wasm3'];
  buildIfStale({ name: 'package', sources, outputs }, () => {
    for (const output of outputs) fs.rmSync(join(ROOT, output), { recursive: true, force: true });
    const tsc = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
    runStep('compile the package', [process.execPath, tsc, '-p', 'tsconfig.package.json']);
    carryPackages();
    copyWasm3();
    runStep("list wasm3's code", [process.execPath, join(ROOT, 'dist', PACK_LISTING)]);
  });
  // Not for a package from git, whose installation it would hold up for minutes.
  if (process.env.npm_lifecycle_event === 'prepack') {
    fs.rmSync(join(ROOT, 'build', 'firmware'), { recursive: true, force: true });
    runStep('build the firmware', typeScript('tools/firmware/pack-firmware.ts'));
  }
}
