/** The model alone. Addresses and bits are written out from the data sheet, not imported. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { crc32 } from 'node:zlib';
import { Cable } from '../../sim/wire/cable.ts';
import { Enc28j60Model } from '../../sim/chips/enc28j60.ts';
import { ManualClock } from '../../sim/wire/clock.ts';
import { MacAddress, Opcode } from '../../sim/wire/frames.ts';
import { ChipMisuse } from '../../sim/wire/wire.ts';
import { control, incoming, outgoing, transact } from './rig.ts';

const [EIR, ESTAT, ECON2, ECON1] = [0x1c, 0x1d, 0x1e, 0x1f];
const broadcast = (length = 60) => incoming({ to: MacAddress.broadcast, length });

class Bench {
  readonly clock = new ManualClock();
  readonly cable = new Cable(this.clock);
  readonly chip = new Enc28j60Model(this.cable, this.clock);
  readonly sent: Uint8Array[] = [];

  constructor() {
    this.cable.onFrame((bytes) => this.sent.push(bytes));
    this.wait(1e6);
  }

  wait(microseconds: number) {
    this.clock.advanceMicroseconds(microseconds);
    this.cable.update();
  }
  spi = (...bytes: number[]) => transact(this.chip, ...bytes);
  set = (address: number, bits: number) => this.spi(0x80 | address, bits);
  clear = (address: number, bits: number) => this.spi(0xa0 | address, bits);
  get = (address: number) => this.spi(address, 0)[1]!;

  bank(bank: number) {
    this.clear(ECON1, 3);
    this.set(ECON1, bank);
    return this;
  }
  write(address: number, ...bytes: number[]) {
    bytes.forEach((byte, at) => this.spi(0x40 | (address + at), byte));
  }
  buffer(address: number, length: number) {
    this.bank(0).write(0x00, address & 0xff, address >> 8);
    return this.spi(0x3a, ...new Uint8Array(length)).slice(1);
  }
  readPhy(register: number) {
    this.bank(2).write(0x14, register);
    this.write(0x12, 1);
    this.wait(11);
    this.write(0x12, 0);
    return this.spi(0x18, 0, 0)[2]! | (this.spi(0x19, 0, 0)[2]! << 8);
  }
  writePhy(register: number, value: number) {
    this.bank(2).write(0x14, register);
    this.write(0x16, value & 0xff, value >> 8);
    this.wait(11);
  }
  /** A ring from 0 to 0x03ff, and the filter of a reset chip. */
  open() {
    this.bank(0).write(0x08, 0, 0, 0xff, 0x03, 0xff, 0x03);
    this.bank(2).write(0x00, 0x01);
    this.write(0x02, 0x30);
    this.set(ECON1, 0x04);
    return this;
  }
  startSending(frame: Uint8Array) {
    this.bank(0).write(0x02, 0x00, 0x10, 0x00, 0x10, frame.length, 0x10);
    this.spi(0x7a, 0, ...frame);
    this.set(ECON1, 0x08);
  }
  get frames() {
    return this.bank(1).get(0x19);
  }
}

describe('the ENC28J60 model', () => {
  it('starts with the values of the data sheet, and sends a dummy byte before a MAC register', () => {
    const bench = new Bench();
    assert.deepEqual([bench.get(ECON2), bench.get(0x08), bench.get(0x09)], [0x80, 0xfa, 0x05]);
    assert.equal(bench.bank(1).get(0x18), 0xa1);
    assert.equal(bench.bank(3).get(0x12), 0x06);
    const [, dummy, retries] = bench.bank(2).spi(0x08, 0, 0);
    assert.equal(retries, 0x0f);
    assert.notEqual(dummy, retries);
  });

  it('stores a next pointer, a status vector, the frame and its FCS', () => {
    const bench = new Bench().open();
    const bytes = broadcast(61);
    bench.cable.send({ bytes });
    const entry = Buffer.from(bench.buffer(0, 71));
    assert.deepEqual([...entry.subarray(0, 6)], [72, 0, 65, 0, 0xc0, 0x02]);
    assert.deepEqual(new Uint8Array(entry.subarray(6, 67)), bytes);
    assert.equal(entry.readUInt32LE(67), crc32(bytes));
  });

  it('hides bad frames, control frames and strangers under the usual settings', () => {
    const bench = new Bench().open();
    bench.cable.send({ bytes: broadcast(), badFcs: true });
    bench.cable.send({ bytes: broadcast(1600) });
    bench.cable.send({ bytes: incoming({ ...control(Opcode.pause), to: MacAddress.broadcast }) });
    bench.cable.send({ bytes: incoming({ to: MacAddress.stranger }) });
    assert.deepEqual([bench.frames, bench.get(EIR)], [0, 0]);
  });

  it('loses a frame that does not fit, and raises RXERIF', () => {
    const bench = new Bench().open();
    for (let frame = 0; frame < 3; frame++) bench.cable.send({ bytes: broadcast(400) });
    assert.deepEqual([bench.frames, bench.get(EIR) & 0x01], [2, 1]);
  });

  it('takes the time of the wire to send, then stores the status vector after the frame', () => {
    const bench = new Bench().open();
    bench.cable.setNextOutcome({ collisions: 3, aborted: false });
    bench.startSending(outgoing({ length: 100 }));
    assert.equal(bench.get(ECON1) & 0x08, 0x08);
    bench.wait(1000);
    assert.deepEqual([bench.get(ECON1) & 0x08, bench.get(EIR)], [0, 0x08]);
    assert.deepEqual(bench.buffer(0x1065, 4), [104, 0, 0xc3, 0x00]);
  });

  it('hears its own frames in half duplex until HDLDIS is set', () => {
    const bench = new Bench().open();
    bench.startSending(broadcast());
    bench.wait(1000);
    bench.writePhy(0x10, 0x0100);
    bench.startSending(broadcast());
    assert.deepEqual([bench.sent.length, bench.frames], [2, 1]);
  });

  it('latches link low and jabber high until PHSTAT1 is read', () => {
    const bench = new Bench();
    bench.readPhy(0x01);
    bench.cable.flap();
    [true, false].forEach((on) => bench.cable.setJabber(on));
    assert.equal(bench.readPhy(0x11), 0x0400);
    assert.deepEqual([bench.readPhy(0x01), bench.readPhy(0x01)], [0x1802, 0x1804]);
  });

  it('leaves CLKRDY set after a reset command, unlike after the reset pin (erratum 2)', () => {
    const bench = new Bench();
    bench.spi(0xff);
    assert.equal(bench.get(ESTAT), 1);
    bench.chip.hardwareReset();
    assert.equal(bench.get(ESTAT), 0);
  });

  it('puts the write pointer at 0 whatever ERXST is (erratum 5)', () => {
    const bench = new Bench();
    bench.write(0x08, 0x00, 0x06);
    assert.deepEqual([bench.get(0x0e), bench.get(0x0f)], [0, 0]);
  });

  it('sometimes leaves PKTIF clear while frames wait (erratum 6)', () => {
    const bench = new Bench().open();
    const flags = [1, 2].map(() => (bench.cable.send({ bytes: broadcast() }), bench.get(EIR)));
    assert.deepEqual(flags, [0x40, 0]);
  });

  it('stalls after an abort until TXRST, which raises TXERIF (errata 12 and 15)', () => {
    const bench = new Bench().open();
    bench.cable.setNextOutcome({ collisions: 1, lateCollision: true, aborted: true });
    bench.startSending(outgoing());
    bench.wait(1000);
    assert.deepEqual([bench.get(EIR), bench.get(ESTAT)], [0x0a, 0x03]);
    bench.clear(EIR, 0x0a);
    bench.startSending(outgoing());
    bench.wait(1e6);
    assert.deepEqual([bench.get(ECON1) & 0x08, bench.sent.length], [0x08, 0]);
    bench.set(ECON1, 0x80);
    bench.clear(ECON1, 0x88);
    assert.equal(bench.get(EIR), 0x02);
    bench.startSending(outgoing());
    assert.equal(bench.sent.length, 1);
  });

  const misuses: [RegExp, (bench: Bench) => unknown][] = [
    [/not selected/, (bench) => bench.chip.exchange(0)],
    [/is no command/, (bench) => bench.spi(0xc0)],
    [/end of a command/, (bench) => bench.spi(0x40, 0, 0)],
    [/bank 2 is reserved/, (bench) => bench.bank(2).get(0x01)],
    [/EPKTCNT is read-only/, (bench) => bench.bank(1).write(0x19, 0)],
    [/of MACON1 are reserved/, (bench) => bench.bank(2).write(0x00, 0x10)],
    [/do not work on MACON1/, (bench) => bench.bank(2).set(0x00, 1)],
    [/erratum 2/, (bench) => [bench.spi(0xff), bench.bank(2).write(0x00, 1)]],
    [/errata 9 and 10/, (bench) => bench.writePhy(0x00, 0x4000)],
    [/erratum 14/, (bench) => bench.write(0x0c, 0x00, 0x06)],
    [/outside the ring/, (bench) => bench.write(0x0c, 0x01, 0x00)],
    [/ERXFCON was changed/, (bench) => bench.open().bank(1).write(0x18, 0)],
    [/MACON3 was changed/, (bench) => bench.open().write(0x02, 0x31)],
    [/differ/, (bench) => [bench.writePhy(0x00, 0x0100), bench.open()]],
    [/BUSY was set/, (bench) => [bench.bank(2).write(0x12, 1), bench.write(0x12, 0)]],
    [/MIRD was read/, (bench) => [bench.bank(2).write(0x12, 1), bench.spi(0x18, 0, 0)]],
    [/PRST/, (bench) => [bench.writePhy(0x00, 0x8000), bench.writePhy(0x10, 0)]],
    [/overlaps the receive ring/, (bench) => bench.startSending(outgoing())],
    [/ring was overwritten/, (bench) => bench.open().spi(0x7a, 0)],
    [/TXRTS was set/, (bench) => [bench.open().startSending(outgoing()), bench.write(0x06, 0)]],
  ];
  for (const [message, misuse] of misuses) {
    it(`refuses a misuse: ${message.source}`, () => {
      assert.throws(
        () => misuse(new Bench()),
        (error) => error instanceof ChipMisuse && message.test(error.message),
      );
    });
  }
});
