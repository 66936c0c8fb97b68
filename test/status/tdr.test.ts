import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { it, type TestContext } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { DEFAULT_ENTERPRISE } from '../../tools/catalogue/oid.ts';
import { CableTest } from '../../tools/status/tdr.ts';
import { decodeMessage, type PduType } from '../../tools/codec/index.ts';
import { boardFor } from '../support/live-board.ts';
import { LOOPBACK, Manager, v2c } from '../support/net-snmp.ts';
import { gauge, int, MockDevice, pointer } from './mock-device.ts';
import { clientOf } from './support.ts';

const REFERENCE = { board: 'reference' } as const;
const WRITER = { community: 'private' };
const WAIT_SECONDS = 30;

function cableTest(
  t: TestContext,
  port: number,
  { timeoutSeconds = 5, wait = WAIT_SECONDS, credentials = WRITER } = {},
) {
  const client = clientOf(t, port, credentials, { timeoutSeconds, retries: 0 });
  return new CableTest(client, 1, DEFAULT_ENTERPRISE, wait).run();
}

/** Passes datagrams to a board and back, but for those that `loses` picks. */
async function lossyPath(t: TestContext, boardPort: number, loses: (type: PduType) => boolean) {
  const socket = createSocket('udp4');
  let managerPort = 0;
  socket.on('message', (datagram, { port }) => {
    if (port !== boardPort) managerPort = port;
    if (loses(decodeMessage(datagram).pdu.type)) return;
    socket.send(datagram, port === boardPort ? managerPort : boardPort, LOOPBACK);
  });
  await once(socket.bind(0, LOOPBACK), 'listening');
  t.after(() => socket.close());
  return socket.address().port;
}

it('finds an open cable, and leaves the row free', async (t) => {
  const board = await boardFor(t, REFERENCE);
  await board.command('cable 1 open 62.5');
  assert.deepEqual(await cableTest(t, board.port), { cable: 'open', metres: 62.5 });
  assert.equal(await new Manager(board.port).get(oidOf('ifTestStatus.1')), 'INTEGER: 1');
});

it('says why there is no result', async (t) => {
  const w5500 = await boardFor(t, { board: 'w5500-evb-pico' });
  assert.deepEqual(await cableTest(t, w5500.port), {
    cable: 'unknown',
    reason: 'this port has no TDR',
  });
  const board = await boardFor(t, REFERENCE);
  await board.command('test-fault 1 no-start');
  assert.match((await cableTest(t, board.port)).reason ?? '', /could not start/);
  const reader = { credentials: { community: 'public' } };
  await assert.rejects(
    cableTest(t, board.port, reader),
    /needs a community or user that may write/,
  );
});

it('leaves a row that another manager owns alone, and names that manager', async (t) => {
  const board = await boardFor(t, REFERENCE);
  const other = new Manager(board.port, v2c('private'));
  const id = (await other.get(oidOf('ifTestId.1'))).split(' ')[1]!;
  await other.set(
    oidOf('ifTestId.1'),
    'i',
    id,
    oidOf('ifTestStatus.1'),
    'i',
    '2',
    oidOf('ifTestOwner.1'),
    's',
    'night shift',
  );
  await assert.rejects(cableTest(t, board.port, { wait: 0.3 }), /testing this port: "night shift"/);
  assert.equal(await other.get(oidOf('ifTestResult.1')), 'INTEGER: 1');

  const waiting = cableTest(t, board.port);
  await board.command('advance 301');
  assert.deepEqual(await waiting, { cable: 'ok' });
});

it('runs one test only, though the replies to its Sets and the polls after them are lost', async (t) => {
  const board = await boardFor(t, REFERENCE);
  await board.command('cable 1 short 12');
  let sets = 0;
  let toLose = 0;
  const port = await lossyPath(t, board.port, (type) => {
    if (type !== 'set') return toLose-- > 0;
    sets++;
    toLose = 3;
    return false;
  });
  assert.deepEqual(await cableTest(t, port, { timeoutSeconds: 0.2 }), {
    cable: 'short',
    metres: 12,
  });
  assert.equal(sets, 2);
});

it('repeats a Set that never arrived', async (t) => {
  const board = await boardFor(t, REFERENCE);
  let sets = 0;
  const port = await lossyPath(t, board.port, (type) => type === 'set' && ++sets % 2 === 1);
  assert.deepEqual(await cableTest(t, port, { timeoutSeconds: 0.2 }), { cable: 'ok' });
});

/** Another vendor's agent, whose test ends at once with these values. */
async function otherAgent(t: TestContext, result: Parameters<MockDevice['put']>[0]) {
  const device = await MockDevice.start({
    'ifTestId.1': int(2 ** 31 - 1),
    'ifTestStatus.1': int(1),
  });
  t.after(() => device.stop());
  device.behave = ({ type, varbinds }, usual) => {
    const answer = usual();
    const starts = varbinds[0]?.[0] === oidOf('ifTestType.1');
    const ended = { 'ifTestStatus.1': int(1), 'ifTestResult.1': int(2), ...result };
    if (type === 'set') device.put(starts ? ended : { 'ifTestId.1': int(0) });
    return answer;
  };
  return new CableTest(clientOf(t, device.port), 1, undefined, WAIT_SECONDS).run();
}

it("turns another agent's 100 ns ticks into metres, wherever it keeps them", async (t) => {
  const expected = { cable: 'fault', metres: 40, uncertaintyMetres: 10 };
  assert.deepEqual(await otherAgent(t, { 'dot3TestTdrValue.1': gauge(4) }), expected);
  const own = '1.3.6.1.4.1.32473.77.9.1';
  assert.deepEqual(
    await otherAgent(t, { 'ifTestCode.1': pointer(own), [own]: gauge(4) }),
    expected,
  );
});

it("does not take a later test's result for its own", async (t) => {
  const overtaken = { 'ifTestId.1': int(1), 'dot3TestTdrValue.1': gauge(4) };
  await assert.rejects(otherAgent(t, overtaken), /lost to another test/);
});
