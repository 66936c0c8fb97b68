import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importMib } from '../../../tools/mib-import/index.ts';
import { outputOf, runDot3 } from '../../support/process.ts';
import { folderWith } from '../samples.ts';
import { moduleFile, node, notification, numbered, object, table } from './modules.ts';

const scalars = (parent, count) =>
  numbered(count, (at) => object(`${parent}Item${at}`, 'INTEGER', `${parent} ${at}`));

/** Pastes back each part that the refusal names, and has `dot3 check` judge it. */
async function partsOf(file, ...options) {
  const { status, stdout, stderr } = await runDot3(['import-mib', file, ...options]);
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /ACME-MIB is too large/);
  const parts = new Map();
  for (const [, line] of stderr.matchAll(/^ +(--only .*)$/gm)) {
    const text = outputOf(await runDot3(['import-mib', file, ...line.split(' ')]));
    outputOf(await runDot3(['check', folderWith({ 'dot3.json': text })]));
    parts.set(line.split(' ')[1], JSON.parse(text).objects);
  }
  return parts;
}

const BRANCHED = moduleFile(
  [node('big', 'acme 1'), node('small', 'acme 2'), node('empty', 'acme 3')],
  [node('left', 'big 1'), node('right', 'big 2'), node('unfit', 'acme 4')],
  [scalars('left', 130), scalars('right', 130), scalars('small', 2)],
  object('blob', 'Opaque', 'unfit 1'),
  notification('alarm', 'acme 0 1', ['leftItem1']),
);

test('the largest branches that fit are named', async () => {
  assert.deepEqual([...(await partsOf(BRANCHED)).keys()], ['left', 'right', 'small', 'alarm']);
});

test('only parts of what was asked for are named', async () => {
  assert.deepEqual([...(await partsOf(BRANCHED, '--only', 'big')).keys()], ['left', 'right']);
});

test('objects with no branch between them are named in lists that cover them', async () => {
  const parts = await partsOf(moduleFile(scalars('acme', 257)));
  assert.deepEqual(
    [...parts.values()].map(({ scalars }) => scalars.length),
    [129, 128],
  );
});

test('a module whose text no configuration can hold is too large', async () => {
  const labels = numbered(64, (at) => `${'long'.repeat(14)}${at}(${at})`);
  const wordy = (stem, arc) => [
    table(stem, `acme ${arc}`, 'INDEX { ifIndex }'),
    numbered(30, (at) => object(`${stem}State${at}`, 'Wordy', `${stem}Entry ${at + 2}`)),
  ];
  const file = moduleFile(`Wordy ::= INTEGER { ${labels} }`, wordy('fan', 1), wordy('pump', 2));
  assert.deepEqual([...(await partsOf(file)).keys()], ['fanTable', 'pumpTable']);
});

test('a note says when descriptions are cut to make room', () => {
  const text = `DESCRIPTION "${'A sentence. '.repeat(80)}"`;
  const file = moduleFile(
    numbered(150, (at) => object(`item${at}`, 'INTEGER', `acme ${at}`, 'read-only', text)),
  );
  assert.match(importMib(file).notes.join('\n'), /descriptions are cut to 120 bytes/);
});
