import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { compileAll, link, unit } from '../host/c-program.ts';
import { CONFIG_V1 } from '../host/fixtures.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { run } from '../support/process.ts';
import { COMPONENT, STAND_IN, standInHeaders } from './stand-in.ts';

const includes = [standInHeaders(), STAND_IN, join(COMPONENT, 'include'), join(COMPONENT, 'src')];
const sources = [
  join(import.meta.dirname, 'store_test.c'),
  join(COMPONENT, 'src', 'store.c'),
  join(ROOT, 'host', 'agent', 'config.c'),
  join(ROOT, 'host', 'agent', 'crc32.c'),
];
const units = sources.map((source) => unit(source, ...includes.map((folder) => `-I${folder}`)));
const program = await link('store_test', await compileAll(units));

async function passes(name: string, configuration = CONFIG_V1) {
  const { status, stderr } = await run(program, [name, configuration]);
  assert.equal(status, 0, stderr);
}

describe("the ESP32's store, on a stand-in NVS", () => {
  it('fails when NVS has lost the state, until the board is provisioned', () =>
    passes('locks_once_lost'));
  it('opens, and from then on guards, state from before the mark', () =>
    passes('guards_released_state'));
  it('takes no board for one that has run until a write has succeeded', () =>
    passes('marks_only_after_a_write'));
  it('writes no mark into an encrypted or read-only partition', () =>
    passes('spares_protected_partitions'));

  it('starts afresh when there is no SNMPv3 user', () => {
    const path = join(temporaryFolder(), 'image');
    const config = parseConfig({ communities: [{ name: 'public' }] });
    writeFileSync(path, compileImage(config, { engineId: Buffer.from('engine') }));
    return passes('starts_afresh', path);
  });
});
