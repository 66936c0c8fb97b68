import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { EtherType } from '../../sim/wire/frames.ts';
import { createW5500Port } from '../../sim/ports/w5500.ts';
import { Capability, Counter, Mode } from '../../host/abi/port.ts';
import { BMCR, BMSR, incoming, Mii, outgoing, Rig, USUAL_FLAGS } from './rig.ts';

const start = () => new Rig(createW5500Port);

describe("the W5500 driver's PHY", () => {
  it('negotiates all four modes from the start', () => {
    const { port } = start();
    const registers = [Mii.BMCR, Mii.BMSR, Mii.ANAR].map((register) => port.phyRead(register));
    assert.deepEqual(registers, [BMCR.autoneg, 0x782d, 0x01e1]);
    assert.equal(port.phyMode(), Mode.full100);
  });

  for (const [name, bmcr] of [
    ['half10', 0],
    ['full10', BMCR.fullDuplex],
    ['half100', BMCR.speed100],
    ['full100', BMCR.speed100 | BMCR.fullDuplex],
  ] as const) {
    it(`forces ${name}`, () => {
      const rig = start();
      rig.port.phyWrite(Mii.BMCR, bmcr);
      rig.settle();
      assert.equal(rig.port.phyRead(Mii.BMCR), bmcr);
      assert.equal(rig.port.phyMode(), Mode[name]);
      assert.equal(rig.cable.link?.partnerAbilities, undefined);
      assert.equal(rig.port.phyRead(Mii.BMSR) & BMSR.autonegComplete, 0);
      assert.ok(rig.port.transmit(outgoing({ length: 1514 })));
    });
  }

  it('shows no mode and no finished negotiation without a link', () => {
    const rig = start();
    rig.cable.setPlugged(false);
    assert.equal(rig.port.phyMode(), Mode.none);
    assert.equal(rig.port.phyRead(Mii.BMSR) & (BMSR.link | BMSR.autonegComplete), 0);
  });

  it('keeps the link when only ignored bits of BMCR change, and reads them back', () => {
    const rig = start();
    const bmcr = BMCR.autoneg | BMCR.speed100 | BMCR.fullDuplex;
    rig.port.phyWrite(Mii.BMCR, bmcr);
    assert.ok(rig.cable.link);
    assert.equal(rig.port.phyRead(Mii.BMCR), bmcr);
  });

  for (const action of ['restart', 'reset'] as const) {
    it(`negotiates anew on ${action}, and latches the loss of link`, () => {
      const rig = start();
      rig.port.phyWrite(Mii.BMCR, BMCR.autoneg | BMCR[action]);
      assert.equal(rig.cable.link, undefined);
      rig.clock.advanceMicroseconds(1e6);
      rig.cable.update();
      const links = [1, 2].map(() => rig.port.phyRead(Mii.BMSR) & BMSR.link);
      assert.deepEqual(links, [0, BMSR.link]);
      assert.equal(rig.port.phyRead(Mii.BMCR), BMCR.autoneg);
    });
  }

  it('shuts down and comes back without a restart of the chip', () => {
    const rig = start();
    rig.port.phyWrite(Mii.BMCR, BMCR.autoneg | BMCR.powerDown);
    rig.settle();
    assert.equal(rig.cable.link, undefined);
    rig.port.phyWrite(Mii.BMCR, BMCR.autoneg);
    rig.settle();
    assert.deepEqual([rig.port.phyMode(), rig.growth()], [Mode.full100, {}]);
  });
});

describe('the W5500 driver', () => {
  it('claims nothing that the chip hides', () => {
    const rig = start().force10('half');
    const { measured, capabilities } = rig.port.info;
    for (const name of ['fcsErrors', 'frameTooLongs', 'collisionHistogram'] as const) {
      assert.equal((measured >> BigInt(Counter[name])) & 1n, 0n);
    }
    const { advertise, partnerAbilities, jabber, standby, pause } = Capability;
    assert.equal(capabilities & (advertise | partnerAbilities | jabber | standby | pause), 0);
    rig.cable.send({ bytes: incoming(), badFcs: true });
    rig.deliver(incoming({ length: 1515 }));
    rig.cable.setNextOutcome({ collisions: 5, aborted: false });
    rig.port.transmit(outgoing());
    assert.deepEqual(rig.growth(), { outOctets: 64, outUnicast: 1 });
  });

  it('is not misled by a size that changes while it is read', () => {
    const rig = start();
    const bytes = incoming({ length: 300 });
    assert.deepEqual(rig.deliver(bytes), [bytes]);
  });

  it('keeps waiting frames when new MAC settings need no new filter', () => {
    const rig = start();
    const bytes = incoming();
    rig.cable.send({ bytes });
    rig.configure(USUAL_FLAGS, 5);
    rig.tick();
    assert.deepEqual(rig.drain(), [bytes]);
  });

  it('discards a frame at once when the link went since the last poll', () => {
    const rig = start();
    rig.cable.setPlugged(false);
    assert.equal(rig.cost(() => rig.port.transmit(outgoing())).microseconds, 0);
    assert.deepEqual(rig.growth(), { outUnicast: 1, outDiscards: 1 });
  });

  it('discards a tagged frame that is longer than the chip can send', () => {
    const rig = start();
    assert.equal(rig.port.transmit(outgoing({ type: EtherType.vlan, length: 1515 })), false);
    assert.deepEqual(rig.growth(), { outUnicast: 1, outDiscards: 1 });
  });

  it('reopens the socket when SENDOK does not come, and sends the next frame', () => {
    const rig = start();
    rig.cable.setNextOutcome({ collisions: 1e9, aborted: true });
    assert.ok(rig.cost(() => rig.port.transmit(outgoing())).microseconds < 25_000);
    assert.deepEqual(rig.growth(), { outUnicast: 1, internalTransmitErrors: 1 });
    const next = outgoing();
    assert.ok(rig.port.transmit(next));
    assert.deepEqual(rig.sent, [next]);
  });
});
