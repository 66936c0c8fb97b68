// LLDP (IEEE 802.1AB) on each port: its start, its tick, and the frames that arrive, CDP's included.
import { agent, exchange, Ports } from '../base/memory';
import { EMPTY_TEXT, sameBytes } from '../base/text';
import { LIST } from '../ber/outgoing';
import { Config } from '../config/config';
import { Address, Duplex, Limit, LldpStatus, OperStatus, PortState } from '../generated';
import { SystemCapability } from '../generated';
import { writeBits } from '../port/abilities';
import { CDP_ADDRESS, LLDP_ADDRESS, MAC_BYTES } from '../port/mac-address';
import { factsOf } from '../port/port';
import { announce, hurry, restartAnnouncing } from './announce';
import { translateCdp } from './cdp';
import { isCdp } from './cdp-packet';
import { learn } from './learn';
import { ageNeighbours, forgetNeighbours } from './neighbours';
import { Screened, screenFrame } from './screen';
import { summarize } from './summary';
import { ETHER_TYPE, frameBytesOf, readShort } from './tlv';

const VLAN_TYPE: u32 = 0x8100;
const TAG_BYTES: u32 = 4;

export function prepareLldp(): void {
  for (let at = Ports.first; at < Ports.end; at += PortState.SIZE) {
    const port = PortState.at(at);
    port.neighbourLabel = <u32>EMPTY_TEXT;
    port.neighbourDuplex = Duplex.unknown;
    if (!Config.lldp.start) continue;
    port.maxFrameBytes = frameBytesOf(factsOf(port).maxFrame);
    port.lldpStatus = Config.lldp.sends ? LldpStatus.txAndRx : LldpStatus.rxOnly;
  }
  if (!Config.lldp.start) return;
  agent.chassisId = <u32>Ports.withIndex(1).physicalAddress;
  agent.lldpInterval = Config.lldp.intervalSeconds;
  agent.lldpHoldMultiplier = Config.lldp.holdMultiplier;
  writeBits(agent.lldpCapabilities, 1, 1 << SystemCapability.stationOnly);
}

/**
 * Neighbours go with their link, since the cable may lead elsewhere afterwards. None goes when the
 * link comes up: its first frame may arrive before the tick that sees the link.
 */
function followLink(port: PortState): bool {
  const up = port.operStatus === OperStatus.up;
  const wasUp = port.lldpLinkUp !== 0;
  if (up === wasUp && (!up || port.lastChange === port.lldpLinkChange)) return false;
  if (wasUp) forgetNeighbours(port);
  port.lldpLinkUp = <u32>up;
  port.lldpLinkChange = port.lastChange;
  restartAnnouncing(port, 0);
  return true;
}

export function tickLldp(port: PortState): void {
  const linkChanged = followLink(port);
  if (ageNeighbours(port) || linkChanged) summarize(port);
  if (port.lldpLinkUp) announce(port, LIST);
}

/** CDP becomes LLDP in the buffer for replies, which is free between two calls. */
function screenCdp(port: PortState, data: usize, length: u32, end: usize): bool {
  const translatedEnd = data + length <= end ? translateCdp(data, data + length, LIST) : 0;
  return translatedEnd !== 0 && screenFrame(port, LIST, translatedEnd);
}

/** Returns whether the frame was LLDP's or CDP's. Its VLAN makes no difference. */
export function receiveFrame(): bool {
  if (!Config.lldp.start || exchange.arrivalPort - 1 >= agent.portCount) return false;
  if (exchange.requestLength > Limit.frameBytes) return false;
  const end = <usize>Address.request + exchange.requestLength;
  let typeAt = <usize>Address.request + 2 * MAC_BYTES;
  if (readShort(typeAt) === VLAN_TYPE) typeAt += TAG_BYTES;
  const data = typeAt + sizeof<u16>();
  if (data > end) return false;

  const typeOrLength = readShort(typeAt);
  const isLldp = typeOrLength === ETHER_TYPE;
  if (!sameBytes(Address.request, isLldp ? LLDP_ADDRESS : CDP_ADDRESS, MAC_BYTES)) return false;
  if (!isLldp && !isCdp(data, typeOrLength, end)) return false;

  const port = Ports.withIndex(exchange.arrivalPort);
  Screened.source = Address.request + MAC_BYTES;
  Screened.isCdp = !isLldp;
  if (isLldp ? screenFrame(port, data, end) : screenCdp(port, data, typeOrLength, end)) {
    port.lldpFramesReceived++;
    if (learn(port) && isLldp) hurry(port);
    summarize(port);
  } else {
    port.lldpFramesDiscarded++;
    port.lldpFrameErrors++;
  }
  return true;
}
