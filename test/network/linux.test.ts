/** The shipping images on TAP devices, against programs that we did not write. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { addressBytes6 } from '../../lib/addresses.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { createUser, v2c, v3 } from '../support/net-snmp.ts';
import { eventually, outputOf } from '../support/process.ts';
import { BRIDGE, LINUX, startLinux } from './linux.ts';
import { obstacle } from './namespace.ts';

const secrets = { authPassphrase: 'authentic phrase', privPassphrase: 'private phrase' };
const OPS = { name: 'ops', auth: 'sha384', priv: 'aes256', ...secrets } as const;
const INFORMER = { name: 'informer', auth: 'sha224', priv: 'aes256', ...secrets } as const;

/** Everything is on, and its addresses come from dnsmasq. */
const FULL = {
  id: 'E660D07300000001',
  mac: '02:00:5e:00:53:10',
  ipv4: '192.0.2.110',
  ipv6: '2001:db8::5eff:fe00:5310',
  linkLocal: 'fe80::5eff:fe00:5310',
};
const FULL_CONFIG = {
  system: { name: 'rack-2' },
  communities: [
    { name: 'public' },
    { name: 'private', access: 'write' },
    { name: 'six', sources: ['2001:db8::/64'] },
    { name: 'four', sources: ['192.0.2.0/24'] },
  ],
  users: [OPS, { ...INFORMER, access: 'none' }],
  targets: [
    { address: LINUX.ipv6, type: 'inform', user: INFORMER.name },
    { address: LINUX.ipv6, community: 'traps' },
  ],
  network: { macAddress: FULL.mac, ipv6: true },
  lldp: true,
  mdns: true,
};

/** It has the first one's name, and static addresses. */
const TWIN = {
  id: 'E660D07300000002',
  mac: '02:00:5e:00:53:20',
  ipv4: '192.0.2.20',
  ipv6: '2001:db8::20',
};
const TWIN_CONFIG = {
  system: { name: 'rack-2' },
  communities: [{ name: 'public' }],
  network: { macAddress: TWIN.mac, address: `${TWIN.ipv4}/24`, ipv6: `${TWIN.ipv6}/64` },
  lldp: true,
  mdns: true,
};

const skip = obstacle();
if (skip) console.error(`\n*** NOT TESTED AGAINST LINUX: ${skip} ***\n`);

describe('with Linux at the other end of the cable', { skip }, () => {
  let linux: Awaited<ReturnType<typeof startLinux>>;
  let board: Awaited<ReturnType<typeof linux.plug>>;
  let receiver: Awaited<ReturnType<typeof linux.startSnmptrapd>>;
  let lldpcli: Awaited<ReturnType<typeof linux.startLldpd>>;
  const boards: (typeof board)[] = [];

  async function get(name: string, host = FULL.ipv4, credentials = v2c()) {
    return [...(await linux.snmp('snmpget', credentials, host, oidOf(name))).values()][0];
  }
  const count = async (name: string) => Number(/\d+$/.exec(await get(name))![0]);
  async function column(name: string, host = FULL.ipv4) {
    const rows = await linux.snmp('snmpbulkwalk', v2c(), host, oidOf(name));
    return Object.fromEntries(
      [...rows].map(([oid, value]) => [oid.slice(oidOf(name).length + 1), value]),
    );
  }
  const index6 = (address: string) => `2.16.${addressBytes6(address).join('.')}`;
  const macIndex = (mac: string) => `1.6.${Buffer.from(mac.replaceAll(':', ''), 'hex').join('.')}`;
  const status = (host: string) => linux.runDot3('status', host, '--sample', '0', '--json');
  const runScript = (name: string, argument: string) =>
    linux.must(process.execPath, '--import', 'tsx', join(import.meta.dirname, name), argument);
  const isSilent = async (...args: string[]) =>
    /^Timeout/.test(
      (await linux.attempt('snmpget', '-t0.5', '-r0', ...args, oidOf('sysName.0'))).stderr,
    );

  before(async () => {
    linux = await startLinux();
    receiver = await linux.startSnmptrapd(
      createUser(INFORMER),
      'authUser log informer priv',
      'authCommunity log traps',
    );
    await linux.startDnsmasq(`--dhcp-host=${FULL.mac},${FULL.ipv4}`);
    lldpcli = await linux.startLldpd('tap*');
    board = await linux.plug('tap0', {
      board: 'w5500-evb-pico',
      engine: 'wasm3',
      config: FULL_CONFIG,
      id: FULL.id,
    });
    boards.push(board);
    await Promise.all([FULL.ipv4, FULL.ipv6].map((host) => linux.ping(host)));
    // lldpd's first frame can come before the board has seen its link.
    await eventually(async () => {
      await lldpcli('update');
      assert.match(await get('dot3PortNeighbour.1'), /linux-switch/);
    });
  });
  after(() => linux?.close());

  it('answers pings that come in fragments, at each of its addresses', async () => {
    for (const host of [FULL.ipv4, FULL.ipv6, `${FULL.linkLocal}%${BRIDGE}`]) {
      assert.match(await linux.ping(host, '-s1600'), /1608 bytes from/);
    }
  });

  it('answers over IPv6, and keeps each community to its sources', async () => {
    assert.equal(await get('sysName.0', FULL.ipv6, v3(OPS)), 'STRING: "rack-2"');
    assert.equal(await get('sysName.0', `${FULL.linkLocal}%${BRIDGE}`), 'STRING: "rack-2"');
    assert.equal(await get('sysName.0', FULL.ipv6, v2c('six')), 'STRING: "rack-2"');
    assert.ok(await isSilent(...v2c('six'), FULL.ipv4));
    assert.ok(await isSilent(...v2c('four'), `udp6:[${FULL.ipv6}]`));
    assert.ok(await isSilent(...v2c(), `udp6:[ff02::1%${BRIDGE}]`));
    assert.equal(await count('dot3AgentBroadcastsDropped.0'), 1);
  });

  it('sends a full reply over IPv6 in one frame', async () => {
    await linux.snmp('snmpbulkget', [...v2c(), '-Cr200'], FULL.ipv6, '1.3');
    const lengths = await board.captured(
      `ipv6.src == ${FULL.ipv6} && udp.srcport == 161`,
      'frame.len',
    );
    assert.ok(Math.max(...lengths.map(Number)) > 1480);
    assert.deepEqual(await board.captured('ipv6.fragment && !icmpv6 && udp'), []);
  });

  it('sends its first trap and its first inform over IPv6, once it has an address there', async () => {
    const from = (kind: string) =>
      new RegExp(`\\[${FULL.ipv6}\\].*\\|${kind}.*${oidOf('coldStart')}`);
    await receiver.waitForLine(from('TRAP2, SNMP v2c'));
    await receiver.waitForLine(from('INFORM, SNMP v3, user informer'));
    assert.equal(await count('dot3AgentNotificationsDropped.0'), 0);
  });

  it("serves the addresses, neighbours and routes that Linux's network gave it", async () => {
    assert.deepEqual(await column('ipAdEntNetMask'), { [FULL.ipv4]: 'IpAddress: 255.255.255.0' });
    assert.deepEqual(await column('ipAddressOrigin'), {
      [`1.4.${FULL.ipv4}`]: 'INTEGER: 4',
      [index6(FULL.ipv6)]: 'INTEGER: 5',
      [index6(FULL.linkLocal)]: 'INTEGER: 5',
    });
    const prefix = `${oidOf('ipAddressPrefixOrigin')}.1.${index6('2001:db8::')}.64`;
    assert.equal(await get(`ipAddressPrefix.${index6(FULL.ipv6)}`), `OID: .${prefix}`);
    assert.equal((await linux.snmp('snmpget', v2c(), FULL.ipv4, prefix)).get(prefix), 'INTEGER: 5');

    const linuxMac = 'Hex-STRING: 02 00 5E 00 53 01';
    assert.deepEqual(await column('ipNetToMediaPhysAddress'), { [`1.${LINUX.ipv4}`]: linuxMac });
    assert.equal(await get(`ipNetToPhysicalPhysAddress.1.${index6(LINUX.ipv6)}`), linuxMac);
    assert.deepEqual(await column('ipRouteNextHop'), {
      '0.0.0.0': `IpAddress: ${LINUX.ipv4}`,
      '192.0.2.0': 'IpAddress: 0.0.0.0',
    });
    assert.deepEqual(Object.keys(await column('ipDefaultRouterLifetime')), [
      `1.4.${LINUX.ipv4}.1`,
      `${index6('fe80::5eff:fe00:5301')}.1`,
    ]);
  });

  it('lists the groups that it has joined', async () => {
    const groups = [
      '01:00:0c:cc:cc:cc',
      '01:00:5e:00:00:01',
      '01:00:5e:00:00:fb',
      '01:80:c2:00:00:0e',
      FULL.mac,
    ];
    const groups6 = ['33:33:00:00:00:01', '33:33:00:00:00:fb', '33:33:ff:00:53:10'];
    const all = [...groups, ...groups6, 'ff:ff:ff:ff:ff:ff'];
    assert.deepEqual(Object.keys(await column('ifRcvAddressStatus')), all.map(macIndex));
  });

  it('counts pings, and datagrams for a closed port', async () => {
    const names = ['icmpInEchos.0', 'icmpOutEchoReps.0', 'udpNoPorts.0', 'icmpOutDestUnreachs.0'];
    const before = await Promise.all(names.map(count));
    await linux.line(`ping -n -c3 -i0.2 ${FULL.ipv4}`);
    assert.ok(await isSilent(...v2c(), `${FULL.ipv4}:9`));
    const now = await Promise.all(names.map(count));
    assert.deepEqual(
      now.map((value, at) => value - before[at]),
      [3, 3, 1, 1],
    );
  });

  it('can be walked from end to end, alike by GetNext in v1 and by GetBulk', async () => {
    for (const root of ['1.0.8802', '1.3.6.1.2.1.4']) {
      const walks = [await linux.snmp('snmpbulkwalk', v2c(), FULL.ipv6, root)];
      walks.push(await linux.snmp('snmpwalk', ['-v1', '-cpublic'], FULL.ipv6, root));
      assert.ok(walks[0].size > 50, root);
      assert.deepEqual([...walks[1].keys()], [...walks[0].keys()]);
    }
  });

  it("gives MRTG's cfgmaker a target by its address", async () => {
    const configuration = await linux.must('cfgmaker', '--ifref=ip', `public@${FULL.ipv4}:::::2`);
    assert.match(configuration, new RegExp(`^Target\\[.*\\]: /${FULL.ipv4}:public@`, 'm'));
  });

  it('is known to lldpd, with all that it sends', async () => {
    const expected = [
      ...[
        `chassis.mac=${FULL.mac}`,
        'chassis.name=rack-2',
        'chassis.descr=dot3',
        'chassis.Station.enabled=on',
      ],
      ...[
        `chassis.mgmt-ip=${FULL.ipv4}`,
        `chassis.mgmt-ip=${FULL.ipv6}`,
        'port.ifname=eth0',
        'port.ttl=120',
      ],
      ...[
        'port.mfs=1518',
        'port.auto-negotiation.enabled=yes',
        'port.auto-negotiation.current=100BaseTXFD',
      ],
    ];
    await eventually(async () => {
      const said = await lldpcli('show', 'neighbors', 'details');
      for (const line of expected)
        assert.ok(said.includes(`lldp.tap0.${line}`), `${line} in ${said}`);
    });
  });

  it("names lldpd's port in dot3 status, and a mismatch once lldpd's TLV shows one", async () => {
    const healthy = await eventually(async () => {
      const [port] = JSON.parse(outputOf(await status(`[${FULL.ipv6}]`))).ports;
      assert.equal(port.neighbours?.length, 1);
      return port;
    });
    assert.deepEqual(
      [healthy.neighbours[0].name, healthy.neighbours[0].port],
      ['linux-switch', 'tap0'],
    );
    assert.ok(
      Object.keys(await column('lldpRemManAddrIfId')).some((index) =>
        index.endsWith(`.1.4.${LINUX.ipv4}`),
      ),
    );

    await board.command('partner 1 100full');
    await eventually(async () => {
      await lldpcli('update');
      assert.equal(await get('dot3PortNeighbourDuplex.1'), 'INTEGER: 3');
    });
    const [finding] = JSON.parse((await status(FULL.ipv4)).stdout).ports[0].findings;
    assert.equal(finding.title, 'duplex mismatch');
    assert.match(finding.evidence[0], /certain: linux-switch tap0 says .* full duplex/);
  });

  it('takes another name where its own is in use, and dot3 discover lists both boards', async () => {
    await board.waitForLine(/dot3: name rack-2\.local/);
    const twin = await linux.plug('tap1', {
      board: 'pico-enc28j60',
      engine: 'aot',
      config: TWIN_CONFIG,
      id: TWIN.id,
    });
    boards.push(twin);
    await twin.waitForLine(/dot3: name rack-2-005320\.local/);
    const found = outputOf(await linux.runDot3('discover', '--interface', BRIDGE));
    assert.deepEqual(
      found
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(/ +/)),
      [
        ['rack-2-005320.local', TWIN.ipv4, TWIN.id],
        ['rack-2.local', FULL.ipv4, FULL.id],
      ],
    );
    const announced = await board.captured(
      `mdns && eth.src == ${FULL.mac} && dns.srv.port`,
      'dns.srv.port',
      'dns.a',
    );
    assert.ok(announced.includes(`161 ${FULL.ipv4}`), announced.join('\n'));
  });

  it('is told from the other by a push, which sends its new credentials to no other board', async () => {
    assert.equal(await runScript('search.ts', TWIN.id), `${TWIN.ipv4}:161\n`);
  });

  it('keeps to a static IPv6 address, and takes none from the router', async () => {
    await linux.ping(TWIN.ipv6);
    assert.deepEqual(await column('ipAddressOrigin', TWIN.ipv6), {
      [`1.4.${TWIN.ipv4}`]: 'INTEGER: 2',
      [index6(TWIN.ipv6)]: 'INTEGER: 2',
      [index6('fe80::5eff:fe00:5320')]: 'INTEGER: 5',
    });
    await eventually(async () =>
      assert.match(await get('dot3PortNeighbour.1', TWIN.ipv6), /linux-switch tap1/),
    );
  });

  it('outlasts mDNS questions of every kind at once', async () => {
    await runScript('ask-mdns.ts', BRIDGE);
    for (const host of [FULL.ipv4, TWIN.ipv4])
      assert.equal(await get('snmpEngineBoots.0', host), 'INTEGER: 1');
  });

  it('does not tell its name to another network', async () => {
    const question =
      "require('dns-packet').encode({ type: 'query', questions: [{ type: 'A', name: 'rack-2.local' }] })";
    const ask = (from: string, to: string) => {
      const script = `const socket = require('dgram').createSocket('udp4')
          .on('message', (_, { address }) => address === '${FULL.ipv4}' && console.log('answered'));
        socket.bind(0, '${from}', () => {
          socket.setMulticastInterface('${LINUX.ipv4}');
          socket.send(${question}, 5353, '${to}');
        });
        setTimeout(process.exit, 1000);`;
      return linux.must(process.execPath, '-e', script);
    };
    await linux.line(`ip address add 198.51.100.1/32 dev ${BRIDGE}`);
    // lwIP itself ignores a stranger who asks the board's own address, but not one who asks the group.
    for (const to of [FULL.ipv4, '224.0.0.251']) {
      const answers = await Promise.all([LINUX.ipv4, '198.51.100.1'].map((from) => ask(from, to)));
      assert.deepEqual(answers, ['answered\n', ''], to);
    }
  });

  it('has lldpd forget it at once when a manager switches its port off', async () => {
    await linux.snmp('snmpset', v2c('private'), FULL.ipv4, oidOf('ifAdminStatus.1'), 'i', '2');
    const began = performance.now();
    await eventually(async () =>
      assert.doesNotMatch(await lldpcli('show', 'neighbors'), /lldp\.tap0/),
    );
    assert.ok(performance.now() - began < 60_000, 'it aged out');
    assert.equal(
      (await board.captured(`eth.src == ${FULL.mac} && lldp.time_to_live == 0`)).length,
      1,
    );
  });

  it('says why a TAP device cannot be used', async () => {
    const refusals = {
      tap9: /no such device.*ip tuntap add/,
      tap0: /another program has it open/,
      [BRIDGE]: /not a TAP device/,
    };
    for (const [tap, reason] of Object.entries(refusals)) {
      const { status, stderr } = await linux.runDot3(
        'emulate',
        board.image,
        '--board',
        'w5500-evb-pico',
        '--tap',
        tap,
      );
      assert.equal(status, 1);
      assert.match(stderr, reason);
    }
  });

  it('has sent no frame that tshark finds fault with, and has not failed', async () => {
    for (const [at, { mac }] of [FULL, TWIN].entries()) {
      const kinds = (await boards[at].captured(`eth.src == ${mac}`, 'frame.protocols')).join(' ');
      for (const kind of ['lldp', 'arp', 'igmp', 'icmpv6', 'mdns', 'snmp'])
        assert.ok(kinds.includes(kind), kind);
      const faulty = `eth.src == ${mac} && (_ws.malformed || _ws.expert.severity >= error)`;
      assert.deepEqual(
        await boards[at].captured(faulty, 'frame.protocols', '_ws.expert.message'),
        [],
      );
      assert.doesNotMatch(boards[at].lines.join('\n'), /fault|watchdog|core trapped/);
    }
  });
});
