/** LLDP and mDNS on a shipping image, with the emulator's own neighbour. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PICO_BOARDS, type PicoBoard } from '../../tools/firmware/boards.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { EVERYTHING, identity, lldpFrame } from '../support/lldp.ts';
import {
  boot,
  BULK_REQUEST,
  COMMUNITIES,
  imageOf,
  repliesDuring,
  SECOND,
  sendRequest,
} from './support.ts';

/** A frame comes in each. */
const STEP = SECOND / 2000;
const STEPS = 2000;

for (const name of Object.keys(PICO_BOARDS) as PicoBoard[]) {
  test(`${name} keeps its neighbour, answers and sees its link fall under a flood of neighbours`, async (t) => {
    const elf = await buildFirmware({ board: name, engine: 'wasm3', warn: assert.fail });
    const it = await boot(imageOf(elf, { communities: COMMUNITIES, lldp: true, mdns: true }), {
      board: name,
    });
    t.after(it.close);
    const { board } = it;
    board.run(2 * SECOND);
    assert.ok(
      it.serial.some((line) => /dot3: name dot3-[0-9a-f]{6}\.local/.test(line)),
      it.serial.join('\n'),
    );
    assert.equal(await it.get('dot3PortNeighbour.1'), 'STRING: "sim-switch Gi0/1"');

    const flood = (steps: number) => {
      for (let step = 0; step < steps; step++) {
        if (step % 100 === 0) sendRequest(board, BULK_REQUEST);
        board.cable.send({ bytes: lldpFrame(...identity(`flood ${step}`), ...EVERYTHING) });
        board.run(STEP);
      }
    };
    const replies = repliesDuring(board, () => flood(STEPS));
    t.diagnostic(`${replies.length} of ${STEPS / 100} requests were answered`);
    assert.ok(replies.length >= 18);
    assert.ok((await it.number('lldpStatsRemTablesDrops.0')) > 100);
    assert.equal(await it.get('dot3PortNeighbour.1'), 'STRING: "sim-switch Gi0/1"');

    flood(STEPS / 10);
    board.cable.setPlugged(false);
    flood(STEPS / 5);
    assert.equal(it.serial.at(-1), 'dot3: link down');
    assert.deepEqual(it.faults, []);
  });
}
