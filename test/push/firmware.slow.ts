/** Pushes to the other shipping images, and those that go wrong. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { encodeMessage, decodeMessage, requestPdu, Version } from '../../tools/codec/index.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { Flash } from '../../tools/firmware/flash-image.ts';
import { make, start } from '../firmware/app-support.ts';
import { repliesDuring, SECOND, sendRequest } from '../firmware/support.ts';
import { EVERY_TYPE_APP, UNRULY } from '../objects/samples.ts';
import { outputOf } from '../support/process.ts';
import { checkPush, PATIENT, restart, startFirmware } from './firmware.ts';
import { LOCKED_OUT, NEW, OLD, OLD_ADMIN, push, read } from './support.ts';

const PICO = 'w5500-evb-pico';

for (const [board, engine] of [
  ['w5500-evb-pico2', 'wasm3'],
  ['w5500-evb-pico2', 'aot'],
  ['pico-enc28j60', 'wasm3'],
  [PICO, 'aot'],
]) {
  it(`${board} with ${engine} takes a push`, (t) => checkPush(t, board, engine));
}

it('a board goes back by itself from credentials that do not get in, and from pins that lead nowhere', async (t) => {
  const board = await startFirmware(t, PICO);
  const deaf = { ...NEW, pins: { sck: 10, mosi: 11, miso: 12, cs: 13 } };
  for (const config of [LOCKED_OUT, deaf]) {
    const { said, status } = await push(board.port, config, [...PATIENT, '--trial', '4']);
    assert.match(said, /it went back to its old configuration/);
    assert.equal(status, 1);
    assert.equal(await read(board.port, 'sysName.0', OLD_ADMIN), 'old');
  }
  const { said } = await push(board.port, { ...NEW, objects: UNRULY.objects }, PATIENT);
  assert.match(said, /"objects" need C/);
  assert.equal(await board.number('snmpEngineBoots.0'), 5);
});

it('with aot, the application that is compiled in may be pushed, and no other', async (t) => {
  const { port } = await start(
    t,
    await make({ ...UNRULY, ...OLD }, 'build', '--board', PICO, '--engine', 'aot'),
  );
  const { said } = await push(port, { ...EVERY_TYPE_APP, ...NEW }, PATIENT);
  assert.match(said, /another "app" compiled in/);
  outputOf(await push(port, { ...UNRULY, ...NEW }, PATIENT));
});

it('a board starts whole after a power cut at each flash operation of a push, or halfway through it', async (t) => {
  const running = await startFirmware(t, PICO);
  const { board } = running;
  const { machine } = board;
  const region = () => machine.flash.subarray(Flash.slotsOffset);
  const moments = [Buffer.from(region())];
  const stall = machine.stall.bind(machine);
  // Each operation is followed by a wait for the chip.
  machine.stall = (time) => {
    if (!region().equals(moments.at(-1)!)) moments.push(Buffer.from(region()));
    stall(time);
  };
  const second = { ...OLD, system: { name: 'second' } };
  const stages = [];
  for (const [config, names] of [
    [second, 'old second'],
    [OLD, 'second old'],
    [NEW, 'old new'],
  ] as const) {
    outputOf(await push(running.port, config, PATIENT));
    stages.push(...Array(moments.length - 1 - stages.length).fill(names));
  }
  machine.stall = stall;

  async function nameAfterRestart() {
    await restart(running);
    const pdu = requestPdu('get', [oidOf('sysName.0')]);
    const [reply] = repliesDuring(board, () => {
      sendRequest(board, encodeMessage({ version: Version.v2c, community: 'public', pdu }));
      board.run(SECOND / 10);
    });
    return `${decodeMessage(reply).pdu.varbinds[0].value}`;
  }
  for (const [at, after] of moments.slice(1).entries()) {
    const changed = [...after.keys()].filter((byte) => after[byte] !== moments[at][byte]);
    const halfway = Buffer.from(after);
    for (const byte of changed.slice(changed.length / 2)) halfway[byte] = moments[at][byte];
    const [old, next] = stages[at].split(' ');
    for (const flash of [halfway, after]) {
      region().set(flash);
      const name = await nameAfterRestart();
      assert.ok([old, next].includes(name), `${name}, at operation ${at}`);
      const isConfirmed = flash === after && stages[at + 1] !== stages[at];
      if (name === next || isConfirmed)
        assert.equal(await nameAfterRestart(), isConfirmed ? next : old);
    }
  }
  t.diagnostic(`${stages.length} operations`);
  assert.ok(stages.length > 20);
});
