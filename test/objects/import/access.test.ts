import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ACME, imported, object, served, table } from './modules.ts';

test('a writable counter is served read-only, with a note', async (t) => {
  const result = imported(
    'Pulses ::= TEXTUAL-CONVENTION STATUS current SYNTAX Counter64',
    object('old', 'Counter', 'acme 1', 'write-only'),
    object('wide', 'Pulses', 'acme 2', 'read-write'),
    table('meter', 'acme 3', 'INDEX { meterLevel }'),
    object('meterCount', 'Counter32', 'meterEntry 3', 'read-create'),
  );
  assert.equal(
    result.notes,
    'old, wide, meterCount: it is read-only, since a counter cannot be written',
  );
  const { board, manager } = await served(t, result);
  board.objects.set('meterCount', 8, 1);
  assert.equal(await manager.get(`${ACME}.3.1.3.1`), 'Counter32: 8');
  assert.equal(await manager.get(`${ACME}.2.0`), 'Counter64: 0');
  await assert.rejects(manager.set(`${ACME}.1.0`, 'u', '1'), /notWritable/);
});

test('a write-only object becomes readable, with a note', () => {
  const { scalars, notes } = imported(object('secret', 'DisplayString', 'acme 1', 'write-only'));
  assert.equal(scalars[0].access, 'write');
  assert.match(notes, /^secret: managers can also read it/);
});
