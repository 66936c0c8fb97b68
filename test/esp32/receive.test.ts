import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Counter } from '../../host/abi/port.ts';
import { buildWithHost } from '../host/c-program.ts';
import { outputOf, run } from '../support/process.ts';

const program = await buildWithHost(join(import.meta.dirname, 'receive_test.c'));

// RDES0, as ESP-IDF's emac_hal.h and Linux's stmmac have it.
const [CRC, DRIBBLE, PHY_ERROR, WATCHDOG, LATE_COLLISION, GIANT] = [2, 4, 8, 0x10, 0x40, 0x80];
const [EXTENDED, LAST, OVERFLOW, TRUNCATED, ERROR] = [1, 0x100, 0x800, 0x4000, 0x8000];

/** The length passed on, and the counters that moved. */
async function receive(status: number, length: number, ...more: string[]) {
  const output = outputOf(await run(program, [`${status | LAST}`, `${length}`, ...more]));
  const [passed, ...counters] = output.split(' ').map(Number);
  return [passed, ...counters.map((counter) => Object.keys(Counter)[counter])];
}

describe("the ESP32's receive descriptors", () => {
  for (const [frame, status, length, expected] of [
    ['a good frame', 0, 64, [60]],
    ['a frame whose FCS has a buffer to itself', 0, 514, [510]],
    ['the longest frame', 0, 1518, [1514]],
    ['spare bits after a good FCS', DRIBBLE, 100, [96]],
    ['a bad FCS', ERROR | CRC, 100, [0, 'fcsErrors']],
    ['a coding error', ERROR | PHY_ERROR, 100, [0, 'fcsErrors']],
    ['a late collision', ERROR | LATE_COLLISION, 100, [0, 'fcsErrors']],
    ['a bad FCS and spare bits', ERROR | CRC | DRIBBLE, 1000, [0, 'alignmentErrors']],
    ['one byte too many', ERROR | GIANT, 1519, [0, 'frameTooLongs']],
    ['a long frame with a bad FCS', ERROR | GIANT | CRC, 1600, [0, 'frameTooLongs']],
    ['a frame that the watchdog cut off', ERROR | WATCHDOG | CRC, 2048, [0, 'frameTooLongs']],
    ['a collision fragment', ERROR | CRC, 63, [0]],
    ['a wrong IP checksum', ERROR | EXTENDED, 100, [0, 'inOctets', 'inDiscards']],
    ['a frame that outran the list', ERROR | TRUNCATED, 1024, [0, 'internalReceiveErrors']],
    ['an overflow, which a register counts', ERROR | OVERFLOW | CRC, 100, [0]],
  ] as const) {
    it(frame, async () => assert.deepEqual(await receive(status, length), expected));
  }

  it("a program that leaves the list to ESP-IDF still gets that one's frames", async () => {
    assert.deepEqual(await receive(0, 100, 'through-idf'), [96]);
    assert.deepEqual(await receive(0, 1521, 'through-idf'), [0]);
  });
});
