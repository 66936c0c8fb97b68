import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LOOPBACK, startSnmptrapd } from '../../support/net-snmp.ts';
import { ACME, imported, node, notification, object, served, table } from './modules.ts';

test('a trap with the number 0, or one over 16 bits, goes out in v1 and v2c', async (t) => {
  const result = imported(
    object('level', 'INTEGER', 'acme 1'),
    'first TRAP-TYPE ENTERPRISE acme VARIABLES { level } ::= 0',
    'large TRAP-TYPE ENTERPRISE acme VARIABLES { level } ::= 70000',
    notification('bare', 'acme 5 0', ['level']),
    notification('below', 'acme 5 0 1', ['level']),
  );
  const receiver = await startSnmptrapd();
  t.after(() => receiver.stop());
  const target = { address: LOOPBACK, port: receiver.port, community: 'public' };
  const targets = ['v1', 'v2c'].map((version) => ({ ...target, version }));
  const { board } = await served(t, result, { targets });
  board.objects.set('level', 7);

  for (const [name, oid, enterprise, specific] of [
    ['first', `${ACME}.0.0`, ACME, 0],
    ['large', `${ACME}.0.70000`, ACME, 70000],
    ['bare', `${ACME}.5.0`, `${ACME}.5`, 0],
    ['below', `${ACME}.5.0.1`, `${ACME}.5`, 1],
  ]) {
    await board.notify(name);
    const v1 = await receiver.waitFor(
      (each) => each.enterprise === enterprise && each.specific === specific,
    );
    assert.deepEqual([v1.generic, ...v1.varbinds], [6, [`${ACME}.1.0`, 'INTEGER: 7']]);
    const v2 = await receiver.waitFor((each) => [...each.varbinds.values()][1] === `OID: .${oid}`);
    assert.equal(v2.varbinds.get(`${ACME}.1.0`), 'INTEGER: 7');
  }
});

test('a scalar, a branch, a table, an entry and a column may have the number 0', async (t) => {
  const result = imported(
    object('zero', 'INTEGER', 'acme 0', 'read-write'),
    'trip TRAP-TYPE ENTERPRISE acme ::= 1',
    node('fans', 'acme 1 0'),
    table('fan', 'fans 0', 'INDEX { fanId }', 0),
    object('fanId', 'INTEGER', 'fanEntry 0'),
    table('pump', 'fans 1', 'INDEX { pumpId }', 3),
    object('pumpId', 'INTEGER', 'pumpEntry 0', 'not-accessible'),
    'stall TRAP-TYPE ENTERPRISE pumpTable ::= 0',
  );
  assert.deepEqual([result.notes, result.notifications.length], ['', 2]);
  const { board, manager } = await served(t, result);
  board.objects.set('fanLevel', 5, 0);
  board.objects.set('pumpLevel', 6, 4);
  await manager.set(`${ACME}.0.0`, 'i', '9');
  assert.deepEqual(Object.fromEntries(await manager.walk(ACME)), {
    [`${ACME}.0.0`]: 'INTEGER: 9',
    [`${ACME}.1.0.0.0.0.0`]: 'INTEGER: 0',
    [`${ACME}.1.0.0.0.2.0`]: 'INTEGER: 5',
    [`${ACME}.1.0.1.3.2.4`]: 'INTEGER: 6',
  });
  assert.equal(await manager.get(`${ACME}.1.0.0.0.0.0`), 'INTEGER: 0');
});

test('of two traps with one number, the second is named as left out', () => {
  const { notifications, notes } = imported(
    'first TRAP-TYPE ENTERPRISE acme ::= 0',
    'second TRAP-TYPE ENTERPRISE acme ::= 0',
  );
  assert.deepEqual(notifications, [{ name: 'first', oid: `${ACME}.0.0`, objects: [] }]);
  assert.equal(notes, 'second: left out, since it has the OID of first');
});
