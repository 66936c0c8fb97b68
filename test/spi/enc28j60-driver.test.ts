import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Enc28j60Model } from '../../sim/chips/enc28j60.ts';
import { Revision } from '../../sim/chips/enc28j60/registers.ts';
import { EtherType, MacAddress, Opcode, opcodeOf, readWord } from '../../sim/wire/frames.ts';
import { createEnc28j60Port } from '../../sim/ports/enc28j60.ts';
import { SpiPort } from '../../sim/ports/spi-port.ts';
import { Capability, MacFlag, Mode } from '../../host/abi/port.ts';
import { BMCR, BMSR, control, incoming, Mii, outgoing, Rig, transact, USUAL_FLAGS } from './rig.ts';

const start = () => new Rig(createEnc28j60Port);
const ONE_SENT = { outOctets: 64, outUnicast: 1 };

describe('the ENC28J60 driver, receiving', () => {
  const long = { length: 1515 };
  for (const [title, fields, faults, counter] of [
    ['a bad FCS', {}, { badFcs: true }, 'fcsErrors'],
    ['a bad FCS and extra bits', {}, { badFcs: true, dribble: true }, 'alignmentErrors'],
    ['a bad FCS and a bad length field', { type: 1500 }, { badFcs: true }, 'fcsErrors'],
    ['one byte too many', long, {}, 'frameTooLongs'],
    ['every fault at once', long, { badFcs: true, dribble: true }, 'frameTooLongs'],
    ['a tag and one byte too many', { type: EtherType.vlan, length: 1519 }, {}, 'frameTooLongs'],
    ['6000 bytes', { length: 6000 }, {}, 'frameTooLongs'],
    ['a fault that the chip does not name', {}, { symbolError: true }, 'internalReceiveErrors'],
    ['a bad FCS on a control frame', control(Opcode.unassigned), { badFcs: true }, 'fcsErrors'],
  ] as const) {
    it(`counts a frame with ${title} in ${counter} alone`, () => {
      const rig = start();
      rig.cable.send({ bytes: incoming(fields), ...faults });
      const next = incoming();
      assert.deepEqual(rig.deliver(next), [next]);
      assert.deepEqual(rig.growth(), { [counter]: 1, inOctets: 64, inUnicast: 1 });
    });
  }

  it('takes a tagged frame of full size, and one with extra bits but a good FCS', () => {
    const rig = start();
    const frames = [
      incoming({ type: EtherType.vlan, words: [1, 0x800], length: 1518 }),
      incoming(),
    ];
    for (const bytes of frames) rig.cable.send({ bytes, dribble: true });
    assert.deepEqual(rig.drain(), frames);
  });

  it('counts runts in nothing', () => {
    const rig = start();
    for (const length of [14, 15, 59])
      rig.cable.send({ bytes: incoming({ length }), badFcs: true });
    assert.deepEqual(rig.drain(), []);
    assert.deepEqual(rig.growth(), {});
  });

  it('counts no error in a frame that the MAC was not to take', () => {
    const rig = start().force10('full');
    rig.configure(MacFlag.receive);
    rig.cable.send({ bytes: incoming({ to: MacAddress.allHosts }), badFcs: true });
    rig.drain();
    assert.deepEqual(rig.growth(), {});
  });

  it('counts an overflow once a poll, however many frames it lost', () => {
    const rig = start();
    for (let lost = 0; lost < 3; lost++) rig.cable.send({ bytes: incoming(), overrun: true });
    rig.settle();
    assert.deepEqual(rig.growth(), { internalReceiveErrors: 1 });
  });

  it('frees the ring correctly when an entry ends exactly at its end (erratum 14)', () => {
    const rig = start();
    // Eight entries of 832 bytes fill the 6656 of the ring.
    for (let entry = 0; entry < 17; entry++) {
      const bytes = incoming({ length: 822 });
      assert.deepEqual(rig.deliver(bytes), [bytes]);
    }
  });

  it('restarts a chip whose receiver has switched itself off', () => {
    const rig = start();
    transact(rig.port.bus.model, 0xbf, 0x04);
    rig.settle();
    assert.deepEqual(rig.growth(), { chipResets: 1 });
    assert.equal(rig.deliver(incoming()).length, 1);
  });
});

describe('the ENC28J60 driver, transmitting', () => {
  it('puts a frame in the cell of the histogram for its collisions', () => {
    const rig = start();
    for (let collisions = 1; collisions <= 15; collisions++) {
      rig.cable.setNextOutcome({ collisions, aborted: false, deferred: true });
      assert.ok(rig.port.transmit(outgoing()));
      const kind = collisions === 1 ? 'singleCollisionFrames' : 'multipleCollisionFrames';
      assert.deepEqual(rig.growth(), { ...ONE_SENT, [kind]: 1, [`collisions${collisions}`]: 1 });
    }
  });

  it('counts a deferral only for a frame that met no collision', () => {
    const rig = start();
    rig.cable.setNextOutcome({ collisions: 0, aborted: false, deferred: true });
    rig.port.transmit(outgoing());
    assert.deepEqual(rig.growth(), { ...ONE_SENT, deferredTransmissions: 1 });
  });

  for (const [outcome, growth] of [
    [{ collisions: 16 }, { excessiveCollisions: 1, collisions16: 1 }],
    [{ excessiveDeferral: true }, { excessiveDeferrals: 1 }],
    [{ underrun: true }, { internalTransmitErrors: 1 }],
  ] as const) {
    it(`counts an abort in ${Object.keys(growth)[0]}, and sends the next frame (erratum 12)`, () => {
      const rig = start();
      rig.cable.setNextOutcome({ collisions: 0, aborted: true, ...outcome });
      assert.equal(rig.port.transmit(outgoing()), false);
      assert.deepEqual(rig.growth(), { ...growth, outUnicast: 1 });
      assert.ok(rig.port.transmit(outgoing()));
      assert.deepEqual(rig.growth(), ONE_SENT);
    });
  }

  it('sends a frame again after false late collisions (errata 13 and 15)', () => {
    const rig = start();
    const bytes = outgoing();
    rig.port.bus.model.mistakeLinkPulses(2);
    assert.ok(rig.port.transmit(bytes));
    assert.deepEqual(rig.sent, [bytes]);
    const collisions = { lateCollisions: 2, multipleCollisionFrames: 1, collisions2: 1 };
    assert.deepEqual(rig.growth(), { ...ONE_SENT, ...collisions });
  });

  it('gives a frame up after 16 late collisions', () => {
    const rig = start();
    rig.port.bus.model.mistakeLinkPulses(1000);
    assert.equal(rig.port.transmit(outgoing()), false);
    assert.deepEqual(rig.growth(), { outUnicast: 1, lateCollisions: 16, collisions16: 1 });
  });

  it('keeps the link when its transmitter hangs now and then', () => {
    const rig = start();
    for (let round = 0; round < 3; round++) {
      rig.port.bus.model.hangTransmitter(2);
      const sent = [1, 2, 3].map(() => (rig.tick(), rig.port.transmit(outgoing())));
      assert.deepEqual(sent, [false, false, true]);
    }
    assert.deepEqual(rig.growth(), { outOctets: 192, outUnicast: 9, internalTransmitErrors: 6 });
  });

  it('restarts a chip whose transmitter hangs three times in a row', () => {
    const rig = start();
    rig.port.bus.model.hangTransmitter(3);
    for (let frame = 0; frame < 3; frame++) rig.port.transmit(outgoing());
    rig.settle();
    assert.deepEqual(rig.growth(), { outUnicast: 3, internalTransmitErrors: 3, chipResets: 1 });
  });

  it('does not retry a late collision on silicon before B5', () => {
    const rig = new Rig((medium, clock, address) => {
      const model = (chipClock: typeof clock) => new Enc28j60Model(medium, chipClock, Revision.B4);
      return new SpiPort('createEnc28j60', model, clock, address);
    });
    rig.cable.setNextOutcome({ collisions: 1, lateCollision: true, aborted: true });
    assert.equal(rig.port.transmit(outgoing()), false);
    assert.deepEqual(rig.growth(), { outUnicast: 1, lateCollisions: 1, collisions1: 1 });
  });

  it('counts no collision in full duplex', () => {
    const rig = start().force10('full');
    rig.cable.setNextOutcome({ collisions: 3, aborted: false, deferred: true });
    rig.port.transmit(outgoing());
    assert.deepEqual(rig.growth(), ONE_SENT);
  });

  it('does not hear its own broadcasts, even after a reset of the PHY', () => {
    const rig = start();
    rig.port.phyWrite(Mii.BMCR, BMCR.reset);
    rig.settle();
    assert.ok(rig.port.transmit(outgoing({ to: MacAddress.broadcast })));
    assert.deepEqual(rig.drain(), []);
  });
});

describe('the ENC28J60 driver and MAC Control', () => {
  it('counts PAUSE frames and unknown opcodes, even with multicast off', () => {
    const rig = start().force10('full');
    rig.configure(MacFlag.receive);
    const opcodes = [Opcode.pause, Opcode.pfc, Opcode.extension, Opcode.unassigned];
    assert.deepEqual(rig.deliver(...opcodes.map((opcode) => incoming(control(opcode)))), []);
    assert.deepEqual(rig.growth(), { inOctets: 256, inPauseFrames: 1, unknownOpcodes: 3 });
  });

  it('holds a frame through a short PAUSE only when told to obey', () => {
    const rig = start().force10('full');
    const heldFor = () => {
      rig.deliver(incoming(control(Opcode.pause, 100)));
      return rig.cost(() => assert.ok(rig.port.transmit(outgoing()))).microseconds;
    };
    assert.ok(heldFor() < 100);
    rig.configure(USUAL_FLAGS | MacFlag.obeyPause);
    assert.ok(heldFor() > 5000);
  });

  it('discards a frame under a long PAUSE, without taking the chip for wedged', () => {
    const rig = start().force10('full');
    rig.configure(USUAL_FLAGS | MacFlag.obeyPause);
    rig.deliver(incoming(control(Opcode.pause, 0xffff)));
    rig.growth();
    assert.ok(rig.cost(() => rig.port.transmit(outgoing())).microseconds < 25_000);
    rig.clock.advanceMicroseconds(4e6);
    rig.tick();
    assert.deepEqual([rig.growth(), rig.sent], [{ outUnicast: 1, outDiscards: 1 }, []]);
    assert.ok(rig.port.transmit(outgoing()));
  });

  const burst = (frames: number) =>
    Array.from({ length: frames }, () => incoming({ length: 1000 }));

  it('pauses the partner when the ring is half full, and releases it when empty', () => {
    const rig = start().force10('full');
    rig.configure(USUAL_FLAGS | MacFlag.sendPause);
    rig.deliver(...burst(3));
    assert.equal(rig.sent.length, 0);
    const frames = burst(5);
    assert.deepEqual(rig.deliver(...frames), frames);
    const pauses = rig.sent.map((bytes) => [opcodeOf(bytes), readWord(bytes, 16) > 0]);
    assert.deepEqual(pauses, [
      [Opcode.pause, true],
      [Opcode.pause, false],
    ]);
    const { outPauseFrames, outOctets, outMulticast } = rig.growth();
    assert.deepEqual([outPauseFrames, outOctets, outMulticast], [2, 128, undefined]);
  });

  it('renews the pause once a tick while the ring stays too full', () => {
    const rig = start().force10('full');
    rig.configure(USUAL_FLAGS | MacFlag.sendPause);
    for (const bytes of burst(6)) rig.cable.send({ bytes });
    rig.port.receive();
    rig.port.receive();
    assert.equal(rig.sent.length, 1);
    rig.tick();
    rig.port.receive();
    assert.equal(rig.sent.length, 2);
  });

  it('sends no PAUSE unless told to, nor in half duplex', () => {
    const [untold, halfDuplex] = [start().force10('full'), start()];
    halfDuplex.configure(USUAL_FLAGS | MacFlag.sendPause);
    for (const rig of [untold, halfDuplex]) {
      rig.deliver(...burst(5));
      assert.deepEqual(rig.sent, []);
    }
  });
});

describe("the ENC28J60 driver's PHY", () => {
  const twice = (rig: Rig, bit: number) => [1, 2].map(() => !!(rig.port.phyRead(Mii.BMSR) & bit));

  it('shows 10 Mb/s abilities, its identifier, and no negotiation or test', () => {
    const { port } = start();
    const registers = [Mii.BMCR, Mii.BMSR, Mii.ID1, Mii.ID2].map((reg) => port.phyRead(reg));
    assert.deepEqual(registers, [0, 0x1805, 0x0083, 0x1400]);
    assert.equal(port.phyMode(), Mode.half10);
    assert.equal(port.info.capabilities & (Capability.autoneg | Capability.loopback), 0);
  });

  it('keeps a brief loss of link and a brief jabber for the next reader of BMSR', () => {
    const rig = start();
    for (const [event, bit, expected] of [
      [() => rig.cable.flap(), BMSR.link, [false, true]],
      [() => [true, false].forEach((on) => rig.cable.setJabber(on)), BMSR.jabber, [true, false]],
    ] as const) {
      event();
      rig.port.poll(0);
      rig.port.phyMode();
      rig.port.phyRead(Mii.BMCR);
      rig.port.transmit(outgoing());
      assert.deepEqual(twice(rig, bit), expected);
    }
  });

  it('changes duplex in the PHY and the MAC together, and keeps received frames', () => {
    const rig = start();
    const waiting = incoming();
    rig.cable.send({ bytes: waiting });
    rig.force10('full');
    assert.deepEqual([rig.port.phyMode(), rig.cable.link?.mode], [Mode.full10, Mode.full10]);
    assert.deepEqual(rig.drain(), [waiting]);
    assert.ok(rig.port.transmit(outgoing()));
  });

  for (const state of ['isolate', 'powerDown'] as const) {
    it(`goes silent on ${state}, reads that back, and returns`, () => {
      const rig = start();
      rig.port.phyWrite(Mii.BMCR, BMCR[state]);
      assert.equal(rig.port.transmit(outgoing()), false);
      rig.settle();
      assert.deepEqual([rig.port.phyRead(Mii.BMCR), rig.cable.link], [BMCR[state], undefined]);
      rig.port.phyWrite(Mii.BMCR, 0);
      rig.settle();
      assert.deepEqual(twice(rig, BMSR.link), [true, true]);
      assert.deepEqual(rig.growth(), { outUnicast: 1, outDiscards: 1 });
    });
  }

  it('drops the link on reset, and returns to half duplex', () => {
    const rig = start().force10('full');
    rig.port.phyWrite(Mii.BMCR, BMCR.reset);
    assert.deepEqual([rig.port.phyRead(Mii.BMCR), rig.cable.link], [0, undefined]);
    rig.settle();
    assert.equal(rig.port.phyMode(), Mode.half10);
  });
});
