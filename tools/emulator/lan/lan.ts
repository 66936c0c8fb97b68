/** The network at the far end of the cable: one neighbour, which is router and DHCP server. */
import { EventEmitter } from 'node:events';
import type { Cable } from '../../../sim/wire/cable.ts';
import {
  castOf,
  EtherType,
  Frame,
  frameAround,
  MacAddress,
  typeOf,
} from '../../../sim/wire/frames.ts';
import type { Clock } from '../../../sim/wire/wire.ts';
import { addressNumber, isLinkLocal } from '../../../lib/addresses.ts';
import type { NetworkSettings } from '../../firmware/inspect.ts';
import { DhcpPort, DhcpServer, type Subnet } from './dhcp.ts';
import * as packets from './packets.ts';
import { Router6 } from './router6.ts';
import { SwitchPort } from './switch-port.ts';

/** From the range that is reserved for documentation. */
const DHCP_SUBNET: Subnet = {
  board: addressNumber('192.0.2.10'),
  netmask: addressNumber('255.255.255.0'),
  gateway: addressNumber('192.0.2.1'),
};

const ALL_HOSTS = addressNumber('224.0.0.1');
const ALL_NODES_MAC = Uint8Array.of(...MacAddress.ipv6Groups, 0, 0, 0, 1);

/** With a static address and no gateway, the neighbour takes an address next to the board's. */
function subnetFor(network: NetworkSettings | undefined): Subnet {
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
  readonly port: SwitchPort;
  readonly dhcp = new DhcpServer();
  readonly router6: Router6;
  subnet = DHCP_SUBNET;
  /** These follow the board's configuration, until a command sets them. */
  readonly follows = { subnet: true, vlan: true };
  /** Addresses besides the gateway's that answer ARP. */
  readonly hosts = new Set<number>();
  /** Learnt from the board's frames; until then, frames for it are broadcast. */
  readonly boardMac = MacAddress.broadcast.slice();
  /** False where another network is at the far end. It then only learns the board's addresses. */
  answers = true;
  gatewayAnswers = true;
  /** It answers a probe with the MAC address of the board that sent it, as some routers do. */
  echoesProbes = false;
  /** Of the path to the board. A longer packet of IPv4 arrives in fragments. */
  mtu = packets.ETHERNET_MTU;
  readonly #cable: Cable;
  /** Answers wait here, since a chip model cannot receive in the middle of a transmission. */
  readonly #heard: Uint8Array[] = [];
  readonly #fragments = new packets.Reassembly();
  #linkLocalAddress: number | undefined;
  #rivalAddress: number | undefined;
  #packetId = 0;

  constructor(cable: Cable, clock: Clock) {
    super();
    this.#cable = cable;
    this.port = new SwitchPort(cable, clock);
    this.router6 = new Router6(clock, (bytes, toGroup) =>
      this.#sendFrame(toGroup ? ALL_NODES_MAC : this.boardMac, EtherType.ipv6, bytes),
    );
    cable.onFrame((frame) => this.#heard.push(frame));
  }

  /** Where the board is asked: at its place in the subnet, or at the link-local address that it took. */
  get boardAddress(): number {
    return this.#linkLocalAddress ?? this.subnet.board;
  }

  /** Call it at each boot, with the settings that the board will run. */
  follow(network: NetworkSettings | undefined): void {
    this.#linkLocalAddress = undefined;
    if (this.follows.subnet) this.subnet = subnetFor(network);
    if (this.follows.vlan) this.port.vlan = network?.vlan;
  }

  /** Handles the frames that the board has sent. */
  update(): void {
    for (const frame of this.#heard.splice(0)) {
      this.boardMac.set(frame.subarray(Frame.addressBytes, Frame.typeOffset));
      for (const forwarded of this.port.fromBoard(frame)) this.#hear(forwarded);
    }
    if (this.port.forwards) this.router6.update();
  }

  sendDatagram(datagram: packets.Datagram): void {
    this.#sendPacket(packets.buildUdp(datagram));
  }

  /** The reply is an `echo` event. */
  ping(data: Uint8Array): void {
    const { echoRequest } = packets.IcmpType;
    this.#sendPacket(packets.buildEcho(echoRequest, this.subnet.gateway, this.boardAddress, data));
  }

  /** Asks for the board's hardware address, which makes it send exactly one frame. */
  askArp(): void {
    // From no address it is a probe, which leaves no trace on a network that is not ours.
    const sender = this.answers ? this.subnet.gateway : 0;
    this.#sendArp(packets.ArpOperation.request, sender, this.boardAddress);
  }

  /** Another host takes the board's address and announces it, or gives it up. */
  setRival(isThere: boolean): void {
    const address = this.boardAddress;
    this.#rivalAddress = isThere ? address : undefined;
    if (isThere) this.#sendArp(packets.ArpOperation.request, address, address, MacAddress.stranger);
  }

  /** Makes a sound packet of a frame of IPv4's type: an answer to a ping, which needs no answer. */
  fill(frame: Uint8Array): void {
    const unicast = this.boardAddress;
    const to = { unicast, broadcast: packets.BROADCAST_ADDRESS, multicast: ALL_HOSTS };
    const header = this.port.tagged(frame.slice(0, Frame.headerBytes));
    const data = new Uint8Array(frame.length - header.length - packets.ECHO_HEADERS);
    const { echoReply } = packets.IcmpType;
    const echo = packets.buildEcho(echoReply, this.subnet.gateway, to[castOf(frame)], data);
    frame.set([...header, ...packets.buildIpv4(echo, this.#packetId++)[0]!]);
  }

  #sendFrame(to: Uint8Array, type: number, payload: Buffer): void {
    const frame = frameAround({ to, from: MacAddress.partner, type }, payload);
    for (const bytes of this.port.toBoard(frame)) this.#cable.send({ bytes });
    this.emit('sent');
  }

  #sendPacket(packet: packets.Packet): void {
    const to = packet.to === this.boardAddress ? this.boardMac : MacAddress.broadcast;
    for (const fragment of packets.buildIpv4(packet, this.#packetId++, this.mtu)) {
      this.#sendFrame(to, EtherType.ipv4, fragment);
    }
  }

  #sendArp(
    operation: number,
    sender: number,
    target: number,
    senderMac = MacAddress.partner,
  ): void {
    const arp = { operation, senderMac, sender, target };
    this.#sendFrame(this.boardMac, EtherType.arp, packets.buildArp(arp, this.boardMac));
  }

  #hear(frame: Uint8Array): void {
    const payload = Buffer.from(frame.subarray(Frame.headerBytes));
    const type = typeOf(frame);
    if (type === EtherType.arp) this.#hearArp(payload);
    if (!this.answers) return;
    if (type === EtherType.ipv6) this.router6.hear(payload);
    // Nobody here has joined a group of IPv4.
    if (type === EtherType.ipv4 && castOf(frame) !== 'multicast') this.#hearIpv4(payload);
  }

  #hearArp(payload: Buffer): void {
    const arp = packets.parseArp(payload);
    if (!arp) return;
    const { sender, target } = arp;
    if (sender && !this.answers) this.subnet = { ...this.subnet, board: sender };
    if (arp.operation !== packets.ArpOperation.request || !this.answers) return;
    if (sender === target) {
      this.#linkLocalAddress = isLinkLocal(sender) ? sender : undefined;
      return;
    }
    const mac = this.#ownerOf(target) ?? (sender === 0 && this.echoesProbes && this.boardMac);
    if (mac) this.#sendArp(packets.ArpOperation.reply, target, sender, mac);
  }

  #ownerOf(address: number): Uint8Array<ArrayBuffer> | undefined {
    if (address === this.#rivalAddress) return MacAddress.stranger;
    const isGateway = address === this.subnet.gateway && this.gatewayAnswers;
    return isGateway || this.hosts.has(address) ? MacAddress.partner : undefined;
  }

  #hearIpv4(bytes: Buffer): void {
    const fragment = packets.parseIpv4(bytes);
    const payload = fragment && this.#fragments.add(fragment);
    if (!payload) return;
    const packet = { ...fragment, payload };
    const echo = packets.parseEchoReply(packet);
    const datagram = packets.parseUdp(packet);
    if (echo) this.emit('echo', echo);
    else if (datagram?.toPort === DhcpPort.server) this.#hearDhcp(datagram);
    else if (datagram) this.emit('datagram', datagram);
  }

  #hearDhcp({ to, data }: packets.Datagram): void {
    const isAsked = to === packets.BROADCAST_ADDRESS || to === this.subnet.gateway;
    const answer = isAsked && this.dhcp.answer(data, this.subnet);
    if (!answer) return;
    this.sendDatagram({
      from: this.subnet.gateway,
      fromPort: DhcpPort.server,
      to: packets.BROADCAST_ADDRESS,
      toPort: DhcpPort.client,
      data: answer.reply,
    });
    if (answer.leasedTo === undefined) return;
    this.#linkLocalAddress = undefined;
    this.emit('lease', answer.leasedTo);
  }
}
