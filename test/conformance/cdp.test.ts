/** CDP's neighbours, which LLDP-MIB shows. test/network has lldpd as the switch. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ACCESS_PORT, addresses, Cdp, cdpFrame, device, field } from '../support/cdp.ts';
import { ipv4, OddByte, word } from '../support/cdp.ts';
import { identity, lldpFrame, macPhy, managedAt, portVlan } from '../support/lldp.ts';
import { short, tagged, Tlv, tlv } from '../support/lldp.ts';
import { column, deliver, hear, known, listen, start } from './support/lldp.ts';
import { DISCARDED, ERRORS, FRAMES, RECEIVED } from './support/lldp.ts';
import { startRig } from './support/rig.ts';

const Duplex = { unknown: 1, half: 2, full: 3 };
const NAME = 'core-1.example.net';
const SWITCH = cdpFrame([...device(), ...ACCESS_PORT]);
const LLDP_SOURCE = '02005e005309';
const TABLE_COUNTERS = ['Inserts', 'Deletes', 'Ageouts', 'Drops'].map(
  (name) => `lldpStatsRemTables${name}.0`,
);

describe("CDP's neighbour", () => {
  test('is served with what it said, and with no speed', async () => {
    const rig = await start();
    const sent = listen(rig);
    deliver(rig, SWITCH);
    rig.shows({
      'lldpRemChassisIdSubtype.0.1.2': 7,
      'lldpRemChassisId.0.1.2': NAME,
      'lldpRemPortIdSubtype.0.1.2': 5,
      'lldpRemPortId.0.1.2': 'GigabitEthernet1/0/7',
      'lldpRemSysName.0.1.2': NAME,
      'lldpRemSysDesc.0.1.2': 'cisco WS-C2960X, Version 15.2',
      'lldpRemSysCapEnabled.0.1.2': Buffer.of(0x28),
      'lldpRemOrgDefInfo.0.1.2.0.128.194.1.1': short(42),
      'lldpRemOrgDefInfo.0.1.2.0.0.12.11.1': Buffer.of(1),
      'lldpRemOrgDefInfo.0.1.2.0.0.12.14.1': Buffer.of(1, 0, 70),
      'lldpRemOrgDefInfo.0.1.2.0.0.12.26.1': Buffer.of(0, 1, 0, 2, ...word(15_400)),
      'lldpXdot3RemPortOperMauType.0.1.2': 'noSuchInstance',
      'dot3PortNeighbour.1': `${NAME} GigabitEthernet1/0/7`,
      'ifRcvAddressStatus.1.6.1.0.12.204.204.204': 1,
    });
    assert.deepEqual(Object.keys(column(rig, 'lldpRemManAddrIfId')), [
      '0.1.2.1.4.192.0.2.1',
      '0.1.2.1.4.192.0.2.2',
      '0.1.2.2.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1',
    ]);
    rig.run(61_000);
    assert.deepEqual([...new Set(sent().map((frame) => frame.readUInt16BE(12)))], [0x88cc]);
  });

  test('is not heard without `lldp`', async () => {
    const rig = await startRig();
    deliver(rig, SWITCH);
    rig.shows({
      'dot3PortNeighbour.1': '',
      'ifRcvAddressStatus.1.6.1.0.12.204.204.204': 'noSuchInstance',
    });
  });

  test('of version 1 is heard, and goes when its time runs out or it says so', async () => {
    const rig = await start();
    deliver(rig, cdpFrame(device('brief'), { version: 1, seconds: 3 }));
    deliver(rig, cdpFrame(device('leaves')));
    rig.run(2900);
    assert.deepEqual(known(rig), ['brief', 'leaves']);
    deliver(rig, cdpFrame(device('leaves'), { seconds: 0 }));
    rig.run(200);
    assert.deepEqual(known(rig), []);
  });

  test('is called by its system name, and has its texts cut to what the MIB holds', async () => {
    const rig = await start();
    const texts = [Cdp.deviceId, Cdp.portId, Cdp.software].map((type) =>
      field(type, 'x'.repeat(300)),
    );
    const many = Array.from({ length: 60 }, (_, at) => ipv4(192, 0, 2, at));
    const rest = [field(Cdp.systemName, 'named\0'), addresses(Cdp.addresses, ...many)];
    deliver(rig, cdpFrame([...texts, ...rest, field(Cdp.nativeVlan, short(42))]));
    rig.shows({
      'lldpRemSysName.0.1.2': 'named',
      'lldpRemPortId.0.1.2': 'x'.repeat(255),
      'lldpRemSysDesc.0.1.2': 'x'.repeat(255),
      'lldpRemOrgDefInfo.0.1.2.0.128.194.1.1': short(42),
    });
    assert.equal(rig.walk('lldpRemManAddrIfId').length, 16);
  });

  test('loses only the fields that are too short', async () => {
    const rig = await start();
    const cut = ACCESS_PORT.slice(2).map((whole) =>
      field(whole.readUInt16BE(), whole.subarray(4, Math.min(whole.length - 1, 5))),
    );
    const overlong = field(Cdp.addresses, word(2), ipv4(192, 0, 2, 1), ipv4(192, 0, 2));
    deliver(rig, cdpFrame([...device(), overlong, ...cut]));
    assert.deepEqual(column(rig, 'lldpRemOrgDefInfo'), {});
    assert.deepEqual(Object.keys(column(rig, 'lldpRemManAddrIfId')), ['0.1.2.1.4.192.0.2.1']);
  });

  test('gives way to one of LLDP, since other switches pass CDP on from afar', async () => {
    const rig = await start();
    for (const name of 'abcd') deliver(rig, cdpFrame(device(name)));
    hear(rig, ...identity('near'));
    deliver(rig, cdpFrame(device('a')));
    assert.deepEqual(known(rig), ['b', 'c', 'd', 'near']);
    rig.shows({ 'dot3PortNeighbour.1': 'near Gi0/7' });
  });
});

for (const chip of ['reference', 'w5500', 'enc28j60', 'lan8720a'] as const) {
  test(`the ${chip} hears both protocols with any tag, even with multicast switched off`, async () => {
    const rig = await start(true, { ports: [chip] });
    rig.apply({ 'dot3MulticastReceiveStatus.1': 2 });
    deliver(rig, SWITCH);
    assert.deepEqual(known(rig), [NAME]);
    for (const tag of [0xe000, 1, 4094]) {
      deliver(rig, tagged(cdpFrame([...device(), field(Cdp.platform, `${tag}`)]), tag));
      deliver(rig, tagged(lldpFrame(...identity(), tlv(Tlv.description, `${tag}`)), tag));
      assert.deepEqual(Object.values(column(rig, 'lldpRemSysDesc')), [`${tag}`, `${tag}`]);
    }
  });
}

describe("a frame at CDP's address", () => {
  test('of an odd length is taken with each way of summing its last byte', async () => {
    const rig = await start();
    for (const [way, oddByte] of Object.entries(OddByte)) {
      for (const last of [0, 0x7f, 0x80, 0xff]) {
        const frame = cdpFrame([...device(), field(Cdp.vtpDomain, last)], { oddByte });
        assert.equal(frame.length % 2, 1);
        const moved = rig.moved(RECEIVED, () => deliver(rig, frame));
        assert.deepEqual(moved, { [FRAMES]: 1 }, `${way} ${last}`);
      }
    }
  });

  test('is discarded and counted if it is bad', async () => {
    const rig = await start();
    const [id, port] = device();
    const frames = {
      'a wrong checksum': Buffer.from(SWITCH).fill('X', 30, 31),
      'version 3': cdpFrame(device(), { version: 3 }),
      'no device': cdpFrame([port]),
      'an empty port': cdpFrame([id, field(Cdp.portId)]),
      'a field of no length': cdpFrame([id, port, Buffer.of(0, 9, 0, 0)]),
      'a field longer than the frame': cdpFrame([id, port.subarray(0, -1)]),
      'half a field': cdpFrame([id, port, Buffer.of(0, 9)]),
      'no header': Buffer.from(SWITCH.subarray(0, 22)).fill(short(8), 12, 14),
    };
    for (const [title, frame] of Object.entries(frames)) {
      const moved = rig.moved(RECEIVED, () => deliver(rig, frame));
      assert.deepEqual(moved, { [ERRORS]: 1, [DISCARDED]: 1 }, title);
    }
    assert.deepEqual(known(rig), []);
  });

  test('is left alone if it is VTP, DTP, UDLD or PAgP', async () => {
    const rig = await start();
    const moved = rig.moved(RECEIVED, () => {
      for (const protocol of [0x2003, 0x2004, 0x0111, 0x0104]) {
        deliver(rig, cdpFrame(device(), { protocol }));
      }
    });
    assert.deepEqual([moved, known(rig)], [{}, []]);
  });
});

describe('a switch that speaks both protocols', () => {
  const named = (name: string, ...more: Buffer[]) =>
    lldpFrame(...identity('chassis', 60), tlv(Tlv.name, name), ...more);

  test('is one neighbour by its MAC address or its name, whichever it speaks first', async () => {
    const pairs: [Buffer, Buffer, number][] = [
      [named('other'), cdpFrame(device(), { source: LLDP_SOURCE }), 1],
      [named(NAME), SWITCH, 1],
      [named('core-1'), SWITCH, 1],
      [named(NAME), cdpFrame(device('core-1')), 1],
      [named('core-1'), cdpFrame(device('core-1(FOC1234)')), 1],
      [named(NAME), cdpFrame(device('core-1(FOC1234)')), 1],
      [named('core-1'), cdpFrame(device('core-10')), 2],
      [named('core-1.example.org'), SWITCH, 2],
      [named(''), cdpFrame(device('.')), 2],
    ];
    const rig = await start();
    for (const [at, [lldp, cdp, count]] of pairs.entries()) {
      for (const frames of [
        [lldp, cdp],
        [cdp, lldp],
      ]) {
        for (const frame of [...frames, ...frames]) deliver(rig, frame);
        assert.equal(known(rig).length, count, `pair ${at}`);
        assert.ok(known(rig).includes('chassis'));
        await rig.command('flap 1 1');
      }
    }
  });

  test('is shown as LLDP tells, with what only CDP tells, for as long as each lasts', async () => {
    const rig = await start();
    const lldp = named(NAME, portVlan(43), managedAt(192, 0, 2, 1));
    const moved = rig.moved(TABLE_COUNTERS, () => {
      for (const frame of [SWITCH, lldp]) deliver(rig, frame);
      const changed = rig.number('lldpStatsRemTablesLastChangeTime.0');
      rig.run(1000);
      for (const frame of [SWITCH, lldp]) deliver(rig, frame);
      rig.shows({
        'lldpStatsRemTablesLastChangeTime.0': changed,
        'lldpRemPortId.0.1.2': 'Gi0/7',
        'lldpRemManAddrIfId.0.1.2.1.4.192.0.2.1': 9,
        'lldpRemManAddrIfId.0.1.2.1.4.192.0.2.2': 0,
        'lldpRemOrgDefInfo.0.1.2.0.128.194.1.1': short(43),
        'lldpRemOrgDefInfo.0.1.2.0.0.12.14.1': Buffer.of(1, 0, 70),
        'dot3PortNeighbourDuplex.1': Duplex.full,
      });
      rig.run(61_000);
      const mark = rig.number('lldpStatsRemTablesLastChangeTime.0');
      rig.shows({
        [`lldpRemPortId.${mark}.1.2`]: 'GigabitEthernet1/0/7',
        'lldpRemOrgDefInfo.0.1.2.0.128.194.1.1': short(42),
      });
      rig.run(120_000);
    });
    assert.deepEqual([Object.values(moved), known(rig)], [[1, 1, 1], []]);
  });

  test("has CDP's duplex believed only where LLDP names no MAU type", async () => {
    const rig = await start(true, { ports: ['w5500'] });
    await rig.command('partner 1 100full');
    deliver(rig, SWITCH);
    const [none, half, fibre] = [0, 15, 18];
    for (const [type, duplex] of [
      [none, Duplex.full],
      [half, Duplex.half],
      [fibre, Duplex.unknown],
    ]) {
      deliver(rig, named(NAME, macPhy(1, 0, type)));
      rig.shows({ 'dot3PortNeighbourDuplex.1': duplex });
    }
  });
});
