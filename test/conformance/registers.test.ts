/** What the core says to a PHY, and what it makes of the answers, in the numbers of clause 22. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Counter } from '../../host/abi/port.ts';
import { altered, bits, BOTH_WAYS, defaultType, DISABLED, ENABLED, If } from './support/ports.ts';
import { Jabber, linkOf, Mau, Media, passesFrames, TRUE } from './support/ports.ts';
import { type Changes, type RigOptions, startRig } from './support/rig.ts';

type Forgery = (value: number) => number;

/** A port whose registers are watched. An entry in `forged` changes what one reads as. */
async function watch(options: RigOptions = {}) {
  const calls: string[] = [];
  const forged: Record<number, Forgery> = {};
  const rig = await startRig({
    ...options,
    host: (usual) => ({
      phyRead(port, register) {
        calls.push(`read ${register}`);
        const value = Number(usual.phyRead(port, register));
        return forged[register]?.(value) ?? value;
      },
      phyWrite(port, register, value) {
        calls.push(`write ${register} ${value.toString(16)}`);
        usual.phyWrite(port, register, value);
      },
      macConfigure(...parameters) {
        calls.push('mac');
        usual.macConfigure(...parameters);
      },
    }),
  });
  const during = (action: () => unknown) => {
    calls.length = 0;
    action();
    return [...calls];
  };
  const writesOf = (changes: Changes) =>
    during(() => rig.apply(changes)).filter((call) => call.startsWith('write'));
  return { rig, forged, during, writesOf };
}

const inTurn =
  (...values: number[]): Forgery =>
  (usual) =>
    values.shift() ?? usual;
const [JABBER, LINK, NEGOTIATED] = [0x0002, 0x0004, 0x0020];

describe('a poll', () => {
  test('of a steady link is one read, and of a steady gap three', async () => {
    const { rig, during } = await watch();
    assert.deepEqual(
      during(() => rig.run(100)),
      ['read 1'],
    );
    await rig.command('unplug 1');
    assert.deepEqual(
      during(() => rig.run(100)),
      ['read 1', 'read 1', 'read 6'],
    );
    rig.apply({ 'ifMauAutoNegAdminStatus.1.1': DISABLED });
    assert.deepEqual(
      during(() => rig.run(100)),
      ['read 1', 'read 1'],
    );
  });

  test('believes a second reading of zero, and not one that failed', async () => {
    const { rig, forged } = await watch();
    await rig.command('partner 1 10half');
    forged[1] = inTurn(LINK | JABBER, -1);
    rig.run(100);
    rig.shows({ 'ifOperStatus.1': If.up, 'ifMauJabberState.1.1': Jabber.jabbering });
    forged[1] = inTurn(LINK | JABBER, 0);
    rig.run(100);
    rig.shows({ 'ifOperStatus.1': If.down, 'ifMauJabberState.1.1': Jabber.noJabber });
  });

  test('takes three failures in a row for a missing chip, and a zero for none', async () => {
    const { rig, forged } = await watch();
    forged[1] = inTurn(-1, -1, 0, 0, -1, -1, -1);
    rig.run(500);
    rig.shows({ 'ifOperStatus.1': If.down });
    rig.run(100);
    rig.shows({ 'ifOperStatus.1': If.notPresent });
  });

  test('gives a chip that answers again the settings that it missed', async () => {
    const { rig, forged } = await watch();
    forged[1] = () => -1;
    rig.run(500);
    rig.apply({
      'ifMauDefaultType.1.1': defaultType('half10'),
      'ifMauAutoNegAdminStatus.1.1': DISABLED,
    });
    assert.equal(linkOf(rig), 'full100');
    delete forged[1];
    rig.run(3000);
    assert.equal(linkOf(rig), 'half10');
  });

  test('tells how far a negotiation has come', async () => {
    const { rig, forged } = await watch();
    await rig.command('unplug 1');
    const [CONFIGURING, COMPLETE, PARALLEL_DETECT_FAIL] = [2, 3, 5];
    for (const [status, expansion, expected] of [
      [0, 0xffee, CONFIGURING],
      [0, 0x0010, PARALLEL_DETECT_FAIL],
      [NEGOTIATED, 0x0010, COMPLETE],
      [LINK, 0, COMPLETE],
      [0xffff & ~(LINK | NEGOTIATED), 0, CONFIGURING],
    ]) {
      Object.assign(forged, { 1: () => status, 6: () => expansion });
      rig.run(100);
      rig.shows({ 'ifMauAutoNegConfig.1.1': expected });
    }
  });

  test("finds a remote fault in the status register, or in the partner's page", async () => {
    const [NO_ERROR, LINK_FAILURE] = [1, 3];
    for (const [register, bit] of [
      [1, 0x0010],
      [5, 0x2000],
    ]) {
      const { rig, forged } = await watch();
      rig.shows({ 'ifMauAutoNegRemoteFaultReceived.1.1': NO_ERROR });
      forged[register] = (value) => value | bit;
      await rig.command('partner 1 gigabit');
      rig.shows({
        'ifMauAutoNegRemoteFaultReceived.1.1': LINK_FAILURE,
        'ifMauMediaAvailable.1.1': Media.remoteFault,
      });
    }
  });

  test('believes no link and no jabber from a MAU that is shut down', async () => {
    const { rig, forged, during } = await watch({
      ports: [altered((port) => (port.phyMode = () => 2))],
    });
    forged[1] = () => LINK | JABBER;
    rig.apply({ 'ifMauStatus.1.1': Mau.shutdown });
    rig.shows({
      'dot3StatsDuplexStatus.1': 1,
      'ifMauJabberState.1.1': Jabber.other,
      'ifMauAutoNegConfig.1.1': 1,
    });
    assert.ok(!during(() => rig.run(100)).includes('read 6'));
  });
});

describe('a Set', () => {
  test('writes the control register once for each forced mode', async () => {
    const { writesOf } = await watch();
    assert.deepEqual(writesOf({ 'ifMauDefaultType.1.1': defaultType('half10') }), []);
    assert.deepEqual(writesOf({ 'ifMauAutoNegAdminStatus.1.1': DISABLED }), ['write 0 0']);
    for (const [mode, control] of [
      ['full10', '100'],
      ['half100', '2000'],
      ['full100', '2100'],
    ] as const) {
      const changes = { 'ifMauDefaultType.1.1': defaultType(mode) };
      assert.deepEqual([writesOf(changes), writesOf(changes)], [[`write 0 ${control}`], []]);
    }
    assert.deepEqual(writesOf({ 'ifMauAutoNegAdminStatus.1.1': ENABLED }), ['write 0 1200']);
  });

  test('writes only what differs, and restarts a negotiation only for a reason', async () => {
    const { writesOf } = await watch();
    const advertise = (...numbers: number[]) => ({
      'ifMauAutoNegCapAdvertisedBits.1.1': bits(2, ...numbers),
    });
    const RESTART = 'write 0 1200';
    for (const [changes, ...writes] of [
      [{ 'ifPromiscuousMode.1': TRUE }],
      [advertise(1, 5, 14, 15), 'write 4 121', RESTART],
      [advertise(1, 5, 15), 'write 9 200', RESTART],
      [advertise(1, 5, 15)],
      [{ 'ifMauAutoNegRemoteFaultAdvertised.1.1': 3 }, 'write 4 2121', RESTART],
      [{ 'ifMauStatus.1.1': Mau.standby }, 'write 0 1400'],
      [{ 'ifMauStatus.1.1': Mau.operational }, 'write 0 1000'],
      [{ 'ifMauStatus.1.1': Mau.shutdown }, 'write 0 1800'],
      [{ 'ifMauAutoNegRestart.1.1': 1 }],
      [{ 'ifMauStatus.1.1': Mau.operational }, RESTART],
    ] as [Changes, ...string[]][]) {
      assert.deepEqual(writesOf(changes), writes, Object.keys(changes)[0]);
    }
  });

  test('takes the PHY out of loopback, and a configured 1000 Mb/s is forced', async () => {
    const { forged, writesOf } = await watch();
    forged[0] = inTurn(0x5000);
    assert.deepEqual(writesOf({ 'ifAlias.1': '' }), ['write 0 1200']);
    const { rig } = await watch({ config: { ports: [{ ifIndex: 1, mode: '1000full' }] } });
    assert.equal(rig.boards[0].internals.ports[0].phyRead(0), 0x0140);
  });

  test('that changes nothing for the MAC does not tell it', async () => {
    const { rig, during } = await watch();
    const told = (changes: Changes) => during(() => rig.apply(changes)).includes('mac');
    assert.equal(told({ 'ifAlias.1': 'quiet' }), false);
    assert.equal(told({ 'ifPromiscuousMode.1': TRUE }), true);
    assert.equal(told({ 'dot3SlowProtocolFrameLimit.0': 10 }), false);
  });
});

describe('a reset', () => {
  const RESET = { 'ifMauStatus.1.1': Mau.reset };

  test('powers down for half a second, and reads no status until it is over', async () => {
    const { rig, during } = await watch();
    const tenth = () => during(() => rig.run(100));
    assert.deepEqual(
      during(() => rig.set(RESET)),
      ['write 0 800', 'mac'],
    );
    assert.deepEqual([tenth(), tenth(), tenth(), tenth(), tenth()], [[], [], [], [], []]);
    assert.deepEqual(tenth(), ['write 0 8000']);
    rig.shows({ 'ifMauStatus.1.1': Mau.reset, 'ifMauAutoNegConfig.1.1': 1 });
    assert.ok(tenth().includes('read 1'));
    rig.shows({ 'ifMauStatus.1.1': Mau.operational });
  });

  test('waits a second for a PHY that stays busy, each time', async () => {
    const { rig, forged } = await watch();
    forged[0] = (control) => control | 0x8000;
    for (let round = 0; round < 2; round++) {
      rig.set(RESET);
      rig.run(1600);
      rig.shows({ 'ifMauStatus.1.1': Mau.reset });
      rig.run(100);
      rig.shows({ 'ifMauStatus.1.1': Mau.operational });
    }
  });

  test('leaves a missing chip alone', async () => {
    const { rig, writesOf } = await watch();
    await rig.command('fault 1 absent');
    assert.deepEqual(writesOf(RESET), []);
  });

  test('by the driver, between two polls, is followed by the settings, once', async () => {
    const { rig, during } = await watch();
    rig.apply({
      'ifMauDefaultType.1.1': defaultType('half10'),
      'ifMauAutoNegAdminStatus.1.1': DISABLED,
    });
    const [port] = rig.boards[0].internals.ports;
    port.phyWrite(0, 0x8000);
    port.configureMac(0, 0, 0);
    port.readCounters()[Counter.chipResets]++;
    rig.run(3000);
    assert.deepEqual([linkOf(rig), passesFrames(rig)], ['half10', BOTH_WAYS]);
    assert.deepEqual(
      during(() => rig.run(100)),
      ['read 1'],
    );
  });
});
