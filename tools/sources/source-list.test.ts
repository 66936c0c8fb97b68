import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deb822Sources, oneLineSources } from './source-list.ts';

test("a one-line list keeps the distribution's archives, with their options", () => {
  const list = `# deb http://old.example/debian bookworm main
deb [signed-by=/k.gpg arch=amd64] http://mirror.example/debian bookworm main contrib # near
deb http://mirror.example/security bookworm-security main
deb-src http://mirror.example/debian bookworm main
deb http://vendor.example/apt bookworm stable
deb http://vendor.example/apt tools-bookworm main
`;
  assert.deepEqual(oneLineSources(list, 'bookworm').trim().split(/ *\n/), [
    'deb-src [signed-by=/k.gpg arch=amd64] http://mirror.example/debian bookworm main contrib',
    'deb-src http://mirror.example/security bookworm-security main',
  ]);
});

test("a deb822 list keeps the distribution's paragraphs, as source archives", () => {
  const rest =
    'URIs: http://mirror.example/debian\nSuites: trixie trixie-updates\nComponents: main';
  const vendor = 'Types: deb\nURIs: http://vendor.example\nSuites: nodistro\nComponents: main';
  const list = `Types: deb deb-src\n${rest}\n\n${vendor}\n`;
  assert.equal(deb822Sources(list, 'trixie'), `Types: deb-src\n${rest}\n\n`);
});
