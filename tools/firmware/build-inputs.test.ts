import assert from 'node:assert/strict';
import { cpSync, mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { temporaryFolder } from '../../test/support/net-snmp.ts';
import { contentsDigest } from '../../lib/cache.ts';
import { inputsDigest } from './build-inputs.ts';

function sources() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'src'));
  writeFileSync(join(folder, 'src', 'a.c'), 'one');
  return { folder, file: join(folder, 'src', 'a.c') };
}

test("our own sources count by their names and contents, and not by their place or another build's files", () => {
  const { folder, file } = sources();
  const first = contentsDigest([folder]);
  const copy = temporaryFolder();
  cpSync(folder, copy, { recursive: true });
  mkdirSync(join(copy, 'build'));
  writeFileSync(join(copy, 'build', 'a.o'), '');
  assert.equal(contentsDigest([copy]), first);

  writeFileSync(file, 'two');
  const edited = contentsDigest([folder]);
  renameSync(file, join(folder, 'src', 'b.c'));
  assert.equal(new Set([first, edited, contentsDigest([folder])]).size, 3);
});

test("an edit of a third party's file counts, even if its size stays", () => {
  const { folder, file } = sources();
  utimesSync(file, 1, 1);
  const first = inputsDigest([folder]);
  assert.equal(inputsDigest([folder]), first);
  writeFileSync(file, 'two');
  assert.notEqual(inputsDigest([folder]), first);
});
