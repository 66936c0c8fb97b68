/** What a push must do on a shipping image. */
import assert from 'node:assert/strict';
import type { FlashImage } from '../../tools/firmware/flash-image.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { boot, imageOf, type Running } from '../firmware/support.ts';
import { DEED, RESULT, Deed, UNRULY } from '../objects/samples.ts';
import { outputOf } from '../support/process.ts';
import { NEW, NEW_ADMIN, OLD, push, read } from './support.ts';

export const PATIENT = ['--timeout', '5'];
export const MOVED = { ...NEW, network: { address: '198.51.100.9/24', port: 1161 } };

export async function startFirmware(t, board, engine = 'wasm3') {
  const image = imageOf(await buildFirmware({ board, engine }), OLD);
  const it = await boot(image, { board });
  t.after(() => {
    it.close();
    assert.deepEqual(it.faults, []);
  });
  return { ...it, image };
}

/** With an image, as after a cable. */
export async function restart(it: Running, image?: FlashImage) {
  if (image) it.board.machine.program(image);
  it.board.machine.restart();
  await it.board.waitUntilReachable();
}

export async function checkPush(t, board, engine = 'wasm3') {
  const it = await startFirmware(t, board, engine);
  await it.set('sysLocation.0', 's', 'attic');
  const engineId = await it.get('snmpEngineID.0');
  const hasApp = engine === 'wasm3';
  if (!hasApp) {
    const { said } = await push(it.port, { ...UNRULY, ...MOVED }, PATIENT);
    assert.match(said, /without an engine for an "app"/);
  }

  outputOf(await push(it.port, { ...(hasApp && UNRULY), ...MOVED }, PATIENT));
  await restart(it);
  assert.equal(await read(it.port, 'sysName.0', NEW_ADMIN), 'new');
  assert.equal(await read(it.port, 'ipAdEntAddr.198.51.100.9'), '198.51.100.9');
  assert.equal(await it.get('snmpEngineID.0'), engineId);
  assert.deepEqual(
    [await read(it.port, 'sysLocation.0'), await it.number('snmpEngineBoots.0')],
    ['attic', 3],
  );
  if (hasApp) {
    await it.manager.set(DEED, 'i', `${Deed.litter}`);
    assert.equal(await it.manager.get(RESULT), 'INTEGER: 1');
  }

  // The very file that it was first given.
  await restart(it, it.image);
  assert.deepEqual(
    [await read(it.port, 'sysName.0'), await read(it.port, 'sysLocation.0')],
    ['old', 'attic'],
  );
}
