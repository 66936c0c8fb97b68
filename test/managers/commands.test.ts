import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { MIB_FOLDER } from '../../lib/paths.ts';
import { startBoard } from '../../tools/api.ts';
import { entriesOf, RESERVED, oidOf } from '../../tools/catalogue/index.ts';
import { isSimulated } from '../support/served.ts';
import { resolveOid } from '../../tools/catalogue/oid.ts';
import { Manager, v1, v2c } from '../support/net-snmp.ts';
import { spawnDot3, startProcess } from '../support/process.ts';

const board = await startBoard({ community: 'public', writeCommunity: 'private' });
after(() => board.stop());

const DUPLEX = oidOf('dot3StatsDuplexStatus');
const NAMES = ['-M', MIB_FOLDER, '-m', 'ALL'];

for (const [version, options] of Object.entries({ v1, v2c })) {
  describe(`net-snmp's commands in ${version}`, () => {
    const reader = new Manager(board.port, options());
    const writer = new Manager(board.port, options('private'));
    const inVersion = (inV1: RegExp, inV2: RegExp) => (version === 'v1' ? inV1 : inV2);

    it('snmpget reads several objects, in order and with their types', async () => {
      const oids = [`${DUPLEX}.1`, oidOf('ifSpeed.2'), oidOf('sysObjectID.0'), oidOf('ifName.5')];
      const varbinds = await reader.varbinds('snmpget', oids);
      assert.deepEqual([...varbinds.keys()], oids);
      assert.deepEqual(
        [...varbinds.values()],
        ['INTEGER: 3', 'Gauge32: 10000000', `OID: .${oidOf('dot3Product')}`, 'STRING: "eth4"'],
      );
    });

    it('snmpget gets the other objects when one is missing', async () => {
      const { stdout, stderr } = await reader.run(
        'snmpget',
        [`${DUPLEX}.1`, `${DUPLEX}.6`, `${DUPLEX}.2`],
        ['-On'],
      );
      assert.match(stdout, /19\.1 = INTEGER: 3\n(.*\n)?.*19\.2 = INTEGER: 2/);
      assert.match(
        stdout + stderr,
        inVersion(/noSuchName.*\nFailed object: .*19\.6/, /19\.6 = No Such Instance/),
      );
    });

    it('snmpgetnext steps from a root, a partial index and the end of a column', async () => {
      const from = ['1.3', oidOf('dot3CollFrequencies.1'), oidOf('ifDescr.5')];
      const expected = ['sysDescr.0', 'dot3CollFrequencies.1.1', 'ifType.1'].map((name) =>
        oidOf(name),
      );
      assert.deepEqual([...(await reader.varbinds('snmpgetnext', from)).keys()], expected);
    });

    it('snmpset writes, and writes nothing when one value is wrong', async () => {
      const [name, alias] = [oidOf('sysName.0'), oidOf('ifAlias.3')];
      await writer.set(name, 's', `set in ${version}`, alias, 's', 'uplink');
      assert.equal(await reader.get(alias), 'STRING: "uplink"');
      await assert.rejects(
        writer.set(name, 's', 'lost', oidOf('ifAdminStatus.1'), 'i', '9'),
        inVersion(/badValue.*\nFailed object: .*\.7\.1/, /wrongValue.*\nFailed object: .*\.7\.1/),
      );
      await assert.rejects(reader.set(name, 's', 'lost'), inVersion(/noSuchName/, /noAccess/));
      assert.equal(await reader.get(name), `STRING: "set in ${version}"`);
    });

    it('snmptable shows ifMauTable by name, with our MIB files alone', async () => {
      const { stdout, stderr } = await reader.run(
        'snmptable',
        ['MAU-MIB::ifMauTable'],
        [...NAMES, '-Cf', ';', '-Os'],
      );
      assert.equal(stderr, '');
      const rows = stdout.split('\n').filter((line) => /^\d/.test(line));
      assert.equal(rows.length, 5);
      assert.match(rows[1]!, /^2;1;dot3MauType10BaseTHD;operational;available;0;noJabber;/);
    });
  });
}

it('snmpwalk and snmpbulkwalk find every object; v1 finds all but the Counter64s', async () => {
  const manager = new Manager(board.port);
  const walked = await manager.walk();
  const oids = [...walked.keys()];
  const missing = entriesOf(RESERVED)
    .filter(isSimulated)
    .filter(({ oid }) => !oids.some((found) => found.startsWith(`${resolveOid(oid)}.`)));
  assert.deepEqual(
    missing.map(({ object }) => object.name),
    [],
  );
  for (const repetitions of [10, 1000]) {
    assert.deepEqual([...(await manager.bulkWalk('1.3', repetitions)).keys()], oids);
  }
  const narrow = oids.filter((oid) => !walked.get(oid)?.startsWith('Counter64'));
  assert.ok(narrow.length < oids.length);
  assert.deepEqual([...(await new Manager(board.port, v1()).walk()).keys()], narrow);
});

it('a wrong community gets no answer, and is counted', async () => {
  const stranger = new Manager(board.port, [...v2c('guess'), '-t', '0.2', '-r', '0']);
  await assert.rejects(stranger.get(`${DUPLEX}.1`), /Timeout/);
  assert.equal(
    await new Manager(board.port).get(oidOf('snmpInBadCommunityNames.0')),
    'Counter32: 1',
  );
});

it('snmpwalk shows `unplug 4`, typed at dot3 sim', async (t) => {
  const sim = startProcess(spawnDot3(['sim', '--port', '0']));
  t.after(() => sim.stop());
  const ready = await sim.waitForLine(/listening on udp:/);
  const manager = new Manager(Number(/udp:\/\/127\.0\.0\.1:(\d+)/.exec(ready)?.[1]));
  const column = async (name: string) =>
    [...(await manager.walk(oidOf(name))).values()].map((value) => value.split(' ')[1]).join(' ');
  const type = (line: string) => {
    sim.type(line);
    return sim.waitForLine(/^(ok|error)/, sim.lines.length);
  };

  assert.equal(await column('ifOperStatus'), '1 1 1 1 1');
  assert.equal(await type('unplug 4'), 'ok');
  assert.equal(await column('ifOperStatus'), '1 1 1 2 1');
  assert.equal(await column('ifMauMediaAvailable'), '3 3 3 4 3');
  assert.equal(await column('dot3StatsDuplexStatus'), '3 2 3 1 3');
  assert.equal(await type('plug 4'), 'ok');
  assert.equal(await column('ifOperStatus'), '1 1 1 1 1');
  assert.equal(await column('ifMauMediaAvailableStateExits'), '0 0 0 1 0');
});
