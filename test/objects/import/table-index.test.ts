import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ACME, imported, object, served, table } from './modules.ts';

const fanId = (syntax) => object('fanId', syntax, 'fanEntry 1');

/** The entry's clause, the name that the integer index gets, and more definitions. */
const LOST = {
  'is undefined': ['INDEX { number }', 'number'],
  'is an undefined type': ['INDEX { Number }', 'fanIndex1'],
  'is from a missing module': ['INDEX { farIndex }', 'farIndex'],
  'is missing and has a built-in name': ['INDEX { ifMauIndex }', 'fanIndex1'],
  'has a type from a missing module': ['INDEX { fanId }', 'fanId', fanId('FarType')],
  'has no SYNTAX': ['INDEX { fanId }', 'fanId', 'fanId OBJECT-TYPE ::= { fanEntry 1 }'],
  'is its own entry': ['INDEX { fanEntry }', 'fanIndex1'],
  'is a branch': ['INDEX { acme }', 'fanIndex1'],
  'is IMPLIED and undefined': ['INDEX { IMPLIED label }', 'label'],
  'is empty': ['INDEX { }', 'fanIndex1'],
  'is absent': ['', 'fanIndex1'],
  'is absent, with its name taken': ['', 'fanIndex2', object('fanIndex1', 'INTEGER', 'acme 2')],
  'augments what is undefined': ['AUGMENTS { noEntry }', 'fanIndex1'],
  'augments a missing module': ['AUGMENTS { farEntry }', 'fanIndex1'],
  'augments itself': ['AUGMENTS { fanEntry }', 'fanIndex1'],
};

for (const [flaw, [clause, name, ...more]] of Object.entries(LOST)) {
  test(`a table whose index ${flaw} gets an integer, with a note`, () => {
    const { tables, notes } = imported(table('fan', 'acme 1', clause), more);
    assert.deepEqual(
      tables[0].index.map(({ name, type }) => [name, type]),
      [[name, 'integer']],
    );
    assert.match(notes, new RegExp(`^fanTable: the integer ${name} stands in .*, since `, 'm'));
  });
}

test('the defined parts of an index are kept, and tables share what stands in', async (t) => {
  const result = imported(
    table('fan', 'acme 1', 'INDEX { farIndex, fanId }'),
    fanId('DisplayString'),
    table('blade', 'acme 2', 'AUGMENTS { fanEntry }'),
    table('pump', 'acme 3', ''),
    table('seal', 'acme 4', 'AUGMENTS { pumpEntry }'),
  );
  const [, blade, , seal] = result.tables;
  assert.deepEqual([blade.index, seal.index], [['farIndex', 'fanId'], ['pumpIndex1']]);
  assert.match(result.notes, /^fanTable, bladeTable: .*FAR-MIB.*--mib-dir/m);
  const { board, manager } = await served(t, result);
  await board.command('set fanLevel.7.1.97 3');
  await board.command('set sealLevel.0 4');
  assert.deepEqual(Object.fromEntries(await manager.walk(ACME)), {
    [`${ACME}.1.1.1.7.1.97`]: 'STRING: "a"',
    [`${ACME}.1.1.2.7.1.97`]: 'INTEGER: 3',
    [`${ACME}.4.1.2.0`]: 'INTEGER: 4',
  });
});

/** The entry's clause, and the names of the index's parts. */
const MENDED = {
  'differs from a column in case': ['INDEX { FANID }', ['fanId']],
  'is a type with a range': ['INDEX { INTEGER (1..4) }', ['fanIndex1']],
  'is a scalar': ['INDEX { unit }', ['fanIndex1']],
  'is a counter': ['INDEX { fanTurns }', ['fanIndex1']],
  'repeats a part': ['INDEX { fanId, fanId }', ['fanId', 'fanIndex2']],
  'is an IMPLIED number': ['INDEX { IMPLIED fanId }', ['fanId']],
};

for (const [flaw, [clause, names]] of Object.entries(MENDED)) {
  test(`an index that ${flaw} is mended, with a note`, () => {
    const { tables, notes } = imported(
      table('fan', 'acme 1', clause),
      fanId('INTEGER'),
      object('fanTurns', 'Counter32', 'fanEntry 3'),
      object('unit', 'INTEGER', 'acme 2'),
    );
    assert.deepEqual(
      tables[0].index.map((part) => part.name ?? part),
      names,
    );
    assert.match(notes, /^fanTable: /);
    assert.doesNotMatch(notes, /left out/);
  });
}

test('an index may be named with its module', () => {
  const { tables, notes } = imported(table('fan', 'acme 1', 'INDEX { IF-MIB.ifIndex }'));
  assert.deepEqual([tables[0].index, notes], [['ifIndex'], '']);
});

test('an index that has lost its OID keeps its type', () => {
  const { tables } = imported(
    table('fan', 'acme 1', 'INDEX { place }'),
    object('place', 'IpAddress', 'nowhere 1'),
  );
  assert.deepEqual(tables[0].index, [{ name: 'place', type: 'ipaddress' }]);
});
