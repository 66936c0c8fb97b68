/** The model alone. Addresses and bits are written out from the data sheet, not imported. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Cable } from '../../sim/wire/cable.ts';
import { W5500Model } from '../../sim/chips/w5500.ts';
import { ManualClock } from '../../sim/wire/clock.ts';
import { MacAddress } from '../../sim/wire/frames.ts';
import { SpiPort } from '../../sim/ports/spi-port.ts';
import { ChipMisuse } from '../../sim/wire/wire.ts';
import { Mode } from '../../host/abi/port.ts';
import { incoming, outgoing, OWN, transact } from './rig.ts';

const [COMMON, SOCKET, TX, RX] = [0, 1, 2, 3];

class Bench {
  readonly clock = new ManualClock();
  readonly cable = new Cable(this.clock);
  readonly chip: W5500Model;

  constructor(habits = {}) {
    this.chip = new W5500Model(this.cable, this.clock, habits);
    this.wait(1e6);
  }

  wait(microseconds: number) {
    this.clock.advanceMicroseconds(microseconds);
    this.cable.update();
  }
  read(block: number, address: number, length = 1) {
    const head = [address >> 8, address & 0xff, block << 3];
    return transact(this.chip, ...head, ...new Uint8Array(length)).slice(3);
  }
  write(block: number, address: number, ...bytes: number[]) {
    transact(this.chip, address >> 8, address & 0xff, (block << 3) | 4, ...bytes);
    return this;
  }
  open(mode = 0x04) {
    this.write(COMMON, 0x09, ...OWN)
      .write(SOCKET, 0x00, mode, 0x01)
      .wait(10);
    return this;
  }
  send(frame: Uint8Array) {
    const [high, low] = this.read(SOCKET, 0x24, 2);
    const start = (high! << 8) | low!;
    const end = start + frame.length;
    this.write(TX, start, ...frame).write(SOCKET, 0x24, end >> 8, end & 0xff);
    return this.write(SOCKET, 0x01, 0x20);
  }
  get waiting() {
    this.read(SOCKET, 0x26, 2);
    return Buffer.from(this.read(SOCKET, 0x26, 2)).readUInt16BE();
  }
}

describe('the W5500 model', () => {
  it('reads all ones in PHYCFGR on a negotiated 100 Mb/s full-duplex link', () => {
    assert.deepEqual(new Bench().write(COMMON, 0x2e, 0xf8).read(COMMON, 0x2e), [0xff]);
  });

  it('takes a new mode only when the PHY leaves reset', () => {
    const bench = new Bench().write(COMMON, 0x2e, 0xe0);
    assert.equal(bench.cable.link?.mode, Mode.full100);
    bench.write(COMMON, 0x2e, 0x60).wait(1e6);
    assert.deepEqual(bench.cable.link, undefined);
    bench.write(COMMON, 0x2e, 0xe0).wait(1e6);
    assert.deepEqual(bench.read(COMMON, 0x2e), [0xe3]);
  });

  it('shows no version for a moment after a reset', () => {
    const bench = new Bench().write(COMMON, 0x00, 0x80);
    const state = () => [...bench.read(COMMON, 0x00), ...bench.read(COMMON, 0x39)];
    assert.deepEqual(state(), [0x80, 0]);
    bench.wait(100);
    assert.deepEqual(state(), [0, 0]);
    bench.wait(100);
    assert.deepEqual(state(), [0, 4]);
  });

  it('accepts no command while its PHY is down, and afterwards may or may not', () => {
    const afterWaking = ['resumes', 'stuck'].map((heldCommand) => {
      const bench = new Bench({ heldCommand }).open();
      bench.write(COMMON, 0x2e, 0x70).write(COMMON, 0x2e, 0xf0).write(SOCKET, 0x01, 0x10).wait(1e6);
      assert.deepEqual(bench.read(SOCKET, 0x01), [0x10]);
      return bench.write(COMMON, 0x2e, 0x78).write(COMMON, 0x2e, 0xf8).read(SOCKET, 0x01);
    });
    assert.deepEqual(afterWaking, [[0], [0x10]]);
  });

  it('may or may not keep PHYCFGR through a reset', () => {
    const afterReset = [true, false].map((resetSparesPhy) => {
      const bench = new Bench({ resetSparesPhy });
      bench.write(COMMON, 0x2e, 0x70).write(COMMON, 0x2e, 0xf0).write(COMMON, 0x00, 0x80).wait(1e6);
      return bench.read(COMMON, 0x2e)[0]! & 0xf9;
    });
    assert.deepEqual(afterReset, [0xf0, 0xb9]);
  });

  it('stores a length that counts itself, and frees space only on RECV', () => {
    const bench = new Bench().open();
    const bytes = incoming();
    bench.cable.send({ bytes });
    assert.deepEqual(bench.read(RX, 0, 62), [0, 62, ...bytes]);
    assert.deepEqual(bench.read(RX, 0x0800, 2), [0, 62]);
    assert.equal(bench.write(SOCKET, 0x28, 0, 62).waiting, 62);
    assert.equal(bench.write(SOCKET, 0x01, 0x40).waiting, 0);
  });

  it('tears the first reading of a size that has just changed', () => {
    const bench = new Bench().open();
    bench.cable.send({ bytes: incoming({ length: 300 }) });
    assert.deepEqual([bench.read(SOCKET, 0x26, 2), bench.waiting], [[0, 46], 302]);
  });

  it("passes only IP's multicast through its filter, and cannot block that of IPv6", () => {
    const groups = [MacAddress.allHosts, Uint8Array.of(0x33, 0x33), MacAddress.slowProtocols];
    const kept = (mode: number) =>
      groups.map((to) => {
        const bench = new Bench().open(mode);
        bench.cable.send({ bytes: incoming({ to }) });
        return bench.waiting > 0;
      });
    assert.deepEqual(kept(0x04), [true, true, true]);
    assert.deepEqual(kept(0x84), [true, true, false]);
    assert.deepEqual(kept(0xa4), [false, true, false]);
  });

  it('raises SENDOK after the time of the wire, and never without a link', () => {
    const bench = new Bench().open().send(outgoing());
    assert.deepEqual(bench.read(SOCKET, 0x02), [0]);
    bench.wait(10);
    assert.deepEqual(bench.read(SOCKET, 0x02), [0x10]);
    bench.cable.setPlugged(false);
    bench.write(SOCKET, 0x02, 0x10).send(outgoing()).wait(1e6);
    assert.deepEqual(bench.read(SOCKET, 0x02), [0]);
  });

  const misuses: [RegExp, (bench: Bench) => unknown][] = [
    [/fixed length/, (bench) => transact(bench.chip, 0, 0, 1, 0)],
    [/block 4 is reserved/, (bench) => bench.read(4, 0)],
    [/read-only/, (bench) => bench.write(COMMON, 0x39, 0)],
    [/no operating mode 5/, (bench) => bench.write(COMMON, 0x2e, 0xe8)],
    [/before its reset was over/, (bench) => bench.write(COMMON, 0, 0x80).open()],
    [/cannot have 3 KB/, (bench) => bench.write(SOCKET, 0x1e, 3)],
    [/add up to 30/, (bench) => bench.write(SOCKET, 0x1e, 16).open()],
    [/under an open socket/, (bench) => bench.open().write(SOCKET, 0x1e, 1)],
    [/while it was closed/, (bench) => bench.send(outgoing())],
    [/while it was open/, (bench) => bench.open().open()],
    [/before Sn_SR/, (bench) => bench.open().write(SOCKET, 0x01, 0x10).open()],
    [/before Sn_CR had cleared/, () => new Bench({ commandMicroseconds: 50 }).open().open()],
    [/pad a short frame/, (bench) => bench.open().send(outgoing({ length: 59 }))],
    [/too long/, (bench) => bench.open().send(outgoing({ length: 1515 }))],
    [/before the last SENDOK/, (bench) => bench.open().send(outgoing()).send(outgoing())],
    [/past what/, (bench) => bench.open().write(SOCKET, 0x28, 0, 2).write(SOCKET, 0x01, 0x40)],
  ];
  for (const [message, misuse] of misuses) {
    it(`refuses a misuse: ${message.source}`, () => {
      assert.throws(
        () => misuse(new Bench()),
        (error) => error instanceof ChipMisuse && message.test(error.message),
      );
    });
  }

  it("throws a C driver's misuse through the addon", () => {
    const clock = new ManualClock();
    const chip = new W5500Model(new Cable(clock), clock);
    chip.select = () => {}; // as if the driver had forgotten the select line
    assert.throws(() => new SpiPort('createW5500', () => chip, clock, OWN), ChipMisuse);
  });
});
