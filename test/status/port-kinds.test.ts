/** Interfaces that call themselves Ethernet and have no cable, beside those that do have one. */
import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { hex } from '../../tools/codec/index.ts';
import { Monitor, type MonitorOptions } from '../../tools/status/monitor.ts';
import { counter, int, mockFor, pointer, text, ticks } from './mock-device.ts';
import { clientOf, findingsOf } from './support.ts';
import { device, port, UPTIME_TICKS } from './switches.ts';

const MANY = counter(2_000_000);
const IF_MIB_ALONE = {
  dot3StatsFCSErrors: undefined,
  dot3StatsLateCollisions: undefined,
  dot3StatsDuplexStatus: undefined,
  ifInErrors: MANY,
};
const DAMAGED = { dot3StatsFCSErrors: MANY, ifInErrors: MANY };
const WIRE = /cable|duplex|plug|fibre/;

/** From `ifName|ifDescr|ifPhysAddress`. */
function called(words: string) {
  const [name, description = name, address] = words.split('|');
  return {
    ifName: name ? text(name) : undefined,
    ifDescr: text(description),
    ifPhysAddress: address ? text(hex(address)) : undefined,
  };
}

async function read(t: TestContext, ports, options?: MonitorOptions) {
  const mock = await mockFor(t, device(...ports));
  return new Monitor(clientOf(t, mock.port), options).poll();
}

/** Each of these names, with the ids of its findings. */
async function verdicts(t: TestContext, names: string[], columns) {
  const ports = names.map((name, at) => port(at + 1, { ...called(name), ...columns }));
  const report = await read(t, ports);
  const ids = report.ports.map(({ findings }, at) => `${names[at]}: ${findings.map((f) => f.id)}`);
  return { report, ids };
}

const RADIOS = [
  ...['ath0', 'wifi1', 'wlan0', 'wlp2s0', 'wlx00c0ca123456', 'wl0', 'ra0', 'rai0', 'apcli0'],
  ...['phy0-ap0', 'wlan60-1', 'iwn0', 'wwan0', 'lte1', 'Do0|Dot11Radio0', 'WLAN-DBSS1:2'],
  '|Intel(R) PRO/Wireless 2200BG Network Connection',
  'ethernet_5|Realtek RTL8188 802.11n USB Adapter',
  'eth1|Intel Corporation Wi-Fi 6 AX200',
];
const GUESTS = [
  ...['vtnet0', 'vmx1', 'xn0', 'hn0', 'enX0'],
  'ens192|VMware VMXNET3 Ethernet Controller',
  'eth0|Red Hat, Inc. Virtio network device',
  'ens5|Amazon.com, Inc. Elastic Network Adapter (ENA)',
  'ethernet_32769|Microsoft Hyper-V Network Adapter',
  'ens33|Intel Corporation 82545EM Gigabit Ethernet Controller|000c29010203',
  'ether1|ether1|525400010203',
  'Gi1|GigabitEthernet1|005056810203',
];
const LAYERS = [
  ...['vlan30', 'Vl30|Vlan30', '|VLAN 30', 'Vlanif30', 'Vlan-interface30', 'em0_vlan30', 'irb'],
  ...['eth0.30', 'eth0:1', 'igb0.30', 'ath0.30', 'Gi0/1.30', 'ge-0/0/0.0', 'e0a-30', 'X0:V30'],
  ...['bond0', 'team0', 'lagg0', 'ae0', 'Po1|Port-channel1', 'Eth-Trunk1', 'Trk1', 'LAG 1'],
  ...['br0', 'br-lan', 'bridge1', 'vmbr0', 'docker0', 'veth1a2b3c', 'tap100i0', 'vif1.0', 'vmk0'],
  'ethernet_7|Microsoft Network Adapter Multiplexor Driver',
  'ethernet_8|Hyper-V Virtual Ethernet Adapter #2',
  'ethernet_9|Intel(R) I350 Gigabit-QoS Packet Scheduler-0000',
  '|TEAM : Team #0',
];
const SOCKETS = [
  ...['eth0', 'enp3s0', 'bge0', 'bnx0', 'ral-uplink', 'port1.0.1', 'ge.1.1', '1.1', 'xe-0/0/0:1'],
  ...['vmnic0', 'vmac0', 'athens', 'branch1', 'poe1', 'ether2-wlan', 'ether5-vlan30'],
  'gei-0/1/1/1|gei-0/1/1/1 WLAN-3',
  'port3|Wireless AP, VLAN 30',
  '1/1|DWS-3024 Wireless Switch Port 1',
  '|TEAM : Team #0 - Intel(R) PRO/1000 MT',
  'eth2|Cisco Systems Inc VIC Virtual Interface Card',
];

describe('a radio, and the port of a virtual machine,', () => {
  const halfDuplex = { dot3StatsDuplexStatus: int(2), dot3StatsLateCollisions: MANY };
  const counters = {
    'ifInErrors alone': [IF_MIB_ALONE, 'receive-errors'],
    'FCS errors': [{ dot3StatsFCSErrors: MANY }, 'receive-errors'],
    'late collisions': [{ ...halfDuplex, ifOutErrors: MANY }, 'transmit-errors'],
    'a lost link': [{ ifOperStatus: int(2), ifLastChange: ticks(UPTIME_TICKS - 99) }, 'link-down'],
  };
  for (const [what, [columns, id]] of Object.entries(counters)) {
    it(`get no advice about wires for ${what}`, async (t) => {
      const names = [...RADIOS, ...GUESTS];
      const { report, ids } = await verdicts(t, names, columns);
      assert.deepEqual(
        ids,
        names.map((name) => `${name}: ${id}`),
      );
      assert.deepEqual(
        report.ports.map(({ medium }) => medium),
        [...RADIOS.map(() => 'radio'), ...GUESTS.map(() => 'hypervisor')],
      );
      assert.doesNotMatch(JSON.stringify(report.ports.map(({ findings }) => findings)), WIRE);
    });
  }
});

describe('a VLAN, a bond or a bridge with ifType 6', () => {
  it('has no finding, and no verdict rests on it', async (t) => {
    const { report, ids } = await verdicts(t, LAYERS, DAMAGED);
    assert.deepEqual(
      ids,
      LAYERS.map((name) => `${name}: `),
    );
    assert.match(report.summary, /ports up, errors not judged$/);
  });

  it('is judged if it is named, with no word of a cable', async (t) => {
    const ports = [port(1, { ...called('bond0'), ...DAMAGED })];
    const report = await read(t, ports, { interfaces: ['bond0'] });
    assert.deepEqual(findingsOf(report), ['1 receive-errors warning']);
    assert.doesNotMatch(report.ports[0].findings[0].advice, WIRE);
  });

  it('is known by its parent, by ifStackTable or by its lack of a connector', async (t) => {
    const report = await read(t, [
      port(1, { ...called('lan'), ...DAMAGED, ifConnectorPresent: int(1) }),
      port(2, { ...called('lan.30'), ...IF_MIB_ALONE }),
      port(3, { ...called('servers'), ...DAMAGED }),
      port(4, { ...called('guests'), ...IF_MIB_ALONE, ifConnectorPresent: int(2) }),
      port(5, { ...called('vlan-office'), ...IF_MIB_ALONE }),
      { '1.3.6.1.2.1.31.1.2.1.3.3.1': int(1), '1.3.6.1.2.1.31.1.2.1.3.1.0': int(1) },
    ]);
    assert.deepEqual(findingsOf(report), ['1 bad-cable warning']);
  });
});

describe('a real socket keeps its fault', () => {
  for (const [columns, id] of [
    [DAMAGED, 'bad-cable'],
    [IF_MIB_ALONE, 'receive-errors'],
  ]) {
    it(`whatever it is called: ${id}`, async (t) => {
      const { report, ids } = await verdicts(t, SOCKETS, columns);
      assert.deepEqual(
        ids,
        SOCKETS.map((name) => `${name}: ${id}`),
      );
      assert.ok(report.ports.every(({ medium }) => !medium));
    });
  }

  it('if its hardware shows, though its name or its connector say otherwise', async (t) => {
    const report = await read(t, [
      port(1, { ...called('vlan-uplink'), ...DAMAGED, ifConnectorPresent: int(1) }),
      port(2, { ...called('uplink'), ...DAMAGED, ifConnectorPresent: int(2) }),
      port(3, { ...called('wlan0'), ...DAMAGED, 'ifMauType.1': pointer('1.3.6.1.2.1.26.4.16') }),
      port(4, { ...called('xgei-0/1/1/1'), ...IF_MIB_ALONE, ifConnectorPresent: int(2) }),
    ]);
    assert.deepEqual(
      report.ports.map(({ findings }) => findings[0]?.id),
      ['bad-cable', 'bad-cable', 'bad-cable', 'receive-errors'],
    );
  });

  it('if it is named as a layer is, but no member has its damaged frames', async (t) => {
    const trunk = port(1, { ...called('trunk1'), ...DAMAGED, ifConnectorPresent: int(1) });
    assert.deepEqual(findingsOf(await read(t, [trunk, port(2)])), ['1 bad-cable warning']);
    assert.deepEqual(findingsOf(await read(t, [trunk, port(2, DAMAGED)])), ['2 bad-cable warning']);
  });

  it('if it has no connector only while it has no link', async (t) => {
    const unplugged = { ifOperStatus: int(2), ifConnectorPresent: int(2) };
    const report = await read(t, [
      port(1, { ifConnectorPresent: int(1) }),
      port(2, { ...called('ha1'), ...IF_MIB_ALONE, ...unplugged }),
    ]);
    assert.equal(report.ports[1].virtual, undefined);
  });

  it('on a device that denies every connector, or stacks a member over its bond', async (t) => {
    const report = await read(t, [
      port(1, { ...called('uplink'), ...IF_MIB_ALONE, ifConnectorPresent: int(2) }),
      port(2, DAMAGED),
      port(3, { ...called('bond0'), ...DAMAGED }),
      { '1.3.6.1.2.1.31.1.2.1.3.2.3': int(1) },
    ]);
    assert.deepEqual(findingsOf(report), ['1 receive-errors warning', '2 bad-cable warning']);
  });
});

it('a finding that rests on ifInErrors alone names what was counted', async (t) => {
  const report = await read(t, [port(1, IF_MIB_ALONE), port(2, { ifInErrors: MANY })]);
  assert.equal(report.summary, 'Gi0/1: receive errors; Gi0/2: other receive errors');
  assert.doesNotMatch(JSON.stringify(report.ports.map(({ findings }) => findings)), /cable/);
});
