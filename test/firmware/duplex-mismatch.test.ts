import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Mode } from '../../host/abi/port.ts';
import { runEmulatorCommand } from '../../tools/emulator/commands.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { COMMUNITIES, imageOf, powerOn, SECOND } from './support.ts';

test('the half-duplex end of a mismatch gets its lease after every restart', async () => {
  const name = 'w5500-evb-pico';
  const elf = await buildFirmware({ board: name, engine: 'aot', warn: assert.fail });
  const { board, leases } = powerOn(imageOf(elf, { communities: COMMUNITIES }), { board: name });
  const { cable } = board;
  await board.waitUntilReachable();
  await runEmulatorCommand('partner 1 100full', board);
  assert.deepEqual([cable.link?.mode, cable.link?.partnerMode], [Mode.half100, Mode.full100]);

  const lostTypes = new Set<number>();
  const transmit = cable.transmit.bind(cable);
  cable.transmit = (frame) => {
    const outcome = transmit(frame);
    if (outcome.aborted) lostTypes.add(Buffer.from(frame).readUInt16BE(12));
    return outcome;
  };
  // The background traffic repeats after six frames. Each restart meets another part of it.
  for (let restart = 1; restart <= 6; restart++) {
    board.run(restart * 0.2 * SECOND);
    leases.length = 0;
    await runEmulatorCommand('restart', board);
    assert.equal(leases.length, 1);
  }
  assert.deepEqual([...lostTypes], [0x0806], 'the mismatch still costs the background its replies');
});
