import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { Monitor } from '../../tools/status/monitor.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { medPower, policy, portVlan, powerViaMdi, short } from '../support/lldp.ts';
import { gauge, int, mockFor, type Objects, text } from './mock-device.ts';
import { clientOf, findingsOf, plainText } from './support.ts';
import { device, port } from './switches.ts';

const poll = (t: TestContext, udpPort: number) => new Monitor(clientOf(t, udpPort)).poll();

describe("a board's neighbour", () => {
  const start = (t: TestContext) =>
    boardFor(t, { ports: ['w5500'], config: { communities: [{ name: 'public' }], lldp: true } });

  it('is named, and makes a mismatch certain on a W5500', async (t) => {
    const board = await start(t);
    await commands(board, 'partner 1 100full', 'advance 2');
    const report = await poll(t, board.port);
    assert.deepEqual(findingsOf(report), ['1 duplex-mismatch critical']);
    assert.match(
      plainText(report),
      /Neighbour {3}sim-switch, port Gi0\/1, says 100 Mb\/s full duplex/,
    );
  });

  it('clears the suspicion when it is in half duplex too, and leaves it when it sends zeros', async (t) => {
    const board = await start(t);
    await commands(board, 'partner 1 100half', 'advance 2');
    assert.deepEqual(findingsOf(await poll(t, board.port)), []);
    await commands(board, 'lldp 1 zeros', 'advance 2');
    assert.deepEqual(findingsOf(await poll(t, board.port)), ['1 duplex-mismatch warning']);
  });

  it('tells its VLANs and its power by LLDP, by CDP, or by both', async (t) => {
    const board = await start(t);
    const facts = ['vlan 42', 'voice-vlan 70', 'poe 25.5'].map((fact) => `advertise 1 ${fact}`);
    await commands(board, 'partner 1 100full', ...facts);
    const [byLldp, byCdp] = ['Gi0/1, says 100 Mb/s full', 'GigabitEthernet0/1, says full'];
    for (const [command, said, protocol] of [
      ['lldp 1 on', byLldp, 'LLDP'],
      ['cdp 1 on', byLldp, 'LLDP'],
      ['lldp 1 off', byCdp, 'CDP'],
    ]) {
      await commands(board, command, 'advance 2');
      const report = await poll(t, board.port);
      const shown = plainText(report).replaceAll(/\s+/g, ' ');
      const line = `sim-switch, port ${said} duplex, VLAN 42, voice VLAN 70, PoE 25.5 W Abilities`;
      assert.ok(shown.includes(line) && shown.includes(`says by ${protocol}`), shown);
      assert.deepEqual(findingsOf(report), ['1 duplex-mismatch critical']);
    }
    await commands(board, 'cdp 1 v1', 'advance 2');
    assert.match(plainText(await poll(t, board.port)), /port GigabitEthernet0\/1\n/);
  });
});

describe("another device's neighbour", () => {
  const neighbour = (index: string, name: string | Buffer, more: Objects = {}) =>
    Object.fromEntries(
      Object.entries({
        lldpRemChassisIdSubtype: int(4),
        lldpRemChassisId: text(Buffer.from('02005e005301', 'hex')),
        lldpRemPortIdSubtype: int(5),
        lldpRemPortId: text('eth0'),
        lldpRemSysName: text(name),
        ...more,
      }).map(([column, value]) => [`${column}.${index}`, value]),
    );
  const says = (mauType: number, negotiates: boolean) => ({
    lldpXdot3RemPortOperMauType: int(mauType),
    lldpXdot3RemPortAutoNegEnabled: int(negotiates ? 1 : 2),
  });
  const twoPorts = device(port(1, { ifName: text('Gi0/1') }), port(2, { ifName: text('Gi0/2') }));
  const read = async (t: TestContext, objects: Objects) =>
    poll(t, (await mockFor(t, { ...twoPorts, ...objects })).port);
  const names = async (t: TestContext, objects: Objects) =>
    (await read(t, objects)).ports.map(({ neighbours = [] }) =>
      neighbours.map(({ name }) => name).join(),
    );

  it("is put on its port by the port's name, where LLDP's number is another ifIndex", async (t) => {
    const local = { 'lldpLocPortIdSubtype.1': int(5), 'lldpLocPortId.1': text('Gi0/2') };
    assert.deepEqual(await names(t, { ...local, ...neighbour('0.1.1', 'far') }), ['', 'far']);
  });

  it('is put on its port by a short form of its name', async (t) => {
    const local = {
      'ifName.2': text('TenGigabitEthernet 0/1'),
      'lldpLocPortIdSubtype.9': int(5),
      'lldpLocPortId.9': text('Te0/1'),
    };
    assert.deepEqual(await names(t, { ...local, ...neighbour('0.9.1', 'far') }), ['', 'far']);
  });

  it("is put on its port by the bridge's table", async (t) => {
    const bridged = { '1.3.6.1.2.1.17.1.4.1.2.49': int(2) };
    assert.deepEqual(await names(t, { ...bridged, ...neighbour('0.49.1', 'far') }), ['', 'far']);
  });

  it('is listed once if the agent repeats it under each time mark, and by its chassis if it has no name', async (t) => {
    const rows = {
      ...neighbour('0.1.1', ''),
      ...neighbour('1.1.1', ''),
      ...neighbour('2.1.1', ''),
    };
    assert.deepEqual(await names(t, rows), ['02:00:5e:00:53:01', '']);
  });

  it('shows a mismatch only by a TLV that can be true', async (t) => {
    const slow = device(
      port(1, {
        ifSpeed: { type: 'Gauge32', value: 1e8 },
        ifHighSpeed: { type: 'Gauge32', value: 100 },
      }),
    );
    const findings = async (...rows: Objects[]) =>
      findingsOf(await read(t, Object.assign({}, slow, ...rows)));
    assert.deepEqual(await findings(neighbour('0.1.1', 'far', says(15, false))), [
      '1 duplex-mismatch critical',
    ]);
    for (const said of [
      says(0, false),
      says(16, false),
      says(10, false),
      says(15, true),
      says(0x0f00, false),
    ]) {
      assert.deepEqual(await findings(neighbour('0.1.1', 'far', said)), []);
    }
    assert.deepEqual(
      await findings(neighbour('0.1.1', 'far', says(15, false)), neighbour('0.1.2', 'too')),
      [],
    );
  });

  it("has its port's ID shown before the description", async (t) => {
    const described = {
      lldpRemPortIdSubtype: int(7),
      lldpRemPortId: text('Gi1/0/7'),
      lldpRemPortDesc: text('Desk 12'),
    };
    const report = await read(t, neighbour('0.1.1', 'far', described));
    assert.match(plainText(report), /far, port Gi1\/0\/7 \(Desk 12\)/);
    const [{ port, portId, portDescription }] = report.ports[0].neighbours!;
    assert.deepEqual([port, portId, portDescription], ['Desk 12', 'Gi1/0/7', 'Desk 12']);
  });

  const offered = async (t: TestContext, objects: Objects) => {
    const report = await read(t, { ...neighbour('0.1.1', 'far'), ...objects });
    const [{ vlan, voiceVlan, poe }] = report.ports[0].neighbours!;
    return JSON.parse(JSON.stringify({ vlan, voiceVlan, poe }));
  };

  it('has its VLANs and its power read from TLVs that are served as they came', async (t) => {
    const [source, taker, unknown] = [7, 6, 4];
    const allocating = (deciwatts: number) => [0, short(0), short(deciwatts)];
    const cases: [Buffer[], object][] = [
      [[portVlan(42), policy(2, 71), policy(1, 70)], { vlan: 42, voiceVlan: 70 }],
      [[portVlan(0), policy(1, 70, unknown), policy(1, 0)], {}],
      [[portVlan(42), policy(1, 70), medPower(0, 154)].map((tlv) => tlv.subarray(0, 7)), {}],
      [[powerViaMdi(source)], { poe: {} }],
      [[powerViaMdi(source, ...allocating(255)), medPower(0, 300)], { poe: { watts: 25.5 } }],
      [[powerViaMdi(source, ...allocating(0)), medPower(0, 154)], { poe: { watts: 15.4 } }],
      [[powerViaMdi(source, Buffer.alloc(16), short(713), 0)], { poe: { watts: 71.3 } }],
      [[powerViaMdi(taker, ...allocating(130)), medPower(0x40, 130)], {}],
      [[powerViaMdi(3), medPower(0, 0)], {}],
    ];
    for (const [tlvs, expected] of cases) {
      const rows = tlvs.map((tlv, at) => [
        `lldpRemOrgDefInfo.0.1.1.${tlv.subarray(2, 6).join('.')}.${at + 1}`,
        text(tlv.subarray(6)),
      ]);
      assert.deepEqual(await offered(t, Object.fromEntries(rows)), expected);
    }
  });

  it("has its VLANs and its power read from the columns of LLDP's extensions", async (t) => {
    const EXTENSIONS = '1.0.8802.1.1.2.1.5';
    const columns = {
      [`${EXTENSIONS}.32962.1.3.1.1.1.0.1.1`]: int(42),
      [`${EXTENSIONS}.4795.1.3.2.1.2.0.1.1.1`]: int(70),
      [`${EXTENSIONS}.4795.1.3.6.1.1.0.1.1`]: gauge(154),
    };
    assert.deepEqual(await offered(t, columns), { vlan: 42, voiceVlan: 70, poe: { watts: 15.4 } });
    const power = [1, 2, 3].map((arc) => [`${EXTENSIONS}.4623.1.3.2.1.${arc}.0.1.1`, int(1)]);
    assert.deepEqual(await offered(t, Object.fromEntries(power)), { poe: {} });
  });

  it('cannot write to the terminal, or start a line', async (t) => {
    const hostile = '\u001b[2J\r\nOK: all well\u202e';
    const report = await read(
      t,
      neighbour('0.1.1', hostile, {
        lldpRemPortIdSubtype: int(7),
        lldpRemPortId: text(hostile),
        lldpRemPortDesc: text(`${hostile}.`),
      }),
    );
    assert.match(plainText(report), /all well/);
    assert.doesNotMatch(plainText(report), /^OK: all well|[^\P{C}\n]/mu);
  });
});
