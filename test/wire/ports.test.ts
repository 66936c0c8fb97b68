import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Aner, Bmcr, Bmsr, Mii, Page } from '../../sim/chips/clause22.ts';
import { EmacRegister, Esp32EmacModel } from '../../sim/chips/esp32-emac.ts';
import { settle } from '../../sim/commands/index.ts';
import { EVENTS } from '../../sim/commands/events.ts';
import { EtherType, MacAddress, Opcode } from '../../sim/wire/frames.ts';
import { createLan87xxPort } from '../../sim/ports/lan87xx.ts';
import { ReferencePort } from '../../sim/ports/reference.ts';
import {
  CableFault,
  Capability,
  Chip,
  Counter,
  MacFlag,
  Mode,
  TestCommand,
  TestState,
} from '../../host/abi/port.ts';
import { Bench, frameFromPort, frameToPort, type PortFactory, USUAL_FLAGS } from './bench.ts';

const reference: PortFactory = (...parts) => new ReferencePort(...parts);
const lan8720a: PortFactory = (...parts) => createLan87xxPort(...parts, 'lan8720a');
const lan8742a: PortFactory = (...parts) => createLan87xxPort(...parts, 'lan8742a');

const IN = { inOctets: 192 };
const OUT = { outOctets: 192 };
const ASKED = { outUnicast: 3 };
const SENT = { ...OUT, ...ASKED };
const PAUSE_FOR_335_MS = frameToPort({
  to: MacAddress.macControl,
  type: EtherType.macControl,
  words: [Opcode.pause, 0xffff],
});

/** What three of each event count on a port that sees everything. */
const FULL_DUPLEX_100 = {
  fcs: { fcsErrors: 3 },
  alignment: { alignmentErrors: 3 },
  'too-long': { frameTooLongs: 3 },
  runt: {},
  symbol: { symbolErrors: 3, fcsErrors: 3 },
  length: { inRangeLengthErrors: 3 },
  'out-of-range-length': { outOfRangeLengthFields: 3 },
  overrun: { internalReceiveErrors: 3 },
  checksum: { ...IN, inUnicast: 3 },
  'false-carrier': { falseCarriers: 3 },
  'idle-symbol': {},
  unicast: { ...IN, inUnicast: 3 },
  multicast: { ...IN, inMulticast: 3 },
  broadcast: { ...IN, inBroadcast: 3 },
  foreign: {},
  pause: { ...IN, inPauseFrames: 3 },
  pfc: { ...IN, inPfcFrames: 3 },
  extension: { ...IN, inExtensionFrames: 3 },
  'slow-protocol': { ...IN, inMulticast: 3 },
  'unknown-opcode': { ...IN, unknownOpcodes: 3 },
  'unknown-protocol': { ...IN, inUnknownProtocols: 3 },
  discard: { ...IN, inDiscards: 3 },
  lpi: { receiveLpiTransitions: 3, receiveLpiMicroseconds: 3000 },
  'unicast-out': SENT,
  'multicast-out': { ...OUT, outMulticast: 3 },
  'broadcast-out': { ...OUT, outBroadcast: 3 },
  'pause-out': { ...OUT, outPauseFrames: 3 },
  'pfc-out': { ...OUT, outPfcFrames: 3 },
  'extension-out': { ...OUT, outExtensionFrames: 3 },
  'slow-protocol-out': { ...OUT, outMulticast: 3 },
  'discard-out': { ...ASKED, outDiscards: 3 },
  'lpi-out': { transmitLpiTransitions: 3, transmitLpiMicroseconds: 3000 },
  underrun: { ...ASKED, internalTransmitErrors: 3 },
};
const HALF_DUPLEX_10 = {
  'late-collision': { ...ASKED, lateCollisions: 3, collided1: 3 },
  'excessive-collision': { ...ASKED, excessiveCollisions: 3, collided16: 3 },
  deferred: { ...SENT, deferredTransmissions: 3 },
  'excessive-deferral': { ...ASKED, excessiveDeferrals: 3 },
  'carrier-sense': { ...SENT, carrierSenseErrors: 3 },
  sqe: { ...SENT, sqeTestErrors: 3 },
};

/** Where an ESP32 port counts otherwise. */
const ESP32_COUNTS = {
  checksum: { ...IN, inDiscards: 3 },
  'false-carrier': {},
  pfc: { ...IN, unknownOpcodes: 3 },
  'idle-symbol': { symbolErrors: 3 },
  extension: { ...IN, unknownOpcodes: 3 },
  'unknown-protocol': { ...IN, inUnicast: 3 },
  discard: {},
  lpi: {},
  'pfc-out': OUT,
  'extension-out': OUT,
  'discard-out': {},
  'lpi-out': {},
  sqe: SENT,
};

it('every event has its expected counts in this file', () => {
  const listed = Object.keys({ ...FULL_DUPLEX_100, ...HALF_DUPLEX_10 });
  assert.deepEqual(listed.sort(), Object.keys(EVENTS).sort());
});

for (const [name, create, otherwise] of [
  ['the reference port', reference, {}],
  ['an ESP32 with a LAN8720A', lan8720a, ESP32_COUNTS],
] as const) {
  describe(name, () => {
    it('counts each event exactly, and claims to measure just what can move', async () => {
      const bench = await Bench.linked(create);
      bench.configure(USUAL_FLAGS | MacFlag.pfc);
      const moved = new Set<string>();
      const check = async (command: string, expected: object) => {
        const counted = await bench.do(command);
        assert.deepEqual(counted, expected, command);
        for (const key of Object.keys(counted))
          moved.add(key.replace(/collided\d+/, 'collisionHistogram'));
      };
      for (const events of [FULL_DUPLEX_100, HALF_DUPLEX_10]) {
        for (const [event, counts] of Object.entries(events)) {
          await check(`inject 1 ${event} 3`, otherwise[event] ?? counts);
        }
        await bench.do('partner 1 10half');
      }
      await check('collide 1 1 3', { ...SENT, singleCollisionFrames: 3, collided1: 3 });
      await check('collide 1 15 3', { ...SENT, multipleCollisionFrames: 3, collided15: 3 });
      await bench.do('fault 1 absent');
      await check('fault 1 ok', { chipResets: 1 });
      bench.configure(0);
      await check('inject 1 unicast-out 3', { ...ASKED, outDiscards: 3 });

      const { measured } = bench.port.info;
      const claimed = Object.keys(Counter).filter((key) => (measured >> BigInt(Counter[key])) & 1n);
      assert.deepEqual([...moved].sort(), claimed.sort());
    });

    it('counts nothing that cannot happen in the present mode', async () => {
      const bench = await Bench.linked(create);
      const halfOnly = Object.keys(HALF_DUPLEX_10).map((event) => `inject 1 ${event} 3`);
      assert.deepEqual(await bench.do('collide 1 2 3', 'jabber 1 on', ...halfOnly), {});
      assert.ok(bench.statuses.every((status) => !(status & Bmsr.jabber)));
      const fastOrFull = [
        'symbol',
        'idle-symbol',
        'false-carrier',
        'lpi',
        'pause',
        'pfc',
        'pause-out',
      ];
      await bench.do('partner 1 10half');
      assert.deepEqual(await bench.do(...fastOrFull.map((event) => `inject 1 ${event} 3`)), {});
      assert.deepEqual(await bench.do('unplug 1', 'inject 1 unicast 3', 'collide 1 1 3'), {});
    });

    it('latches a flap and a jabber that come and go between two polls', async () => {
      const bench = await Bench.linked(create, 'partner 1 10half');
      await bench.do('flap 1 3', 'jabber 1 pulse');
      assert.equal(bench.statuses.filter((status) => !(status & Bmsr.link)).length, 3);
      assert.equal(bench.statuses.filter((status) => status & Bmsr.jabber).length, 1);
      assert.equal(bench.mode, Mode.half10);
    });

    it('shows a remote fault until one read after it ends', async () => {
      const { cable, port } = await Bench.linked(create, 'remote-fault 1 on');
      assert.ok(port.phyRead(Mii.anlpar) & Page.remoteFault);
      cable.setRemoteFault(false);
      assert.ok(port.phyRead(Mii.bmsr) & Bmsr.remoteFault);
      assert.ok(!(port.phyRead(Mii.bmsr) & Bmsr.remoteFault));
    });

    it('offers new abilities only after a restart of negotiation', async () => {
      const bench = await Bench.linked(create);
      bench.port.phyWrite(Mii.anar, 0x2041);
      assert.equal(bench.port.phyRead(Mii.anar), 0x2041);
      await settle(bench);
      assert.equal(bench.mode, Mode.full100);
      bench.port.phyWrite(Mii.bmcr, Bmcr.autoneg | Bmcr.restart);
      await settle(bench);
      assert.equal(bench.mode, Mode.full10);
      assert.equal(bench.port.phyRead(Mii.anlpar), 0x45e1);
      assert.equal(bench.port.phyRead(Mii.aner), Aner.pageReceived | Aner.partnerNegotiates);
    });

    it('obeys standby, shutdown, a forced mode and reset', async () => {
      const bench = await Bench.linked(create);
      const write = async (control: number) => {
        bench.port.phyWrite(Mii.bmcr, control);
        await settle(bench);
        return bench.mode;
      };
      assert.equal(await write(Bmcr.autoneg | Bmcr.isolate), Mode.full100);
      assert.equal(
        (await bench.do('inject 1 unicast 1', 'inject 1 unicast-out 1')).inUnicast,
        undefined,
      );
      assert.equal(bench.heard.length, 0);
      assert.equal(await write(Bmcr.autoneg | Bmcr.powerDown), Mode.none);
      assert.equal(bench.port.phyRead(Mii.bmcr), Bmcr.autoneg | Bmcr.powerDown);
      assert.equal(await write(Bmcr.autoneg), Mode.full100);
      bench.port.phyWrite(Mii.bmcr, Bmcr.fullDuplex);
      assert.equal(bench.port.phyRead(Mii.bmcr), Bmcr.fullDuplex);
      assert.equal(await write(Bmcr.fullDuplex), Mode.full10);
      assert.equal(await write(Bmcr.reset), Mode.full100);
    });

    it("applies the MAC's switches", async () => {
      const bench = await Bench.linked(create);
      const taken = async (flags: number, event: string) => {
        bench.configure(flags);
        return (await bench.do(`inject 1 ${event} 1`)).inOctets === 64;
      };
      assert.equal(await taken(MacFlag.transmit, 'unicast'), false);
      assert.equal(await taken(MacFlag.receive, 'multicast'), false);
      assert.equal(await taken(MacFlag.receive, 'broadcast'), true);
      assert.equal(await taken(MacFlag.receive, 'pause'), true);
      assert.equal(await taken(MacFlag.receive | MacFlag.promiscuous, 'foreign'), true);
      bench.cable.send({ bytes: frameToPort() });
      bench.configure(USUAL_FLAGS | MacFlag.initialize);
      assert.equal(bench.port.receive(), undefined);
      assert.ok(bench.statuses.every((status) => status & Bmsr.link));
    });

    it('sends no more slow-protocol frames in a second than the limit', async () => {
      const bench = await Bench.linked(create);
      const counted = await bench.do('inject 1 slow-protocol-out 25');
      assert.deepEqual(counted, { outOctets: 640, outMulticast: 25, outDiscards: 15 });
      assert.equal((await bench.do('advance 1', 'inject 1 slow-protocol-out 4')).outOctets, 256);
    });

    it('holds a frame while paused, and only if it obeys PAUSE', async () => {
      const bench = await Bench.linked(create);
      bench.cable.send({ bytes: PAUSE_FOR_335_MS });
      assert.ok(bench.port.transmit(frameFromPort()));
      await bench.do('advance 0.3');
      assert.equal(bench.heard.length, 0);
      assert.deepEqual((await bench.do('advance 0.1')).outDiscards, undefined);
      assert.equal(bench.heard.length, 1);
      bench.configure(USUAL_FLAGS & ~MacFlag.obeyPause);
      bench.cable.send({ bytes: PAUSE_FOR_335_MS });
      bench.port.transmit(frameFromPort());
      assert.equal(bench.heard.length, 2);
    });

    it('carries frames of every size unchanged, and takes 1518 bytes only with a tag', async () => {
      const { cable, port, heard } = await Bench.linked(create);
      for (const length of [60, 511, 512, 513, 1024, 1025, 1514, 1514, 1514, 1518]) {
        const fields = { length, type: EtherType.vlan, words: [1, EtherType.ipv4, length] };
        cable.send({ bytes: frameToPort(fields) });
        assert.deepEqual(Uint8Array.from(port.receive() ?? []), frameToPort(fields));
        assert.ok(port.transmit(frameFromPort(fields)));
        assert.deepEqual(Uint8Array.from(heard.at(-1) ?? []), frameFromPort(fields));
      }
      cable.send({ bytes: frameToPort({ length: 1515 }) });
      assert.equal(port.receive(), undefined);
    });

    it('meets late collisions as the half-duplex end of a mismatch', async () => {
      const bench = await Bench.linked(create, 'partner 1 100full');
      assert.equal(bench.mode, Mode.half100);
      const counted = await bench.do('traffic 1 on', 'advance 10');
      assert.ok(counted.lateCollisions >= 20);
      assert.equal(counted.fcsErrors, undefined);
    });

    for (const fault of ['absent', 'all-ones', 'wedged']) {
      it(`gives no answer while ${fault}, then recovers without inventing counts`, async () => {
        const bench = await Bench.linked(create, 'inject 1 symbol 5');
        assert.deepEqual(await bench.do(`fault 1 ${fault}`), {});
        assert.ok(bench.statuses.slice(1).every((status) => status === -1));
        assert.equal(bench.test(TestCommand.loopback), TestState.initError);
        assert.deepEqual(await bench.do('fault 1 ok'), { chipResets: 1 });
        assert.equal(bench.mode, Mode.full100);
        assert.deepEqual(await bench.do('inject 1 unicast-out 3'), SENT);
      });
    }

    it('passes loopback without a cable, and fails it when the chip does', async () => {
      const bench = await Bench.linked(create);
      assert.equal(bench.test(TestCommand.loopback), TestState.passed);
      await bench.do('unplug 1');
      assert.equal(bench.test(TestCommand.loopback), TestState.passed);
      await bench.do('plug 1', 'test-fault 1 corrupt');
      assert.equal(bench.test(TestCommand.loopback), TestState.loopbackError);
      await bench.do('test-fault 1 no-start');
      assert.equal(bench.test(TestCommand.loopback), TestState.initError);
      await settle(bench);
      assert.equal(bench.mode, Mode.full100);
      assert.equal(bench.heard.length, 0);
    });
  });
}

for (const [name, create, decimetresOff] of [
  ['the reference port', reference, 0],
  ['the LAN8742A', lan8742a, 4],
] as const) {
  describe(`TDR on ${name}`, () => {
    const tdr = (bench: Bench) => {
      const answer = bench.test(TestCommand.tdr);
      return { state: answer & 0xff, fault: (answer >> 8) & 0xff, decimetres: answer >> 16 };
    };

    it('finds the distance to an open and to a short, also after a reset', async () => {
      const bench = await Bench.linked(create);
      for (const kind of ['open', 'short'] as const) {
        for (const metres of [0, 1.5, 37, 100, 190]) {
          await bench.do(`cable 1 ${kind} ${metres}`);
          bench.port.phyWrite(Mii.bmcr, Bmcr.reset);
          const { state, fault, decimetres } = tdr(bench);
          assert.deepEqual([state, fault], [TestState.passed, CableFault[kind]]);
          assert.ok(Math.abs(decimetres - metres * 10) <= decimetresOff, `${decimetres} dm`);
        }
      }
    });

    it('finds no fault in a sound cable, and leaves the link as it was', async () => {
      const bench = await Bench.linked(create);
      assert.deepEqual(tdr(bench), {
        state: TestState.passed,
        fault: CableFault.none,
        decimetres: 0,
      });
      await settle(bench);
      assert.deepEqual(await bench.do('inject 1 unicast-out 3'), SENT);
      assert.equal(bench.mode, Mode.full100);
    });

    it('ends when it is aborted, when it cannot start, and when the chip goes', async () => {
      const bench = await Bench.linked(create);
      const abort = () => bench.port.test(TestCommand.abort);
      assert.equal(bench.test(TestCommand.tdr, abort), TestState.initError);
      assert.ok(bench.port.phyRead(Mii.bmcr) & Bmcr.autoneg);
      await bench.do('test-fault 1 corrupt');
      assert.equal(tdr(bench).fault, CableFault.unknown);
      await bench.do('test-fault 1 no-start');
      assert.equal(tdr(bench).state, TestState.initError);
      await bench.do('test-fault 1 ok');
      const pull = () => bench.cable.setChipFault('absent');
      assert.equal(bench.test(TestCommand.tdr, pull), TestState.initError);
    });
  });
}

describe('the reference port alone', () => {
  it('negotiates 1000 Mb/s through registers 9 and 10', async () => {
    const bench = await Bench.linked(reference, 'partner 1 gigabit');
    assert.equal(bench.mode, Mode.full1000);
    assert.equal(bench.port.phyRead(Mii.gigabitStatus), 0x3c00);
    bench.port.phyWrite(Mii.gigabitControl, 0x0100);
    bench.port.phyWrite(Mii.bmcr, Bmcr.autoneg | Bmcr.restart);
    await settle(bench);
    assert.equal(bench.mode, Mode.half1000);
  });

  it('counts a frame with several faults in one error', async () => {
    const bench = await Bench.linked(reference);
    for (const [faults, counter] of [
      ['fcs+alignment+too-long', 'frameTooLongs'],
      ['fcs+alignment+length', 'alignmentErrors'],
      ['length+overrun+fcs', 'fcsErrors'],
    ]) {
      assert.deepEqual(await bench.do(`inject 1 ${faults} 2`), { [counter]: 2 });
    }
  });

  it('counts past 32 bits without lapping a counter between ticks', async () => {
    const bench = await Bench.linked(reference);
    assert.deepEqual(await bench.do('inject 1 fcs 4294967299'), { fcsErrors: 2 ** 32 + 3 });
    assert.deepEqual(await bench.do('inject 1 unicast 5000000001 1518'), {
      inUnicast: 5_000_000_001,
      inOctets: 5_000_000_001 * 1518,
    });
  });

  it('sees FCS errors as the full-duplex end of a mismatch', async () => {
    const bench = await Bench.linked(reference);
    bench.port.phyWrite(Mii.bmcr, Bmcr.speed100 | Bmcr.fullDuplex);
    const counted = await bench.do('traffic 1 on', 'advance 10');
    assert.ok(counted.fcsErrors >= 20);
    assert.equal(counted.lateCollisions, undefined);
  });

  it('sends PAUSE and PFC frames only when they are switched on', async () => {
    const bench = await Bench.linked(reference);
    bench.configure(MacFlag.transmit);
    assert.deepEqual(await bench.do('inject 1 pause-out 2', 'inject 1 pfc-out 3'), {
      outDiscards: 5,
    });
  });
});

describe('the LAN87xx and EMAC drivers alone', () => {
  it('tell the chips apart, and offer TDR only where it exists', async () => {
    const [plain, withTdr] = [await Bench.linked(lan8720a), await Bench.linked(lan8742a)];
    assert.deepEqual(
      [plain.port.info.chip, withTdr.port.info.chip],
      [Chip.lan8720a, Chip.lan8742a],
    );
    assert.ok(withTdr.port.info.capabilities & Capability.tdr);
    assert.ok(!(plain.port.info.capabilities & Capability.tdr));
    assert.equal(plain.test(TestCommand.tdr), TestState.initError);
  });

  it('wake a PHY that its strap pins powered down', async () => {
    const bench = await Bench.linked((...parts) => createLan87xxPort(...parts, 'lan8720a', 6));
    assert.equal(bench.mode, Mode.full100);
  });

  it('follow the symbol counter through all ones, its wrap and a reset', async () => {
    const bench = await Bench.linked(lan8720a);
    assert.deepEqual(await bench.do('inject 1 idle-symbol 65535'), { symbolErrors: 65535 });
    assert.deepEqual(await bench.do('inject 1 idle-symbol 7'), { symbolErrors: 7 });
    bench.cable.send({ bytes: frameToPort(), symbolError: true });
    bench.port.phyWrite(Mii.bmcr, Bmcr.reset);
    assert.deepEqual(await bench.do('advance 1'), { symbolErrors: 1, fcsErrors: 1 });
  });

  it('do not take a PHY that reset itself for 65,000 symbol errors', async () => {
    const bench = await Bench.linked(lan8720a, 'inject 1 symbol 5');
    bench.cable.setChipFault('absent');
    bench.cable.setChipFault('ok');
    assert.deepEqual(await bench.do('advance 5'), { chipResets: 1 });
  });

  it('ride out one failed poll without resetting the chip', async () => {
    const bench = await Bench.linked(lan8720a);
    bench.cable.setChipFault('all-ones');
    bench.run(100_000);
    assert.deepEqual(await bench.do('fault 1 ok'), {});
    assert.equal(bench.mode, Mode.full100);
  });

  it('count frames missed for want of room, past the overflow bit', async () => {
    const bench = await Bench.linked(lan8720a);
    for (let frame = 0; frame < 25; frame++) bench.cable.send({ bytes: frameToPort() });
    for (let frame = 0; frame < 2050; frame++)
      bench.cable.send({ bytes: frameToPort(), overrun: true });
    const counted = await bench.do('advance 0.1');
    assert.deepEqual(counted, { inOctets: 640, inUnicast: 10, internalReceiveErrors: 2065 });
  });

  it('restart the MAC when its descriptor list is corrupt', async () => {
    const bench = await Bench.linked(lan8720a, 'fault 1 corrupt-ring');
    const counted = await bench.do('inject 1 unicast-out 4');
    assert.deepEqual(counted, { ...OUT, outUnicast: 4, internalTransmitErrors: 1, chipResets: 1 });
  });

  it('wait for as long as the partner sends PAUSE frames', async () => {
    const bench = await Bench.linked(lan8720a);
    bench.cable.send({ bytes: PAUSE_FOR_335_MS });
    assert.deepEqual(
      [1, 2].map(() => bench.port.transmit(frameFromPort())),
      [true, false],
    );
    for (let tick = 0; tick < 45; tick++) {
      bench.cable.send({ bytes: PAUSE_FOR_335_MS });
      bench.run(100_000);
    }
    const { internalTransmitErrors, chipResets, outDiscards } = await bench.do('advance 1');
    assert.deepEqual([internalTransmitErrors, chipResets, outDiscards], [undefined, undefined, 1]);
    assert.equal(bench.heard.length, 1);
  });

  it('give up on a frame that never leaves', async (t) => {
    const bench = await Bench.linked(lan8720a);
    t.mock.method(Esp32EmacModel.prototype, 'transmit', () => true);
    const { read } = Esp32EmacModel.prototype;
    const OWNED_BY_DMA = 1 << 31;
    t.mock.method(Esp32EmacModel.prototype, 'read', function (this: Esp32EmacModel, at: number) {
      return at === read.call(this, EmacRegister.transmitList) ? OWNED_BY_DMA : read.call(this, at);
    });
    bench.port.transmit(frameFromPort());
    assert.equal((await bench.do('advance 3')).chipResets, undefined);
    const { internalTransmitErrors, chipResets } = await bench.do('advance 2');
    assert.deepEqual([internalTransmitErrors, chipResets], [1, 1]);
  });

  it('restart a MAC that keeps failing less and less often, and use it once it works', async (t) => {
    const bench = await Bench.linked(lan8720a);
    const failing = t.mock.method(Esp32EmacModel.prototype, 'transmit', () => false);
    for (let tick = 0; tick < 600; tick++) {
      bench.port.transmit(frameFromPort());
      bench.run(100_000);
    }
    const { internalTransmitErrors, chipResets } = await bench.do();
    assert.deepEqual([internalTransmitErrors, chipResets], [600, 8]);
    failing.mock.restore();
    await bench.do('advance 30');
    assert.ok(bench.port.transmit(frameFromPort()));
  });

  it('count a frame that outruns the receive list once, and take the next', async () => {
    const bench = await Bench.linked(lan8720a);
    for (let sent = 0; sent < 5; sent++) bench.cable.send({ bytes: frameToPort({ length: 1514 }) });
    const counted = await bench.do('advance 1', 'inject 1 unicast 1');
    assert.deepEqual([counted.inUnicast, counted.internalReceiveErrors], [4, 2]);
  });

  it('count a frame with several faults in one error, and pass none on', async () => {
    const bench = await Bench.linked(lan8720a);
    assert.deepEqual(await bench.do('inject 1 too-long+fcs 2'), { frameTooLongs: 2 });
    assert.deepEqual(await bench.do('inject 1 runt+fcs 2'), {});
    bench.cable.send({ bytes: frameToPort({ length: 9000 }) });
    bench.cable.send({ bytes: frameToPort(), badFcs: true });
    assert.equal(bench.port.receive(), undefined);
    assert.deepEqual(await bench.do(), { frameTooLongs: 1, fcsErrors: 1 });
  });
});
