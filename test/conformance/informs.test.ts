/** SNMPv3 informs, against a receiver that can misbehave. test/managers has snmptrapd. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import {
  type Faults,
  Level,
  type PduType,
  REPORTABLE,
  type Secured,
} from '../../tools/codec/index.ts';
import { type User, UsmCodec } from '../../tools/codec/index.ts';
import { summaryOf } from './support/notifications.ts';
import { type RigOptions, startRig } from './support/rig.ts';
import { GUEST, OPS, userOf } from './support/usm.ts';

const ADDRESS = '192.0.2.10';
const ENGINE = Buffer.from('80001f880102030405', 'hex');
const OTHER_ENGINE = Buffer.from('80001f880102030406', 'hex');
const NONE = Buffer.alloc(0);
const CLOCK = { boots: 7, time: 5000 };
const TIMEOUT = 5000;

/** A board whose only notification so far is coldStart. */
async function start(user: User, more: object = {}, options: RigOptions = {}) {
  const target = { address: ADDRESS, type: 'inform', user: user.name, timeoutSeconds: 5, ...more };
  const rig = await startRig({ ...options, config: { users: [user], targets: [target] } });
  const take = (engine = ENGINE): Secured[] =>
    rig.takeNotifications().map(({ data }) => new UsmCodec(user, engine).decode(data));
  const answer = (to: Secured, type: PduType, faults: Faults = {}, from = target.address) => {
    const receiver = new UsmCodec(user, faults.engineId ?? ENGINE);
    const flags = type === 'report' ? Level.noAuth : receiver.level;
    const header = { messageId: to.messageId, flags, ...CLOCK, ...faults };
    assert.equal(
      rig.send(receiver.encode({ ...to.pdu, type }, header), { sourceAddress: from }),
      undefined,
    );
  };
  /** What the board sends within this time. */
  const after = (milliseconds: number, engine = ENGINE) => (rig.run(milliseconds), take(engine));
  /** Returns the informs that follow. */
  const discover = () => {
    answer(take(NONE)[0], 'report');
    return after(100);
  };
  return { rig, take, answer, after, discover };
}

const summaries = (sent: Secured[]) => sent.map(({ pdu }) => summaryOf(pdu));
const BOTH = ['coldStart', 'linkUp 1 1 1'];

describe('an SNMPv3 inform', () => {
  const users = [
    GUEST,
    userOf('signs', 'sha384', false),
    ...(['sha1', 'sha224', 'sha256', 'sha384', 'sha512'] as const).flatMap((auth) =>
      ['aes128', 'aes256'].map((priv) => userOf(`${auth}-${priv}`, auth, true, { priv })),
    ),
  ];
  for (const user of users) {
    test(`of the user ${user.name} finds its receiver's engine, and ends when it is answered`, async () => {
      const { rig, take, answer, after } = await start(user);
      const [probe] = take(NONE);
      assert.deepEqual(
        [probe.flags, probe.userName, probe.pdu.type, probe.pdu.varbinds],
        [REPORTABLE, '', 'get', []],
      );
      answer(probe, 'report');
      const informs = after(100);
      assert.deepEqual(summaries(informs), BOTH);
      for (const inform of informs) {
        const { level } = new UsmCodec(user, ENGINE);
        assert.deepEqual(
          [inform.pdu.type, inform.flags, inform.boots],
          ['inform', level | REPORTABLE, 7],
        );
        assert.ok(inform.time >= CLOCK.time && inform.time <= CLOCK.time + 1);
        assert.deepEqual(inform.contextEngineId, Buffer.from(rig.boards[0].engineId));
        answer(inform, 'response');
      }
      assert.deepEqual(after(TIMEOUT + 100), []);
      rig.shows({ 'dot3AgentNotificationsDropped.0': 0 });
    });
  }

  test('is repeated until its retries are spent, and is then counted', async () => {
    const { rig, discover, after } = await start(OPS, { retries: 1 });
    discover();
    assert.deepEqual(summaries(after(TIMEOUT)), BOTH);
    assert.deepEqual(after(2 * TIMEOUT), []);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 2 });
  });

  test('is given up if nobody answers the probe', async () => {
    const { rig, take, after } = await start(OPS, { retries: 1 });
    assert.equal(take(NONE).length + after(3 * TIMEOUT, NONE).length, 4);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 2 });
  });

  test('is not ended by an answer that is forged, weaker, or from or for another', async () => {
    const { discover, answer, after } = await start(OPS);
    const [inform] = discover();
    answer(inform, 'response', { digest: (right) => right.fill(0) });
    answer(inform, 'response', { flags: Level.noAuth });
    answer(inform, 'response', { flags: Level.auth });
    answer(inform, 'response', { userName: 'other' });
    answer(inform, 'response', { engineId: OTHER_ENGINE });
    answer(inform, 'response', { messageId: inform.messageId + 400 });
    answer(inform, 'response', {}, '192.0.2.11');
    answer({ ...inform, pdu: { ...inform.pdu, id: 1 } }, 'response');
    answer(inform, 'trap');
    assert.deepEqual(summaries(after(TIMEOUT)), BOTH);
  });

  test('takes a new clock only from a signed Report', async () => {
    const { discover, answer, after } = await start(OPS);
    const [inform] = discover();
    answer(inform, 'report', { boots: 9 });
    assert.deepEqual(after(100), []);
    answer(inform, 'report', { boots: 8, time: 3, flags: Level.auth });
    assert.deepEqual(
      after(100).map(({ boots, time }) => [boots, time <= 4]),
      [
        [8, true],
        [8, true],
      ],
    );
  });

  test('follows a receiver that has a new engine ID, but not for ever', async () => {
    const { rig, discover, answer, after } = await start(OPS, { retries: 0 });
    let [inform] = discover();
    const counts = [OTHER_ENGINE, ENGINE, OTHER_ENGINE].map((engineId) => {
      answer(inform, 'report', { engineId });
      const sent = after(100, engineId);
      [inform = inform] = sent;
      return sent.length;
    });
    assert.deepEqual(counts, [2, 2, 0]);
    assert.deepEqual(after(TIMEOUT), []);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 2 });
  });

  test('with an engineId needs no probe, and goes to no other engine', async () => {
    const { take, answer, after } = await start(OPS, { engineId: ENGINE.toString('hex') });
    const [inform] = take();
    answer(inform, 'report', { engineId: OTHER_ENGINE });
    assert.deepEqual(after(100), []);
    answer(inform, 'report', { flags: Level.auth });
    for (const again of after(100)) answer(again, 'response');
    assert.deepEqual(after(TIMEOUT + 100), []);
  });

  test('has an ID that another start does not repeat', async () => {
    const ids = [];
    for (const seed of [1, 2]) {
      const { take } = await start(OPS, {}, { seed });
      ids.push(take(NONE)[0].messageId);
    }
    assert.notEqual(ids[0], ids[1]);
  });

  test("over IPv6 is answered from any address of the receiver's network, and from no other", async () => {
    const { discover, answer, after } = await start(OPS, { address: '2001:db8::10' });
    const [first, second] = discover();
    answer(first, 'response', {}, '2001:db8::99');
    answer(second, 'response', {}, '2001:db8:0:1::10');
    answer(second, 'response', {}, ADDRESS);
    assert.deepEqual(summaries(after(TIMEOUT)), [BOTH[1]]);
  });
});
