/** Shipping images where nobody can reach them: many boards of one file, decay, and applications that fail. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { AppState } from '../../host/abi/core.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { encodeMessage, requestPdu, Version } from '../../tools/codec/index.ts';
import { Flash } from '../../tools/firmware/flash-image.ts';
import { HEATER, HEATING, LIMIT } from '../objects/samples.ts';
import { Manager, v3 } from '../support/net-snmp.ts';
import { make, PICO, restart, start } from './app-support.ts';
import { COMMUNITIES, repliesDuring, SECOND, sendRequest, USER } from './support.ts';

const file = await make(
  { ...HEATER, communities: COMMUNITIES, users: [USER] },
  'build',
  '--board',
  PICO,
);
const idAsUser = ({ port }) => new Manager(port, v3(USER)).get(oidOf('snmpEngineID.0'));

test('two boards of one file have two engine IDs, which outlive a decayed bit anywhere', async (t) => {
  const [one, other] = [await start(t, file), await start(t, file)];
  const id = await idAsUser(one);
  assert.notEqual(await idAsUser(other), id);

  await one.manager.set(LIMIT, 'i', '25');
  for (const magic of ['D3CF', 'D3AP', 'D3PM']) {
    const { flash } = one.board.machine;
    flash[flash.indexOf(magic, Flash.slotsOffset) + (magic === 'D3PM' ? 256 : 300)] ^= 4;
    flash[flash.lastIndexOf('D3ST', Flash.appOffset) + 70] ^= 4;
    await restart(one);
    assert.deepEqual([await idAsUser(one), await one.manager.get(LIMIT)], [id, 'INTEGER: 25']);
  }
  assert.equal(one.serial.filter((line) => /has decayed in flash/.test(line)).length, 3);
});

test('with its sensor unplugged, the board answers and the heater is off', async (t) => {
  const it = await start(t, file);
  const { board } = it;
  await it.manager.set(HEATING, 'i', '1');
  const heater = board.machine.chip.gpio[8];
  assert.equal(heater.outputEnable && heater.outputValue, true);
  await it.command('pin 9 high');
  board.run(5 * SECOND);

  const pdu = requestPdu('get', [oidOf('sysUpTime.0')]);
  const request = encodeMessage({ version: Version.v2c, community: 'public', pdu });
  let driven = 0;
  const prompt = Array.from({ length: 100 }, () =>
    repliesDuring(board, () => {
      sendRequest(board, request);
      board.run(SECOND / 10);
      if (heater.outputEnable) driven++;
    }),
  ).filter(({ length }) => length > 0);
  t.diagnostic(
    `${prompt.length} of 100 Gets had a reply within 100 ms, ${driven} met the heater on`,
  );
  assert.ok(prompt.length >= 90);
  // The application starts twice in this time, and has the pin until its first timer crashes.
  assert.ok(driven <= 6, `the heater was driven at ${driven} of 100 looks`);
  assert.equal(await it.number('dot3AgentAppState.0'), AppState.crashing);
});

test('a board that keeps restarting comes up without its application', async (t) => {
  const it = await start(t, file);
  for (let count = 0; count < 5; count++) await restart(it);
  assert.equal(await it.number('dot3AgentAppState.0'), AppState.heldBack);
  assert.equal(it.serial.filter((line) => /restarted five times in a row/.test(line)).length, 1);
});
