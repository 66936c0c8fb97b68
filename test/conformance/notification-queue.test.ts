/** Notifications that have to wait: which are kept, and in what order they leave. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { decodeMessage, encodeMessage } from '../../tools/codec/index.ts';
import { summaryOf, takeSummaries, TARGET } from './support/notifications.ts';
import type { Rig } from './support/rig.ts';
import { Own, startWithOwnObjects } from './support/samples.ts';

const [LINK_DOWN, LINK_UP] = ['linkDown 1 1 2', 'linkUp 1 1 1'];
const ALARM = `${Own.alarm} 0 0`;
const DROPPED = 'dot3AgentNotificationsDropped.0';
const TIMEOUT = 20_000;
const INFORMED = { ...TARGET, type: 'inform', retries: 1, timeoutSeconds: TIMEOUT / 1000 };
const DEAD = { ...TARGET, address: '192.0.2.99' };

const setNetwork = (rig: Rig, up: boolean) => rig.each(({ network }) => (network.up = up));

/** Runs, and acknowledges what was sent. */
function receive(rig: Rig, milliseconds = 100): string[] {
  rig.run(milliseconds);
  return rig.takeNotifications().map(({ data, address }) => {
    const message = decodeMessage(data);
    const response = encodeMessage({ ...message, pdu: { ...message.pdu, type: 'response' } });
    if (message.pdu.type === 'inform') rig.send(response, { sourceAddress: address });
    return summaryOf(message.pdu);
  });
}

/** Until no more come. */
function receiveAll(rig: Rig, milliseconds = 100): string[] {
  const first = receive(rig, milliseconds);
  return first.length > 0 ? [...first, ...receiveAll(rig)] : [];
}

async function start(targets: object[], more = {}): Promise<Rig> {
  const rig = await startWithOwnObjects({ config: { targets, ...more } });
  receiveAll(rig);
  rig.each(({ network }) => void network.unreachable.add(DEAD.address));
  return rig;
}

function alarm(rig: Rig): void {
  rig.each(({ internals }) => internals.notify(0, 1));
}

function alarmEachTick(rig: Rig, ticks: number): void {
  for (let tick = 0; tick < ticks; tick++) {
    alarm(rig);
    rig.run(100);
  }
}

describe('during an outage', () => {
  for (const target of [TARGET, INFORMED]) {
    test(`an application cannot push out the agent's own ${target === TARGET ? 'traps' : 'informs'}`, async () => {
      const rig = await start([target]);
      setNetwork(rig, false);
      await rig.command('unplug 1');
      alarmEachTick(rig, 30);
      await rig.command('plug 1', 'advance 300');
      setNetwork(rig, true);
      assert.deepEqual(receiveAll(rig), [LINK_DOWN, ...Array(16).fill(ALARM), LINK_UP]);
      rig.shows({ [DROPPED]: 14 });
    });
  }

  test("a link that flaps cannot push out the application's", async () => {
    const rig = await start([TARGET]);
    setNetwork(rig, false);
    alarm(rig);
    await rig.command('flap 1 10');
    setNetwork(rig, true);
    assert.deepEqual(receive(rig), [ALARM, ...Array(8).fill([LINK_DOWN, LINK_UP]).flat()]);
    rig.shows({ [DROPPED]: 4 });
  });

  test('a stranger who keeps guessing cannot push out linkDown', async () => {
    const rig = await start([TARGET], { authenticationTraps: true });
    setNetwork(rig, false);
    await rig.command('unplug 1');
    for (let guess = 0; guess < 20; guess++) {
      rig.offer(rig.pdu('get', []), { community: 'guess' });
      await rig.command('advance 6');
    }
    setNetwork(rig, true);
    assert.deepEqual(receive(rig), [LINK_DOWN, 'authenticationFailure']);
    rig.shows({ [DROPPED]: 5 });
  });

  test('an inform keeps its retries, however long that lasts', async () => {
    const rig = await start([INFORMED]);
    await rig.command('unplug 1');
    assert.deepEqual(takeSummaries(rig), [LINK_DOWN]);
    setNetwork(rig, false);
    await rig.command('advance 30000000');
    setNetwork(rig, true);
    assert.deepEqual(receive(rig), [LINK_DOWN]);
    rig.run(2 * TIMEOUT);
    rig.shows({ [DROPPED]: 0 });
  });
});

describe('a target that cannot be reached', () => {
  test('delays nothing at another, and has its own losses counted', async () => {
    const rig = await start([DEAD, INFORMED]);
    for (let count = 0; count < 40; count++) {
      alarm(rig);
      assert.deepEqual(receive(rig), [ALARM]);
    }
    rig.shows({ [DROPPED]: 24 });
  });

  test('does not push out an inform that another has yet to acknowledge', async () => {
    const rig = await start([DEAD, INFORMED]);
    rig.each(({ internals }) => internals.notify(2, 0));
    for (let count = 0; count < 15; count++) alarm(rig);
    rig.run(100);
    const [lost, ...arrived] = rig.takeNotifications().map(({ data }) => decodeMessage(data));
    for (const message of arrived) {
      const pdu = { ...message.pdu, type: 'response' as const };
      rig.send(encodeMessage({ ...message, pdu }), { sourceAddress: TARGET.address });
    }
    for (let count = 0; count < 5; count++) alarm(rig);
    assert.deepEqual(receiveAll(rig, TIMEOUT), [summaryOf(lost.pdu), ...Array(5).fill(ALARM)]);
  });
});

describe('an inform that was lost', () => {
  test('is not overtaken, not even by one that arose in the same tick', async () => {
    const rig = await start([INFORMED]);
    await rig.command('flap 1');
    assert.deepEqual(takeSummaries(rig), [LINK_DOWN]);
    assert.deepEqual(receive(rig, TIMEOUT), [LINK_DOWN]);
    assert.deepEqual(receive(rig), [LINK_UP]);
  });

  test("is overtaken by an application's that would otherwise be pushed out", async () => {
    const rig = await start([INFORMED]);
    alarmEachTick(rig, 1);
    rig.takeNotifications();
    let arrived = 0;
    for (let count = 0; count < 40; count++) {
      alarm(rig);
      arrived += receive(rig).length;
    }
    assert.equal(arrived + receiveAll(rig, TIMEOUT).length, 41);
    rig.shows({ [DROPPED]: 0 });
  });
});

test('an inform that was acknowledged a moment ago is no loss', async () => {
  const rig = await start([INFORMED]);
  for (let count = 0; count < 16; count++) alarm(rig);
  receive(rig);
  alarm(rig);
  rig.shows({ [DROPPED]: 0 });
});
