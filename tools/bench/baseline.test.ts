import assert from 'node:assert/strict';
import { test } from 'node:test';
import { regressions } from './baseline.ts';

const baseline = { get: { lwip: 100, wasm3: 1000, aot: 100 } };

test("growth of 5%, and any growth of lwIP's own count, is allowed", () => {
  assert.deepEqual(regressions({ get: { lwip: 900, wasm3: 1050, aot: 50 } }, baseline), []);
});

test('growth of over 5% is reported with both counts', () => {
  assert.deepEqual(regressions({ get: { wasm3: 1000, aot: 106 } }, baseline), [
    'get on aot takes 106 cycles; its baseline is 100',
  ]);
});

test('a workload that has no baseline is reported', () => {
  assert.equal(regressions({ walk: { wasm3: 1, aot: 1 } }, baseline).length, 2);
});
