/** What every-type.json must do, whether an application or C serves it. */
import assert from 'node:assert/strict';
import type { Manager } from '../support/net-snmp.ts';
import { OWN } from './samples.ts';

const ZOE = '192.0.2.1.2.200.0.122.111.195.171';
const lines = async (manager: Manager) =>
  [...(await manager.bulkWalk(OWN, 7))].map(
    ([oid, value]) => `${oid.slice(OWN.length + 1)} ${value}`,
  );

export async function checkEveryType(
  manager: Manager,
  receive: (oid: string) => Promise<Map<string, string>>,
) {
  const refusal = async (arc: string, type: string, value: string) => {
    const { stderr } = await manager.run('snmpset', [`${OWN}.${arc}`, type, value], ['-Ir']);
    return /Reason: \(?(\w+)/.exec(stderr)?.[1];
  };
  const values = [
    ['1.1.0', 'i', '-129', 'INTEGER: -129'],
    ['1.2.0', 'u', '4294967295', 'Gauge32: 4294967295'],
    ['1.4.0', 'i', '1', 'INTEGER: 1'],
    ['1.5.0', 's', 'kale', 'STRING: "kale"'],
    ['1.6.0', 'x', '00ff', 'Hex-STRING: 00 FF'],
    ['1.7.0', 'o', '.2.999.4294967295.0', 'OID: .2.999.4294967295.0'],
    ['1.8.0', 'a', '200.1.2.3', 'IpAddress: 200.1.2.3'],
    ['1.9.0', 'b', '0 9', 'Hex-STRING: 80 40 00 00 00 00'],
    ['1.10.0', 'F', '-2.5', 'Opaque: Float: -2.500000'],
    ['1.11.0', 'i', '0', 'INTEGER: 1'],
    ['2.1.3.2147483647', 'u', '55', 'Gauge32: 55'],
  ];
  await manager.set(...values.flatMap(([arc, type, value]) => [`${OWN}.${arc}`, type, value]));
  const walked = await lines(manager);
  assert.deepEqual(
    walked.filter((line) => !values.some(([arc, , , shown]) => line === `${arc} ${shown}`)),
    [
      '1.3.0 Counter64: 18446744073709551615',
      '1.12.0 INTEGER: 0',
      '2.1.1.7 INTEGER: 7',
      '2.1.1.2147483647 INTEGER: 2147483647',
      '2.1.2.7 STRING: "disk 7"',
      '2.1.2.2147483647 STRING: "disk 2147483647"',
      '2.1.3.7 Gauge32: 0',
      '3.1.2.10.0.0.2.2.200.0.97.108 IpAddress: 10.0.0.2',
      '3.1.2.192.0.2.1.0.122.122 IpAddress: 192.0.2.1',
      `3.1.2.${ZOE} IpAddress: 192.0.2.1`,
      '3.1.4.10.0.0.2.2.200.0.97.108 Counter32: 22002',
      '3.1.4.192.0.2.1.0.122.122 Counter32: 20001',
      `3.1.4.${ZOE} Counter32: 42001`,
      '4.1.2.1 100',
      '4.1.2.3 300',
    ],
  );
  assert.equal(walked.length, 15 + values.length);

  const refusals = [
    ['1.1.0', 'i', '13', 'wrongValue'],
    ['1.5.0', 's', 'k', 'wrongLength'],
    ['1.7.0', 'o', `.1.3${'.1'.repeat(47)}`, 'wrongValue'],
    ['1.9.0', 'b', '1', 'wrongValue'],
    ['1.10.0', 'D', '1', 'wrongValue'],
    ['1.11.0', 'i', '0', 'inconsistentValue'],
    ['1.12.0', 'i', '-1', 'commitFailed'],
    ['2.1.3.8', 'u', '1', 'noCreation'],
    ['2.1.1.7', 'i', '7', 'notWritable'],
  ];
  for (const [arc, type, value, expected] of refusals)
    assert.equal(await refusal(arc, type, value), expected, arc);

  await manager.set(`${OWN}.1.12.0`, 'i', '2');
  const carried = async (number: number) =>
    [...(await receive(`${OWN}.0.${number}`))].slice(2).map((pair) => pair.join(' '));
  const [quota, name, description] = await carried(1);
  assert.deepEqual([quota, name], [`${OWN}.2.1.3.300 Gauge32: 0`, '1.3.6.1.2.1.1.5.0 ""']);
  assert.match(description, /^1.3.6.1.2.1.2.2.1.2.1 STRING/);
  // The row is gone by the time that this is sent.
  assert.deepEqual(await carried(2), [
    `${OWN}.3.1.3.${ZOE} Hex-STRING: 7A 6F C3 AB`,
    `${OWN}.3.1.2.${ZOE} IpAddress: 192.0.2.1`,
  ]);
  assert.deepEqual(await carried(3), [
    '1.3.6.1.2.1.2.2.1.8.1 INTEGER: 1',
    `${OWN}.1.1.0 INTEGER: -129`,
  ]);
  const rows = (await lines(manager)).filter((line) => /^(2\.1\.1|3\.1\.2)\./.test(line));
  assert.deepEqual(
    rows.map((line) => line.split(' ').at(-1)),
    ['300', '2147483647', '10.0.0.2', '192.0.2.1'],
  );
}

/** After `checkEveryType` and a restart. */
export async function checkStoredValues(manager: Manager) {
  const kept = (await lines(manager)).filter((line) =>
    /^(1\.(1|2|5|7|8|10)\.|2\.1\.3\.)/.test(line),
  );
  assert.deepEqual(kept, [
    '1.1.0 INTEGER: -129',
    '1.2.0 Gauge32: 0',
    '1.5.0 STRING: "kale"',
    '1.7.0 OID: .2.999.4294967295.0',
    '1.8.0 IpAddress: 200.1.2.3',
    '1.10.0 Opaque: Float: -2.500000',
    '2.1.3.7 Gauge32: 0',
    '2.1.3.2147483647 Gauge32: 55',
  ]);
}
