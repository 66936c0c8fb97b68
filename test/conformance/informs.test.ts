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
import { GUEST, OPS, userOf, UsmManager } from './support/usm.ts';

const ADDRESS = '192.0.2.10';
const ENGINE = Buffer.from('80001f880102030405', 'hex');
const OTHER_ENGINE = Buffer.from('80001f880102030406', 'hex');
const NONE = Buffer.alloc(0);
const CLOCK = { boots: 7, time: 5000 };
const REPORT_TAG = 0xa8;
const TIMEOUT = 5000;
const BYSTANDER: User = { name: 'bystander', authPassphrase: 'standing by', auth: 'sha1' };

/** A board that is about to send coldStart. linkUp waits behind it. */
async function start(user: User, more: object = {}, options: RigOptions = {}) {
  const target = { address: ADDRESS, type: 'inform', user: user.name, timeoutSeconds: 5, ...more };
  const rig = await startRig({
    ...options,
    config: { users: [{ ...user, access: 'none' }, BYSTANDER], targets: [target] },
  });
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
const COUNTERS = [
  'usmStatsUnknownEngineIDs.0',
  'usmStatsUnsupportedSecLevels.0',
  'snmpInASNParseErrs.0',
  'snmpInGetResponses.0',
];
const [FIRST, SECOND] = ['coldStart', 'linkUp 1 1 1'];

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
      for (const summary of [FIRST, SECOND]) {
        const [inform, ...others] = after(100);
        assert.deepEqual(summaries([inform, ...others]), [summary]);
        const { level } = new UsmCodec(user, ENGINE);
        assert.deepEqual(
          [inform.pdu.type, inform.flags, inform.boots],
          ['inform', level | REPORTABLE, 7],
        );
        assert.ok(inform.time >= CLOCK.time && inform.time <= CLOCK.time + 1);
        assert.deepEqual(inform.contextEngineId, Buffer.from(rig.boards[0].engineId));
        new UsmManager(rig, BYSTANDER).ask(rig.pdu('get', ['sysName.0']));
        answer(inform, 'response');
      }
      assert.deepEqual(after(TIMEOUT + 100), []);
      rig.shows({ 'dot3AgentNotificationsDropped.0': 0 });
    });
  }

  for (const user of [GUEST, userOf('signs', 'sha1', false), OPS]) {
    test(`of the user ${user.name} takes answers that still have the reportable flag`, async () => {
      const { rig, take, answer, after } = await start(user);
      const { level } = new UsmCodec(user, ENGINE);
      answer(take(NONE)[0], 'report', { flags: REPORTABLE });
      answer(after(100)[0], 'report', { flags: (level & Level.auth) | REPORTABLE });
      for (const summary of [FIRST, SECOND]) {
        const [inform] = [...after(100), ...after(TIMEOUT)];
        assert.equal(summaryOf(inform.pdu), summary);
        answer(inform, 'response', { flags: level | REPORTABLE });
      }
      assert.deepEqual(after(4 * TIMEOUT), []);
      rig.shows({ 'dot3AgentNotificationsDropped.0': 0, 'usmStatsUnknownEngineIDs.0': 0 });
    });
  }

  test('is repeated until its retries are spent, and is then counted', async () => {
    const { rig, discover, after } = await start(OPS, { retries: 1 });
    discover();
    assert.deepEqual(summaries(after(3 * TIMEOUT)), [FIRST, SECOND, SECOND]);
    assert.deepEqual(after(2 * TIMEOUT), []);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 2 });
  });

  test('has no user, boots or time in its probe, though a request has just had them', async () => {
    const { rig, take, after } = await start(OPS);
    take(NONE);
    rig.run(TIMEOUT / 2);
    const manager = new UsmManager(rig, BYSTANDER);
    manager.discover();
    manager.ask(rig.pdu('get', ['sysName.0']));
    const [{ userName, boots, time }] = after(TIMEOUT, NONE);
    assert.deepEqual([userName, boots, time], ['', 0, 0]);
  });

  test("is not answered by a request that happens to have its probe's ID", async () => {
    const { rig, take, after } = await start(OPS);
    const [{ messageId, pdu }] = take(NONE);
    const request = { engineId: ENGINE, userName: '', messageId, flags: REPORTABLE };
    const from = { sourceAddress: ADDRESS };
    const manager = new UsmManager(rig, BYSTANDER);
    const report = manager.offer(pdu, request, from);
    assert.equal(report?.pdu.varbinds[0].oid, rig.oid('usmStatsUnknownEngineIDs.0'));
    const unflagged = manager.offer(pdu, { ...request, flags: 0 }, from);
    assert.equal(unflagged?.pdu.type, 'report');
    manager.discover();
    const unreportable = { messageId, flags: manager.level };
    assert.equal(manager.offer(pdu, unreportable, from)?.pdu.type, 'response');
    assert.deepEqual(after(100), []);
  });

  test('is given up if nobody answers the probe', async () => {
    const { rig, take, after } = await start(OPS, { retries: 1 });
    assert.equal(take(NONE).length + after(5 * TIMEOUT, NONE).length, 4);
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
    assert.deepEqual(summaries(after(TIMEOUT)), [FIRST]);
  });

  test('takes a new clock only from a signed Report', async () => {
    const { discover, answer, after } = await start(OPS);
    const [inform] = discover();
    answer(inform, 'report', { boots: 9 });
    answer(inform, 'response', { boots: 9, flags: Level.noAuth });
    assert.deepEqual(after(100), []);
    assert.deepEqual(
      after(TIMEOUT).map(({ boots }) => boots),
      [7],
    );
    answer(inform, 'report', { boots: 8, time: 3, flags: Level.auth });
    assert.deepEqual(
      after(100).map(({ boots, time }) => [boots, time <= 4]),
      [[8, true]],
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
    assert.deepEqual(counts, [1, 1, 0]);
    assert.deepEqual(summaries(after(2 * TIMEOUT, OTHER_ENGINE)), [SECOND]);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 2 });
  });

  test('with an engineId needs no probe, and goes to no other engine', async () => {
    const { take, answer, after } = await start(OPS, { engineId: ENGINE.toString('hex') });
    const [inform] = take();
    answer(inform, 'report', { engineId: OTHER_ENGINE });
    assert.deepEqual(after(100), []);
    answer(inform, 'report', { flags: Level.auth });
    answer(after(100)[0], 'response');
    answer(after(100)[0], 'response');
    assert.deepEqual(after(TIMEOUT + 100), []);
  });

  test('has each answer counted as what it is', async () => {
    const { rig, discover, answer } = await start(GUEST);
    const [inform] = discover();
    const counted = (faults: Faults) =>
      Object.keys(rig.moved(COUNTERS, () => answer(inform, 'response', faults))).join();
    assert.equal(counted({ engineId: OTHER_ENGINE }), 'usmStatsUnknownEngineIDs');
    assert.equal(counted({ flags: Level.auth }), 'usmStatsUnsupportedSecLevels');
    assert.equal(
      counted({ scoped: (right) => right.subarray(0, 2).fill(0, 1) }),
      'snmpInASNParseErrs',
    );
    assert.equal(counted({}), 'snmpInGetResponses');
  });

  test('learns no engine from a Report that is broken', async () => {
    const { discover, answer, after } = await start(OPS);
    const [inform] = discover();
    answer(inform, 'report', {
      engineId: OTHER_ENGINE,
      scoped: (right) => right.subarray(0, 2).fill(0, 1),
    });
    // The request-id, which follows the PDU's tag and length, becomes a text.
    const withoutId = (right: Buffer) =>
      Object.assign(right, { [right.indexOf(REPORT_TAG) + 2]: 4 });
    answer(inform, 'report', { engineId: OTHER_ENGINE, scoped: withoutId });
    for (const length of [4, 33]) answer(inform, 'report', { engineId: Buffer.alloc(length, 1) });
    assert.deepEqual(summaries(after(TIMEOUT)), [FIRST]);
  });

  test('learns nothing from a Report about an inform that is not under way', async () => {
    const { rig, discover, answer, after } = await start(OPS);
    const [answered] = discover();
    answer(answered, 'response');
    const [waiting] = after(100);
    const step = waiting.messageId - answered.messageId;
    rig.each(({ network }) => (network.up = false));
    await rig.command('unplug 1');
    const [unsent, unknown] = [1, 2].map((later) => waiting.messageId + later * step);
    for (const messageId of [answered.messageId, unsent, unknown]) {
      answer(waiting, 'report', { messageId, engineId: OTHER_ENGINE });
      answer(waiting, 'report', { messageId, boots: 9, flags: Level.auth });
    }
    rig.each(({ network }) => (network.up = true));
    assert.deepEqual(
      after(TIMEOUT).map(({ pdu, boots }) => [summaryOf(pdu), boots]),
      [[SECOND, 7]],
    );
  });

  test("keeps each receiver's engine and clock apart", async () => {
    const engines = [1, 2, 3, 4].map((number) => Buffer.alloc(32, number));
    const targets = engines.map((_, at) => ({
      address: ADDRESS,
      port: 1000 + at,
      type: 'inform',
      user: OPS.name,
    }));
    const rig = await startRig({ config: { users: [{ ...OPS, access: 'none' }], targets } });
    const probes = rig.takeNotifications();
    for (const at of [3, 2, 1, 0]) {
      const { pdu, messageId } = new UsmCodec(OPS, NONE).decode(probes[at].data);
      const header = { messageId, flags: Level.noAuth, boots: 10 + at };
      rig.send(new UsmCodec(OPS, engines[at]).encode({ ...pdu, type: 'report' }, header), {
        sourceAddress: ADDRESS,
      });
    }
    rig.run(100);
    const boots = rig
      .takeNotifications()
      .map(({ port, data }) => new UsmCodec(OPS, engines[port - 1000]).decode(data).boots);
    assert.deepEqual(boots, [10, 11, 12, 13]);
  });

  const hashings: [User, object, number][] = [
    [OPS, { engineId: ENGINE.toString('hex') }, 0],
    [userOf('signs', 'sha1', false), {}, 1],
    [userOf('short', 'sha1', true), {}, 2],
    [userOf('long', 'sha256', true, { priv: 'aes256' }), {}, 2],
    [userOf('lengthened', 'sha1', true, { priv: 'aes256' }), {}, 3],
  ];
  for (const [user, more, needed] of hashings) {
    test(`of the user ${user.name} needs ${needed} hashes, and is dropped if one fails`, async () => {
      for (let failing = 0; failing <= needed; failing++) {
        let calls = 0;
        const { take, discover } = await start(user, more, {
          host: (usual) => ({ hash: (...words) => calls++ !== failing && usual.hash(...words) }),
        });
        const sent = needed > 0 ? discover() : take();
        assert.equal(summaries(sent).includes('coldStart'), failing === needed, `hash ${failing}`);
      }
    });
  }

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
    answer(discover()[0], 'response', {}, '2001:db8::ff00:0:0:99');
    const [second] = after(100);
    answer(second, 'response', {}, ADDRESS);
    answer(second, 'response', {}, '2001:db8:0:1::10');
    assert.deepEqual(summaries(after(TIMEOUT)), [SECOND]);
  });
});
