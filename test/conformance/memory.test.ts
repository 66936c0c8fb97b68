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

test('sixteen ports with LLDP start on a configuration of the largest size, and learn a neighbour', async () => {
  const ports = Array(Limit.ports).fill('reference');
  const aliases = ports.map((_, at) => ({ ifIndex: at + 1, alias: 'a'.repeat(64) }));
  const [contact, name, location, description] = Array(4).fill('s'.repeat(255));
  const communities = ['public', ...'abcdefg'].map((name) => ({ name }));
  const config = {
    lldp: true,
    ports: aliases,
    communities,
    system: { contact, name, location, description },
  };
  const rig = await startRig({ ports, config });
  await rig.command('advance 31');
  rig.shows({ 'dot3PortNeighbour.16': 'sim-switch Gi0/16' });
});
