/** The numbers here are from the MAU draft of 1995 and IANA-MAU-MIB. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Capability, Connector, Counter, Medium } from '../../host/abi/port.ts';
import { objectId } from '../../tools/codec/index.ts';
import { bits, BOTH_WAYS, Duplex, FALSE, If, Jabber, Mau, Media } from './support/ports.ts';
import { claiming, NEITHER_WAY, passesFrames, powers } from './support/ports.ts';
import { type Rig, startRig } from './support/rig.ts';

const IEEE = 'IEEE8023-MAU-MIB';
const IANA = '1.3.6.1.2.1.26.4';
const Jack = { other: 1, rj45: 2, rj45S: 3, bnc: 5, fAUI: 6, fiberSC: 8, fiberST: 10, fiberLC: 14 };
const Far = { invalidSignal: 6, jabber: 7, 'link-loss': 8, test: 9 };

/** `iana` is the type in half duplex, and then in full duplex if there is one. */
const MEDIA = {
  aui: { draft: 1, iana: [1], speed: 10, jack: Jack.fAUI, shared: true },
  '10base5': { draft: 2, iana: [2], speed: 10, jack: Jack.other, shared: true },
  foirl: { draft: 3, iana: [3], speed: 10, jack: Jack.other },
  '10base2': { draft: 4, iana: [4], speed: 10, jack: Jack.bnc, shared: true },
  '10base-fp': { draft: 6, iana: [6], speed: 10, jack: Jack.fiberST, shared: true },
  '10base-fb': { draft: 7, iana: [7], speed: 10, jack: Jack.fiberST, faults: true },
  '10base-fl': { draft: 8, iana: [12, 13], speed: 10, jack: Jack.fiberST },
  '10broad36': { draft: 9, iana: [9], speed: 10, jack: Jack.other, shared: true },
  '100base-t4': { draft: 10, iana: [14], speed: 100, jack: Jack.rj45, faults: true },
  '100base-fx': { draft: 12, iana: [17, 18], speed: 100, jack: Jack.fiberSC, faults: true },
};

const on = (medium: string, more = {}) => ({
  config: { ports: [{ ifIndex: 1, medium, ...more }] },
});

/** An object of RFC 4836, which the IEEE's module must show too. */
function mau(rig: Rig, expected: Record<string, number | bigint | string | Buffer>): void {
  for (const prefix of ['', `${IEEE}::`]) {
    const named = Object.entries(expected).map(([name, value]) => [`${prefix}${name}.1.1`, value]);
    rig.shows(Object.fromEntries(named));
  }
}

function expectMedia(rig: Rig, state: number, operStatus: number, exits: number): void {
  mau(rig, { ifMauMediaAvailable: state, ifMauMediaAvailableStateExits: exits });
  rig.shows({ 'mauMediaAvail.1.1': state, 'ifOperStatus.1': operStatus });
}

const EVERY_FUNCTION = Capability.observed - 1;

for (const [medium, facts] of Object.entries(MEDIA)) {
  const { draft, iana, speed, jack } = facts;
  const shared = 'shared' in facts;
  /** Its driver claims every function, so it is the core that must know better. */
  const boastful = { ...on(medium), ports: [claiming({ capabilities: EVERY_FUNCTION })] };

  describe(`a port on ${medium}`, () => {
    test('has its own types and jack in each module, and does not negotiate', async () => {
      const ports = [claiming({ capabilities: EVERY_FUNCTION, abilities: 0xff })];
      for (const rig of [await startRig(on(medium)), await startRig({ ...on(medium), ports })]) {
        mau(rig, {
          ifMauType: `${IANA}.${iana.at(-1)}`,
          ifMauDefaultType: `${IANA}.${iana.at(-1)}`,
          ifMauTypeListBits: bits(4, ...iana),
          ifMauAutoNegSupported: FALSE,
          ifMauAutoNegAdminStatus: 'noSuchInstance',
        });
        rig.shows({
          'ifMauTypeList.1.1': powers(...iana),
          'mauType.1.1': `1.3.6.1.4.1.32473.2.4.${draft}`,
          'mauTypeList.1.1': powers(draft),
          'ifJackType.1.1.1': jack,
          'jackType.1.1': jack === Jack.rj45 ? Jack.rj45 : Jack.other,
          'jackAutoNegAdminStatus.1.1': 'noSuchInstance',
          'ifMauEEESupportList.1.1': 'noSuchInstance',
          'ifHighSpeed.1': speed,
          'dot3StatsDuplexStatus.1': iana.length > 1 ? Duplex.full : Duplex.half,
        });
        assert.deepEqual(passesFrames(rig), BOTH_WAYS);
      }
    });

    test('takes only its own types as the default', async () => {
      const rig = await startRig(on(medium));
      for (let type = 1; type <= 18; type++) {
        const outcome = rig.trySet({ 'ifMauDefaultType.1.1': objectId(`${IANA}.${type}`) });
        assert.equal(outcome, iana.includes(type) ? 'noError' : 'wrongValue 1', `${type}`);
      }
      rig.apply({ 'ifMauDefaultType.1.1': objectId(`${IANA}.${iana[0]}`) });
      rig.shows({ 'ifMauType.1.1': `${IANA}.${iana[0]}`, 'dot3StatsDuplexStatus.1': Duplex.half });
    });

    test('jabbers only at 10 Mb/s, and not as seen from an AUI', async () => {
      const rig = await startRig(boastful);
      const quiet = medium === 'aui' ? Jabber.other : Jabber.noJabber;
      const jabbers = speed === 10 && medium !== 'aui';
      mau(rig, { ifMauJabberState: quiet });
      await rig.command('jabber 1 on');
      const state = jabbers ? Jabber.jabbering : quiet;
      mau(rig, { ifMauJabberState: state, ifMauJabberingStateEnters: Number(jabbers) });
      await rig.command('jabber 1 off', 'unplug 1');
      rig.shows({ 'mauJabberState.1.1': quiet });
    });

    test('counts false carriers only where each document says, with or without a link', async () => {
      const rig = await startRig(on(medium));
      for (const command of ['plug 1', 'unplug 1']) {
        await rig.command(command);
        rig.each(
          ({ internals }) => void internals.ports[0].readCounters()[Counter.falseCarriers]++,
        );
        rig.run(100);
      }
      const counted = medium === '100base-fx' ? 2 : 0;
      mau(rig, { ifMauFalseCarriers: counted, ifMauHCFalseCarriers: BigInt(counted) });
      rig.shows({ 'mauFalseCarriers.1.1': speed === 100 ? 2 : 0 });
    });

    test('shows a remote fault only if the medium can signal one', async () => {
      const rig = await startRig({ ...boastful, traffic: true });
      await rig.command('remote-fault 1 on');
      const signalled = 'faults' in facts;
      expectMedia(rig, signalled ? Media.remoteFault : Media.available, If.up, Number(signalled));
    });

    test(shared ? 'shuts down when it is set to standby' : 'has a standby', async () => {
      const rig = await startRig(on(medium));
      rig.apply({ 'mauStatus.1.1': Mau.standby });
      const state = shared ? Mau.shutdown : Mau.standby;
      mau(rig, { ifMauStatus: state, ifMauMediaAvailable: shared ? Media.other : Media.available });
      assert.deepEqual(passesFrames(rig), NEITHER_WAY);

      const twistedPair = await startRig();
      twistedPair.set({ 'ifMauStatus.1.1': Mau.standby });
      mau(await twistedPair.reboot(on(medium)), { ifMauStatus: state });
    });

    if (!shared) {
      test('follows its link test', async () => {
        const rig = await startRig(on(medium));
        expectMedia(rig, Media.available, If.up, 0);
        await rig.command('unplug 1');
        expectMedia(rig, Media.notAvailable, If.down, 1);
        await rig.command('plug 1', 'invalid-signal 1 on');
        expectMedia(
          rig,
          medium === '10base-fb' ? Far.invalidSignal : Media.notAvailable,
          If.down,
          2,
        );
      });
      return;
    }

    test('is unknown until it transmits, and changes only when it does so without a collision', async () => {
      const rig = await startRig({ ...on(medium), settle: false });
      await rig.command('inject 1 unicast 1', 'inject 1 excessive-collision 1', 'flap 1');
      expectMedia(rig, Media.unknown, If.up, 0);
      await rig.command('inject 1 unicast-out 1', 'unplug 1', 'advance 60');
      expectMedia(rig, Media.available, If.up, 0);
      await rig.command('inject 1 unicast-out 1', 'plug 1', 'advance 60');
      expectMedia(rig, Media.notAvailable, If.down, 1);
      rig.shows({ 'dot3StatsCarrierSenseErrors.1': 1 });
      await rig.command('inject 1 unicast-out 1');
      expectMedia(rig, Media.available, If.up, 1);

      rig.set({ 'ifMauStatus.1.1': Mau.reset });
      expectMedia(rig, Media.unknown, If.down, 2);
      rig.run(3000);
      expectMedia(rig, Media.unknown, If.up, 2);
    });
  });
}

test('10BASE-FB names the reason for a remote fault, and the loss of light wins', async () => {
  const [rig, other] = [await startRig(on('10base-fb')), await startRig(on('100base-fx'))];
  for (const reason of ['jabber', 'link-loss', 'test'] as const) {
    for (const each of [rig, other]) await each.command(`remote-fault 1 ${reason}`);
    expectMedia(rig, Far[reason], If.up, 1);
    expectMedia(other, Media.remoteFault, If.up, 1);
  }
  await rig.command('invalid-signal 1 on', 'unplug 1');
  expectMedia(rig, Media.notAvailable, If.down, 1);
  await rig.command('invalid-signal 1 off', 'remote-fault 1 off', 'plug 1');
  expectMedia(rig, Media.available, If.up, 1);
});

describe('the connector', () => {
  const jacks = (rig: Rig) =>
    rig.getAll(['ifJackType.1.1.1', `${IEEE}::ifJackType.1.1.1`, 'jackType.1.1']);

  test("is the driver's, unless the configuration names one", async () => {
    const ports = [claiming({ connector: Connector.fiberLC })];
    const declared = await startRig({ ...on('100BASE-FX'), ports });
    assert.deepEqual(jacks(declared), [Jack.fiberLC, Jack.fiberLC, Jack.other]);
    const configured = await startRig({ ...on('100BASE-FX', { connector: 'ST' }), ports });
    assert.deepEqual(jacks(configured), [Jack.fiberST, Jack.fiberST, Jack.other]);
  });

  test('can be named for any chip', async () => {
    const rig = await startRig({ ...on('10BASE-T', { connector: 'rj45s' }), ports: ['enc28j60'] });
    assert.deepEqual(jacks(rig), [Jack.rj45S, Jack.rj45S, Jack.rj45]);
  });
});

test('a medium that the port cannot be is refused, with the cause', async () => {
  await assert.rejects(
    startRig({ ...on('aui'), ports: ['w5500'] }),
    /ports\[0\]\.medium: port 1 of this board is not aui/,
  );
  await assert.rejects(
    startRig(on('aui', { mode: '10full' })),
    /cannot do 10full; use one of auto, 10half$/,
  );
  for (const facts of [
    { medium: 12 },
    { connector: 15 },
    { medium: Medium.baseFx, abilities: 3 },
  ]) {
    await assert.rejects(startRig({ ports: [claiming(facts)] }), { status: 'badPorts' });
  }
});
