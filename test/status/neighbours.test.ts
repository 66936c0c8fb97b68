import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { Monitor } from '../../tools/status/monitor.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { int, mockFor, type Objects, text } from './mock-device.ts';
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

  it('cannot write to the terminal, or start a line', async (t) => {
    const hostile = '\u001b[2J\r\nOK: all well\u202e';
    const report = await read(t, neighbour('0.1.1', hostile, { lldpRemPortId: text(hostile) }));
    assert.match(plainText(report), /all well/);
    assert.doesNotMatch(plainText(report), /^OK: all well|[^\P{C}\n]/mu);
  });
});
