import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { encodeMessage, Version } from '../../tools/codec/index.ts';
import { COMMUNITIES, isUnder, outcomeOf, startRig } from './support/rig.ts';
import { DROP_COUNTERS, nearMisses } from './support/samples.ts';
import { OPS, startWithUser, UsmManager } from './support/usm.ts';

const SYSTEM = '1.3.6.1.2.1.1';
const IF_ALIAS = '1.3.6.1.2.1.31.1.1.1.18';
const NETWORKS = ['192.0.2.128/25', '198.51.100.7'];
const INSIDE = ['192.0.2.128', '192.0.2.255', '198.51.100.7'];
const OUTSIDE = ['192.0.2.127', '192.0.3.128', '198.51.100.6', '127.0.0.1'];

const withCommunity = (community: object) =>
  startRig({ config: { communities: [...COMMUNITIES, { name: 'limited', ...community }] } });

describe('a community', () => {
  const via = { community: 'limited' };

  test('that may only read is refused a Set, which is counted', async () => {
    const rig = await withCommunity({ access: 'read' });
    const moved = rig.moved(['snmpInBadCommunityUses.0'], () => {
      assert.equal(rig.trySet({ 'sysContact.0': 'x' }, via), 'noAccess 1');
      const old = { ...via, version: Version.v1 };
      assert.equal(rig.trySet({ 'sysContact.0': 'x' }, old), 'noSuchName 1');
    });
    assert.deepEqual(moved, { snmpInBadCommunityUses: 2 });
    rig.shows({ 'sysContact.0': '' });
  });

  test('with subtrees reads and writes nothing else', async () => {
    const rig = await withCommunity({ access: 'write', subtrees: [IF_ALIAS, SYSTEM] });
    const names = (community: string) => rig.walk('1', { community }).map(({ oid }) => oid);
    const inView = (oid: string) => isUnder(oid, SYSTEM) || isUnder(oid, IF_ALIAS);
    assert.deepEqual(names('limited'), names('public').filter(inView));
    assert.deepEqual(rig.getAll(['ifName.1', 'ifName.9'], via), ['noSuchObject', 'noSuchObject']);

    assert.equal(rig.trySet({ 'ifAlias.1': 'a', 'ifAdminStatus.1': 2 }, via), 'noAccess 2');
    rig.shows({ 'ifAlias.1': '', 'ifAdminStatus.1': 1 });
    rig.set({ 'ifAlias.1': 'a' }, via);
  });

  test('with subtrees that hold nothing sees nothing, and walks on past them', async () => {
    // In a reply, the byte 4 follows sysName.0.
    const subtrees = [`${SYSTEM}.5.0.4`, '1.3.6.1.2.1.2.2.1.1.9', IF_ALIAS];
    const rig = await withCommunity({ subtrees });
    rig.get('sysName.0');
    const [{ oid }] = rig.ask('getNext', ['sysName'], via).varbinds;
    assert.equal(oid, `${IF_ALIAS}.1`);
  });

  test('with sources is unknown from anywhere else', async () => {
    const rig = await withCommunity({ sources: NETWORKS });
    const answers = (sourceAddress: string) =>
      rig.offer(rig.pdu('get', ['sysName.0']), { ...via, sourceAddress }) !== undefined;
    const moved = rig.moved(DROP_COUNTERS, () => {
      assert.deepEqual([...INSIDE, ...OUTSIDE].filter(answers), INSIDE);
    });
    assert.deepEqual(moved, { snmpInBadCommunityNames: OUTSIDE.length });
  });

  test('of any length must be right in every byte', async () => {
    const letters = 'abcdefghijklmnopqrstuvwxyzABCDEF';
    const names = [1, 2, 3, 4, 5, 8, 11, 32].map((length) => letters.slice(-length));
    const rig = await startRig({ config: { communities: names.map((name) => ({ name })) } });
    const answers = (community: string) => rig.offer(rig.pdu('get', []), { community });
    const guesses = names.flatMap((name) => nearMisses(Buffer.from(name)).map(String));
    assert.deepEqual([...names, ...guesses].filter(answers), names);
  });

  test('is no user, and a user no community', async () => {
    for (const config of [{ users: [OPS] }, {}]) {
      const rig = await startRig({ config });
      assert.equal(rig.offer(rig.pdu('get', []), { community: OPS.name }), undefined);
      const manager = new UsmManager(rig, { name: 'private', auth: 'none' });
      const report = manager.offer(rig.pdu('get', ['sysName.0']));
      assert.equal(report?.pdu.varbinds[0].oid, rig.oid('usmStatsUnknownUserNames.0'));
    }
  });
});

describe('a user', () => {
  const start = (limits: object) => startWithUser({ ...OPS, ...limits });

  test('is held to its subtrees', async () => {
    const { rig, manager } = await start({ subtrees: [IF_ALIAS] });
    const { varbinds } = manager.ask(rig.pdu('getBulk', ['1.3'], 0, 2)).pdu;
    assert.deepEqual(
      varbinds.map(({ oid, type }) => [oid, type]),
      ['OCTET STRING', 'endOfMibView'].map((type) => [`${IF_ALIAS}.1`, type]),
    );
    assert.equal(outcomeOf(manager.ask(rig.pdu('set', { 'sysName.0': 'x' })).pdu), 'noAccess 1');
  });

  test('is held to its sources', async () => {
    const { rig, manager } = await start({ sources: NETWORKS });
    const answers = (sourceAddress: string) =>
      manager.offer(rig.pdu('get', ['sysName.0']), {}, { sourceAddress })?.pdu.type === 'response';
    assert.deepEqual([...INSIDE, ...OUTSIDE].filter(answers), INSIDE);
  });

  test('with no access reads nothing', async () => {
    const { rig, manager } = await start({ access: 'none' });
    const { pdu } = manager.ask(rig.pdu('get', ['sysName.0']));
    assert.deepEqual([outcomeOf(pdu), pdu.varbinds[0].type], ['authorizationError 0', 'NULL']);
  });
});

test('v3Only leaves listed communities without an answer', async () => {
  const { rig, manager } = await startWithUser(OPS, { config: { v3Only: true } });
  for (const version of [Version.v1, Version.v2c]) {
    assert.equal(rig.offer(rig.pdu('get', ['sysName.0']), { version }), undefined);
  }
  assert.equal(manager.ask(rig.pdu('get', ['snmpInBadVersions.0'])).pdu.varbinds[0].value, 2);
});

test('a request to a broadcast address gets nothing, not even a Report, and sets nothing', async () => {
  const rig = await startRig({ config: { users: [OPS] } });
  const pdu = rig.pdu('set', { 'sysContact.0': 'all' });
  const requests = [
    encodeMessage({ version: Version.v2c, community: 'private', pdu }),
    new UsmManager(rig, OPS).encode(pdu),
    new UsmManager(rig, OPS).encode(pdu, { engineId: Buffer.alloc(0) }),
  ];
  const moved = rig.moved(DROP_COUNTERS, () => {
    for (const request of requests) assert.equal(rig.send(request, { broadcast: true }), undefined);
  });
  assert.deepEqual(moved, { dot3AgentBroadcastsDropped: requests.length });
  rig.shows({ 'sysContact.0': '' });
});
