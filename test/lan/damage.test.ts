/** Damaged copies of what a network sends, under the sanitizers and lwIP's own assertions. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { EtherType, Frame, typeOf } from '../../sim/wire/frames.ts';
import { buildIpv6, parseIpv6, Protocol6 } from '../../tools/emulator/lan/packets6.ts';
import { send } from './frames.ts';
import { scene, type Scene } from './scene.ts';

const UDP_CHECKSUM = Frame.headerBytes + 26;
const ICMP6_CHECKSUM = 2;
const byte = fc.oneof(fc.constantFrom(0, 1, 3, 4, 54, 64, 255), fc.nat(255));
const DAMAGE = fc.record({
  which: fc.nat(),
  changes: fc.array(fc.tuple(fc.nat(), byte), { maxLength: 4 }),
  cut: fc.option(fc.nat(), { freq: 2 }),
});

/** With the checksums put right, or no reader would get to see it. */
function sendDamaged(board: Scene, sound: Buffer, { changes, cut }) {
  const kept = cut === null ? sound.length : Math.max(cut % sound.length, Frame.minBytes);
  const bytes = Buffer.from(sound.subarray(0, kept));
  // The options are at the end.
  for (const [place, value] of changes) bytes[kept - 1 - (place % Math.min(kept, 100))] = value;
  if (typeOf(sound) === EtherType.ipv4) bytes.writeUInt16BE(0, UDP_CHECKSUM);
  const packet = typeOf(sound) === EtherType.ipv6 && parseIpv6(bytes.subarray(Frame.headerBytes));
  if (!packet || packet.protocol !== Protocol6.icmp || packet.payload.length < 4) {
    return board.cable.send({ bytes });
  }
  packet.payload.writeUInt16BE(0, ICMP6_CHECKSUM);
  send(board, EtherType.ipv6, buildIpv6(packet, 0)[0]);
}

it('damaged ARP, DHCP and router advertisements do not stop the board', async (test) => {
  const board = await scene(test, { network: { ipv6: true }, mdns: true }, 'lease 20');
  const sound: Buffer[] = [];
  let records = true;
  board.cable.onArrival(({ bytes }) => records && sound.push(Buffer.from(bytes)));
  board.habits('prefix fd00:: 2001:db8:1::');
  board.run(15);
  assert.equal(new Set(sound.map(typeOf)).size, 3);
  records = false;

  // The board goes on asking under the same ID, so it reads the damaged answers.
  board.habits('dhcp silent');
  board.run(10);
  for (const damage of fc.sample(fc.noBias(DAMAGE), { seed: 28, numRuns: 10_000 })) {
    sendDamaged(board, sound[damage.which % sound.length], damage);
    board.run(damage.which % 10 === 0 ? 0.1 : 0);
  }
  board.habits('dhcp on');
  board.replug();
  assert.ok(board.runUntil(board.answers, 75) <= 75);
});
