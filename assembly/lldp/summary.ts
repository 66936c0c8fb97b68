// What a port's neighbours come to, in the two columns that monitoring reads by ifIndex.
import { sameBytes, textEnd, textLength } from '../base/text';
import { ChassisIdSubtype, Duplex, Mode, NeighbourLimit, PortIdSubtype } from '../generated';
import { PortState, Switch } from '../generated';
import { bestMode, gather, isFullDuplex, megabitsOf } from '../port/abilities';
import { Expansion } from '../port/phy';
import { mediumOf } from '../port/port';
import { countNeighbours, foremostNeighbour, Neighbour, recordOf } from './neighbours';
import { contentOf, endOf, lengthOf, MacPhy, Negotiation, ORGANIZATION_HEAD } from './tlv';
import { readShort, Tlv } from './tlv';

/** Leaves room for the port after a long name. */
const MAX_NAME_LENGTH: u32 = 36;
const HEX_DIGITS = memory.data<u8>([
  48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102,
]);

const enum Character {
  space = 0x20,
  openingBracket = 0x28,
  closingBracket = 0x29,
  colon = 0x3a,
  questionMark = 0x3f,
  tilde = 0x7e,
}

function append(label: usize, character: i32): void {
  if (textLength(label) === NeighbourLimit.labelLength) return;
  const printable = character >= Character.space && character <= Character.tilde;
  store<u8>(textEnd(label), printable ? character : Character.questionMark);
  store<u8>(label, textLength(label) + 1);
}

/** It ends at a zero, with which some devices pad. */
function appendText(label: usize, at: usize, end: usize): void {
  for (; at < end && load<u8>(at); at++) append(label, load<u8>(at));
}

function appendIdentifier(label: usize, tlv: usize, macSubtype: u32, networkSubtype: u32): void {
  const subtype: u32 = load<u8>(contentOf(tlv));
  const first = contentOf(tlv) + 1;
  if (subtype !== macSubtype && subtype !== networkSubtype)
    return appendText(label, first, endOf(tlv));
  for (let at = first; at < endOf(tlv); at++) {
    if (at > first) append(label, Character.colon);
    append(label, load<u8>(HEX_DIGITS + (load<u8>(at) >> 4)));
    append(label, load<u8>(HEX_DIGITS + (load<u8>(at) & 0xf)));
  }
}

/** An interface's name needs no description, and nor does an ID that only repeats it. */
function addsToId(description: usize, portId: usize): bool {
  if (!description || <u32>load<u8>(contentOf(portId)) === PortIdSubtype.interfaceName)
    return false;
  const length = lengthOf(description);
  if (length !== lengthOf(portId) - 1) return length > 0;
  return !sameBytes(contentOf(description), contentOf(portId) + 1, length);
}

function writeLabel(label: usize, neighbour: Neighbour): void {
  const chassis = neighbour.tlvs;
  const name = neighbour.find(Tlv.systemName);
  if (name && lengthOf(name) > 0) appendText(label, contentOf(name), endOf(name));
  else
    appendIdentifier(label, chassis, ChassisIdSubtype.macAddress, ChassisIdSubtype.networkAddress);
  store<u8>(label, min(textLength(label), MAX_NAME_LENGTH));
  append(label, Character.space);

  const portId = endOf(chassis);
  appendIdentifier(label, portId, PortIdSubtype.macAddress, PortIdSubtype.networkAddress);
  const description = neighbour.find(Tlv.portDescription);
  if (!addsToId(description, portId)) return;
  append(label, Character.space);
  append(label, Character.openingBracket);
  appendText(label, contentOf(description), endOf(description));
  append(label, Character.closingBracket);
}

/** A port that negotiates reaches full duplex in no other way. */
function hasNegotiated(port: PortState): bool {
  const heard = (port.expansion & Expansion.partnerNegotiates) !== 0;
  return port.autonegAdmin === Switch.enabled && (heard || isFullDuplex(port.mode));
}

/** Only the MAU type is believed: real switches send zeros or reversed bits for their abilities. */
function duplexByLldp(port: PortState, tlv: usize, type: u32): u32 {
  const mode = type < 8 * sizeof<u32>() ? bestMode(gather(1 << type, mediumOf(port).mauTypes)) : 0;
  if (!mode || megabitsOf(mode) !== megabitsOf(port.mode)) return Duplex.unknown;

  // Two ends that both negotiate cannot disagree, and 1000BASE-T has no link in any other way.
  const negotiates = load<u8>(contentOf(tlv) + MacPhy.negotiation) & Negotiation.enabled;
  const agreed = mode > Mode.full100 || (negotiates !== 0 && hasNegotiated(port));
  if (mode !== port.mode && agreed) return Duplex.unknown;
  return isFullDuplex(mode) ? Duplex.fullDuplex : Duplex.halfDuplex;
}

/**
 * CDP tells neither the speed nor whether its port negotiates. But if this port knows that both ends
 * negotiated, a device of another duplex is not at the cable's far end.
 */
function duplexByCdp(port: PortState, tlv: usize): u32 {
  const isFull = load<u8>(contentOf(tlv) + ORGANIZATION_HEAD) !== 0;
  const agreed = port.mode > Mode.full100 || hasNegotiated(port);
  if (isFull !== isFullDuplex(port.mode) && agreed) return Duplex.unknown;
  return isFull ? Duplex.fullDuplex : Duplex.halfDuplex;
}

function duplexOf(port: PortState, neighbour: Neighbour): u32 {
  if (port.duplexStatus === Duplex.unknown) return Duplex.unknown;
  const macPhy = neighbour.find(Tlv.macPhy);
  const type = macPhy ? readShort(contentOf(macPhy) + MacPhy.mauType) : 0;
  if (type) return duplexByLldp(port, macPhy, type);
  const byCdp = recordOf(port, neighbour.index, true);
  const duplex = byCdp.start ? byCdp.find(Tlv.cdpDuplex) : 0;
  return duplex ? duplexByCdp(port, duplex) : Duplex.unknown;
}

export function summarize(port: PortState): void {
  const foremost = foremostNeighbour(port);
  store<u8>(port.neighbourLabel, 0);
  port.neighbourDuplex = Duplex.unknown;
  if (!foremost.start) return;
  writeLabel(port.neighbourLabel, foremost);
  // With several, something that forwards their frames lies between, and the far end is not known.
  if (countNeighbours(port) === 1) port.neighbourDuplex = duplexOf(port, foremost);
}
