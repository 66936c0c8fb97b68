/** What a board puts on its cable, and frames that no command sends. */
import { EtherType, Frame, frameAround, MacAddress, typeOf } from '../../sim/wire/frames.ts';
import * as packets from '../../tools/emulator/lan/packets.ts';
import type { Scene } from './scene.ts';

/** Grows with each frame of this type from now on. */
export function sent({ cable }: Scene, type: number): Buffer[] {
  const payloads: Buffer[] = [];
  cable.onFrame((frame) => {
    if (typeOf(frame) === type) payloads.push(Buffer.from(frame.subarray(Frame.headerBytes)));
  });
  return payloads;
}

export function datagramsIn(payloads: Buffer[], port: number) {
  return payloads.flatMap((payload) => {
    const packet = packets.parseIpv4(payload);
    const datagram = packet && packets.parseUdp(packet);
    return datagram?.toPort === port ? datagram : [];
  });
}

export function send({ cable }: Scene, type: number, payload: Buffer, to = MacAddress.broadcast) {
  cable.send({ bytes: frameAround({ to, from: MacAddress.stranger, type }, payload) });
}

/** From the stranger. */
export function sendArp(board: Scene, sender: number, target: number, to = MacAddress.broadcast) {
  const operation = packets.ArpOperation.request;
  const arp = { operation, senderMac: MacAddress.stranger, sender, target };
  send(board, EtherType.arp, packets.buildArp(arp, new Uint8Array(Frame.addressBytes)), to);
}
