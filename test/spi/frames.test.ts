/** What host/agent/port.c and either driver do with frames. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { EtherType, MacAddress, Opcode } from '../../sim/wire/frames.ts';
import { createEnc28j60Port } from '../../sim/ports/enc28j60.ts';
import { createW5500Port } from '../../sim/ports/w5500.ts';
import { MacFlag } from '../../host/abi/port.ts';
import { control, incoming, outgoing, Rig, USUAL_FLAGS } from './rig.ts';

for (const [chip, create] of Object.entries({
  ENC28J60: createEnc28j60Port,
  W5500: createW5500Port,
})) {
  const start = () => new Rig(create);

  describe(`frames through the ${chip}`, () => {
    it('arrive whole and in order while the buffers wrap many times', () => {
      const rig = start();
      const bursts = fc.array(fc.integer({ min: 60, max: 1514 }), { maxLength: 4, minLength: 1 });
      fc.assert(
        fc.property(bursts, (lengths) => {
          const frames = lengths.map((length) => incoming({ length }));
          assert.deepEqual(rig.deliver(...frames), frames);
          for (const bytes of frames) assert.ok(rig.port.transmit(bytes));
          assert.deepEqual(rig.sent.splice(0), frames);
          const octets = lengths.reduce((sum, length) => sum + length + 4, 0);
          const packets = lengths.length;
          assert.deepEqual(rig.growth(), {
            inOctets: octets,
            inUnicast: packets,
            outOctets: octets,
            outUnicast: packets,
          });
        }),
        { seed: 1, numRuns: 150 },
      );
    });

    it('count as multicast or broadcast by their destination', () => {
      const rig = start();
      const almostBroadcast = Uint8Array.of(0xff, 0xff, 0xfe, 0xff, 0xff, 0xff);
      for (const to of [MacAddress.broadcast, MacAddress.allHosts, almostBroadcast]) {
        rig.deliver(incoming({ to }));
        rig.port.transmit(outgoing({ to }));
      }
      assert.deepEqual(rig.growth(), {
        ...{ inOctets: 192, inMulticast: 2, inBroadcast: 1 },
        ...{ outOctets: 192, outMulticast: 2, outBroadcast: 1 },
      });
    });

    it('are padded with zeros, and counted with padding and FCS', () => {
      const rig = start();
      rig.port.transmit(outgoing({ length: 200 }));
      rig.growth();
      const short = outgoing({ length: 42 });
      rig.port.transmit(short);
      assert.deepEqual(rig.sent[1], Uint8Array.of(...short, ...new Uint8Array(18)));
      assert.deepEqual(rig.growth(), { outOctets: 64, outUnicast: 1 });
    });

    const destinations = {
      own: incoming(),
      broadcast: incoming({ to: MacAddress.broadcast }),
      ipv4Group: incoming({ to: MacAddress.allHosts }),
      ipv6Group: incoming({ to: Uint8Array.of(0x33, 0x33, 0, 0, 0, 1) }),
      otherGroup: incoming({ to: MacAddress.slowProtocols }),
      stranger: incoming({ to: MacAddress.stranger }),
    };
    const all = Object.values(destinations);
    for (const [title, flags, passed] of [
      ['nothing passes with the receiver off', MacFlag.multicast | MacFlag.promiscuous, 0],
      ['own and broadcast frames pass with multicast off', MacFlag.receive, 2],
      ['every group passes with multicast on', MacFlag.receive | MacFlag.multicast, 5],
      ['everything passes when promiscuous', MacFlag.receive | MacFlag.promiscuous, 6],
    ] as const) {
      it(`are filtered: ${title}`, () => {
        const rig = start();
        rig.configure(flags);
        assert.deepEqual(rig.deliver(...all), all.slice(0, passed));
        assert.equal(rig.growth().inOctets ?? 0, 64 * passed);
      });
    }

    const tagged = (field: number, length: number) =>
      incoming({ type: EtherType.vlan, words: [1, field], length });
    for (const [title, bytes, counter] of [
      ['an exact length', incoming({ type: 86, length: 100 }), 'inUnicast'],
      ['a short length with padding', incoming({ type: 3 }), 'inUnicast'],
      ['the longest length', incoming({ type: 1500, length: 1514 }), 'inUnicast'],
      ['the first type', incoming({ type: 1536 }), 'inUnicast'],
      ['a length inside a tag', tagged(82, 100), 'inUnicast'],
      ['padding and then a tag', tagged(3, 64), 'inUnicast'],
      ['too much data', incoming({ type: 46, length: 61 }), 'inRangeLengthErrors'],
      ['too little data', incoming({ type: 47 }), 'inRangeLengthErrors'],
      ['a wrong length inside a tag', tagged(86, 100), 'inRangeLengthErrors'],
      ['a field of 1501', incoming({ type: 1501 }), 'outOfRangeLengthFields'],
      ['a field of 1535', incoming({ type: 1535 }), 'outOfRangeLengthFields'],
    ] as const) {
      it(`with ${title} count in ${counter}`, () => {
        const rig = start();
        const good = counter === 'inUnicast';
        assert.deepEqual(rig.deliver(bytes), good ? [bytes] : []);
        const octets = good ? { inOctets: bytes.length + 4 } : {};
        assert.deepEqual(rig.growth(), { ...octets, [counter]: 1 });
      });
    }

    it('of MAC Control never reach the IP stack, and count in octets but not as packets', () => {
      const rig = start();
      assert.deepEqual(rig.deliver(incoming(control(Opcode.pause, 0))), []);
      assert.deepEqual(rig.growth(), { inOctets: 64 });
    });

    it('that are unwanted cost one call a bounded amount of work', () => {
      const rig = start();
      const wanted = incoming();
      for (let count = 0; count < 20; count++) rig.cable.send({ bytes: incoming({ type: 1501 }) });
      rig.cable.send({ bytes: wanted });
      assert.equal(rig.port.receive(), undefined);
      assert.deepEqual(rig.growth(), { outOfRangeLengthFields: 8 });
      assert.equal(rig.port.receive(), undefined);
      assert.deepEqual(rig.drain(), [wanted]);
    });

    it('are discarded when they cannot or may not be sent', () => {
      const rig = start();
      const refused = [
        outgoing().subarray(0, 13),
        outgoing({ length: 1515 }),
        outgoing({ type: EtherType.vlan, length: 1519 }),
        outgoing(control(Opcode.pause, 0)),
        outgoing(control(Opcode.pfc)),
        outgoing(control(Opcode.extension)).subarray(0, 15),
      ];
      for (const bytes of refused) assert.equal(rig.port.transmit(bytes), false);
      rig.configure(MacFlag.receive);
      assert.equal(rig.port.transmit(outgoing()), false);
      rig.configure(USUAL_FLAGS);
      rig.cable.setPlugged(false);
      rig.tick();
      assert.equal(rig.port.transmit(outgoing()), false);
      assert.deepEqual(rig.growth(), { outUnicast: 4, outDiscards: refused.length + 2 });
      assert.deepEqual(rig.sent, []);
    });

    it('of slow protocols are held to their limit in each second', () => {
      const rig = start();
      const slow = outgoing({ to: MacAddress.slowProtocols, type: EtherType.slowProtocols });
      const passing = () => [1, 2, 3, 4, 5].filter(() => rig.port.transmit(slow)).length;
      rig.configure(USUAL_FLAGS, 3);
      assert.equal(passing(), 3);
      assert.ok(rig.port.transmit(outgoing()));
      for (let tick = 0; tick < 9; tick++) rig.tick();
      assert.equal(passing(), 0);
      rig.tick();
      assert.equal(passing(), 3);
      rig.clock.advanceMicroseconds(5 * 3600e6);
      rig.tick();
      assert.equal(passing(), 3);
      assert.equal(rig.growth().outDiscards, 11);
    });

    it('are flushed by initialising the MAC, which leaves the link up', () => {
      const rig = start();
      rig.cable.send({ bytes: incoming() });
      rig.configure(USUAL_FLAGS | MacFlag.initialize);
      assert.ok(rig.cable.link);
      const next = incoming();
      assert.deepEqual(rig.deliver(next), [next]);
    });

    it('cost one short transaction and no wait when there are none', () => {
      const rig = start();
      rig.drain();
      const { bytes, microseconds } = rig.cost(() => rig.drain());
      assert.deepEqual([bytes, microseconds], [chip === 'W5500' ? 5 : 2, 0]);
    });
  });
}
