/** The way that a notification takes from a shipping image. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EtherType, Frame, typeOf } from '../../sim/wire/frames.ts';
import { parseArp } from '../../tools/emulator/lan/packets.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { BOARD_OF_EACH, COMMUNITIES, imageOf, powerOn, repliesDuring, SECOND } from './support.ts';

test('a notification for another network waits only for the gateway', async () => {
  const [name] = BOARD_OF_EACH;
  const config = {
    communities: COMMUNITIES,
    network: { address: '192.0.2.10/24', gateway: '192.0.2.1' },
    targets: [{ address: '198.51.100.1', community: 'far' }],
  };
  const elf = await buildFirmware({ board: name, engine: 'wasm3' });
  const { board } = powerOn(imageOf(elf, config), { board: name });
  const asked = new Set<number>();
  board.cable.onFrame((frame) => {
    if (typeOf(frame) !== EtherType.arp) return;
    asked.add(parseArp(Buffer.from(frame.subarray(Frame.headerBytes)))!.target);
  });
  const sent = repliesDuring(board, () => board.run(5 * SECOND));
  asked.delete(board.lan.subnet.board);
  assert.deepEqual([...asked], [board.lan.subnet.gateway]);
  assert.ok(sent.length > 0 && sent.every((trap) => trap.includes('far')));
});
