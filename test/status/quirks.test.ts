/** Agents that `snmpwalk` can read, though they bend the protocol. */
import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { compareOids } from '../../tools/catalogue/oid.ts';
import { Version } from '../../tools/codec/index.ts';
import { isException } from '../../tools/codec/values.ts';
import { resolveCredentials } from '../../tools/manager/credentials.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { LOOPBACK, startSnmpd } from '../support/net-snmp.ts';
import { runDot3 } from '../support/process.ts';
import { counter, int, mockFor, refuse, text, ticks, type MockDevice } from './mock-device.ts';
import { clientOf, findingsOf } from './support.ts';
import { device, manyPorts, port } from './switches.ts';

const PORTS = 12;
/** The last port has a fault, which shows that every row was read. */
const SWITCH = device(...manyPorts(PORTS), port(PORTS, { dot3StatsFCSErrors: counter(2e6) }));
const BRISK = { timeoutSeconds: 0.25, retries: 1 };

const isIn = (column: string) => (binding) => binding[0].startsWith(`${oidOf(column)}.`);

function failsAt(column: string, fail) {
  return (mock: MockDevice) =>
    (mock.behave = (request, usual) => {
      const position = usual().varbinds.findIndex(isIn(column));
      return position < 0 ? usual() : fail(request, position % request.varbinds.length);
    });
}

function behaves(decide: MockDevice['behave']) {
  return (mock: MockDevice) => (mock.behave = decide);
}

const QUIRKS: Record<string, (mock: MockDevice) => unknown> = {
  'speaks only SNMPv1': behaves(({ version }, usual) =>
    version === Version.v1 ? usual() : undefined,
  ),
  'ignores GetBulk': behaves(({ type }, usual) => (type === 'getBulk' ? undefined : usual())),
  'answers GetBulk with genErr': behaves((request, usual) =>
    request.type === 'getBulk' ? refuse(request, 'genErr', 0) : usual(),
  ),
  'answers GetBulk with nothing': behaves(({ type }, usual) =>
    type === 'getBulk' ? { varbinds: [] } : usual(),
  ),
  'cuts GetBulk short': behaves(({ type }, usual) => ({
    varbinds: usual().varbinds.slice(0, type === 'getBulk' ? 3 : undefined),
  })),
  'drops any reply over 600 bytes': (mock) => {
    mock.garble = (reply) => (reply.length > 600 ? undefined : reply);
  },
  'answers tooBig for more than 8 variables': behaves((request, usual) =>
    usual().varbinds.length > 8 ? refuse(request, 'tooBig') : usual(),
  ),
  'blames the second variable of any request': behaves((request, usual) =>
    request.varbinds.length > 1 ? refuse(request, 'genErr', 1) : usual(),
  ),
  'answers noSuchName in v2c': behaves((request, usual) => {
    const missing = usual().varbinds.findIndex(([, value]) => isException(value));
    return request.type === 'get' && missing >= 0
      ? refuse(request, 'noSuchName', missing)
      : usual();
  }),
  'gives genErr for one column': failsAt('ifOutErrors', (request, at) =>
    refuse(request, 'genErr', at),
  ),
  'does so without saying which': failsAt('ifOutErrors', (request) => refuse(request, 'genErr')),
  'gives its rows in reverse': (mock) =>
    mock.arrange((left, right) => {
      const [one, other] = [left, right].map((oid) => oid.replace(/\.\d+$/, ''));
      return compareOids(one!, other!) || compareOids(right, left);
    }),
  'loses every seventh request': (mock) => {
    mock.behave = (_, usual) => (mock.requests.length % 7 === 0 ? undefined : usual());
  },
};

function sample(t: TestContext, mock: MockDevice, interfaces?: string[], patience = BRISK) {
  return new Monitor(clientOf(t, mock.port, undefined, patience), { interfaces }).sample(0.01);
}

describe('a switch is read whole, and by one index, though it', () => {
  for (const [name, apply] of Object.entries(QUIRKS)) {
    it(name, async (t) => {
      // Without 64-bit counters, frames are known only while the others cannot have wrapped.
      const mock = await mockFor(t, SWITCH);
      mock.put({ 'sysUpTime.0': ticks(360_000) });
      apply(mock);
      for (const interfaces of [undefined, [`${PORTS}`]]) {
        const report = await sample(t, mock, interfaces);
        assert.deepEqual(findingsOf(report), [`${PORTS} bad-cable warning`]);
        assert.equal(report.device.name, 'switch');
        assert.equal(report.ports.length, interfaces ? 1 : PORTS);
        for (const { label, ifIndex, link, traffic, notMeasured } of report.ports) {
          assert.deepEqual([label, link, traffic.in?.frames], [`Gi0/${ifIndex}`, 'up', 1e7]);
          assert.equal(notMeasured.includes('outErrors'), /one column|which/.test(name));
        }
      }
    });
  }
});

describe('a bad column', () => {
  it('that the agent hangs on is not measured', async (t) => {
    const mock = await mockFor(t, device(...manyPorts(2)));
    failsAt('dot3StatsLateCollisions', () => undefined)(mock);
    const { status, ports } = await sample(t, mock, ['2'], { timeoutSeconds: 0.15, retries: 1 });
    assert.equal(status, 'ok');
    assert.ok(ports[0]?.notMeasured.includes('lateCollisions'));
    assert.equal(ports[0]?.counters.fcsErrors?.total, '0');
  });

  it('with one value of an unknown type loses that value alone, at once', async (t) => {
    const mock = await mockFor(t, { ...SWITCH, 'ifAlias.1': text('odd'), 'ifAlias.2': text('b') });
    const generalizedTime = 0x18;
    mock.garble = (reply) => {
      for (let at; (at = reply.indexOf('\x04\x03odd')) >= 0;) reply[at] = generalizedTime;
      return reply;
    };
    for (const interfaces of [undefined, ['1', '2']]) {
      const { ports, notes } = await sample(t, mock, interfaces);
      assert.deepEqual([ports[0]?.alias, ports[1]?.alias], [undefined, 'b']);
      assert.match(notes.join(), /skipped 1 value .*: ifAlias\.1(,|$)/);
    }
  });

  it('that repeats one row cannot hold the walk', async (t) => {
    const mock = await mockFor(t, SWITCH);
    const stuck = [oidOf('ifOutErrors.1'), counter(0)];
    mock.behave = (request, usual) => ({
      varbinds: usual().varbinds.map((binding) => (isIn('ifOutErrors')(binding) ? stuck : binding)),
    });
    assert.equal((await sample(t, mock)).ports.length, PORTS);
  });

  it('of link states is said to be so', async (t) => {
    const mock = await mockFor(t, SWITCH);
    failsAt('ifOperStatus', (request) => refuse(request, 'genErr'))(mock);
    const report = await sample(t, mock);
    assert.deepEqual(report.notes, ['the link of 12 ports is not known']);
    assert.deepEqual(findingsOf(report), [`${PORTS} bad-cable warning`]);
  });

  it('of types leaves no port out', async (t) => {
    const untyped = {
      ifType: int(0),
      dot3StatsFCSErrors: undefined,
      dot3StatsDuplexStatus: undefined,
    };
    assert.equal((await sample(t, await mockFor(t, device(port(1, untyped))))).ports.length, 1);
  });
});

describe('a time-out', () => {
  const SILENT = { timeoutSeconds: 0.02, retries: 1 };

  async function tried(t: TestContext, credentials, words: RegExp) {
    const mock = await mockFor(t, SWITCH);
    mock.behave = () => undefined;
    await assert.rejects(new Monitor(clientOf(t, mock.port, credentials, SILENT)).poll(), words);
    return mock.requests.map(({ version }) => version);
  }

  it('says what was tried', async (t) => {
    const words = /tried SNMPv2c 2 times and SNMPv1 once, and waited 0.02 s for each/;
    assert.deepEqual(await tried(t, undefined, words), [Version.v2c, Version.v2c, Version.v1]);
  });

  it('tries no other version than the one asked for', async (t) => {
    const versions = await tried(t, { community: 'public', version: '2c' }, /SNMPv2c 2 times, and/);
    assert.deepEqual(versions, [Version.v2c, Version.v2c]);
  });

  it('never leads from SNMPv3 to a community', async (t) => {
    const versions = await tried(t, { user: 'ops' }, /tried SNMPv3 2 times, and/);
    assert.deepEqual(versions, [Version.v3, Version.v3]);
  });

  it('in the middle of a reading does not blame the community', async (t) => {
    const mock = await mockFor(t, SWITCH);
    mock.behave = (_, usual) => (mock.requests.length > 4 ? undefined : usual());
    await assert.rejects(sample(t, mock), /stopped answering: tried SNMPv2c 2 times/);
  });
});

describe("behind Debian's snmpd", () => {
  const PASSPHRASE = 'one long passphrase';
  const ALGORITHMS = [
    ['MD5', 'DES'],
    ['SHA', 'DES'],
    ['MD5', 'AES'],
    ['SHA-224', 'AES-192'],
    ['MD5', 'AES-192-C'],
    ['SHA', 'AES-256'],
    ['SHA-384', 'AES-256-C'],
  ];

  it('a switch is read in its context, with each of the older algorithms', async (t) => {
    const mock = await mockFor(t, device(...manyPorts(2)));
    const snmpd = await startSnmpd([
      `proxy -Cn cabinet -v2c -c public ${LOOPBACK}:${mock.port} .1.3`,
      ...ALGORITHMS.flatMap(([auth, priv], user) => [
        `createUser user${user} ${auth} "${PASSPHRASE}" ${priv} "${PASSPHRASE}"`,
        `rouser user${user} priv .1 cabinet`,
      ]),
    ]);
    t.after(() => snmpd.stop());
    for (const [user, [auth, priv]] of ALGORITHMS.entries()) {
      const credentials = await resolveCredentials(
        { user: `user${user}`, auth, priv, context: 'cabinet' },
        'read',
        { DOT3_AUTH_PASSPHRASE: PASSPHRASE, DOT3_PRIV_PASSPHRASE: PASSPHRASE },
      );
      const report = await new Monitor(clientOf(t, snmpd.port, credentials)).poll();
      assert.equal(report.summary, '2 of 2 ports up, no fault found', `${auth} ${priv}`);
    }

    const asNetSnmpHasIt = ['-v3', '-l', 'authPriv', '-u', 'user0', '-a', 'MD5', '-x', 'DES'];
    const secrets = ['-A', PASSPHRASE, '-X', PASSPHRASE];
    const command = ['status', `${LOOPBACK}:${snmpd.port}`, '-s0', ...asNetSnmpHasIt, ...secrets];
    assert.match((await runDot3([...command, '-n', 'cabinet'])).stdout, /^OK: 2 of 2 ports up/);
    const elsewhere = await runDot3([...command, '-n', 'attic', '-t0.5', '-r0']);
    assert.match(elsewhere.stdout, /^UNKNOWN: .*context/);
  });
});
