// LLDP (IEEE 802.1AB) on each port: its start, its tick, and the frames that arrive.
import { agent, exchange, Ports } from '../base/memory';
import { EMPTY_TEXT, sameBytes } from '../base/text';
import { LIST } from '../ber/outgoing';
import { Config } from '../config/config';
import { Address, Duplex, Limit, LldpStatus, OperStatus, PortState } from '../generated';
import { SystemCapability } from '../generated';
import { writeBits } from '../port/abilities';
import { LLDP_ADDRESS, MAC_BYTES } from '../port/mac-address';
import { factsOf } from '../port/port';
import { announce, hurry, restartAnnouncing } from './announce';
import { ageNeighbours, forgetNeighbours, learn } from './neighbours';
import { screenFrame } from './screen';
import { summarize } from './summary';
import { FRAME_HEADER, frameBytesOf } from './tlv';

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

/** Returns whether the frame was for LLDP's agent. */
export function receiveFrame(): bool {
  const length = exchange.requestLength;
  if (!Config.lldp.start || exchange.arrivalPort - 1 >= agent.portCount) return false;
  if (length < FRAME_HEADER || length > Limit.frameBytes) return false;
  if (!sameBytes(Address.request, LLDP_ADDRESS, MAC_BYTES)) return false;

  const port = Ports.withIndex(exchange.arrivalPort);
  if (screenFrame(port, Address.request + FRAME_HEADER, Address.request + length)) {
    port.lldpFramesReceived++;
    if (learn(port)) hurry(port);
    summarize(port);
  } else {
    port.lldpFramesDiscarded++;
    port.lldpFrameErrors++;
  }
  return true;
}
