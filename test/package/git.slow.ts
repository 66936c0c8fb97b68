/** The package, installed from a git URL. npm then fetches every tool that builds it. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { assertBuildsFirmware } from './build-firmware.ts';
import { filesOf, install, pack, snapshot, without } from './support.ts';

const repository = await snapshot();
const fromGit = await install(`git+${pathToFileURL(repository)}`);
const packed = await install((await pack(repository, without(/^arm-none-eabi/))).file);

test('a git URL installs the same files as npm pack', () => {
  const files = filesOf(packed);
  // Only a machine with a C compiler can add the listing.
  const others = [...files].filter(([name]) => !/^build\/wasm3\/listing-\w+\.json$/.test(name));
  assert.deepEqual([filesOf(fromGit), files.size], [new Map(others), others.length + 1]);
});

test('dot3 init and dot3 build make, with only the cross compiler, a UF2 that answers', (t) =>
  assertBuildsFirmware(t, fromGit, 'w5500-evb-pico2', 'aot'));

test('so they do from a package that was packed without firmware', (t) =>
  assertBuildsFirmware(t, packed, 'w5500-evb-pico', 'wasm3'));
