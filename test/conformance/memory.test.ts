import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import binaryen from 'assemblyscript/binaryen';
import { Limit } from '../../host/abi/core.ts';
import { CORE_WASM } from '../../lib/paths.ts';
import { startRig } from './support/rig.ts';
import { startWithOwnObjects } from './support/samples.ts';

const core = readFileSync(CORE_WASM);

test('the core cannot grow its memory, and has no floats', () => {
  const module = binaryen.readBinary(core);
  const code = module.emitText().replaceAll(/^ *\(data .*$/gm, '');
  module.dispose();
  assert.match(code, /i32\.load/);
  assert.doesNotMatch(code, /memory\.grow|\bf32\b|\bf64\b/);
});

test('the memory that hosts grant is enough for any number of ports', async () => {
  for (const count of [1, 2, 7, Limit.ports]) {
    const ports = Array(count).fill('reference');
    // The longest prefix makes the longest names.
    const enterprise = '1.3.6.1.4.1.2147483647.2147483647.2147483647';
    for (const rig of [
      await startRig({ ports, config: { enterprise } }),
      await startWithOwnObjects({ ports }),
    ]) {
      const used = rig.number('dot3AgentLinearMemory.0');
      rig.walk('ifName');
      rig.shows({ 'ifNumber.0': count, 'dot3AgentLinearMemory.0': used });
    }
  }
});
