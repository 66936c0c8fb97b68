import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig, parseConfigFile } from '../config/index.ts';
import { ownObjects, userObjectsTable } from './model.ts';

const level = { name: 'level', oid: 'enterprise.3.1.1', type: 'integer' };
const second = { ...level, name: 'second', oid: 'enterprise.3.1.2' };
const pumps = {
  name: 'pumpTable',
  oid: 'enterprise.3.2',
  rows: 2,
  columns: [{ name: 'pumpSpeed', type: 'gauge' }],
};
const alarm = { name: 'alarm', oid: 'enterprise.3.0.1' };
const scalar = (more) => ({ scalars: [{ ...level, ...more }] });
const pair = (more) => ({ scalars: [level, { ...second, ...more }] });
const table = (more) => ({ tables: [{ ...pumps, ...more }] });

const REFUSALS = {
  'one OID for two objects': [
    pair({ oid: '1.3.6.1.4.1.32473.3.1.1' }),
    /scalars\[1\].oid: overlaps level/,
  ],
  'an object below another': [pair({ oid: 'enterprise.3.1.1.5' }), /overlaps level/],
  'an object above another': [pair({ oid: 'enterprise.3.1' }), /overlaps level/],
  'an object inside a table': [
    { ...scalar({ oid: 'enterprise.3.2.9' }), ...table({}) },
    /tables\[0\].oid: overlaps level/,
  ],
  'a notification on an object': [
    { ...scalar({}), notifications: [{ ...alarm, oid: level.oid }] },
    /overlaps level/,
  ],
  'an object in the system group': [
    scalar({ oid: '1.3.6.1.2.1.1.99' }),
    /overlaps the built-in SNMPv2-MIB/,
  ],
  "an object in dot3's own tree": [
    scalar({ oid: 'enterprise.1.77' }),
    /overlaps the built-in DOT3-AGENT-MIB/,
  ],
  'an object above a built-in tree': [scalar({ oid: '1.3.6.1.2.1.10' }), /overlaps the built-in/],
  'an object outside the open trees': [scalar({ oid: '2.999.1' }), /must lie below one of/],
  "an object on the module's OID": [scalar({ oid: 'enterprise.3' }), /overlaps the module itself/],
  'an object among the conformance statements': [
    scalar({ oid: 'enterprise.3.9999.1' }),
    /conformance/,
  ],
  'a module in a built-in tree': [
    { oid: 'enterprise.2.50' },
    /objects.oid: overlaps the built-in MAU-DRAFT-MIB/,
  ],
  'an OID with its instance': [scalar({ oid: 'enterprise.3.1.1.0' }), /must not end in 0/],
  'an OID that is said to end in 0 and does not': [scalar({ endsInZero: true }), /must end in 0/],
  'a notification below an object with no 0 between': [
    { ...scalar({}), notifications: [{ ...alarm, oid: `${level.oid}.1` }] },
    /overlaps level/,
  ],
  'a notification among the columns of an entry numbered 0': [
    { ...table({ entry: 0 }), notifications: [{ ...alarm, oid: `${pumps.oid}.0.2` }] },
    /overlaps pumpTable/,
  ],
  'a last number over 16 bits': [scalar({ oid: 'enterprise.3.65536' }), /limit is 65535/],
  'a number over 31 bits': [scalar({ oid: 'enterprise.3.2147483648.1' }), /MIB compilers/],
  'an OID too long for the core': [
    scalar({ oid: `enterprise.3${'.1'.repeat(56)}` }),
    /limit is 64 bytes/,
  ],
  'a name that is code': [
    scalar({ name: 'x(void); int y' }),
    /name: must start with a small letter/,
  ],
  'a name that is a MIB keyword': [scalar({ name: 'current' }), /is a keyword/],
  'a built-in name': [scalar({ name: 'sysName' }), /sysName is a built-in name/],
  'a name that the MIB file needs': [scalar({ name: 'dot3UserNode1' }), /built-in name/],
  'names that differ only in case': [
    pair({ name: 'leVel' }),
    /leVel is already used by objects.scalars\[0\]/,
  ],
  "the name of a table's index": [
    { ...scalar({ name: 'pumpIndex' }), ...table({}) },
    /pumpIndex is already used/,
  ],
  'a table not named as one': [table({ name: 'pumps' }), /must end in Table/],
  'a module name that is a path': [{ module: '../X-MIB' }, /module: must start with a capital/],
  'a built-in module name': [
    { module: 'IF-MIB' },
    /module: is the name of a module that dot3 ships/,
  ],
  'a misspelt type': [scalar({ type: 'guage32' }), /did you mean "gauge32"/],
  'a double': [scalar({ type: 'double' }), /use float, or an integer with a "scale"/],
  'a scale that no hint can show': [scalar({ scale: 0.5 }), /scale: must be a number such as 0.1/],
  'a scale on a string': [scalar({ type: 'string', scale: 0.1 }), /scale: applies only/],
  'a stored value that cannot be set': [scalar({ stored: true }), /stored: applies only with/],
  'more stored text than fits': [
    {
      scalars: [1, 2, 3, 4].map((at) => ({
        name: `n${at}`,
        oid: `enterprise.3.${at}`,
        type: 'string',
        access: 'write',
        stored: true,
      })),
    },
    /stored scalars may take 1\d+ bytes/,
  ],
  'lengths upside down': [scalar({ type: 'bytes', minLength: 5, maxLength: 4 }), /minLength/],
  'bits without names': [scalar({ type: 'bits' }), /values: is missing/],
  'a bit beyond a mask': [scalar({ type: 'bits', values: { far: 64 } }), /from 0 to 63/],
  'a table with neither rows nor an index': [table({ rows: undefined }), /rows: is missing/],
  'an index that is not declared': [table({ index: ['pumpSped'] }), /did you mean "pumpSpeed"/],
  'an index twice': [table({ index: ['pumpSpeed', 'pumpSpeed'] }), /index\[1\]: repeats/],
  'an index that is a float': [
    table({ index: [{ name: 'pumpId', type: 'float' }] }),
    /cannot be an index/,
  ],
  'an implied number': [table({ index: ['pumpSpeed'], implied: true }), /implied: applies only/],
  'an index that no row can have': [
    table({ index: [{ name: 'pumpId', type: 'bytes', minLength: 60 }] }),
    /limit is 48/,
  ],
  'a readable column 1 that is no index': [
    table({ columns: [{ name: 'pumpId', type: 'integer', column: 1 }] }),
    /name its column in "index"/,
  ],
  'a notification of columns that no row has both of': [
    {
      ...table({ index: [{ name: 'pumpId', type: 'string' }] }),
      notifications: [{ ...alarm, objects: ['pumpSpeed', 'ifDescr'] }],
    },
    /objects\[1\]: has another index than pumpSpeed/,
  ],
  'a built-in column of two indexes without its row': [
    { notifications: [{ ...alarm, objects: ['ifMauType'] }] },
    /needs its row/,
  ],
  'a notification of what only an admin may read': [
    { notifications: [{ ...alarm, objects: ['dot3PushFingerprint'] }] },
    /is for admins alone/,
  ],
  'a writable counter': [
    scalar({ type: 'counter64', access: 'write' }),
    /counter cannot be written/,
  ],
  'a range upside down': [scalar({ range: [2, 1] }), /in that order/],
  'a negative gauge': [scalar({ type: 'gauge32', range: [-1, 1] }), /within 0 to 4294967295/],
  'a range on a string': [scalar({ type: 'string', range: [0, 1] }), /take maxLength/],
  'a bad label': [
    scalar({ values: { '10Base': 1 } }),
    /values.10Base: must start with a small letter/,
  ],
  'two labels for a number': [scalar({ values: { a: 1, b: 1 } }), /one number two names/],
  'labels that clash in C': [
    scalar({ values: { fullOn: 1, fullON: 2 } }),
    /second DOT3_VALUE_LEVEL_FULL_ON/,
  ],
  'two columns of one number': [
    table({ columns: [...pumps.columns, { name: 'b', type: 'integer', column: 2 }] }),
    /columns\[1\].column: overlaps pumpSpeed/,
  ],
  'a notification of an unknown object': [
    { ...scalar({}), notifications: [{ ...alarm, objects: ['levle'] }] },
    /objects\[0\]: .*did you mean "level"/,
  ],
  'more than the core can mount': [
    {
      scalars: Array.from({ length: 256 }, (_, at) => ({
        ...level,
        name: `n${at}`,
        oid: `enterprise.3.${at}${'.1'.repeat(50)}`,
      })),
    },
    /objects: the objects need a table of over/,
  ],
};

for (const [mistake, [objects, message]] of Object.entries(REFUSALS)) {
  test(`${mistake} is refused`, () => assert.throws(() => parseConfig({ objects }), { message }));
}

test('an overlap is reported on the line of the later OID', () => {
  const text = JSON.stringify({ objects: pair({ oid: level.oid }) }, undefined, 1);
  const line = text.split('\n').findLastIndex((each) => each.includes('"oid"')) + 1;
  assert.throws(() => parseConfigFile(text, 'f.json'), new RegExp(`f.json, line ${line}: `));
});

test('objects are numbered in order, under the configured enterprise', () => {
  const notifications = [alarm, { name: 'stall', oid: 'enterprise.3.0.2', objects: ['pumpSpeed'] }];
  const own = ownObjects(
    parseConfig({ enterprise: 9, objects: { ...table({}), ...scalar({}), notifications } }),
  );
  assert.deepEqual(
    own.objects.map(({ number, oid }) => [number, oid]),
    [
      [0, '1.3.6.1.4.1.9.3.1.1'],
      [1, '1.3.6.1.4.1.9.3.2.1.2'],
    ],
  );
  assert.deepEqual(
    own.notifications.map(({ number, hasRow }) => [number, hasRow]),
    [
      [0, false],
      [1, true],
    ],
  );
});

test('a scale may stand in quotes, as other numbers may', () => {
  assert.equal(parseConfig({ objects: scalar({ scale: '0.01' }) }).objects.scalars[0].scale, 0.01);
});

test('there is no table when nothing is declared', () => {
  assert.equal(userObjectsTable(parseConfig({})), undefined);
  assert.equal(userObjectsTable(parseConfig({ objects: {} })), undefined);
});
