import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBoard } from '../../tools/api.ts';
import { loadConfig } from '../../tools/config/index.ts';
import { writeMibs } from '../../tools/mibs/index.ts';
import {
  LOOPBACK,
  Manager,
  startSnmptrapd,
  temporaryFolder,
  v1,
  v2c,
  v3,
} from '../support/net-snmp.ts';
import { GREENHOUSE } from './samples.ts';

const CONFIG = loadConfig(GREENHOUSE);

/** The board, and net-snmp's commands with the generated MIB files, as a user would run them. */
async function greenhouse(t, more = {}) {
  const board = await startBoard({
    board: 'reference',
    config: { ...CONFIG, targets: [], ...more },
  });
  t.after(() => board.stop());
  const mibs = temporaryFolder();
  writeMibs(mibs, board.config);
  const snmp = async (command, operands, security = v2c('private')) => {
    // -Ir sends values outside the MIB's ranges, so that the agent is the one to refuse them.
    const flags = ['-M', mibs, '-m', 'ALL', '-Os', '-Ir'];
    const { stdout, stderr } = await new Manager(board.port, security).run(
      command,
      operands.split(' '),
      flags,
    );
    return (stdout + stderr).trim();
  };
  return { board, snmp };
}

test('own objects are walked in order, under their names, skipping absent rows', async (t) => {
  const { board, snmp } = await greenhouse(t);
  board.objects.set('airTemperature', -129);
  board.objects.set('cropName', 'kale');
  board.objects.set('valveCode', Uint8Array.of(0, 255));
  board.objects.set('dropsCounted', 2n ** 64n - 1n);
  board.objects.set('doorOpenings', 2 ** 32 - 1);
  board.objects.handle('bedMoisture', { read: (row) => (row === 2 ? undefined : row * 10) });
  const expected = [
    'airTemperature.0 = INTEGER: -129 0.1 deg C',
    'lampOn.0 = INTEGER: false(2)',
    'fanMode.0 = INTEGER: off(0)',
    'cropName.0 = STRING: kale',
    'valveCode.0 = Hex-STRING: 00 FF ',
    'dropsCounted.0 = Counter64: 18446744073709551615',
    'doorOpenings.0 = Counter32: 4294967295',
    'wateringTime.0 = Timeticks: (0) 0:00:00.00',
    'bedMoisture.1 = Gauge32: 10 percent',
    'bedMoisture.3 = Gauge32: 30 percent',
    ...[1, 2, 3].map((row) => `bedTarget.${row} = Gauge32: 10`),
  ];
  assert.deepEqual((await snmp('snmpwalk', 'greenhouseMIB')).split('\n'), expected);
  assert.deepEqual(
    (await snmp('snmpbulkwalk', 'greenhouseMIB', v3(CONFIG.users[0]))).split('\n'),
    expected,
  );
  assert.deepEqual(
    (await snmp('snmpwalk', 'greenhouseMIB', v1())).split('\n'),
    expected.filter((line) => !line.includes('Counter64')),
  );
  assert.match(await snmp('snmpget', 'bedMoisture.2'), /No Such Instance/);
  assert.match(await snmp('snmpget', 'bedTarget.4'), /No Such Instance/);
});

test('every object and OID value in a whole walk has a name and its declared type', async (t) => {
  const { snmp } = await greenhouse(t, {
    enterprise: '1.3.6.1.4.1.99999.7',
    omitUnmeasured: false,
  });
  const lines = (await snmp('snmpbulkwalk', '.1.3'))
    .split('\n')
    .filter((line) => line.includes(' = '));
  assert.ok(lines.length > 300);
  const unnamed =
    /^(enterprises|mib-2|snmpModules|\w+(Node\d+|Entry|MIB))\.|Wrong Type|OID: (?!(ifIndex|dot3TestTdrValue)\.).*\.\d/;
  assert.deepEqual(
    lines.filter((line) => unnamed.test(line)),
    [],
  );
  assert.ok(lines.includes('dot3StatsDuplexStatus.1 = INTEGER: fullDuplex(3)'));
  assert.ok(lines.includes('ifRcvAddressStatus.1."......" = INTEGER: active(1)'));
});

test('each writable type takes a Set', async (t) => {
  const { board, snmp } = await greenhouse(t);
  await snmp(
    'snmpset',
    'lampOn.0 i true fanMode.0 i -1 cropName.0 s leek valveCode.0 x 00ff wateringTime.0 t 7 bedTarget.3 u 4000000000',
  );
  const values = ['lampOn', 'fanMode', 'cropName', 'valveCode', 'wateringTime'].map((name) =>
    board.objects.get(name),
  );
  assert.deepEqual(values, [true, -1, 'leek', Buffer.of(0, 255), 7]);
  assert.equal(board.objects.get('bedTarget', 3), 4000000000);
});

test('a value outside the declaration gets its error, and the Set changes nothing', async (t) => {
  const { board, snmp } = await greenhouse(t);
  board.objects.handle('bedTarget', {
    test: (value) => (value === 13 ? 'inconsistentValue' : 'ok'),
  });
  const refusals = {
    'fanMode.0 i 1': /wrongValue/,
    'bedTarget.1 u 9': /wrongValue/,
    'bedTarget.1 u 4000000001': /wrongValue/,
    'bedTarget.1 u 13': /inconsistentValue/,
    'bedTarget.4 u 10': /noCreation/,
    'cropName.0 s artichoke': /wrongLength/,
    'cropName.0 i 1': /wrongType/,
    'airTemperature.0 i 1': /notWritable/,
  };
  for (const [assignment, error] of Object.entries(refusals)) {
    assert.match(await snmp('snmpset', `lampOn.0 i 1 ${assignment}`), error, assignment);
    assert.equal(board.objects.get('lampOn'), false, assignment);
  }
});

test('a failed commit undoes own and built-in objects alike', async (t) => {
  const { board, snmp } = await greenhouse(t);
  board.objects.set('cropName', 'kale');
  board.objects.handle('wateringTime', { commit: () => 'commitFailed' });
  const outcome = await snmp(
    'snmpset',
    'cropName.0 s leek sysName.0 s shed lampOn.0 i 1 wateringTime.0 t 5',
  );
  assert.match(outcome, /commitFailed.*Failed object: wateringTime.0/s);
  assert.deepEqual([board.objects.get('cropName'), board.objects.get('lampOn')], ['kale', false]);
  assert.equal(await snmp('snmpget', 'sysName.0'), 'sysName.0 = STRING: greenhouse');
});

test('access and subtrees govern own objects', async (t) => {
  const { board, snmp } = await greenhouse(t);
  assert.match(await snmp('snmpset', 'lampOn.0 i 1', v2c('public')), /noAccess/);
  assert.match(await snmp('snmpset', 'lampOn.0 i 1', v2c('sensors')), /noAccess/);
  assert.match(await snmp('snmpget', 'lampOn.0', v2c('sensors')), /No Such Object/);
  assert.equal(board.objects.get('lampOn'), false);
  await snmp('snmpset', 'bedTarget.2 u 50', v2c('sensors'));
  assert.equal(board.objects.get('bedTarget', 2), 50);
  const names = (await snmp('snmpwalk', '.1.3', v2c('sensors'))).match(/^\w+(?=\.)/gm);
  assert.deepEqual([...new Set(names)], ['bedMoisture', 'bedTarget']);
});

test("a notification carries its objects, and its target's community grants no access", async (t) => {
  const receiver = await startSnmptrapd();
  t.after(() => receiver.stop());
  const { board, snmp } = await greenhouse(t, {
    targets: [{ address: LOOPBACK, port: receiver.port, community: 'traps' }],
  });
  board.objects.set('bedMoisture', 4, 3);
  board.objects.set('cropName', 'kale');
  await board.notify('bedDry', 3);
  const root = '1.3.6.1.4.1.32473.3';
  const { varbinds, security } = await receiver.waitFor((each) =>
    [...each.varbinds.values()].includes(`OID: .${root}.0.2`),
  );
  assert.match(security, /community traps/);
  assert.deepEqual([...varbinds].slice(2), [
    [`${root}.2.1.2.3`, 'Gauge32: 4'],
    [`${root}.1.4.0`, 'STRING: "kale"'],
  ]);
  assert.match(
    await snmp('snmpget', 'sysName.0', [...v2c('traps'), '-t', '0.3', '-r', '0']),
    /Timeout/,
  );
});
