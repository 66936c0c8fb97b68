/** LLDP at the edges of what IEEE 802.1AB and docs/neighbours.md allow. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { type PortFactory, portFactory } from '../../sim/boards.ts';
import { IpEntry, IpList } from '../../host/abi/ip.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { MaxFrame } from '../../host/abi/port.ts';
import { identity, short, Tlv, tlv, tlvsOf } from '../support/lldp.ts';
import { column, ERRORS, FRAMES, hear, known, listen, RECEIVED, start } from './support/lldp.ts';
import { DISCARDED, TLVS_DISCARDED } from './support/lldp.ts';

const [chassis, port, life] = identity();
const octets = (length: number) => Buffer.alloc(length, 1);
const address = (length: number, oidLength: number) =>
  tlv(Tlv.address, 1 + length, 9, octets(length), 2, 0, 0, 0, 1, oidLength, octets(oidLength));
const organization = (...parts: number[]) => tlv(Tlv.organization, ...parts);

describe('an optional TLV', () => {
  /** The last that is sound, and the first that is not. */
  const edges = {
    ...Object.fromEntries(
      (['portDescription', 'name', 'description'] as const).map((name) => [
        `a long ${name}`,
        [tlv(Tlv[name], octets(255)), tlv(Tlv[name], octets(256))],
      ]),
    ),
    'a short address': [address(1, 0), address(0, 0)],
    'a long address': [address(31, 0), address(32, 0)],
    'a long OID': [address(4, 128), address(4, 129)],
    'an OID that is cut off': [address(4, 3), tlv(Tlv.address, address(4, 3).subarray(2, -1))],
    'a frame size': [organization(0, 0x12, 0x0f, 4, 5, 238), organization(0, 0x12, 0x0f, 4, 5)],
    'no information': [organization(1, 2, 3, 4), organization(1, 2, 3)],
    'the lowest subtype': [organization(1, 2, 3, 1, 1), organization(1, 2, 3, 0, 1)],
  };

  test('is kept up to its limit, and dropped beyond it', async () => {
    const rig = await start();
    const movedBy = (optional: Buffer) =>
      rig.moved(RECEIVED, () => hear(rig, ...identity(), optional, tlv(9, 'last')));
    for (const [title, [sound, faulty]] of Object.entries(edges)) {
      assert.deepEqual(movedBy(sound), { [FRAMES]: 1 }, title);
      assert.deepEqual(movedBy(faulty), { [FRAMES]: 1, [ERRORS]: 1, [TLVS_DISCARDED]: 1 }, title);
    }
  });

  test("is not taken for one of 802.3's because its content starts like theirs", async () => {
    const rig = await start();
    hear(rig, ...identity(), tlv(9, 0, 0x12, 0x0f, 1));
    rig.shows({ 'lldpRemUnknownTLVInfo.0.1.2.9': Buffer.of(0, 0x12, 0x0f, 1) });
  });

  test('of an unknown kind is kept 16 times, and then dropped with no error', async () => {
    const rig = await start();
    const unknown = Array.from({ length: 18 }, (_, at) => organization(1, 2, 3, 4, 0x61 + at));
    const moved = rig.moved(RECEIVED, () =>
      hear(rig, ...identity(), ...unknown, tlv(Tlv.name, 'after them')),
    );
    assert.deepEqual(moved, { [FRAMES]: 1, [TLVS_DISCARDED]: 2 });
    assert.equal(Object.values(column(rig, 'lldpRemOrgDefInfo')).join(''), 'abcdefghijklmnop');
    rig.shows({ 'lldpRemSysName.0.1.2': 'after them' });
  });
});

test('a chassis ID has 1 to 255 octets, and a subtype from 1', async () => {
  const rig = await start();
  for (const id of ['x', 'x'.repeat(255)]) hear(rig, tlv(Tlv.chassis, 1, id), port, life);
  hear(rig, tlv(Tlv.chassis, 0, 'reserved'), port, life);
  assert.deepEqual(known(rig), ['x', 'x'.repeat(255)]);
});

test('a frame that ends inside its time to live is discarded', async () => {
  const rig = await start();
  const long = tlv(Tlv.chassis, 7, 'x'.repeat(60));
  const moved = rig.moved(RECEIVED, () => hear(rig, long, port, life.subarray(0, -1)));
  assert.deepEqual(moved, { [ERRORS]: 1, [DISCARDED]: 1 });
});

test('a port announces what its own chip can do', async () => {
  const [supportedAndOn, neither] = [3, 0];
  const withEnvelopes: PortFactory = (...parts) => {
    const reference = portFactory('reference')(...parts);
    Object.assign(reference.info, { maxFrame: MaxFrame.envelope });
    return reference;
  };
  const chips = [
    [withEnvelopes, supportedAndOn, 2000],
    ['w5500', supportedAndOn, 1518],
    ['enc28j60', neither, 1522],
  ] as const;
  for (const [chip, negotiation, frameBytes] of chips) {
    const rig = await start(true, { ports: [chip] });
    const sent = listen(rig);
    rig.run(30_000);
    const [macPhy, size] = tlvsOf(sent()[0]).filter(([type]) => type === Tlv.organization);
    assert.deepEqual([macPhy[1][4], size[1].readUInt16BE(4)], [negotiation, frameBytes]);
  }
});

describe("a neighbour's label", () => {
  const mac = Buffer.from('02005e0053af', 'hex');
  const byMac = tlv(Tlv.port, 3, mac);
  const described = tlv(Tlv.portDescription, 'uplink');
  const labels: [string, Buffer[]][] = [
    [
      '02:00:5e:00:53:af 01:c0:00:02:01',
      [tlv(Tlv.chassis, 4, mac), tlv(Tlv.port, 4, 1, 192, 0, 2, 1), life],
    ],
    ['01:c0:00:02:01 02:00:5e:00:53:af', [tlv(Tlv.chassis, 5, 1, 192, 0, 2, 1), byMac, life]],
    ['chassis 02:00:5e:00:53:af (uplink)', [chassis, byMac, life, described]],
    ['chassis Gi1/0/7 (uplink)', [chassis, tlv(Tlv.port, 7, 'Gi1/0/7'), life, described]],
    ['chassis uplink', [chassis, tlv(Tlv.port, 1, 'uplink'), life, described]],
    ['chassis Gi0/7', [chassis, port, life, described, tlv(Tlv.name)]],
    ['~ ?? Gi0/7', [chassis, port, life, tlv(Tlv.name, '~ \x7f\x1f\0padding')]],
    [
      `${'n'.repeat(36)} ${'p'.repeat(26)}`,
      [chassis, tlv(Tlv.port, 5, 'p'.repeat(255)), life, tlv(Tlv.name, 'n'.repeat(255))],
    ],
  ];

  test('is made of the best that it says, and cut to 63 characters', async () => {
    const rig = await start();
    for (const [label, tlvs] of labels) {
      hear(rig, ...tlvs);
      rig.shows({ 'dot3PortNeighbour.1': label });
      assert.deepEqual(Object.values(column(rig, 'lldpRemChassisIdSubtype')), [`${tlvs[0][2]}`]);
      hear(rig, tlvs[0], tlvs[1], tlv(Tlv.life, short(0)));
      rig.shows({ 'dot3PortNeighbour.1': '' });
    }
  });
});

test('a port announces the first four of the addresses that are ready for use', async () => {
  const [preferred, tentative] = [1, 6];
  const addresses = [1, 2, 3, 4, 5, 6].map((last) => ({
    address: Buffer.of(192, 0, 2, last),
    addressBytes: 4,
    ifIndex: 1,
    status: last === 2 ? tentative : preferred,
  }));
  const rig = await start(true, {
    exchange: { hasIpStack: 1 },
    host: (_, memory) => ({
      ipEntry(list, position, out) {
        const entry = list === IpList.addresses ? addresses[position] : undefined;
        if (entry) memory().set(encodeRecord(IpEntry, entry), out);
        return Boolean(entry);
      },
    }),
  });
  assert.deepEqual(
    column(rig, 'lldpLocManAddrLen'),
    Object.fromEntries([1, 3, 4, 5, 6].map((last) => [`1.4.192.0.2.${last}`, '5'])),
  );
  rig.shows({ 'lldpLocManAddrIfId.1.4.192.0.2.1': 1 });
  const sent = listen(rig);
  rig.run(30_000);
  assert.deepEqual(
    tlvsOf(sent()[0]).filter(([type]) => type === Tlv.address),
    [1, 3, 4, 5].map((last) => [Tlv.address, Buffer.of(5, 1, 192, 0, 2, last, 2, 0, 0, 0, 1, 0)]),
  );
});
