// What a Set's value means to the port at the cursor, and whether that port could ever take it.
import { agent } from '../base/memory';
import { textLength } from '../base/text';
import { startsWith } from '../ber/oid';
import { Cursor } from '../cursor/cursor';
import { Ability, Capability, KnownOid, MauStatus, Mode, PortState } from '../generated';
import { Setting, Truth, WriteAction } from '../generated';
import { NewValue } from '../pdu/new-value';
import { Status } from '../pdu/protocol';
import { AUTONEG_BITS, DRAFT_POWERS, gather, readBits, SPEEDS } from '../port/abilities';
import { spread, SUM_POWERS } from '../port/abilities';
import { mauStatusFor } from '../port/medium';
import { abilitiesOf, can, canEnter, canPause, mediumOf } from '../port/port';

/** The Mode that the new value names, if the port has it. */
export function modeOfNewType(port: PortState): u32 {
  const parentLength = textLength(KnownOid.mauTypes);
  const isMauType =
    NewValue.length === parentLength + 1 &&
    startsWith(NewValue.content, NewValue.length, KnownOid.mauTypes + 1, parentLength);
  const arc: u32 = load<u8>(NewValue.content + NewValue.length - 1);
  if (!isMauType || arc >= 32) return Mode.none;
  const ability = gather(1 << arc, mediumOf(port).mauTypes) & abilitiesOf(port);
  return ability ? ctz(ability) + 1 : Mode.none;
}

/** Whether the new value of one of the three advertised objects shows these abilities. */
export function newValueShows(abilities: u32, action: u32): bool {
  return spread(abilities, formOf(action)) === newAbilityBits(action);
}

function formOf(action: u32): usize {
  if (action === WriteAction.advertisedBits) return AUTONEG_BITS;
  return action === WriteAction.advertisedSum ? SUM_POWERS : DRAFT_POWERS;
}

function newAbilityBits(action: u32): u32 {
  const isSum = action !== WriteAction.advertisedBits;
  return isSum ? <u32>NewValue.number : readBits(NewValue.content, NewValue.length);
}

/** The abilities that the new value asks to advertise, or 0 if the port cannot advertise them. */
export function newAdvertisement(port: PortState, action: u32): u32 {
  let abilities = gather(newAbilityBits(action), formOf(action)) & abilitiesOf(port);
  // The sums have no powers for PAUSE, so they leave it as it is.
  if (action !== WriteAction.advertisedBits) {
    abilities |= port.advertised & (Ability.pause | Ability.asymmetricPause);
  }
  if (!newValueShows(abilities, action) || !(abilities & SPEEDS)) return 0;
  return can(port, Capability.advertise) || abilities === port.advertised ? abilities : 0;
}

function isPossible(port: PortState, action: u32, number: u32): bool {
  switch (action) {
    case WriteAction.promiscuous:
      return number === Truth.no || can(port, Capability.promiscuous);
    case WriteAction.pauseMode:
      return canPause(port, number);
    case WriteAction.mauStatus:
      if (number === MauStatus.reset) return can(port, Capability.reset);
      return canEnter(port, mauStatusFor(port, number));
    case WriteAction.defaultType:
      return modeOfNewType(port) !== Mode.none;
    case WriteAction.advertisedBits:
    case WriteAction.advertisedSum:
    case WriteAction.advertisedDraft:
      return newAdvertisement(port, action) !== 0;
    default:
      return true;
  }
}

/** Of a port that another driver runs, only its alias and its trap switch are the agent's. */
function belongsToOwner(): bool {
  const port = PortState.at(Cursor.record);
  if (port.start === agent.start || !can(port, Capability.observed)) return false;
  const offset = Cursor.object.operand;
  return offset !== Setting.alias && offset !== Setting.linkTrapEnable;
}

/** Refuses a value that this port could never take. */
export function checkAgainstPort(action: u32): Status {
  if (belongsToOwner()) return Status.notWritable;
  const possible = isPossible(PortState.at(Cursor.record), action, <u32>NewValue.number);
  return possible ? Status.noError : Status.wrongValue;
}
