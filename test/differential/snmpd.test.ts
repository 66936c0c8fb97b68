import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, it } from 'node:test';
import { inspect, isDeepStrictEqual } from 'node:util';
import { ROOT } from '../../lib/paths.ts';
import { startBoard } from '../../tools/api.ts';
import { startSnmpd } from '../support/net-snmp.ts';
import { DIFFERENCES, type Trial } from './differences.ts';
import { Probe } from './probe.ts';
import { generateRequests } from './requests.ts';
import { DOT3_CONFIG, SNMPD_CONFIG, SNMPD_MODULES } from './setup.ts';

const SEED = Number(process.env.DOT3_DIFFERENTIAL_SEED ?? 1);
const COUNT = Number(process.env.DOT3_DIFFERENTIAL_COUNT ?? 2000);

const board = await startBoard({ board: 'reference', config: DOT3_CONFIG });
const daemon = await startSnmpd(SNMPD_CONFIG, SNMPD_MODULES);
const probes = [new Probe(board.port), new Probe(daemon.port)];
const trials: Trial[] = [];

before(async () => {
  await Promise.all(probes.map((probe) => probe.reset()));
  for (const request of generateRequests(SEED, COUNT)) {
    const [dot3, snmpd] = await Promise.all(probes.map((probe) => probe.try(request.bytes)));
    trials.push({ request, dot3: dot3!, snmpd: snmpd! });
  }
});

after(async () => {
  for (const probe of probes) probe.close();
  await Promise.all([board.stop(), daemon.stop()]);
});

const differing = () => trials.filter(({ dot3, snmpd }) => !isDeepStrictEqual(dot3, snmpd));

function describe({ request, dot3, snmpd }: Trial): string {
  const summary = { damage: request.damage, bytes: request.bytes.toString('hex'), dot3, snmpd };
  return inspect(summary, { depth: 4 });
}

it("answers as Debian's snmpd does, but for the listed differences", (t) => {
  const rules = Object.values(DIFFERENCES);
  const unlisted = differing().filter((trial) => !rules.some((explains) => explains(trial)));
  unlisted.sort((one, other) => one.request.bytes.length - other.request.bytes.length);
  const examples = unlisted.slice(0, 5).map(describe).join('\n');
  assert.equal(unlisted.length, 0, `${unlisted.length} unlisted differences:\n${examples}`);
  assert.equal(board.restarts, 0);
  t.diagnostic(`${trials.length} requests, ${differing().length} with a listed difference`);
});

it('agrees with snmpd on every kind of outcome', () => {
  const agreed = trials
    .filter(({ dot3, snmpd }) => isDeepStrictEqual(dot3, snmpd))
    .flatMap(({ dot3 }) => [
      dot3.reply?.status,
      ...dot3.counted,
      dot3.changed.length > 0 && 'changed',
    ]);
  const expected = [
    ...['NoError', 'changed', 'TooBig', 'NoSuchName', 'BadValue', 'NoAccess', 'NotWritable'],
    ...['WrongType', 'WrongLength', 'WrongValue', 'NoCreation', 'AuthorizationError'],
    ...['snmpInBadVersions', 'snmpInBadCommunityNames', 'snmpInASNParseErrs', 'snmpInvalidMsgs'],
    ...['snmpUnknownSecurityModels', 'snmpUnknownPDUHandlers', 'usmStatsUnknownEngineIDs'],
    ...['usmStatsUnknownUserNames', 'usmStatsUnsupportedSecLevels', 'usmStatsWrongDigests'],
  ];
  assert.deepEqual(
    expected.filter((kind) => !agreed.includes(kind)),
    [],
  );
});

it('has each listed difference occur, and explained in docs/conformance.md', () => {
  const page = readFileSync(join(ROOT, 'docs', 'conformance.md'), 'utf8');
  const explained = [...page.matchAll(/^\| `([a-z0-9-]+)` .*RFC \d+/gm)].map(([, name]) => name);
  assert.deepEqual(explained, Object.keys(DIFFERENCES));
  const unseen = Object.entries(DIFFERENCES).filter(([, explains]) => !differing().some(explains));
  assert.deepEqual(
    unseen.map(([name]) => name),
    [],
  );
});
