import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { element, hex, type Pdu, statusOf } from '../../tools/codec/index.ts';
import { DIGEST_BYTES, Level, localKey, REPORTABLE } from '../../tools/codec/index.ts';
import type { Faults, Secured, User } from '../../tools/codec/index.ts';
import { TARGET } from './support/notifications.ts';
import { outcomeOf, type Rig, type RigOptions } from './support/rig.ts';
import { DROP_COUNTERS, nearMisses } from './support/samples.ts';
import { GUEST, OPS, startWithUser, userOf } from './support/usm.ts';

const HASHES = ['sha1', 'sha256', 'sha512'] as const;
const USERS = [
  GUEST,
  ...HASHES.flatMap((hash) => [
    userOf(`${hash}-auth`, hash, false, { access: 'write' }),
    userOf(`${hash}-priv`, hash, true, { access: 'write' }),
  ]),
  userOf('wide-key', 'sha224', true, { access: 'write', priv: 'aes256' }),
];

async function start(user: User = OPS, options: RigOptions = {}) {
  const { rig, manager } = await startWithUser(user, options);
  return { rig, manager, get: () => rig.pdu('get', ['sysName.0']) };
}

/** Asserts that `send` moves one counter, and that its Report holds that counter. */
function reports(rig: Rig, counter: string, send: () => Secured | undefined): Secured {
  let report: Secured | undefined;
  assert.deepEqual(
    rig.moved(DROP_COUNTERS, () => (report = send())),
    { [counter]: 1 },
  );
  assert.equal(report?.pdu.type, 'report');
  assert.equal(outcomeOf(report.pdu), 'noError');
  const name = `${counter}.0`;
  assert.deepEqual(report.pdu.varbinds, [
    { oid: rig.oid(name), type: 'Counter32', value: rig.number(name) },
  ]);
  return report;
}

function drops(rig: Rig, counter: string, send: () => Secured | undefined): void {
  assert.deepEqual(
    rig.moved(DROP_COUNTERS, () => assert.equal(send(), undefined)),
    { [counter]: 1 },
  );
}

test("the tests' own keys are those of RFC 3414, appendix A.3.2", () => {
  const key = localKey('sha1', 'maplesyrup', hex('00 00 00 00 00 00 00 00 00 00 00 02'));
  assert.equal(key.toString('hex'), '6695febc9288e36282235fc7151f128497b38f3f');
});

test('discovery gives the engine ID, boots and time that the snmpEngine group shows', async () => {
  const { rig, manager } = await start();
  await rig.command('advance 1000');
  const report = reports(rig, 'usmStatsUnknownEngineIDs', () => manager.discover());
  assert.equal(report.flags, Level.noAuth);
  assert.ok(report.time >= 1000);
  rig.shows({
    'snmpEngineID.0': manager.engineId,
    'snmpEngineBoots.0': report.boots,
    'snmpEngineTime.0': report.time,
    'snmpEngineMaxMessageSize.0': 1472,
  });
});

for (const user of USERS) {
  test(`${user.name} reads, walks and, if it may, writes`, async () => {
    const { rig, manager, get } = await start(user);
    const outcome = outcomeOf(manager.ask(rig.pdu('set', { 'sysName.0': 'secured' })).pdu);
    assert.equal(outcome, user === GUEST ? 'noAccess 1' : 'noError');
    assert.deepEqual(manager.ask(get()).pdu.varbinds, rig.ask('get', ['sysName.0']).varbinds);
    const bulk = () => rig.pdu('getBulk', ['ifIndex'], 0, 20);
    assert.deepEqual(manager.ask(bulk()).pdu.varbinds, rig.offer(bulk())?.varbinds);
  });
}

describe('each failure of RFC 3414, section 3.2, is counted and reported', () => {
  const flipLast = (right: Buffer) => Buffer.from([...right.subarray(0, -1), ~right.at(-1)!]);
  const CASES: [string, string, Faults][] = [
    ['a foreign engine ID', 'usmStatsUnknownEngineIDs', { engineId: hex('80 00 00 01 05 01') }],
    ['an unknown user', 'usmStatsUnknownUserNames', { userName: 'op' }],
    ['a digest with a wrong last byte', 'usmStatsWrongDigests', { digest: flipLast }],
    ['a short digest', 'usmStatsWrongDigests', { digest: (right) => right.subarray(0, 1) }],
    ['an empty digest', 'usmStatsWrongDigests', { digest: () => Buffer.alloc(0) }],
    ['a long digest', 'usmStatsWrongDigests', { digest: (one) => Buffer.concat([one, one]) }],
    [
      'a right digest with a zero after it',
      'usmStatsWrongDigests',
      { digest: (right) => Buffer.concat([right, Buffer.of(0)]) },
    ],
    ['a salt of 7 bytes', 'usmStatsDecryptionErrors', { salt: Buffer.alloc(7) }],
    ['a salt of 9 bytes', 'usmStatsDecryptionErrors', { salt: Buffer.from('sea salts') }],
    ['a PDU in the clear', 'usmStatsDecryptionErrors', { data: () => element(0x30, []) }],
  ];
  for (const [title, counter, faults] of CASES) {
    test(`${title}, which sets nothing`, async () => {
      const { rig, manager } = await start();
      const before = rig.get('sysName.0');
      const set = rig.pdu('set', { 'sysName.0': 'forged' });
      assert.equal(reports(rig, counter, () => manager.offer(set, faults)).flags, Level.noAuth);
      assert.deepEqual(rig.get('sysName.0'), before);
    });
  }

  test('a digest with any one byte wrong, under each hash', async () => {
    for (const hash of HASHES) {
      const { rig, manager, get } = await start(userOf('signer', hash, false));
      for (let at = 0; at < DIGEST_BYTES[hash]; at++) {
        const digest = (right: Buffer) => right.fill(right[at] ^ (1 << (at % 8)), at, at + 1);
        reports(rig, 'usmStatsWrongDigests', () => manager.offer(get(), { digest }));
      }
    }
  });

  test('an engine ID or a name that differs in any one byte, or in its length', async () => {
    const { rig, manager, get } = await start(userOf('a longer name', 'sha1', false));
    for (const engineId of nearMisses(manager.engineId)) {
      reports(rig, 'usmStatsUnknownEngineIDs', () => manager.offer(get(), { engineId }));
    }
    for (const name of nearMisses(Buffer.from(manager.user.name))) {
      reports(rig, 'usmStatsUnknownUserNames', () => manager.offer(get(), { userName: `${name}` }));
    }
  });

  test('a level that the user has no key for', async () => {
    for (const [user, level] of [
      [GUEST, Level.auth],
      [userOf('signer', 'sha1', false), Level.authPriv],
    ] as const) {
      const { rig, manager, get } = await start(user);
      const flags = level | REPORTABLE;
      reports(rig, 'usmStatsUnsupportedSecLevels', () => manager.offer(get(), { flags }));
    }
  });

  test('under the request-id if that can be read, and otherwise under 0', async () => {
    const { manager, get } = await start();
    const pdu = get();
    const idAt = (level: number) =>
      manager.offer(pdu, { flags: level | REPORTABLE, digest: flipLast })?.pdu.id;
    assert.deepEqual([Level.auth, Level.authPriv].map(idAt), [pdu.id, 0]);
  });

  test('and only a wrong name or digest is an authenticationFailure', async () => {
    const config = { authenticationTraps: true, targets: [TARGET] };
    const { rig, manager, get } = await start(OPS, { config });
    rig.takeNotifications();
    for (const faults of [{ engineId: hex('01') }, { boots: 9 }, { salt: hex('01') }]) {
      assert.equal(manager.offer(get(), faults)?.pdu.type, 'report');
    }
    rig.run(100);
    assert.deepEqual(rig.takeNotifications(), []);
  });

  test('but not reported when the message is unreadable and asks for no Report', async () => {
    const { rig, manager, get } = await start();
    const faults = { flags: Level.authPriv, digest: flipLast };
    drops(rig, 'usmStatsWrongDigests', () => manager.offer(get(), faults));
  });
});

describe("when the board's cryptography fails", () => {
  /** The service does its work, but says at its call of this number that it could not. */
  async function startFailing(service: 'hmac' | 'cipher', failingCall: number) {
    let calls = 0;
    const host = (usual) => ({
      [service]: (...parameters: number[]) =>
        usual[service](...parameters) && ++calls !== failingCall,
    });
    return start(OPS, { host });
  }

  test('on a request, that is not believed', async () => {
    const counters = { hmac: 'usmStatsWrongDigests', cipher: 'usmStatsDecryptionErrors' };
    for (const service of ['hmac', 'cipher'] as const) {
      const { rig, manager, get } = await startFailing(service, 1);
      reports(rig, counters[service], () => manager.offer(get()));
    }
  });

  test('on a reply, that is not sent', async () => {
    for (const service of ['hmac', 'cipher'] as const) {
      const { rig, manager, get } = await startFailing(service, 2);
      drops(rig, 'snmpSilentDrops', () => manager.offer(get()));
    }
  });
});

describe('the time window', () => {
  test('is 150 seconds each way, and its Report is signed', async () => {
    const { rig, manager, get } = await start();
    await rig.command('advance 1000');
    const { time, boots } = manager.discover();
    for (const offset of [-150, 150]) manager.ask(get(), { time: time + offset });
    const late = [{ time: time - 151 }, { time: time + 151 }, { time: 2 ** 31 - 1 }];
    for (const faults of [...late, { boots: boots - 1 }, { boots: boots + 1 }]) {
      const report = reports(rig, 'usmStatsNotInTimeWindows', () => manager.offer(get(), faults));
      assert.deepEqual([report.flags, report.boots, report.time], [Level.auth, boots, time]);
    }
  });

  test('shuts out a recorded message after a reboot', async () => {
    const { rig, manager, get } = await start();
    const recorded = manager.encode(get());
    const rebooted = await rig.reboot();
    reports(rebooted, 'usmStatsNotInTimeWindows', () => manager.decode(rebooted.send(recorded)!));
  });

  test('goes on when sysUpTime wraps', async () => {
    const { rig, manager, get } = await start();
    await rig.command('advance 42949700');
    assert.ok(rig.number('sysUpTime.0') < 10_000);
    assert.ok(manager.discover().time >= 42_949_700);
    assert.equal(outcomeOf(manager.ask(get()).pdu), 'noError');
  });
});

describe('the message processing of RFC 3412', () => {
  test('drops another security model, privacy without authentication, and bad fields', async () => {
    const { rig, manager, get } = await start();
    const cases: [string, Faults][] = [
      ['snmpUnknownSecurityModels', { model: 1 }],
      ['snmpUnknownSecurityModels', { model: 4 }],
      ['snmpInASNParseErrs', { model: 0 }],
      ['snmpInASNParseErrs', { time: -1 }],
      ['snmpInASNParseErrs', { data: (right) => Buffer.concat([right, hex('05 00')]) }],
      ['snmpInASNParseErrs', { data: () => hex('05 00') }],
      ['snmpInvalidMsgs', { flags: 2 | REPORTABLE }],
      ['snmpInASNParseErrs', { maxSize: 483 }],
      ['snmpInASNParseErrs', { messageId: -1 }],
      ['snmpInASNParseErrs', { boots: -1 }],
      ['snmpInASNParseErrs', { userName: 'u'.repeat(33) }],
      ['snmpInASNParseErrs', { scoped: (right) => right.subarray(0, -1) }],
    ];
    for (const [counter, faults] of cases) drops(rig, counter, () => manager.offer(get(), faults));
  });

  test('drops a message with a field too many, or flags that are not one byte', async () => {
    const { rig, manager } = await start(GUEST);
    const spelled = ({ flags = '04', afterGlobal = '', afterSalt = '', afterSecurity = '' }) => {
      const global = ['02 01 00', '02 02 01e4', element(4, [flags]), '02 01 03', afterGlobal];
      const names = [element(4, [Buffer.from(GUEST.name)]), '04 00', '04 00', afterSalt];
      const security = element(0x30, [element(4, [manager.engineId]), '020100 020100', ...names]);
      const scope = element(0x30, ['04 00', '04 00', 'a0 0b 020107 020100 020100 3000']);
      const parts = [element(0x30, global), element(4, [security, afterSecurity]), scope];
      return element(0x30, ['02 01 03', ...parts]);
    };
    for (const flags of ['04', '00', 'fc']) {
      const reply = manager.decode(rig.send(spelled({ flags }))!);
      assert.deepEqual([reply.messageId, reply.flags, reply.pdu.type], [0, 0, 'response']);
    }
    const extras = ['afterGlobal', 'afterSalt', 'afterSecurity'].map((at) => ({ [at]: '05 00' }));
    for (const changes of [{ flags: '' }, { flags: '04 04' }, ...extras]) {
      drops(rig, 'snmpInASNParseErrs', () => void assert.ok(!rig.send(spelled(changes))));
    }
  });

  test('reports by the kind of a PDU that it can read, whatever the flag says', async () => {
    const { rig, manager, get } = await start(GUEST);
    const faults = { flags: 0, userName: 'nobody' };
    reports(rig, 'usmStatsUnknownUserNames', () => manager.offer(get(), faults));
    const scoped = () => element(0x30, []);
    drops(rig, 'usmStatsUnknownUserNames', () => manager.offer(get(), { ...faults, scoped }));
    drops(rig, 'snmpInASNParseErrs', () => manager.offer(get(), { scoped }));
  });

  test('does not read as a PDU what claims to be encrypted', async () => {
    const { rig, manager, get } = await start();
    const pdu = get();
    const clear = element(0x30, ['04 00', '04 00', 'a0 0b 020107 020100 020100 3000']);
    const faults = { flags: Level.authPriv, data: () => clear };
    drops(rig, 'usmStatsDecryptionErrors', () => manager.offer(pdu, faults));
  });

  test('reports a context, or a kind of PDU, that it does not serve', async () => {
    const { rig, manager, get } = await start();
    const contextEngineId = hex('80 00 00 01 05 01');
    const sent = [
      reports(rig, 'snmpUnknownContexts', () => manager.offer(get(), { contextName: 'v' })),
      reports(rig, 'snmpUnknownPDUHandlers', () => manager.offer(get(), { contextEngineId })),
      reports(rig, 'snmpUnknownPDUHandlers', () => manager.offer(rig.pdu('inform', []))),
    ];
    for (const { flags } of sent) assert.equal(flags, Level.authPriv);
  });

  test('never answers a Report, a Response or a trap, so two agents cannot loop', async () => {
    const { rig, manager } = await start(GUEST);
    for (const [type, counted] of [
      ['report', {}],
      ['response', { snmpInGetResponses: 1 }],
      ['trap', { snmpInTraps: 1, snmpUnknownPDUHandlers: 1 }],
    ] as const) {
      const send = () => assert.equal(manager.offer(rig.pdu(type, [])), undefined);
      assert.deepEqual(rig.moved(DROP_COUNTERS, send), counted);
      assert.equal(manager.offer(rig.pdu(type, []), { userName: 'nobody' }), undefined);
    }
  });

  test('takes padding after an encrypted PDU', async () => {
    const { manager, get } = await start();
    const scoped = (right: Buffer) => Buffer.concat([right, Buffer.alloc(7, 7)]);
    assert.equal(outcomeOf(manager.ask(get(), { scoped }).pdu), 'noError');
  });
});

describe('msgMaxSize', () => {
  const LONGEST = userOf('u'.repeat(32), 'sha512', true, { access: 'write' });
  const config = { engineId: `80007ed905${'ab'.repeat(27)}` };

  test('bounds a GetBulk, which still comes within one varbind of it', async () => {
    for (const user of [GUEST, LONGEST]) {
      const { rig, manager } = await start(user, { config });
      const property = fc.property(fc.integer({ min: 484, max: 1600 }), (maxSize) => {
        const { size, pdu } = manager.ask(rig.pdu('getBulk', ['ifIndex'], 0, 999), { maxSize });
        const limit = Math.min(maxSize, 1472);
        assert.equal(outcomeOf(pdu), 'noError');
        assert.ok(size <= limit && size > limit - 80, `${size} bytes for ${limit}`);
      });
      fc.assert(property, { seed: 3412, numRuns: 25, examples: [[484], [1472]] });
    }
  });

  test('lets a reply of exactly that size through, and none larger', async () => {
    for (const user of [...USERS, LONGEST]) {
      const { rig, manager } = await start(user, user === LONGEST ? { config } : {});
      const get = () => rig.pdu('get', ['sysName.0', 'sysContact.0']);
      const fill = (bytes: number) =>
        rig.set({
          'sysName.0': 'n'.repeat(bytes >> 1),
          'sysContact.0': 'c'.repeat(bytes - (bytes >> 1)),
        });
      fill(200);
      const nearly = 200 + 484 - manager.ask(get()).size;
      // With the longest headers, the inner lengths pass 255 just here.
      for (let bytes = nearly - 4; bytes <= nearly + 6; bytes++) {
        fill(bytes);
        const { size } = manager.ask(get());
        for (const maxSize of [size - 1, size].map((limit) => Math.max(limit, 484))) {
          const status = statusOf(manager.ask(get(), { maxSize }).pdu);
          assert.equal(status, size <= maxSize ? 'noError' : 'tooBig', `${user.name}: ${size}`);
        }
      }
    }
  });

  test('makes an error tooBig if the varbinds that it repeats would pass it', async () => {
    const { rig, manager } = await start();
    const request = rig.pdu('get', Array(40).fill('sysName.0'));
    const { pdu } = manager.ask(request, { maxSize: 484, flags: Level.auth | REPORTABLE });
    assert.deepEqual([statusOf(pdu), pdu.varbinds], ['tooBig', []]);
  });

  test('makes a Get or a Set that would pass it tooBig, and then nothing is set', async () => {
    const { rig, manager } = await start(LONGEST, { config });
    const text = 'x'.repeat(255);
    rig.set({ 'sysName.0': text });
    const requests: Pdu[] = [
      rig.pdu('get', ['sysName.0', 'sysName.0']),
      rig.pdu('set', { 'sysContact.0': text, 'sysLocation.0': text }),
    ];
    for (const request of requests) {
      const { pdu } = manager.ask(request, { maxSize: 484 });
      assert.deepEqual([statusOf(pdu), pdu.varbinds], ['tooBig', []]);
    }
    rig.shows({ 'sysContact.0': '' });
  });
});

describe('secrets', () => {
  test('a user below its own level gets authorizationError, and no value', async () => {
    const { rig, manager, get } = await start();
    for (const level of [Level.noAuth, Level.auth]) {
      for (const request of [get(), rig.pdu('set', { 'sysContact.0': 'low' })]) {
        const { pdu } = manager.ask(request, { flags: level | REPORTABLE });
        assert.equal(outcomeOf(pdu), 'authorizationError 0');
        assert.deepEqual(pdu.varbinds, request.varbinds);
      }
    }
    rig.shows({ 'sysContact.0': '' });
  });

  test('no two replies share a salt, and two boards share neither it nor an engine ID', async () => {
    const salts = new Set<string>();
    const engines = new Set<string>();
    for (const seed of [1, 2]) {
      const { manager, get } = await start(OPS, { seed });
      engines.add(manager.engineId.toString('hex'));
      for (let count = 0; count < 20; count++) salts.add(manager.ask(get()).salt.toString('hex'));
    }
    assert.deepEqual([engines.size, salts.size], [2, 40]);
  });

  test('no object holds a community, a user or a key', async () => {
    const user = userOf('quiet-user', 'sha256', true);
    const { rig, manager } = await start(user);
    const keys = [user.authPassphrase!, user.privPassphrase!].map((phrase) =>
      localKey('sha256', phrase, manager.engineId).subarray(0, 8),
    );
    const served = Buffer.concat(
      rig.walk().flatMap(({ value }) => (Buffer.isBuffer(value) ? [value] : [])),
    );
    assert.ok(served.includes(manager.engineId));
    for (const secret of ['private', user.name, ...keys]) assert.ok(!served.includes(secret));
  });
});
