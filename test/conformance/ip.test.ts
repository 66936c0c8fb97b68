/** IPv6, and the IP groups over a made-up stack. test/network has lwIP's. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { addressBytes6 } from '../../lib/addresses.ts';
import { Limit } from '../../host/abi/core.ts';
import { IpEntry, IpList, IpNumber, IpOrigin } from '../../host/abi/ip.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { decodeMessage, v2cMessage } from '../../tools/codec/index.ts';
import { checkEveryValue } from './support/catalogue.ts';
import { startRig } from './support/rig.ts';

describe('over IPv6', () => {
  const communities = [
    { name: 'public' },
    { name: 'six', sources: ['2001:db8:0:10::/60', '2001:db8::7'] },
    { name: 'four', sources: ['0.0.0.0/0'] },
    { name: 'both', sources: ['192.0.2.0/24', '::/0'] },
  ];

  test('a community is kept to its sources, of each version', async () => {
    const rig = await startRig({ config: { communities } });
    const admitted = (sourceAddress: string) =>
      communities
        .map(({ name }) => name)
        .filter((community) =>
          rig.offer(rig.pdu('get', ['sysName.0']), { community, sourceAddress }),
        )
        .join(' ');
    const expected = {
      '2001:db8:0:1f:ffff::1': 'public six both',
      '2001:db8:0:20::1': 'public both',
      '2001:db8::7': 'public six both',
      '2001:db8::6': 'public both',
      '3001:db8::7': 'public both',
      '192.0.2.1': 'public four both',
      '32.1.13.184': 'public four',
    };
    for (const [source, names] of Object.entries(expected))
      assert.equal(admitted(source), names, source);
  });

  test('a reply fits one frame', async () => {
    const rig = await startRig();
    const request = v2cMessage('public', rig.pdu('getBulk', ['1.3.6.1.2.1.10'], 0, 1000));
    const [four, six] = ['192.0.2.1', '::1'].map(
      (sourceAddress) => rig.send(request, { sourceAddress })!.length,
    );
    assert.ok(six <= Limit.datagram6Bytes && six > 1400 && four > six, `${four} and ${six}`);
  });

  test('traps go out, and a v2c inform is acknowledged', async () => {
    const targets = [
      { address: '2001:db8::1', community: 'traps', version: 'v1' },
      { address: '2001:db8::2', community: 'traps', type: 'inform', port: 1162 },
    ];
    const rig = await startRig({ config: { targets } });
    const sent = rig.takeNotifications();
    assert.deepEqual(
      sent.slice(0, 2).map(({ address, port }) => `${address} ${port}`),
      ['2001:db8::1 162', '2001:db8::2 1162'],
    );
    const acknowledge = (data: Buffer, sourceAddress: string) =>
      rig.send(v2cMessage('traps', { ...decodeMessage(data).pdu, type: 'response' }), {
        sourceAddress,
      });
    acknowledge(sent[1].data, '2001:db8::2');
    rig.run(100);
    const [linkUp] = rig.takeNotifications();
    acknowledge(linkUp.data, '2001:db9::2');
    rig.run(6000);
    assert.deepEqual(rig.takeNotifications()[0].data, linkUp.data);
  });
});

describe('the IP groups', () => {
  const four = (...octets: number[]) => ({
    address: Buffer.from(octets),
    addressBytes: 4,
    ifIndex: 1,
  });
  const six = (text: string) => ({ address: addressBytes6(text), addressBytes: 16, ifIndex: 1 });
  const physicalAddress = Buffer.from('02005e005301', 'hex');
  /** Each list is out of order. */
  const LISTS = {
    [IpList.addresses]: [
      { ...six('fe80::1'), prefixLength: 64, origin: IpOrigin.linklayer, status: 1 },
      { ...four(192, 0, 2, 200), prefixLength: 25, origin: IpOrigin.dhcp, status: 1 },
    ],
    [IpList.neighbours]: [200, 9, 128].map((last) => ({
      ...four(192, 0, 2, last),
      physicalAddress,
      status: 1,
    })),
    [IpList.routers]: [four(192, 0, 2, 129), { ...six('fe80::2'), lifetimeSeconds: 1800 }],
    [IpList.routes]: [{ ...four(0, 0, 0, 0), nextHop: Buffer.of(192, 0, 2, 129) }],
    [IpList.groups]: [six('ff02::1:ff00:1'), four(239, 255, 0, 1), four(224, 127, 0, 1)],
  };

  function startWithStack(config: object = {}, lacking?: number, lists: object = LISTS) {
    return startRig({
      config,
      exchange: { hasIpStack: 1 },
      host: (_, memory) => ({
        ipEntry(list, position, address) {
          const entry = lists[list]?.[position];
          if (entry) memory().set(encodeRecord(IpEntry, entry), address);
          return Boolean(entry);
        },
        ipNumber(number, ofIpv6, address) {
          memory().writeUInt32LE(
            number === IpNumber.ipForwarding ? 2 : 100 * ofIpv6 + number,
            address,
          );
          return number !== lacking;
        },
      }),
    });
  }

  test('are absent without a stack, and when they are switched off', async () => {
    for (const rig of [await startRig(), await startWithStack({ modules: { ip: false } })]) {
      assert.deepEqual(
        ['4', '5', '7'].flatMap((arc) => rig.walk(`1.3.6.1.2.1.${arc}`)),
        [],
      );
    }
  });

  test('are each served within their syntax', async () => {
    checkEveryValue(await startWithStack({ network: { ipv6: true } }), [
      'IP-MIB',
      'UDP-MIB',
      'RFC1213-MIB',
    ]);
  });

  test("give way to a released configuration's own objects among them", async () => {
    const objects = {
      module: 'OLD-MIB',
      scalars: [{ name: 'oldCount', oid: '1.3.6.1.2.1.7.1', type: 'integer' }],
    };
    const rig = await startWithStack({ objects });
    assert.deepEqual(
      rig.walk('1.3.6.1.2.1.7').map(({ oid, type }) => `${oid} ${type}`),
      ['1.3.6.1.2.1.7.1.0 INTEGER'],
    );
  });

  test("show the stack's lists in order, and its numbers", async () => {
    const rig = await startWithStack({}, IpNumber.icmpInRedirects);
    const indexes = (name: string) =>
      rig.walk(name).map(({ oid }) => oid.slice(rig.oid(name).length + 1));
    assert.deepEqual(indexes('ipNetToMediaPhysAddress'), [
      '1.192.0.2.9',
      '1.192.0.2.128',
      '1.192.0.2.200',
    ]);
    assert.deepEqual(indexes('ipAddressIfIndex'), [
      '1.4.192.0.2.200',
      `2.16.${addressBytes6('fe80::1').join('.')}`,
    ]);
    // Two groups of IPv4 that share a MAC address are one row.
    assert.deepEqual(
      indexes('ifRcvAddressStatus').filter((index) => /^1\.6\.(1\.0|51)\./.test(index)),
      ['1.6.1.0.94.127.0.1', '1.6.51.51.255.0.0.1'],
    );
    const [mask, nextHop] = rig.getAll(['ipAdEntNetMask.192.0.2.200', 'ipRouteNextHop.0.0.0.0']);
    assert.deepEqual([mask, nextHop], [Buffer.of(255, 255, 255, 128), Buffer.of(192, 0, 2, 129)]);
    rig.shows({
      'ipAdEntIfIndex.192.0.2.201': 'noSuchInstance',
      'ipAdEntIfIndex.192.0.2': 'noSuchInstance',
      'udpNoPorts.0': rig.number('udpInDatagrams.0') + 1,
      'icmpInEchos.0': IpNumber.icmpInEchos,
    });
    assert.match(`${rig.get('icmpInRedirects.0')}`, /^noSuch/);
  });

  test('name each prefix, and where it came from, as RFC 4293 does', async () => {
    const Origin = { other: 1, manual: 2, wellknown: 3, dhcp: 4, routeradv: 5 };
    const index6 = (text: string, length: number) =>
      `1.2.16.${addressBytes6(text).join('.')}.${length}`;
    const cases = [
      [four(10, 1, 2, 3), 15, IpOrigin.manual, '1.1.4.10.0.0.0.15', Origin.manual],
      [four(100, 64, 1, 2), 10, IpOrigin.other, '1.1.4.100.64.0.0.10', Origin.other],
      [four(169, 254, 1, 2), 16, IpOrigin.random, '1.1.4.169.254.0.0.16', Origin.wellknown],
      [four(192, 0, 2, 201), 32, IpOrigin.dhcp, '1.1.4.192.0.2.201.32', Origin.dhcp],
      [
        six('2001:db8:0:1::5'),
        64,
        IpOrigin.linklayer,
        index6('2001:db8:0:1::', 64),
        Origin.routeradv,
      ],
      [six('fe80::1'), 64, IpOrigin.linklayer, index6('fe80::', 64), Origin.wellknown],
    ] as const;
    const addresses = cases.map(([address, prefixLength, origin]) => ({
      ...address,
      prefixLength,
      origin,
      status: 1,
    }));
    const rig = await startWithStack({}, undefined, { [IpList.addresses]: addresses });
    const prefixes = cases.map(([, , , index, origin]) => [
      rig.oid(`ipAddressPrefixOrigin.${index}`),
      origin,
    ]);
    assert.deepEqual(
      rig.walk('ipAddressPrefixOrigin').map(({ oid, value }) => [oid, value]),
      prefixes,
    );
    assert.deepEqual(
      rig.walk('ipAddressPrefix').map(({ value }) => value),
      prefixes.map(([oid]) => oid),
    );
    assert.deepEqual(
      rig.walk('ipAddressOrigin').map(({ value }) => value),
      addresses.map(({ origin }) => origin),
    );
  });

  test('show a neighbour, a router and a route with what the stack says of them', async () => {
    const [direct, indirect, reachable] = [3, 4, 1];
    const lists = {
      ...LISTS,
      [IpList.routers]: [
        { ...six('fe80::2'), lifetimeSeconds: 1800 },
        { ...six('fe80::3'), lifetimeSeconds: 70_000 },
      ],
      [IpList.routes]: [...LISTS[IpList.routes], { ...four(192, 0, 2, 128), prefixLength: 25 }],
    };
    const lifetimeOf = (text: string) =>
      `ipDefaultRouterLifetime.2.16.${addressBytes6(text).join('.')}.1`;
    (await startWithStack({}, undefined, lists)).shows({
      'ipNetToPhysicalPhysAddress.1.1.4.192.0.2.9': physicalAddress,
      'ipNetToPhysicalState.1.1.4.192.0.2.9': reachable,
      'ipNetToMediaNetAddress.1.192.0.2.9': Buffer.of(192, 0, 2, 9),
      [lifetimeOf('fe80::2')]: 1800,
      [lifetimeOf('fe80::3')]: 65535,
      'ipRouteType.0.0.0.0': indirect,
      'ipRouteType.192.0.2.128': direct,
      'ipRouteMask.192.0.2.128': Buffer.of(255, 255, 255, 128),
      'ipRouteIfIndex.192.0.2.128': 1,
    });
  });
});
