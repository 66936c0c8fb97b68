import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { IMPORTS } from '../../host/abi/core.ts';
import { decodeMessage, decodeTrapV1, encodeMessage, Level } from '../../tools/codec/index.ts';
import { DATAGRAM_BYTES, type Pdu, Version } from '../../tools/codec/index.ts';
import { summaryOf, takePdus, takeSummaries, TARGET } from './support/notifications.ts';
import { DISABLED, ENABLED, If } from './support/ports.ts';
import { type Rig, type RigOptions, startRig } from './support/rig.ts';
import { Own, startWithOwnObjects } from './support/samples.ts';
import { OPS, UsmManager } from './support/usm.ts';

const LINK_DOWN = 'linkDown 1 1 2';
const LINK_UP = 'linkUp 1 1 1';
const JABBER = ['ifMauJabberTrap 4', 'mauJabberTrap 4'];

/** A board whose start-up notifications have been taken. */
async function start(config: object = {}, options: RigOptions = {}): Promise<Rig> {
  const rig = await startRig({ ...options, config: { targets: [TARGET], ...config } });
  rig.takeNotifications();
  return rig;
}

const setNetwork = (rig: Rig, up: boolean) => rig.each(({ network }) => (network.up = up));

describe('a v2c trap', () => {
  test('of coldStart comes first, once, and starts with sysUpTime.0 and snmpTrapOID.0', async () => {
    const rig = await startRig({ config: { targets: [TARGET] } });
    const [first, ...rest] = rig.takeNotifications();
    const { version, community, pdu } = decodeMessage(first.data);
    assert.deepEqual([first.address, first.port], [TARGET.address, 162]);
    assert.deepEqual([version, community, pdu.type], [Version.v2c, TARGET.community, 'trap']);
    assert.deepEqual([pdu.errorStatus, pdu.errorIndex], [0, 0]);
    assert.deepEqual(pdu.varbinds, [
      { oid: '1.3.6.1.2.1.1.3.0', type: 'TimeTicks', value: 0 },
      { oid: '1.3.6.1.6.3.1.1.4.1.0', type: 'OID', value: '1.3.6.1.6.3.1.1.5.1' },
    ]);
    assert.deepEqual(
      rest.map(({ data }) => summaryOf(decodeMessage(data).pdu)),
      [LINK_UP],
    );
  });

  test('tells each change of a link, unless ifLinkUpDownTrapEnable is off', async () => {
    const rig = await start();
    await rig.command('unplug 1', 'plug 1');
    rig.apply({ 'ifAdminStatus.1': If.down });
    assert.deepEqual(takeSummaries(rig), [LINK_DOWN, LINK_UP, 'linkDown 1 2 2']);
    rig.apply({ 'ifLinkUpDownTrapEnable.1': DISABLED, 'ifAdminStatus.1': If.up });
    await rig.command('unplug 1');
    assert.deepEqual(takeSummaries(rig), []);
  });

  test('waits for the network, with the values and the time of its event', async () => {
    const rig = await start();
    setNetwork(rig, false);
    await rig.command('unplug 1');
    const changed = rig.number('ifLastChange.1');
    await rig.command('advance 30', 'plug 1');
    setNetwork(rig, true);
    rig.run(100);
    const sent = takePdus(rig);
    assert.deepEqual(sent.map(summaryOf), [LINK_DOWN, LINK_UP]);
    assert.equal(sent[0].varbinds[0].value, changed);
  });

  test('makes way for a newer one when sixteen wait, and is counted', async () => {
    const rig = await start();
    setNetwork(rig, false);
    await rig.command('flap 1 10', 'unplug 1');
    setNetwork(rig, true);
    rig.run(100);
    assert.deepEqual(takeSummaries(rig), Array(8).fill([LINK_UP, LINK_DOWN]).flat());
    rig.shows({ 'dot3AgentNotificationsDropped.0': 5 });
  });
});

describe('limited kinds', () => {
  test('jabber traps are 5 seconds apart, while every entry is counted', async () => {
    const rig = await start();
    await rig.command('partner 1 10half');
    rig.takeNotifications();
    await rig.command('jabber 1 pulse', 'jabber 1 pulse', 'advance 4', 'jabber 1 pulse');
    assert.deepEqual(takeSummaries(rig), JABBER);
    await rig.command('advance 1', 'jabber 1 pulse');
    assert.deepEqual(takeSummaries(rig), JABBER);
    rig.shows({ 'ifMauJabberingStateEnters.1.1': 4 });

    await rig.command('advance 30000000', 'jabber 1 pulse');
    assert.deepEqual(takeSummaries(rig), JABBER, 'after more than half the range of the clock');
  });

  /** When each target got each kind, in tenths of a second from now. */
  function watchArrivals(rig: Rig, tenths: number, each: (tenth: number) => void = () => {}) {
    const times: Record<string, number[]> = {};
    for (let tenth = 0; tenth < tenths; tenth++) {
      each(tenth);
      rig.run(100);
      for (const { address, data } of rig.takeNotifications()) {
        (times[`${address} ${summaryOf(decodeMessage(data).pdu)}`] ??= []).push(tenth);
      }
    }
    return times;
  }

  function provoke(rig: Rig): void {
    rig.offer(rig.pdu('get', []), { community: 'guess' });
    for (const jabbering of [true, false]) {
      rig.each(({ internals }) => internals.segments[0].cable.setJabber(jabbering));
    }
  }

  const arrivals = (address: string, times: number[]) =>
    Object.fromEntries(
      [...JABBER, 'authenticationFailure'].map((kind) => [`${address} ${kind}`, times]),
    );

  test('that waited for the network leave 5 seconds apart, and hold up no other kind', async () => {
    const rig = await start({ authenticationTraps: true });
    await rig.command('partner 1 10half');
    rig.takeNotifications();
    setNetwork(rig, false);
    watchArrivals(rig, 180, (tenth) => tenth % 60 === 0 && provoke(rig));
    await rig.command('unplug 1');
    setNetwork(rig, true);
    assert.deepEqual(watchArrivals(rig, 200), {
      ...arrivals(TARGET.address, [0, 51, 102]),
      [`${TARGET.address} ${LINK_DOWN}`]: [0],
    });
  });

  test('all reach a healthy target, while sends to another fail', async () => {
    const broken = { ...TARGET, address: '192.0.2.99' };
    const rig = await start({ authenticationTraps: true, targets: [broken, TARGET] });
    await rig.command('partner 1 10half');
    rig.takeNotifications();
    rig.each(({ network }) => void network.unreachable.add(broken.address));
    const every = Array.from({ length: 10 }, (_, at) => at * 60);
    const times = watchArrivals(rig, 600, (tenth) => every.includes(tenth) && provoke(rig));
    assert.deepEqual(times, arrivals(TARGET.address, every));

    rig.each(({ network }) => network.unreachable.clear());
    assert.deepEqual(watchArrivals(rig, 110), arrivals(broken.address, [0, 51, 102]));
  });

  test('do not hold up the repeats of an inform, nor are held up by them', async () => {
    const targets = [{ ...TARGET, type: 'inform', retries: 3, timeoutSeconds: 1 }];
    const rig = await start({ authenticationTraps: true, targets });
    await rig.command('advance 10');
    rig.takeNotifications();
    const times = watchArrivals(rig, 100, (tenth) => tenth % 60 === 0 && provoke(rig));
    assert.deepEqual(Object.values(times), [[0, 10, 20, 30, 60, 70, 80, 90]]);
  });

  test("the IEEE's jabber trap is sent only if asked for, and goes with its module", async () => {
    for (const [config, expected] of [
      [{ ieee8023Traps: true }, [...JABBER, 'IEEE ifMauJabberTrap 4']],
      [{ ieee8023Traps: true, modules: { ieee8023: false } }, JABBER],
    ] as const) {
      const rig = await start(config);
      await rig.command('partner 1 10half');
      rig.takeNotifications();
      await rig.command('jabber 1 pulse', 'jabber 1 pulse');
      const sent = takePdus(rig);
      assert.deepEqual(sent.map(summaryOf), expected);
      const objects = [
        '1.3.6.1.2.1.26.2.1.1.7',
        '1.3.6.1.4.1.32473.2.7.1.1.8',
        '1.3.111.2.802.3.1.13.1.2.1.1.7',
      ];
      assert.deepEqual(
        sent.map(({ varbinds }) => varbinds[2].oid),
        objects.slice(0, sent.length).map((oid) => `${oid}.1.1`),
      );
    }
  });

  test("the draft's trap goes with the draft", async () => {
    const rig = await start({ modules: { mauDraft: false } });
    await rig.command('partner 1 10half');
    rig.takeNotifications();
    await rig.command('jabber 1 on');
    assert.deepEqual(takeSummaries(rig), [JABBER[0]]);
  });

  test('authenticationFailure is sent only when enabled, and once in 5 seconds', async () => {
    const rig = await start({ users: [OPS] });
    const stranger = new UsmManager(rig, { ...OPS, authPassphrase: 'not the right one' });
    const guesses = [
      () => rig.offer(rig.pdu('get', []), { community: 'guess' }),
      () => stranger.offer(rig.pdu('get', [])),
      () => stranger.offer(rig.pdu('get', []), { userName: 'nobody' }),
    ];
    const keepGuessing = (guess: () => unknown) => {
      for (let count = 0; count < 24; count++) {
        guess();
        rig.run(500);
      }
      rig.run(6000);
      return takeSummaries(rig);
    };
    assert.deepEqual(keepGuessing(guesses[0]), []);
    rig.set({ 'snmpEnableAuthenTraps.0': ENABLED });
    for (const guess of guesses) {
      assert.deepEqual(keepGuessing(guess), Array(3).fill('authenticationFailure'));
    }
  });
});

describe('an SNMPv1 trap, by RFC 3584', () => {
  const targets = [{ ...TARGET, version: 'v1' }];
  const identities = (rig: Rig) =>
    rig.takeNotifications().map(({ data }) => {
      const { enterprise, generic, specific, varbinds, agentAddress } = decodeTrapV1(data);
      assert.equal(agentAddress, '127.0.0.1');
      return [enterprise, generic, specific, varbinds.length];
    });

  test('is generic, or has the enterprise before the .0 of its OID', async () => {
    const rig = await startRig({ config: { targets } });
    await rig.command('partner 1 10half', 'jabber 1 on');
    const traps = '1.3.6.1.6.3.1.1.5';
    assert.deepEqual(identities(rig), [
      [traps, 0, 0, 0],
      [traps, 3, 0, 3],
      [traps, 2, 0, 3],
      [traps, 3, 0, 3],
      ['1.3.6.1.2.1.26', 6, 2, 1],
      ['1.3.6.1.4.1.32473.2', 6, 1, 1],
    ]);
  });

  test('takes an OID with no .0, and is dropped and counted if it has a Counter64', async () => {
    const rig = await startWithOwnObjects({ config: { targets } });
    rig.takeNotifications();
    await rig.command('notify ownOddAlarm', 'notify ownWideAlarm');
    assert.deepEqual(identities(rig), [['1.3.6.1.4.1.32473.3.7', 6, 9, 0]]);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 1 });
  });
});

test('a target that cannot be reached is tried once a tick, and only what left is counted', async () => {
  const targets = [1, 2, 3].map((port) => ({ ...TARGET, port }));
  const tried: number[] = [];
  const port = IMPORTS.send.indexOf('toPort');
  const host = () => ({ send: (...to: number[]) => tried.push(to[port]) > 0 && to[port] === 3 });
  const rig = await start({ targets }, { host });
  tried.length = 0;
  rig.run(100);
  assert.deepEqual(tried, [1, 2]);
  rig.shows({ 'snmpOutTraps.0': 2, 'snmpOutPkts.0': 2, 'dot3AgentNotificationsDropped.0': 0 });
});

test('without a target nothing waits, and so nothing is dropped', async () => {
  const rig = await startRig();
  for (let count = 0; count < 20; count++) {
    for (const status of [If.down, If.up]) rig.set({ 'ifAdminStatus.1': status });
  }
  rig.shows({ 'dot3AgentNotificationsDropped.0': 0 });
});

describe('an inform', () => {
  const targets = [{ ...TARGET, type: 'inform', retries: 2, timeoutSeconds: 3 }];

  async function startWithInform() {
    const rig = await start({ targets });
    await rig.command('advance 20');
    rig.takeNotifications();
    await rig.command('unplug 1');
    const [inform] = takePdus(rig);
    assert.deepEqual([inform.type, summaryOf(inform)], ['inform', LINK_DOWN]);
    return { rig, inform };
  }

  function acknowledge(rig: Rig, pdu: Pdu, community: string, sourceAddress: string): void {
    const response = {
      version: Version.v2c,
      community,
      pdu: { ...pdu, type: 'response' as const },
    };
    assert.equal(rig.send(encodeMessage(response), { sourceAddress }), undefined);
  }

  test('is repeated unchanged after each time-out, then given up and counted', async () => {
    const { rig, inform } = await startWithInform();
    const sentAfter = (milliseconds: number) => (rig.run(milliseconds), takePdus(rig));
    const moved = rig.moved(['dot3AgentNotificationsDropped.0'], () => {
      assert.deepEqual([2000, 1000, 3000, 60_000].map(sentAfter), [[], [inform], [inform], []]);
    });
    assert.deepEqual(moved, { dot3AgentNotificationsDropped: 1 });
  });

  test('ends with a Response of its own request-id, community and address', async () => {
    const { rig, inform } = await startWithInform();
    acknowledge(rig, { ...inform, id: inform.id + 4 }, TARGET.community, TARGET.address);
    acknowledge(rig, { ...inform, id: inform.id + 1 }, TARGET.community, TARGET.address);
    acknowledge(rig, inform, 'public', TARGET.address);
    acknowledge(rig, inform, TARGET.community, '192.0.2.11');
    rig.run(3000);
    assert.deepEqual(takePdus(rig), [inform]);

    const moved = rig.moved(['dot3AgentNotificationsDropped.0', 'snmpInGetResponses.0'], () => {
      acknowledge(rig, inform, TARGET.community, TARGET.address);
      rig.run(20_000);
    });
    assert.deepEqual([moved, takePdus(rig)], [{ snmpInGetResponses: 1 }, []]);
  });

  test('is acknowledged by each target for itself, and by nothing but a Response', async () => {
    const informs = [1, 2].map((port) => ({ ...targets[0], port }));
    const rig = await startRig({ config: { targets: [TARGET, ...informs] } });
    rig.run(3000);
    const sent = takePdus(rig);
    assert.deepEqual(
      sent.map(({ id }) => id),
      [4, 5, 6, 8, 5, 6],
    );
    const [trap, first, second] = sent;

    const refusals = (pdu: Pdu, community = TARGET.community, sourceAddress = TARGET.address) =>
      rig.moved(['snmpInBadCommunityNames.0'], () => rig.offer(pdu, { community, sourceAddress }));
    const response = (pdu: Pdu, id = pdu.id): Pdu => ({ ...pdu, id, type: 'response' });
    const REFUSED = { snmpInBadCommunityNames: 1 };
    assert.deepEqual(refusals({ ...first, type: 'get' }), REFUSED);
    assert.deepEqual(refusals(response(trap)), REFUSED);
    assert.deepEqual(refusals(response(second, second.id + 1)), REFUSED);
    assert.deepEqual(refusals(response(first), 'guess'), REFUSED);
    assert.deepEqual(refusals(response(trap), ''), REFUSED);
    assert.deepEqual(refusals(response(first), TARGET.community, '192.0.2.11'), REFUSED);
    assert.deepEqual(refusals(response(second)), {});
    rig.run(3000);
    assert.deepEqual(new Set(takePdus(rig).map(({ id }) => id)), new Set([first.id, 10]));
  });
});

test('four targets each get an event in their own way', async () => {
  const kinds = [{ version: 'v1' }, {}, { type: 'inform', retries: 0 }];
  const targets = [
    ...kinds.map((kind, at) => ({ ...TARGET, ...kind, port: 1000 + at })),
    { address: '192.0.2.11', user: OPS.name },
  ];
  const rig = await start({ targets, users: [OPS] });
  // Until the informs of its start have been given up.
  rig.run(10_000);
  rig.takeNotifications();
  await rig.command('unplug 1');
  const [old, trap, inform, secured, ...more] = rig.takeNotifications();
  assert.deepEqual(
    [old.port, trap.port, inform.port, secured.port, more],
    [1000, 1001, 1002, 162, []],
  );
  assert.equal(decodeTrapV1(old.data).generic, 2);

  const opened = new UsmManager(rig, OPS).decode(secured.data);
  assert.deepEqual([opened.flags, opened.boots, opened.userName], [Level.authPriv, 1, OPS.name]);
  const pdus = [decodeMessage(trap.data).pdu, decodeMessage(inform.data).pdu, opened.pdu];
  assert.deepEqual(
    pdus.map((pdu) => `${pdu.type} ${summaryOf(pdu)}`),
    ['trap', 'inform', 'trap'].map((type) => `${type} ${LINK_DOWN}`),
  );
});

test("a user's notification carries its scalars and the row that it names", async () => {
  const rig = await startWithOwnObjects({ config: { targets: [TARGET] } });
  rig.takeNotifications();
  await rig.command('set ownSigned -7', 'set ownCell.200 9', 'notify ownAlarm.200');
  const [pdu] = takePdus(rig);
  assert.equal(summaryOf(pdu), `${Own.alarm} -7 9`);
  assert.equal(pdu.varbinds[3].oid, `${Own.cell}.200`);
});

describe("a user's notification is dropped and counted", () => {
  const outcomeOf = async (rig: Rig, raise: () => unknown) => {
    const before = rig.number('dot3AgentNotificationsDropped.0');
    rig.takeNotifications();
    await raise();
    rig.run(100);
    const sizes = rig.takeNotifications().map(({ data }) => data.length);
    return { sizes, dropped: rig.number('dot3AgentNotificationsDropped.0') - before };
  };
  const DROPPED = { sizes: [], dropped: 1 };

  test('when an object has no value, or the row does not exist', async () => {
    const rig = await startWithOwnObjects({ config: { targets: [TARGET] } });
    const raise = (row: number) => () => rig.each(({ internals }) => internals.notify(0, row));
    assert.equal((await outcomeOf(rig, raise(300))).dropped, 0);
    for (const row of [0, 301]) assert.deepEqual(await outcomeOf(rig, raise(row)), DROPPED);
    for (const name of ['ownCell', 'ownSigned']) {
      for (const read of [() => undefined, () => assert.fail()]) {
        rig.each(({ objects }) => objects.handle(name, { read }));
        assert.deepEqual(await outcomeOf(rig, raise(1)), DROPPED);
      }
      rig.each(({ objects }) => objects.handle(name, {}));
    }
  });

  test('when it is longer than a datagram', async () => {
    const names = [1, 2, 3, 4, 5, 6, 7].map((arc) => `ownText${arc}`);
    const objects = {
      scalars: names.map((name, at) => ({ name, oid: `enterprise.3.1.${at + 1}`, type: 'bytes' })),
      notifications: [{ name: 'ownLong', oid: 'enterprise.3.0.1', objects: names }],
    };
    const rig = await startWithOwnObjects({ config: { objects, targets: [TARGET] } });
    const withLengths = (...lengths: number[]) =>
      outcomeOf(rig, () => {
        rig.each(({ objects }) => {
          for (const [at, name] of names.entries()) objects.set(name, Buffer.alloc(lengths[at]));
        });
        return rig.command('notify ownLong');
      });
    const five = Array(5).fill(245);
    await rig.command('advance 400');
    const room = DATAGRAM_BYTES - (await withLengths(...five, 0, 0)).sizes[0];
    assert.deepEqual(await withLengths(...five, room, 0), { sizes: [DATAGRAM_BYTES], dropped: 0 });
    assert.deepEqual(await withLengths(...five, room, 1), DROPPED);
    assert.deepEqual(await withLengths(...Array(7).fill(255)), DROPPED);
  });
});

describe("the subtrees of a target's community or user", () => {
  const SYSTEM = '1.3.6.1.2.1.1';
  const IF_ENTRY = '1.3.6.1.2.1.2.2.1';
  const OWN_ROOT = '1.3.6.1.4.1.32473.3';
  const limitedTo = (subtrees: string[], access = 'read') => ({
    communities: [{ name: 'public' }, { name: TARGET.community, subtrees, access }],
  });

  test('keep back a whole notification if one object lies outside, and that is no loss', async () => {
    for (const [subtrees, expected] of [
      [[SYSTEM], ['coldStart']],
      [[`${IF_ENTRY}.1`, `${IF_ENTRY}.7`], ['coldStart']],
      [[`${IF_ENTRY}.1.2`, `${IF_ENTRY}.7`, `${IF_ENTRY}.8`], ['coldStart']],
      [
        [`${IF_ENTRY}.1.1`, `${IF_ENTRY}.7`, `${IF_ENTRY}.8`],
        ['coldStart', LINK_UP],
      ],
    ]) {
      const rig = await startRig({ config: { ...limitedTo(subtrees), targets: [TARGET] } });
      assert.deepEqual(takeSummaries(rig), expected);
      rig.shows({ 'dot3AgentNotificationsDropped.0': 0, 'snmpOutTraps.0': expected.length });
    }
  });

  test('hold for every kind of target, and for no other target', async () => {
    const engineId = '80001f880102030405';
    const user = { address: TARGET.address, user: OPS.name };
    for (const limited of [
      { ...TARGET, version: 'v1' },
      { ...TARGET, type: 'inform', retries: 0 },
      user,
      { ...user, type: 'inform', retries: 0, engineId },
      { ...user, type: 'inform', retries: 0 },
    ]) {
      // A community that is not listed has no subtrees, though a user has its name.
      const unlisted = { ...TARGET, community: OPS.name, port: 1162 };
      const users = [{ ...OPS, access: 'none', subtrees: [SYSTEM] }];
      const rig = await start({
        ...limitedTo([SYSTEM], 'none'),
        users,
        targets: [limited, unlisted],
      });
      await rig.command('unplug 1', 'advance 10');
      assert.deepEqual(
        rig.takeNotifications().map(({ port }) => port),
        [unlisted.port],
      );
    }
  });

  test("must hold the OID of a notification that is not generic, and its objects' row", async () => {
    const [alarms, odd] = [`${OWN_ROOT}.0`, `${OWN_ROOT}.7.9`];
    for (const [subtrees, expected] of [
      [[OWN_ROOT], [`${Own.alarm} 0 0`, `${Own.alarm} 0 0`, odd]],
      [[alarms, Own.signed, `${Own.cell}.2`], [`${Own.alarm} 0 0`]],
      [[Own.signed, Own.cell], []],
      [[alarms, odd], [odd]],
    ]) {
      const rig = await startWithOwnObjects({
        config: { ...limitedTo(subtrees), targets: [TARGET] },
      });
      rig.takeNotifications();
      await rig.command('notify ownAlarm.1', 'notify ownAlarm.2', 'notify ownOddAlarm');
      assert.deepEqual(takeSummaries(rig), expected);
    }
  });
});
