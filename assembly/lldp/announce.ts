// The frames that a port sends, and when.
import { after, isDue, SECOND } from '../base/clock';
import { agent, SCRATCH } from '../base/memory';
import { textLength } from '../base/text';
import { Config } from '../config/config';
import { ChassisIdSubtype, host, OperStatus, PortIdSubtype, PortState, Region } from '../generated';
import { SystemCapability, Switch, Truth } from '../generated';
import { entry } from '../ip/entry';
import { addressFamily, interfaceSubtype, openManagementAddress } from '../ip/management';
import { LLDP_ADDRESS, MAC_BYTES } from '../port/mac-address';
import { hostNumber } from '../port/port';
import { contentOf, ETHER_TYPE, MAC_PHY_HEAD } from './tlv';
import { MAX_FRAME_HEAD, Negotiation, Tlv } from './tlv';
import { close, writeByte, writeBytes, writeShort, writeWord } from './write';

/** IEEE 802.1AB's txFastInit, msgFastTx and reinitDelay. */
const FAST_FRAMES: u32 = 4;
const FAST_INTERVAL = SECOND;
const REINIT_DELAY = 2 * SECOND;
const MOST_ADDRESSES: u32 = 4;

// Each function here writes at `out`, and returns the end of what it wrote.

function writeText(out: usize, text: usize): usize {
  return writeBytes(out, text + 1, textLength(text));
}

function writeIdentifier(out: usize, type: Tlv, subtype: u32, text: usize): usize {
  return close(out, type, writeText(writeByte(contentOf(out), subtype), text));
}

function writeOptionalText(out: usize, type: Tlv, text: usize): usize {
  return textLength(text) > 0 ? close(out, type, writeText(contentOf(out), text)) : out;
}

/** The frame's header, and the three TLVs that every frame has. */
function writeIdentity(out: usize, port: PortState, secondsToLive: u32): usize {
  out = writeText(writeBytes(out, LLDP_ADDRESS, MAC_BYTES), port.physicalAddress);
  out = writeShort(out, ETHER_TYPE);
  out = writeIdentifier(out, Tlv.chassisId, ChassisIdSubtype.macAddress, agent.chassisId);
  out = writeIdentifier(out, Tlv.portId, PortIdSubtype.interfaceName, port.name);
  return close(out, Tlv.timeToLive, writeShort(contentOf(out), secondsToLive));
}

function writeAddresses(out: usize): usize {
  let slot = openManagementAddress(1);
  for (let left = MOST_ADDRESSES; slot && left > 0; left--) {
    let end = writeByte(writeByte(contentOf(out), 1 + entry.addressBytes), addressFamily());
    end = writeBytes(end, entry.address, entry.addressBytes);
    end = writeWord(writeByte(end, interfaceSubtype()), entry.ifIndex);
    const noOid = writeByte(end, 0);
    out = close(out, Tlv.managementAddress, noOid);
    slot = openManagementAddress(slot + 1);
  }
  return out;
}

function writeLink(out: usize, port: PortState): usize {
  let negotiation: u32 = port.autonegSupported === Truth.yes ? Negotiation.supported : 0;
  if (port.autonegAdmin === Switch.enabled) negotiation |= Negotiation.enabled;
  let end = writeByte(writeWord(contentOf(out), MAC_PHY_HEAD), negotiation);
  end = writeShort(writeText(end, port.advertisedBits), port.mauTypeNumber);
  out = close(out, Tlv.organization, end);
  end = writeShort(writeWord(contentOf(out), MAX_FRAME_HEAD), port.maxFrameBytes);
  return close(out, Tlv.organization, end);
}

function writeFrame(out: usize, port: PortState): usize {
  const secondsToLive = min<u32>(agent.lldpInterval * agent.lldpHoldMultiplier, u16.MAX_VALUE);
  out = writeIdentity(out, port, secondsToLive);
  out = writeOptionalText(out, Tlv.portDescription, port.description);
  out = writeOptionalText(out, Tlv.systemName, agent.name);
  out = writeOptionalText(out, Tlv.systemDescription, agent.description);
  const station: u32 = 1 << SystemCapability.stationOnly;
  out = close(out, Tlv.capabilities, writeShort(writeShort(contentOf(out), station), station));
  return writeShort(writeLink(writeAddresses(out), port), Tlv.end);
}

function transmit(port: PortState, frame: usize, end: usize): void {
  if (host.portTransmit(hostNumber(port), frame, end - frame)) port.lldpFramesSent++;
}

/** The next few frames follow each other quickly. */
export function hurry(port: PortState): void {
  if (port.lldpFastFrames === 0) port.lldpFastFrames = FAST_FRAMES;
}

export function restartAnnouncing(port: PortState, delay: u32): void {
  port.lldpFastFrames = FAST_FRAMES;
  port.lldpCheckAt = after(delay);
  port.lldpSendAt = after(delay);
}

/** Builds the frame in `buffer` once a second, and sends it if it is due or has changed. */
export function announce(port: PortState, buffer: usize): void {
  if (!Config.lldp.sends || !(isDue(port.lldpCheckAt) || isDue(port.lldpSendAt))) return;
  port.lldpCheckAt = after(FAST_INTERVAL);
  const end = writeFrame(buffer, port);
  const checksum: u32 = host.checksum(Region.memory, buffer, end - buffer);
  if (port.lldpFastFrames > 0) port.lldpFastFrames--;
  else if (checksum === port.lldpChecksum && !isDue(port.lldpSendAt)) return;
  port.lldpChecksum = checksum;
  port.lldpSendAt = after(agent.lldpInterval * SECOND);
  transmit(port, buffer, end);
}

/** Before the link is taken down on purpose: has the neighbour forget us at once. */
export function sayFarewell(port: PortState): void {
  if (!Config.lldp.start || !Config.lldp.sends || port.operStatus !== OperStatus.up) return;
  transmit(port, SCRATCH, writeShort(writeIdentity(SCRATCH, port, 0), Tlv.end));
  restartAnnouncing(port, REINIT_DELAY);
}
