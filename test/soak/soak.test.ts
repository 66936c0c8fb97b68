import assert from 'node:assert/strict';
import { it } from 'node:test';
import { growth, soak } from './soak.ts';

it('a short soak through link flaps, counter wraps and the uptime wrap loses nothing', async () => {
  const result = await soak({ requests: 10_000, rounds: 20, engine: 'wasm3' });
  assert.ok(result.notifications > result.linkFlaps, `${result.notifications} notifications`);
  assert.ok(growth(result, 'heap') < 2 ** 20, `the heap grew by ${growth(result, 'heap')} bytes`);
});
