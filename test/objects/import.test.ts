/** `dot3 import-mib`, on modules that others wrote. libsmi and net-snmp judge the result. */
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import iconv from 'iconv-lite';
import { readModule } from '../../.ci/smi.ts';
import { ROOT } from '../../lib/paths.ts';
import { parseConfig } from '../../tools/config/index.ts';
import { writeMibs } from '../../tools/mibs/index.ts';
import { importMib } from '../../tools/mib-import/index.ts';
import { ownObjects } from '../../tools/objects/model.ts';
import { initialValue } from '../../tools/objects/values.ts';
import { boardFor } from '../support/live-board.ts';
import { Manager, temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, runDot3 } from '../support/process.ts';
import { folderWith } from './samples.ts';

const STANDARD = join(ROOT, '..', 'shared', 'specs', 'mibs');
const COMMUNITIES = [{ name: 'public', access: 'write' }];
const ROW = 2_147_483_647;

/** What libsmi reads of each object that a manager can reach, and of each notification. */
function outlineOf(folder: string, module: string, root: string): string[] {
  const { nodes = {}, notifications = {} } = readModule(folder, module);
  const lines = Object.entries({ ...nodes, ...notifications }).map(([name, node]) => {
    const { oid, nodetype, access, objects = {} } = node;
    const isReached = nodetype === 'notification' || access?.startsWith('read');
    const words = [name, oid, access, ...Object.keys(objects)];
    return isReached && oid.startsWith(`${root}.`) ? words.join(' ') : '';
  });
  return lines.filter(Boolean).sort();
}

const MODULES = [
  ['ENTITY-SENSOR-MIB', '1.3.6.1.2.1.99', []],
  ['UPS-MIB', '1.3.6.1.2.1.33', []],
  ['HOST-RESOURCES-MIB', '1.3.6.1.2.1.25.2.3', ['--only', 'hrStorageTable']],
] as const;

describe('a standard module', { skip: !existsSync(STANDARD) && `${STANDARD} is absent` }, () => {
  for (const [module, root, only] of MODULES) {
    test(`${module} is served as it is written`, async (t) => {
      const imported = await runDot3(['import-mib', join(STANDARD, module), ...only]);
      assert.doesNotMatch(imported.stderr, /left out/);
      const config = parseConfig({ ...JSON.parse(outputOf(imported)), communities: COMMUNITIES });
      const written = temporaryFolder();
      writeMibs(written, config);
      const outline = outlineOf(STANDARD, module, root);
      assert.deepEqual(outlineOf(written, module, root), outline);

      const board = await boardFor(t, { board: 'reference', config });
      for (const object of ownObjects(config)!.objects) {
        if (!object.table || object.part !== undefined) continue;
        board.objects.set(object.name, initialValue(object), ROW);
      }
      const flags = ['-M', STANDARD, '-m', module, '-Os'];
      const walked = outputOf(await new Manager(board.port).run('snmpwalk', [root], flags));
      assert.doesNotMatch(walked, /Wrong Type/);
      assert.deepEqual(
        [...walked.matchAll(new RegExp(`^(\\w+)\\.(?:0|${ROW}) = `, 'gm'))]
          .map(([, name]) => name)
          .sort(),
        outline.flatMap((line) => /^(\w+) \S+ read/.exec(line)?.[1] ?? []).sort(),
      );
    });
  }
});

const object = (name: string, syntax: string, place: string, access = 'read-only', more = '') =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} ACCESS ${access} STATUS mandatory ${more} ::= { ${place} }`;

const FLAWED = `This page came before the module. © Acme
ACME_PDU DEFINITIONS ::= BEGIN
IMPORTS enterprises FROM RFC1155-SMI  Amps FROM ACME-TC  Lost FROM LOST-MIB;
------- an odd number of hyphens -----
pdu OBJECT IDENTIFIER ::= { acme 7 }  acme OBJECT IDENTIFIER ::= { enterprises 99999 }
${object('pdu-name', 'DisplayString (SIZE (1..32))', 'pdu 1', 'read-write', 'DESCRIPTION "In °C -- not a comment"')}
${object('pdu_state', 'INTEGER { Off(0), on-line(1), 3phase(3), }', 'pdu 2')}
${object('pduLoad', 'Amps', 'pdu 3')}
${object('pduLost', 'Lost', 'pdu 4')}
${object('pduBlob', 'Opaque', 'pdu 5')}
${object('pduMask', "INTEGER (0..'ff'h)", 'pdu 6')}
${object('outletTable', 'SEQUENCE OF OutletEntry', 'pdu 9', 'not-accessible')}
${object('outletEntry', 'OutletEntry', 'outletTable 1', 'not-accessible', 'INDEX { outletId }')}
OutletEntry ::= SEQUENCE { outletId INTEGER, outletCount Counter }
${object('outletId', 'INTEGER', 'outletEntry 1')}
${object('outletCount', 'Counter', 'outletEntry 2')}
pduTrip TRAP-TYPE ENTERPRISE pdu VARIABLES { outletId, sysName } ::= 4
pduLoss TRAP-TYPE ENTERPRISE pdu VARIABLES { pduLost } ::= 5
END`;
const TYPES = `ACME-TC DEFINITIONS ::= BEGIN
Amps ::= TEXTUAL-CONVENTION DISPLAY-HINT "d-2" STATUS current DESCRIPTION "" SYNTAX Gauge32 (0..6400)
END`;

describe('a module with the usual flaws', () => {
  const text = Buffer.from(FLAWED.replaceAll('\n', '\r\n'), 'latin1');
  const file = folderWith({ 'pdu.txt': text });
  const folders = [dirname(folderWith({ 'types.my': TYPES }))];

  test('is imported, and what is left out is named with the reason', () => {
    const { section, notes } = importMib(file, { folders });
    const { scalars, tables, notifications } = section.objects;
    const PDU = '1.3.6.1.4.1.99999.7';
    assert.deepEqual(scalars, [
      {
        name: 'pduName',
        oid: `${PDU}.1`,
        type: 'string',
        minLength: 1,
        maxLength: 32,
        access: 'write',
        description: 'In °C -- not a comment',
      },
      {
        name: 'pduState',
        oid: `${PDU}.2`,
        type: 'integer',
        values: { off: 0, onLine: 1, n3phase: 3 },
      },
      { name: 'pduLoad', oid: `${PDU}.3`, type: 'gauge32', range: [0, 6400], scale: 0.01 },
      { name: 'pduMask', oid: `${PDU}.6`, type: 'integer', range: [0, 255] },
    ]);
    assert.deepEqual([tables[0].index, tables[0].columns.length], [['outletId'], 2]);
    assert.deepEqual(notifications, [
      { name: 'pduTrip', oid: `${PDU}.0.4`, objects: ['outletId', 'sysName'] },
      { name: 'pduLoss', oid: `${PDU}.0.5`, objects: [] },
    ]);
    assert.deepEqual(
      notes.filter((note) => note.includes('left out')),
      [
        'pduLost: left out, since Lost is from LOST-MIB, which was not found whole; name its folder with --mib-dir',
        "pduBlob: left out, since its type is Opaque, of which only net-snmp's Float is offered",
      ],
    );
  });

  test('reads the same however it and the module that it imports are saved', () => {
    const clean = FLAWED.replace('In °C', 'In °C – at most');
    const saved = (encoding, options = {}) => {
      const save = (text) => iconv.encode(text.replaceAll('\n', '\r\n'), encoding, options);
      return importMib(folderWith({ 'pdu.txt': save(clean), 'types.my': save(TYPES) }));
    };
    const expected = importMib(folderWith({ 'pdu.txt': clean, 'types.my': TYPES }));
    assert.match(JSON.stringify(expected.section), /°C – at most.*pduLoad/);
    for (const encoding of ['windows-1252', 'utf-16le', 'utf-16be']) {
      assert.deepEqual(saved(encoding), expected, encoding);
    }
    for (const encoding of ['utf-8', 'utf-16le']) {
      assert.deepEqual(saved(encoding, { addBOM: true }), expected, encoding);
    }
  });

  test('leaves out an object that has lost its OID, and keeps the next', () => {
    const cut = folderWith({ 'pdu.txt': FLAWED.replace('::= { pdu 2 }', '') });
    const { section, notes } = importMib(cut, { folders });
    assert.deepEqual(
      section.objects.scalars.map(({ name }) => name),
      ['pduName', 'pduLoad', 'pduMask'],
    );
    assert.ok(notes.includes('pdu_state: left out, since pdu_state does not end with its OID'));
  });

  test('gives a notification the objects that it carries', () => {
    const { tables, scalars } = importMib(file, { only: ['pduTrip'] }).section.objects;
    assert.deepEqual(
      [scalars, tables[0].columns.map(({ name }) => name)],
      [undefined, ['outletId']],
    );
  });

  test('names a file, a folder or an object that is not there', async () => {
    const refusals = [
      [[`${file}x`], /pdu.txtx: no such file/],
      [[folderWith({ empty: '' })], /holds no MIB module/],
      [[file, '--mib-dir', file], /no such folder/],
      [[file, '--only', 'pduLaod'], /has no "pduLaod".*did you mean "pduLoad"/],
      [[file, '--only', 'pduBlob'], /nothing to import\n.*pduBlob: left out/],
    ] as const;
    for (const [args, message] of refusals) {
      const { status, stdout, stderr } = await runDot3(['import-mib', ...args]);
      assert.deepEqual([status, stdout], [1, '']);
      assert.match(stderr, message);
    }
  });
});
