import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import {
  EVERYTHING,
  identity,
  lldpFrame,
  macPhy,
  short,
  Tlv,
  tlv,
  tlvsOf,
} from '../support/lldp.ts';
import { checkEveryValue } from './support/catalogue.ts';
import { column, contentOf, deliver, hear, known, lifeOf, listen, start } from './support/lldp.ts';
import { DISCARDED, ERRORS, FRAMES, RECEIVED, TLVS_DISCARDED } from './support/lldp.ts';
import { If } from './support/ports.ts';
import { startRig } from './support/rig.ts';

const Duplex = { unknown: 1, half: 2, full: 3 };

test('without `lldp` nothing is sent, kept or served', async () => {
  const rig = await startRig();
  const sent = listen(rig);
  hear(rig, ...identity());
  rig.run(31_000);
  assert.deepEqual([sent(), rig.walk('1.0.8802')], [[], []]);
  rig.shows({ 'dot3PortNeighbour.1': '', 'dot3PortNeighbourDuplex.1': Duplex.unknown });
});

test("LLDP's address is among those that a port receives, only with `lldp`", async () => {
  const row = 'ifRcvAddressStatus.1.6.1.128.194.0.0.14';
  (await start()).shows({ [row]: 1 });
  (await startRig()).shows({ [row]: 'noSuchInstance' });
});

describe('what a port sends', () => {
  test('is what its local tables say', async () => {
    const rig = await start(true, {
      config: { system: { name: 'rack-2', description: 'A board' } },
    });
    const sent = listen(rig);
    rig.run(30_000);
    const [mac, name, description, offer] = rig.getAll([
      'ifPhysAddress.1',
      'ifName.1',
      'ifDescr.1',
      'ifMauAutoNegCapAdvertisedBits.1.1',
    ]) as Buffer[];
    const expected = lldpFrame(
      tlv(Tlv.chassis, 4, mac),
      tlv(Tlv.port, 5, name),
      tlv(Tlv.life, short(120)),
      tlv(Tlv.portDescription, description),
      tlv(Tlv.name, 'rack-2'),
      tlv(Tlv.description, 'A board'),
      tlv(Tlv.capabilities, short(0x80), short(0x80)),
      // The simulator's own address, which is on none of its ports.
      tlv(Tlv.address, 5, 1, 127, 0, 0, 1, 1, 0, 0, 0, 0, 0),
      macPhy(3, offer.readUInt16BE(), 16),
      tlv(Tlv.organization, 0x00, 0x12, 0x0f, 4, short(rig.number('lldpXdot3LocMaxFrameSize.1'))),
      tlv(Tlv.end),
    );
    mac.copy(expected, 6);
    assert.deepEqual(sent(), [expected]);
    rig.shows({
      'lldpLocChassisId.0': mac,
      'lldpLocPortId.1': name,
      'lldpLocSysName.0': 'rack-2',
      'lldpLocSysCapEnabled.0': Buffer.of(0x01),
      'lldpXdot3LocPortOperMauType.1': 16,
      'lldpXdot3LocPortAutoNegAdvertisedCap.1': offer,
    });
  });

  test('comes four times in quick turn after the link comes up, then at the interval', async () => {
    const rig = await start({ intervalSeconds: 10, holdMultiplier: 3 });
    await rig.command('unplug 1');
    const sent = listen(rig);
    const before = rig.number('lldpStatsTxPortFramesTotal.1');
    await rig.command('plug 1');
    rig.run(4000);
    assert.deepEqual(sent().map(lifeOf), [30, 30, 30, 30]);
    rig.run(20_000);
    assert.equal(sent().length, 2);
    assert.equal(rig.number('lldpStatsTxPortFramesTotal.1'), before + 6);
  });

  test('follows a Set of sysName within a second', async () => {
    const rig = await start();
    const sent = listen(rig);
    rig.set({ 'sysName.0': 'x'.repeat(255) });
    rig.run(1100);
    assert.deepEqual(
      sent().map((frame) => `${contentOf(frame, Tlv.name)}`),
      ['x'.repeat(255)],
    );
  });

  test('asks for no more than 65535 seconds', async () => {
    const rig = await start({ intervalSeconds: 32768, holdMultiplier: 10 });
    const sent = listen(rig);
    hear(rig, ...identity());
    rig.run(1100);
    assert.equal(lifeOf(sent()[0]), 65535);
  });

  const takeDown = {
    ifAdminStatus: { 'ifAdminStatus.1': If.down },
    ifMauStatus: { 'ifMauStatus.1.1': 5 },
    ifMauAutoNegRestart: { 'ifMauAutoNegRestart.1.1': 1 },
  };
  for (const [name, changes] of Object.entries(takeDown)) {
    test(`ends with a shutdown frame before ${name} takes the link down`, async () => {
      const rig = await start();
      const sent = listen(rig);
      rig.set(changes);
      rig.run(500);
      const frames = sent();
      assert.equal(lifeOf(frames[0]), 0);
      assert.deepEqual(
        tlvsOf(frames[0]).map(([type]) => type),
        [1, 2, 3, 0],
      );
    });
  }

  test('is nothing if it only listens', async () => {
    const rig = await start({ send: false });
    hear(rig, ...identity());
    rig.run(31_000);
    assert.deepEqual(known(rig), ['chassis']);
    rig.apply({ 'ifAdminStatus.1': If.down });
    rig.shows({ 'lldpStatsTxPortFramesTotal.1': 0, 'lldpPortConfigAdminStatus.1': 2 });
  });
});

describe('a neighbour', () => {
  test('is served with all that it said', async () => {
    const rig = await start();
    hear(rig, ...identity(), ...EVERYTHING, tlv(Tlv.organization, 0x00, 0x80, 0xc2, 1, 'again'));
    rig.shows({
      'lldpRemChassisIdSubtype.0.1.2': 7,
      'lldpRemChassisId.0.1.2': 'chassis',
      'lldpRemPortIdSubtype.0.1.2': 5,
      'lldpRemPortId.0.1.2': 'Gi0/7',
      'lldpRemPortDesc.0.1.2': 'to the rack',
      'lldpRemSysName.0.1.2': 'core-1',
      'lldpRemSysDesc.0.1.2': 'A switch',
      'lldpRemSysCapSupported.0.1.2': Buffer.of(0x28),
      'lldpRemSysCapEnabled.0.1.2': Buffer.of(0x20),
      'lldpRemManAddrIfSubtype.0.1.2.1.4.192.0.2.1': 2,
      'lldpRemManAddrIfId.0.1.2.1.4.192.0.2.1': 9,
      'lldpRemManAddrOID.0.1.2.1.4.192.0.2.1': '1.3.6.1',
      'lldpRemUnknownTLVInfo.0.1.2.9': 'reserved',
      'lldpRemOrgDefInfo.0.1.2.0.128.194.1.1': short(10),
      'lldpRemOrgDefInfo.0.1.2.0.128.194.1.2': 'again',
      'lldpXdot3RemPortAutoNegEnabled.0.1.2': 1,
      'lldpXdot3RemPortAutoNegAdvertisedCap.0.1.2': short(0x6c00),
      'lldpXdot3RemPortOperMauType.0.1.2': 16,
      'lldpXdot3RemMaxFrameSize.0.1.2': 9216,
      'lldpStatsRxPortTLVsUnrecognizedTotal.1': 3,
      'dot3PortNeighbour.1': 'core-1 Gi0/7',
    });
    checkEveryValue(rig, ['LLDP-MIB', 'LLDP-EXT-DOT3-MIB']);
  });

  test('that says little has empty texts, and negotiation just as it says', async () => {
    const rig = await start();
    const [yes, no] = [1, 2];
    const flags = [
      [0, no, no],
      [1, yes, no],
      [2, no, yes],
    ];
    for (const [negotiation, supported, enabled] of flags) {
      hear(rig, ...identity(), macPhy(negotiation, 0, 16));
      rig.shows({
        'lldpXdot3RemPortAutoNegSupported.0.1.2': supported,
        'lldpXdot3RemPortAutoNegEnabled.0.1.2': enabled,
        'lldpRemPortDesc.0.1.2': '',
        'lldpRemSysDesc.0.1.2': '',
        'lldpRemSysCapSupported.0.1.2': Buffer.of(0),
        'lldpRemSysCapEnabled.0.1.2': Buffer.of(0),
      });
    }
  });

  test('keeps its index as it changes, and a time mark shows only what changed since', async () => {
    const rig = await start();
    hear(rig, ...identity('first'));
    hear(rig, ...identity('second'));
    rig.run(1000);
    hear(rig, ...identity('first'), tlv(Tlv.name, 'named'));
    hear(rig, ...identity('second'));
    const mark = rig.number('lldpStatsRemTablesLastChangeTime.0');
    assert.deepEqual(column(rig, 'lldpRemSysName'), { '0.1.2': 'named', '0.1.3': '' });
    rig.shows({
      [`lldpRemSysName.${mark}.1.2`]: 'named',
      [`lldpRemSysName.${mark}.1.3`]: 'noSuchInstance',
      [`lldpRemSysName.${mark + 1}.1.2`]: 'noSuchInstance',
    });
    assert.deepEqual(column(rig, `lldpRemChassisId.${mark}`), { '1.2': 'first' });
  });

  test('goes when its time runs out, when it says so, or with the link', async () => {
    const rig = await start();
    const counters = ['Inserts', 'Deletes', 'Ageouts'].map((name) => `lldpStatsRemTables${name}.0`);
    const moved = rig.moved(counters, () => {
      for (const name of ['brief', 'leaves', 'stays'])
        hear(rig, ...identity(name, name === 'brief' ? 3 : 120));
      hear(rig, ...identity('leaves', 0));
      rig.run(2900);
      assert.deepEqual(known(rig), ['brief', 'stays']);
      rig.run(200);
      assert.deepEqual(known(rig), ['stays']);
    });
    assert.deepEqual(Object.values(moved), [3, 2, 1]);
    await rig.command('flap 1 1');
    assert.deepEqual(known(rig), []);
    rig.shows({ 'dot3PortNeighbour.1': '' });
  });

  test('is not pushed out by a flood, which fills no other port and stops no announcement', async () => {
    const rig = await start(true, { ports: ['reference', 'reference'], onlyV8: true });
    hear(rig, ...identity('real'));
    const sent = listen(rig);
    for (let count = 0; count < 1000; count++) {
      hear(rig, ...identity(`flood ${count}`, 65535));
      if (count % 10 === 0) rig.run(100);
    }
    deliver(rig, lldpFrame(...identity('elsewhere')), 2);
    assert.deepEqual(known(rig), ['real', 'flood 0', 'flood 1', 'flood 2', 'elsewhere']);
    assert.ok(rig.number('lldpStatsRemTablesDrops.0') > 0);
    assert.equal(rig.number('lldpStatsRemTablesDrops.0'), rig.number(DISCARDED));
    const announced = sent().length;
    assert.ok(announced >= 4 && announced <= 10, `${announced} frames`);

    // What the flood left asked for 18 hours, and must not keep a newcomer out for that long.
    await rig.command('advance 121');
    hear(rig, ...identity('newcomer'));
    assert.ok(known(rig).includes('newcomer'));
  });

  test('that grows takes its room from younger ones', async () => {
    const rig = await start();
    const large = (chassis: string) => [
      ...identity(chassis).with(1, tlv(Tlv.port, 5, 'p'.repeat(255))),
      tlv(Tlv.name, 'n'.repeat(255)),
      tlv(Tlv.portDescription, 'd'.repeat(255)),
    ];
    hear(rig, ...large('eldest').slice(0, 3));
    for (const name of ['a', 'b']) hear(rig, ...large(name));
    hear(rig, ...large('eldest'));
    assert.deepEqual(known(rig), ['eldest', 'b']);
  });

  test('has a label of printable text, whatever it is called', async () => {
    const rig = await start();
    hear(rig, ...identity(), tlv(Tlv.name, `\u001b[2J\n${'é'.repeat(100)}`));
    rig.shows({ 'dot3PortNeighbour.1': `?[2J${'?'.repeat(32)} Gi0/7` });
  });

  for (const chip of ['w5500', 'enc28j60', 'lan8720a'] as const) {
    test(`is heard by the ${chip}, even with multicast switched off`, async () => {
      const rig = await start(true, { ports: [chip] });
      rig.apply({ 'dot3MulticastReceiveStatus.1': 2 });
      hear(rig, ...identity());
      assert.deepEqual(known(rig), ['chassis']);
    });
  }
});

describe('a bad frame', () => {
  const [chassis, port, life] = identity();
  const discarded = {
    'no TLV': [],
    'its port first': [port, chassis, life],
    'no time to live': [chassis, port, tlv(Tlv.name, 'name')],
    'a time to live of one octet': [chassis, port, tlv(Tlv.life, 9)],
    'an empty chassis ID': [tlv(Tlv.chassis, 7), port, life],
    'a chassis ID of 256 octets': [tlv(Tlv.chassis, 7, 'x'.repeat(256)), port, life],
    'a reserved subtype': [chassis, tlv(Tlv.port, 8, 'port'), life],
    'a second port': [chassis, port, life, port],
    'a TLV longer than the frame': [chassis, port, life, tlv(9, 'x'.repeat(80)).subarray(0, -1)],
  };
  const trimmed = {
    'a name of 256 octets': [tlv(Tlv.name, 'x'.repeat(256))],
    'two names': [tlv(Tlv.name, 'one'), tlv(Tlv.name, 'two')],
    'short capabilities': [tlv(Tlv.capabilities, 0, 4, 0)],
    'an address longer than its TLV': [tlv(Tlv.address, 17, 2, 1, 2, 3, 4, 2, 0, 0, 0, 1, 0)],
    'a short MAC/PHY TLV': [tlv(Tlv.organization, 0x00, 0x12, 0x0f, 1, 3, 0, 0, 0)],
    'half an OUI': [tlv(Tlv.organization, 0x00, 0x12)],
  };

  test('is discarded and counted', async () => {
    const rig = await start();
    for (const [title, tlvs] of Object.entries(discarded)) {
      assert.deepEqual(
        rig.moved(RECEIVED, () => hear(rig, ...tlvs)),
        { [ERRORS]: 1, [DISCARDED]: 1 },
        title,
      );
      rig.run(1000);
    }
    assert.deepEqual(known(rig), []);
  });

  test('loses only the optional TLV that is bad', async () => {
    const rig = await start();
    for (const [title, tlvs] of Object.entries(trimmed)) {
      const moved = rig.moved(RECEIVED, () =>
        hear(rig, ...identity(), ...tlvs, tlv(Tlv.description, title)),
      );
      assert.deepEqual(moved, { [FRAMES]: 1, [ERRORS]: 1, [TLVS_DISCARDED]: 1 }, title);
      rig.shows({ 'lldpRemSysDesc.0.1.2': title });
    }
  });
});

describe("the neighbour's duplex", () => {
  const cases: [string, string, Buffer, number][] = [
    ['a forced partner that we fell back from', '100full', macPhy(1, 0, 16), Duplex.full],
    ['a partner in half duplex', '100half', macPhy(1, 0, 15), Duplex.half],
    ['reversed abilities', 'auto', macPhy(3, 0x0036, 16), Duplex.full],
    ['zeros', '100full', macPhy(0, 0, 0), Duplex.unknown],
    ['another speed', '100full', macPhy(1, 0, 30), Duplex.unknown],
    ['a type that nobody knows', '100full', macPhy(1, 0, 0xffff), Duplex.unknown],
    ['a disagreement of two that negotiate', 'auto', macPhy(3, 0x6c00, 15), Duplex.unknown],
  ];
  for (const [title, partner, said, duplex] of cases) {
    test(`is ${duplex} for ${title}`, async () => {
      const rig = await start(true, { ports: ['w5500'] });
      await rig.command(`partner 1 ${partner}`);
      hear(rig, ...identity(), said);
      rig.shows({ 'dot3PortNeighbourDuplex.1': duplex });
      hear(rig, ...identity('beyond a plain switch'), said);
      rig.shows({ 'dot3PortNeighbourDuplex.1': Duplex.unknown });
    });
  }
});
