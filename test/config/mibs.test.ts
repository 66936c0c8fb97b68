import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { CATALOGUE, entriesOf } from '../../tools/catalogue/index.ts';
import { builtInArc, resolveOid } from '../../tools/catalogue/oid.ts';
import { loadConfig, parseConfig } from '../../tools/config/index.ts';
import { cHeader } from '../../tools/generate/c/header.ts';
import { writeMibs } from '../../tools/mibs/index.ts';
import { ownObjects } from '../../tools/objects/model.ts';
import { EVERY_TYPE } from '../objects/samples.ts';
import { netSnmp, temporaryFolder } from '../support/net-snmp.ts';
import { run } from '../support/process.ts';
import { AWKWARD, GREENHOUSE } from './samples.ts';

function written(config) {
  const folder = temporaryFolder();
  return { folder, config, files: writeMibs(folder, config) };
}

async function translate(folder, args) {
  const { stdout, stderr } = await netSnmp('snmptranslate', ['-M', folder, '-m', 'ALL', ...args]);
  assert.equal(stderr, '');
  return stdout.split('\n').filter(Boolean);
}

async function smilint(folder, file, level) {
  const args = ['-c', '/dev/null', '-s', '-m', '-l', `${level}`, join(folder, file)];
  const { stdout, stderr } = await run('smilint', args, { ...process.env, SMIPATH: folder });
  return (stdout + stderr).split('\n').filter(Boolean);
}

const greenhouse = written(loadConfig(GREENHOUSE));
const awkward = written(parseConfig(AWKWARD));
const shed = written({ ...EVERY_TYPE, builtInArc: 'enterprise.77' });
/** They follow from its declarations, and from its imports of modules that name dot3's arc. */
const OF_SHED = /identifier-external-redefined|previous-definition|opaque-smiv2|element-accessible/;

for (const [title, { folder, config, files }] of Object.entries({ greenhouse, awkward, shed })) {
  test(`${title}: every module is ASCII and passes smilint`, async () => {
    for (const file of files) {
      assert.match(readFileSync(join(folder, file), 'latin1'), /^[ -~\n]+$/);
      const findings = await smilint(folder, file, file === config.objects.module ? 6 : 4);
      // RFC 4836 itself puts its identity where smilint does not expect one.
      const expected = file === 'MAU-MIB' ? ['module-identity-registration'] : [];
      assert.deepEqual(
        findings
          .filter((line) => file !== 'SHED-MIB' || !OF_SHED.test(line))
          .map((line) => /\{(.*?)\}/.exec(line)?.[1] ?? line),
        expected,
        findings.join('\n'),
      );
    }
  });

  test(`${title}: net-snmp maps every name to its OID and back, without a warning`, async () => {
    const named = [CATALOGUE, ownObjects(config).catalogue].flatMap((catalogue) => [
      ...entriesOf(catalogue).flatMap(({ modules, object, oid }) =>
        modules.map((module) => ({ module, name: object.name, oid })),
      ),
      ...catalogue.notifications,
    ]);
    const oids = named.map(({ oid }) => `.${resolveOid(oid, builtInArc(config))}`);
    assert.deepEqual(
      await translate(folder, ['-On', ...named.map(({ module, name }) => `${module}::${name}`)]),
      oids,
    );
    assert.deepEqual(
      await translate(folder, ['-Os', ...oids]),
      named.map(({ name }) => name),
    );
  });
}

test('an OID that two modules define prints as the current one', async () => {
  const oids = ['2.1.19.1', '2.1.3.1', '2.1.12.1'].map((rest) => `.1.3.6.1.2.1.10.7.${rest}`);
  assert.deepEqual(await translate(greenhouse.folder, oids), [
    'EtherLike-MIB::dot3StatsDuplexStatus.1',
    'EtherLike-MIB::dot3StatsFCSErrors.1',
    'RFC1284-MIB::dot3StatsExcessiveDeferrals.1',
  ]);
});

test("a name that several modules use means the IETF's", async () => {
  const names = [
    'dot3StatsDuplexStatus.1',
    'dot3PauseTable',
    'snmpDot3MauMgt',
    'dot3HCInPFCFrames',
  ];
  assert.deepEqual(await translate(greenhouse.folder, ['-IR', '-On', ...names]), [
    '.1.3.6.1.2.1.10.7.2.1.19.1',
    '.1.3.6.1.2.1.10.7.10',
    '.1.3.6.1.2.1.26',
    '.1.3.111.2.802.3.1.10.1.14.1.3',
  ]);
});

test('types, ranges, enumerations, units, access and indexes reach net-snmp', async () => {
  const wanted = {
    dot3StatsDuplexStatus: /INTEGER \{unknown\(1\), halfDuplex\(2\), fullDuplex\(3\)\}/,
    ifAlias: /DisplayString.*\(0\.\.64\).*read-write/s,
    ifMauAutoNegCapabilityBits: /BITS \{bOther\(0\)/,
    ifHCInOctets: /Counter64.*read-only/s,
    jackEntry: /INDEX\s+\{ jackGroupIndex, jackIndex \}/,
    airTemperature: /Integer32 \(-400\.\.850\).*UNITS\s+"0.1 deg C"/s,
    fanMode: /reverse\(-1\), off\(0\), fullSpeed\(5\)/,
    bedDry: /OBJECTS\s+\{ bedMoisture, cropName \}/,
  };
  for (const [name, pattern] of Object.entries(wanted)) {
    assert.match((await translate(greenhouse.folder, ['-IR', '-Td', name])).join('\n'), pattern);
  }
});

test('a description keeps its lines, in the MIB and in the C header', async () => {
  const description = 'First.\n\n\t1\tone\r\n\t2\ttwo\n';
  const scalars = [{ name: 'aLevel', oid: 'enterprise.3.1.1', type: 'integer', description }];
  const config = parseConfig({ objects: { scalars } });
  const { folder } = written(config);
  const mib = readFileSync(join(folder, 'DOT3-USER-MIB'), 'utf8');
  assert.match(mib, /"First\.\n\n {8}1 one\n {8}2 two"\n/);
  assert.match(cHeader(ownObjects(config)), /First\.\n \*\n \* 1 one\n \* 2 two \*\//);
});

test('the whole set has the standard conventions and chip sets, and takes no standard name', async () => {
  const { folder } = written(parseConfig({}));
  const imports = 'MacAddress, RowStatus, DateAndTime FROM SNMPv2-TC InterfaceIndex FROM IF-MIB';
  const others = 'SnmpAdminString FROM SNMP-FRAMEWORK-MIB dot3ChipSets FROM EtherLike-MIB';
  const node = 'otherChip OBJECT IDENTIFIER ::= { dot3ChipSets 99 }';
  const text = `OTHER-MIB DEFINITIONS ::= BEGIN IMPORTS ${imports} ${others}; ${node} END\n`;
  writeFileSync(join(folder, 'OTHER-MIB'), text);
  assert.doesNotMatch((await smilint(folder, 'OTHER-MIB', 3)).join('\n'), /import/);
  const names = ['otherChip', 'dot3ChipSetNationalSonic', 'dot3ChipSetDigitalDC21040'];
  assert.deepEqual(await translate(folder, ['-IR', '-On', ...names, 'dot3MauType10BaseT']), [
    ...['99', '4.2', '6.1'].map((arcs) => `.1.3.6.1.2.1.10.7.8.${arcs}`),
    '.1.3.6.1.2.1.26.4.5',
  ]);
  assert.doesNotMatch(
    (await translate(folder, ['-Tz'])).join('\n'),
    /"if(Compliance|Conformance)"/,
  );
});

test('hostile text stays inside its description', async () => {
  const shown = (await translate(awkward.folder, ['-Td', 'Awkward-2-MIB::aNotice'])).join(' ');
  assert.match(shown, /DESCRIPTION\s+"' END \*\/ #error x .*<U\+6E29>.*\$& \\"/);
});
