import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LOOPBACK, startSnmptrapd } from '../../support/net-snmp.ts';
import { ACME, imported, notification, numbered, object, served, table } from './modules.ts';

test('a notification keeps the first 16 objects that it can carry', async (t) => {
  const names = numbered(18, (at) => `input${at}`);
  const result = imported(
    names.map((name, at) => object(name, 'INTEGER', `acme ${at + 1}`)),
    notification('changed', 'acme 0 1', ['nowhere', ...names]),
  );
  assert.match(result.notes, /^changed: it is sent without input17, input18, each .* 16 objects/m);
  const receiver = await startSnmptrapd();
  t.after(() => receiver.stop());
  const targets = [{ address: LOOPBACK, port: receiver.port, community: 'public' }];
  const { board } = await served(t, result, { targets });
  await board.notify('changed');
  const { varbinds } = await receiver.waitFor((each) => each.varbinds.has(`${ACME}.1.0`));
  assert.deepEqual(
    [...varbinds.keys()].slice(2),
    numbered(16, (at) => `${ACME}.${at}.0`),
  );
});

const UNFIT = {
  'is defined nowhere': 'nowhere',
  'is from a missing module': 'farIndex',
  'was left out': 'blob',
  'is a table': 'fanTable',
  'is listed twice': 'fanLevel',
  'has another index': 'pumpLevel',
  'is built in and needs a row': 'ifMauType',
  'only shares its name with a built-in one': 'sysContact',
};

for (const [flaw, name] of Object.entries(UNFIT)) {
  test(`a notification is kept without an object that ${flaw}`, () => {
    const { notifications, notes } = imported(
      object('blob', 'Opaque', 'acme 1'),
      object('sysContact', 'DisplayString', 'acme 2'),
      table('fan', 'acme 3', 'INDEX { ifIndex }'),
      table('pump', 'acme 4', 'INDEX { ifIndex, pumpLevel }'),
      notification('stall', 'acme 0 1', ['fanLevel', name, 'sysName']),
    );
    assert.deepEqual(notifications[0].objects, ['fanLevel', 'sysName']);
    assert.match(notes, new RegExp(`^stall: it is sent without ${name}, which `, 'm'));
  });
}

test('of columns with unlike indexes, a notification keeps the most numerous', () => {
  const { notifications, notes } = imported(
    table('fan', 'acme 1', 'INDEX { ifIndex }'),
    table('pump', 'acme 2', 'INDEX { ifIndex, pumpLevel }'),
    object('pumpState', 'INTEGER', 'pumpEntry 3'),
    notification('stall', 'acme 0 1', ['fanLevel', 'pumpLevel', 'sysName', 'pumpState']),
  );
  assert.deepEqual(notifications[0].objects, ['pumpLevel', 'sysName', 'pumpState']);
  assert.match(notes, /^stall: it is sent without fanLevel, which has another index/);
});

test('a note says that a Counter64 keeps a notification from SNMPv1', () => {
  const { notifications, notes } = imported(
    object('total', 'Counter64', 'acme 1'),
    notification('full', 'acme 0 1', ['total']),
  );
  assert.deepEqual(notifications[0].objects, ['total']);
  assert.match(notes, /^full: SNMPv1 targets do not get it/);
});
