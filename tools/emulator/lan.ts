/** The network at the far end of the cable: one neighbour, which is router and DHCP server. */
import { EventEmitter } from 'node:events';
import type { Cable } from '../../sim/wire/cable.ts';
import { buildFrame, castOf, EtherType, Frame, MacAddress, typeOf } from '../../sim/wire/frames.ts';
import { addressNumber } from '../../lib/addresses.ts';
import type { NetworkSettings } from '../firmware/inspect.ts';
import { answerDhcp, DhcpPort, type Subnet } from './dhcp.ts';
import * as packets from './packets.ts';

/** From the range that is reserved for documentation. */
const DHCP_SUBNET: Subnet = {
  board: addressNumber('192.0.2.10'),
  netmask: addressNumber('255.255.255.0'),
  gateway: addressNumber('192.0.2.1'),
};

const ALL_HOSTS = addressNumber('224.0.0.1');

/** With a static address and no gateway, the neighbour takes an address next to the board's. */
export function subnetFor(network: NetworkSettings | undefined): Subnet {
  if (!network?.address) return DHCP_SUBNET;
  const { address: board, netmask } = network;
  const base = (board & netmask) >>> 0;
  const hasTwoAddresses = ~netmask === 1;
  const neighbour = hasTwoAddresses ? (board ^ 1) >>> 0 : base + (board === base + 1 ? 2 : 1);
  return { board, netmask, gateway: network.gateway || neighbour };
}

interface LanEvents {
  datagram: [datagram: packets.Datagram];
  echo: [data: Buffer];
  lease: [hostname: string];
  /** A frame has been put on the cable. */
  sent: [];
}

export class Lan extends EventEmitter<LanEvents> {
  subnet: Subnet;
  /** Addresses besides the gateway's that answer ARP. */
  readonly hosts = new Set<number>();
  /** Learnt from the board's frames; until then, frames for it are broadcast. */
  readonly boardMac = MacAddress.broadcast.slice();
  /** False where another network is at the far end. It then only learns the board's addresses. */
  answers = true;
  readonly #cable: Cable;
  /** Answers wait here, since a chip model cannot receive in the middle of a transmission. */
  readonly #heard: Uint8Array[] = [];
  #packetId = 0;

  constructor(cable: Cable, subnet: Subnet) {
    super();
    this.#cable = cable;
    this.subnet = subnet;
    cable.onFrame((frame) => this.#heard.push(frame));
  }

  /** Handles the frames that the board has sent. */
  update(): void {
    for (const frame of this.#heard.splice(0)) {
      const payload = Buffer.from(frame.subarray(Frame.headerBytes));
      this.boardMac.set(frame.subarray(Frame.addressBytes, Frame.typeOffset));
      if (typeOf(frame) === EtherType.arp) this.#hearArp(payload);
      // Nobody here has joined a group.
      const isHeard = this.answers && castOf(frame) !== 'multicast';
      if (isHeard && typeOf(frame) === EtherType.ipv4) this.#hearIpv4(payload);
    }
  }

  sendDatagram(datagram: packets.Datagram): void {
    this.#sendPacket(packets.buildUdp(datagram));
  }

  /** The reply is an `echo` event. */
  ping(data: Uint8Array): void {
    this.#sendPacket(
      packets.buildEcho(packets.IcmpType.echoRequest, this.subnet.gateway, this.subnet.board, data),
    );
  }

  /** Asks for the board's hardware address, which makes it send exactly one frame. */
  askArp(): void {
    // From no address it is a probe, which leaves no trace on a network that is not ours.
    const sender = this.answers ? this.subnet.gateway : 0;
    this.#sendArp(packets.ArpOperation.request, sender, this.subnet.board);
  }

  /** Makes a sound packet of a frame of IPv4's type: an answer to a ping, which needs no answer. */
  fill(frame: Uint8Array): void {
    const { gateway, board } = this.subnet;
    const to = { unicast: board, broadcast: packets.BROADCAST_ADDRESS, multicast: ALL_HOSTS };
    const data = new Uint8Array(frame.length - Frame.headerBytes - packets.ECHO_HEADERS);
    const echo = packets.buildEcho(packets.IcmpType.echoReply, gateway, to[castOf(frame)], data);
    frame.set(packets.buildIpv4(echo, this.#packetId++)[0]!, Frame.headerBytes);
  }

  #sendFrame(to: Uint8Array, type: number, payload: Buffer): void {
    const length = Math.max(Frame.headerBytes + payload.length, Frame.minBytes);
    const bytes = buildFrame({ to, from: MacAddress.partner, type, length });
    bytes.set(payload, Frame.headerBytes);
    this.#cable.send({ bytes });
    this.emit('sent');
  }

  #sendPacket(packet: packets.Packet): void {
    const to = packet.to === this.subnet.board ? this.boardMac : MacAddress.broadcast;
    for (const fragment of packets.buildIpv4(packet, this.#packetId++)) {
      this.#sendFrame(to, EtherType.ipv4, fragment);
    }
  }

  #sendArp(operation: number, sender: number, target: number): void {
    const arp = { operation, senderMac: MacAddress.partner, sender, target };
    this.#sendFrame(this.boardMac, EtherType.arp, packets.buildArp(arp, this.boardMac));
  }

  #hearArp(payload: Buffer): void {
    const arp = packets.parseArp(payload);
    if (arp?.sender && !this.answers) this.subnet = { ...this.subnet, board: arp.sender };
    if (arp?.operation !== packets.ArpOperation.request || !this.answers) return;
    if (arp.target === this.subnet.gateway || this.hosts.has(arp.target)) {
      this.#sendArp(packets.ArpOperation.reply, arp.target, arp.sender);
    }
  }

  #hearIpv4(payload: Buffer): void {
    const packet = packets.parseIpv4(payload);
    const echo = packet && packets.parseEchoReply(packet);
    const datagram = packet && packets.parseUdp(packet);
    if (echo) this.emit('echo', echo);
    else if (datagram?.toPort === DhcpPort.server) this.#hearDhcp(datagram.data);
    else if (datagram) this.emit('datagram', datagram);
  }

  #hearDhcp(request: Buffer): void {
    const answer = answerDhcp(request, this.subnet);
    if (!answer) return;
    this.sendDatagram({
      from: this.subnet.gateway,
      fromPort: DhcpPort.server,
      to: packets.BROADCAST_ADDRESS,
      toPort: DhcpPort.client,
      data: answer.reply,
    });
    if (answer.leasedTo !== undefined) this.emit('lease', answer.leasedTo);
  }
}
