import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { allBut, bits, BOTH_WAYS, CHIPS, defaultType, DISABLED, Duplex } from './support/ports.ts';
import { ENABLED, If, linkOf, Mau, mauType, Media, type ModeName } from './support/ports.ts';
import { NEITHER_WAY, passesFrames, powers, register } from './support/ports.ts';
import { type Rig, startRig } from './support/rig.ts';

const Config = { configuring: 2, complete: 3, disabled: 4 };
const [DETECTED, NOT_DETECTED] = [1, 2];
const [RESTART, NO_RESTART] = [1, 2];
const Bmcr = { isolate: 0x0400, powerDown: 0x0800, autoneg: 0x1000 };
const EXITS = ['ifMauMediaAvailableStateExits.1.1', 'mauMediaAvailStateExits.1.1'];
const DRAFT_TYPES = '1.3.6.1.4.1.32473.2.4';

const MODES = {
  half10: { speed: 10, duplex: Duplex.half, draft: `${DRAFT_TYPES}.5`, technology: 3 },
  full10: { speed: 10, duplex: Duplex.full, draft: `${DRAFT_TYPES}.5`, technology: 4 },
  half100: { speed: 100, duplex: Duplex.half, draft: `${DRAFT_TYPES}.11`, technology: 9 },
  full100: { speed: 100, duplex: Duplex.full, draft: `${DRAFT_TYPES}.11`, technology: 10 },
  half1000: { speed: 1000, duplex: Duplex.half, draft: '0.0', technology: 1 },
  full1000: { speed: 1000, duplex: Duplex.full, draft: '0.0', technology: 1 },
};
const TEN_AND_HUNDRED: ModeName[] = ['half10', 'full10', 'half100', 'full100'];
const inCommand = (mode: string) => mode.replace(/(\D+)(\d+)/, '$2$1');

/** The cable has this mode, and every module says so. */
function expectMode(rig: Rig, mode: ModeName): void {
  const { speed, duplex, draft, technology } = MODES[mode];
  assert.equal(linkOf(rig), mode);
  rig.shows({
    'ifOperStatus.1': If.up,
    'ifSpeed.1': speed * 1e6,
    'ifHighSpeed.1': speed,
    'dot3StatsDuplexStatus.1': duplex,
    'IEEE8023-EtherLike-MIB::dot3StatsDuplexStatus.1': duplex,
    'ifMauType.1.1': mauType(mode),
    'mauType.1.1': draft,
  });
  const inUse = rig.get('jackAutoNegTechnologyInUse.1.1');
  assert.equal(inUse, rig.get('ifMauAutoNegSupported.1.1') === 1 ? technology : 'noSuchInstance');
}

const exitsDuring = (rig: Rig, action: () => void) => Object.values(rig.moved(EXITS, action));

describe('negotiation', () => {
  for (const chip of allBut('enc28j60')) {
    const start = () => startRig({ ports: [chip] });

    test(`gives ${chip} the best mode that the partner offers`, async () => {
      const rig = await start();
      const modes = chip === 'reference' ? (Object.keys(MODES) as ModeName[]) : TEN_AND_HUNDRED;
      for (const mode of modes) {
        await rig.command(`partner 1 auto 10half ${inCommand(mode)}`);
        expectMode(rig, mode);
        rig.shows({ 'ifMauAutoNegConfig.1.1': Config.complete });
      }
      await rig.command('partner 1 100full');
      expectMode(rig, 'half100');
    });

    test(`switched off, forces ${chip} to its default type at once`, async () => {
      const rig = await start();
      const exits = exitsDuring(rig, () => {
        rig.apply({ 'ifMauDefaultType.1.1': defaultType('half10') });
      });
      assert.deepEqual(exits, []);
      expectMode(rig, 'full100');

      rig.apply({ 'jackAutoNegAdminStatus.1.1': DISABLED });
      expectMode(rig, 'half10');
      rig.shows({
        'ifMauAutoNegAdminStatus.1.1': DISABLED,
        'jackAutoNegConfig.1.1': Config.disabled,
      });
      for (const mode of TEN_AND_HUNDRED) {
        rig.apply({ 'ifMauDefaultType.1.1': defaultType(mode) });
        expectMode(rig, mode);
      }
      rig.apply({ 'ifMauDefaultType.1.1': defaultType('full10') });
      rig.apply({ 'ifMauAutoNegAdminStatus.1.1': ENABLED });
      expectMode(rig, 'full100');
      rig.shows({
        'jackAutoNegAdminStatus.1.1': ENABLED,
        'ifMauDefaultType.1.1': mauType('full10'),
      });
    });

    test(`restarts on ${chip} only when asked to and switched on`, async () => {
      const rig = await start();
      const exitsAfter = (changes: Record<string, number>) =>
        exitsDuring(rig, () => rig.apply(changes));
      assert.deepEqual(exitsAfter({ 'ifMauAutoNegRestart.1.1': NO_RESTART }), []);
      assert.deepEqual(exitsAfter({ 'ifMauAutoNegAdminStatus.1.1': ENABLED }), []);
      assert.deepEqual(exitsAfter({ 'jackAutoNegRestart.1.1': RESTART }), [1, 1]);
      rig.set({ 'ifMauAutoNegRestart.1.1': RESTART });
      assert.equal(linkOf(rig), 'none');
      rig.shows({
        'ifMauAutoNegConfig.1.1': Config.configuring,
        'ifMauAutoNegRestart.1.1': NO_RESTART,
      });
      rig.apply({ 'ifMauAutoNegAdminStatus.1.1': DISABLED });
      assert.deepEqual(exitsAfter({ 'ifMauAutoNegRestart.1.1': RESTART }), []);
    });
  }

  for (const chip of allBut('enc28j60', 'w5500')) {
    test(`on ${chip} offers what any of the three objects is set to`, async () => {
      const rig = await startRig({ ports: [chip] });
      const expectOffer = (
        mode: ModeName,
        anar: number,
        bit: number,
        sum: number,
        jack: number,
      ) => {
        expectMode(rig, mode);
        assert.equal(register(rig, 4), anar);
        rig.shows({
          'ifMauAutoNegCapAdvertisedBits.1.1': bits(2, 1, bit, 8),
          'ifMauAutoNegCapAdvertised.1.1': powers(10, sum),
          'jackAutoNegCapAdvertised.1.1': powers(3, jack),
        });
      };
      rig.apply({ 'ifMauAutoNegCapAdvertisedBits.1.1': bits(4, 1, 2, 8) });
      expectOffer('full10', 0x0461, 2, 11, 4);
      rig.apply({ 'ifMauAutoNegCapAdvertised.1.1': powers(10, 15) });
      expectOffer('half100', 0x04a1, 4, 15, 9);
      rig.apply({ 'jackAutoNegCapAdvertised.1.1': powers(3, 10) });
      expectOffer('full100', 0x0521, 5, 16, 10);
    });

    test(`on ${chip} shows a partner with which it has nothing in common`, async () => {
      const rig = await startRig({ ports: [chip] });
      rig.apply({ 'ifMauAutoNegCapAdvertisedBits.1.1': bits(2, 5) });
      const expectPartner = (signaling: number, offer: number[], sum: number, jack: number) =>
        rig.shows({
          'ifOperStatus.1': If.down,
          'ifMauAutoNegRemoteSignaling.1.1': signaling,
          'jackAutoNegRemoteSignaling.1.1': signaling,
          'ifMauAutoNegCapReceivedBits.1.1': bits(2, ...offer),
          'ifMauAutoNegCapReceived.1.1': sum,
          'jackAutoNegCapReceived.1.1': jack,
        });
      await rig.command('partner 1 auto 10half');
      expectPartner(DETECTED, [1], powers(10), powers(3));
      rig.shows({ 'ifMauAutoNegConfig.1.1': Config.configuring, 'ifMauType.1.1': '0.0' });
      await rig.command('partner 1 auto 10full 100half pause');
      expectPartner(DETECTED, [2, 4, 8], powers(11, 15), powers(4, 9));

      for (const silence of ['unplug 1', 'partner 1 10half', 'partner 1 off']) {
        await rig.command(silence);
        expectPartner(NOT_DETECTED, [], 0, 0);
        await rig.command('plug 1', 'partner 1 auto 10half');
        expectPartner(DETECTED, [1], powers(10), powers(3));
      }
      rig.apply({ 'ifMauStatus.1.1': Mau.shutdown });
      expectPartner(NOT_DETECTED, [], 0, 0);
    });

    test(`on ${chip} shows what the partner offers, and nothing stale`, async () => {
      const rig = await startRig({ ports: [chip] });
      await rig.command('partner 1 auto 10full 100half pause');
      rig.shows({
        'ifMauAutoNegRemoteSignaling.1.1': DETECTED,
        'jackAutoNegRemoteSignaling.1.1': DETECTED,
        'ifMauAutoNegCapReceivedBits.1.1': bits(2, 2, 4, 8),
        'ifMauAutoNegCapReceived.1.1': powers(11, 15),
        'jackAutoNegCapReceived.1.1': powers(4, 9),
      });
      for (const command of ['unplug 1', 'partner 1 10half', 'plug 1']) {
        await rig.command(command);
        rig.shows({
          'ifMauAutoNegRemoteSignaling.1.1': NOT_DETECTED,
          'ifMauAutoNegCapReceivedBits.1.1': bits(2),
          'jackAutoNegCapReceived.1.1': 0,
        });
      }
    });
  }

  test('at 1000 Mb/s goes through register 9, and can advertise a fault', async () => {
    const rig = await startRig();
    await rig.command('partner 1 gigabit');
    rig.shows({ 'ifMauAutoNegCapReceivedBits.1.1': bits(2, 1, 2, 4, 5, 8, 14, 15) });
    rig.apply({ 'ifMauAutoNegCapAdvertisedBits.1.1': bits(2, 14) });
    expectMode(rig, 'half1000');
    assert.deepEqual([register(rig, 4), register(rig, 9)], [0x0001, 0x0100]);
    rig.apply({ 'ifMauAutoNegRemoteFaultAdvertised.1.1': 2 });
    assert.equal(register(rig, 4), 0x2001);
    await rig.command('remote-fault 1 on');
    rig.shows({ 'ifMauAutoNegRemoteFaultReceived.1.1': 3 });

    await rig.command('partner 1 1000full');
    rig.shows({
      'ifMauMediaAvailable.1.1': Media.notAvailable,
      'ifMauAutoNegCapReceivedBits.1.1': bits(2, 15),
      'ifMauAutoNegRemoteFaultReceived.1.1': 3,
    });
    await rig.command('remote-fault 1 off');
    rig.shows({ 'ifMauAutoNegRemoteFaultReceived.1.1': 1 });
  });
});

test('ENC28J60, which cannot negotiate, takes its duplex from the default type', async () => {
  const rig = await startRig({ ports: ['enc28j60'] });
  expectMode(rig, 'half10');
  rig.apply({ 'ifMauDefaultType.1.1': defaultType('full10') });
  expectMode(rig, 'full10');
  assert.deepEqual(passesFrames(rig), BOTH_WAYS);
});

test('a value that a port cannot take is wrongValue, and changes nothing', async () => {
  const rig = await startRig({ board: 'lab' });
  const before = rig.walk('MAU-MIB::snmpDot3MauMgt');
  for (const [name, value] of [
    ['ifMauDefaultType.2.1', defaultType('half100')],
    ['ifMauDefaultType.4.1', defaultType('full1000')],
    ['ifMauStatus.3.1', Mau.standby],
    ['ifMauAutoNegCapAdvertisedBits.3.1', bits(2, 1)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(2, 5, 15)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(2, 3, 5)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(2, 0, 5)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(2, 8)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(8, 5, 37)],
    ['ifMauAutoNegCapAdvertisedBits.4.1', bits(0)],
    ['ifMauAutoNegCapAdvertised.4.1', powers(0, 16)],
    ['ifMauAutoNegCapAdvertised.4.1', -1],
    ['jackAutoNegCapAdvertised.1.4', powers(10, 13)],
    ['jackAutoNegCapAdvertised.1.4', 0],
  ] as const) {
    assert.equal(rig.trySet({ 'ifMauStatus.5.1': Mau.reset, [name]: value }), 'wrongValue 2', name);
  }
  rig.run(1000);
  assert.deepEqual(rig.walk('MAU-MIB::snmpDot3MauMgt'), before);
});

describe('ifMauStatus and mauStatus', () => {
  for (const chip of CHIPS) {
    const start = () => startRig({ ports: [chip] });

    test(`shut ${chip} down and bring it back`, async () => {
      const rig = await start();
      const mode = linkOf(rig) as ModeName;
      rig.apply({ 'mauStatus.1.1': Mau.shutdown });
      assert.equal(linkOf(rig), 'none');
      rig.shows({
        'ifMauStatus.1.1': Mau.shutdown,
        'ifMauMediaAvailable.1.1': Media.other,
        'ifOperStatus.1': If.down,
        'ifMauMediaAvailableStateExits.1.1': 1,
      });
      rig.apply({ 'ifMauStatus.1.1': Mau.operational });
      rig.shows({ 'mauStatus.1.1': Mau.operational });
      expectMode(rig, mode);
      assert.deepEqual(passesFrames(rig), BOTH_WAYS);
    });

    test(`reset ${chip} for half a second, and restore its settings`, async () => {
      const rig = await start();
      const forced = chip === 'enc28j60' ? {} : { 'ifMauAutoNegAdminStatus.1.1': DISABLED };
      await rig.command('partner 1 10full');
      rig.apply({ 'ifMauDefaultType.1.1': defaultType('full10'), ...forced });
      rig.set({ 'ifMauStatus.1.1': Mau.reset });
      for (let elapsed = 0; elapsed <= 500; elapsed += 100, rig.run(100)) {
        assert.equal(linkOf(rig), 'none');
        rig.shows({ 'ifOperStatus.1': If.down });
      }
      rig.run(3000);
      rig.shows({ 'ifMauStatus.1.1': Mau.operational });
      expectMode(rig, 'full10');
      assert.deepEqual(passesFrames(rig), BOTH_WAYS);
    });

    if (chip === 'w5500') continue;
    test(`in standby, ${chip} passes nothing but still follows the medium`, async () => {
      const rig = await start();
      const exits = exitsDuring(rig, () => rig.apply({ 'ifMauStatus.1.1': Mau.standby }));
      // An ENC28J60 cannot isolate: its standby silences the link pulses too.
      const keepsLink = chip !== 'enc28j60';
      assert.deepEqual([exits, passesFrames(rig)], [keepsLink ? [] : [1, 1], NEITHER_WAY]);
      rig.shows({
        'mauStatus.1.1': Mau.standby,
        'ifMauMediaAvailable.1.1': keepsLink ? Media.available : Media.notAvailable,
        'ifOperStatus.1': If.down,
      });
      await rig.command('unplug 1');
      rig.shows({ 'ifMauMediaAvailable.1.1': Media.notAvailable });
      await rig.command('plug 1');
      rig.apply({ 'ifMauStatus.1.1': Mau.operational });
      assert.deepEqual(passesFrames(rig), BOTH_WAYS);
    });
  }

  test("are clause 22's isolate and power-down bits", async () => {
    const rig = await startRig({ ports: ['lan8720a'] });
    const state = () => register(rig, 0) & (Bmcr.isolate | Bmcr.powerDown | Bmcr.autoneg);
    rig.apply({ 'ifMauStatus.1.1': Mau.standby });
    assert.equal(state(), Bmcr.autoneg | Bmcr.isolate);
    rig.apply({ 'ifMauStatus.1.1': Mau.shutdown });
    assert.equal(state(), Bmcr.autoneg | Bmcr.powerDown);
    rig.apply({ 'ifMauStatus.1.1': Mau.reset });
    assert.equal(state(), Bmcr.autoneg);
  });
});
