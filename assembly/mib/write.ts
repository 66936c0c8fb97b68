// What a Set of each built-in object does to the settings. The instance is the one at the cursor.
import { startsWith } from '../ber/oid';
import {
  Ability,
  Capability,
  KnownOid,
  MauStatus,
  Mode,
  OwnSetting,
  PauseMode,
  PortState,
  Restart,
  Switch,
  TestResult,
  TestStatus,
  Truth,
  WriteAction,
} from '../generated';
import { agent } from '../memory';
import {
  AUTONEG_BITS,
  DRAFT_POWERS,
  gather,
  GIGABIT,
  MAU_TYPES,
  readBits,
  SPEEDS,
  spread,
  SUM_POWERS,
} from '../port/abilities';
import { abilitiesOf, can, PortRequest } from '../port/port';
import { snapshotOf } from '../settings';
import { NewValue } from '../snmp/new-value';
import { Status } from '../snmp/protocol';
import { setText, textIs, textLength } from '../text';
import { Cursor } from './cursor';

/** The Mode that the new value names, if the port has it. */
function modeOfNewType(port: PortState): u32 {
  const parentLength = textLength(KnownOid.mauTypes);
  const isMauType =
    NewValue.length === parentLength + 1 &&
    startsWith(NewValue.content, NewValue.length, KnownOid.mauTypes + 1, parentLength);
  const arc: u32 = load<u8>(NewValue.content + NewValue.length - 1);
  if (!isMauType || arc >= 32) return Mode.none;
  const ability = gather(1 << arc, MAU_TYPES) & abilitiesOf(port);
  return ability ? ctz(ability) + 1 : Mode.none;
}

/** The abilities that the new value asks to advertise, or 0 if the port cannot advertise them. */
function newAdvertisement(port: PortState, action: u32): u32 {
  let table = AUTONEG_BITS;
  let value = <u32>NewValue.number;
  let kept: u32 = 0;
  if (action === WriteAction.advertisedBits) {
    value = readBits(NewValue.content, NewValue.length);
  } else {
    // The sums have no powers for PAUSE, so they leave it as it is.
    table = action === WriteAction.advertisedSum ? SUM_POWERS : DRAFT_POWERS;
    kept = port.advertised & (Ability.pause | Ability.asymmetricPause);
  }
  const abilities = (gather(value, table) & abilitiesOf(port)) | kept;
  if (spread(abilities, table) !== value || !(abilities & SPEEDS)) return 0;
  return can(port, Capability.advertise) || abilities === port.advertised ? abilities : 0;
}

function canEnter(port: PortState, status: u32): bool {
  if (status === MauStatus.standby) return can(port, Capability.standby);
  if (status === MauStatus.shutdown) return can(port, Capability.shutdown);
  return status === MauStatus.operational || can(port, Capability.reset);
}

function isPossible(port: PortState, action: u32, number: u32): bool {
  switch (action) {
    case WriteAction.promiscuous:
      return number === Truth.no || can(port, Capability.promiscuous);
    case WriteAction.pauseMode:
      if (number === PauseMode.disabled || number === PauseMode.enabledXmitAndRcv) return true;
      return (abilitiesOf(port) & GIGABIT) !== 0;
    case WriteAction.mauStatus:
      return canEnter(port, number);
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
  return offset !== OwnSetting.alias && offset !== OwnSetting.linkTrapEnable;
}

/** Refuses a value that this port could never take. */
export function checkAgainstPort(action: u32): Status {
  if (belongsToOwner()) return Status.notWritable;
  const possible = isPossible(PortState.at(Cursor.record), action, <u32>NewValue.number);
  return possible ? Status.noError : Status.wrongValue;
}

export function isStoredAction(action: u32): bool {
  return (
    action !== WriteAction.testAndIncrement &&
    action !== WriteAction.testStatus &&
    action !== WriteAction.testType &&
    action !== WriteAction.restartAutoneg
  );
}

function enableMac(port: PortState, truth: u32): void {
  port.receiveEnabled = truth;
  port.transmitEnabled = truth;
}

function initializeMac(port: PortState): void {
  enableMac(port, Truth.yes);
  port.promiscuous = Truth.no;
  port.multicastStatus = Switch.disabled;
  port.requests |= PortRequest.initializeMac | PortRequest.clearCounters;
}

function setMacStatus(port: PortState, status: u32): void {
  enableMac(port, status === Switch.enabled ? Truth.yes : Truth.no);
  if (status === Switch.enabled) port.requests |= PortRequest.initializeMac;
}

function setMauStatus(port: PortState, status: u32): void {
  port.mauStatus = status === MauStatus.reset ? MauStatus.operational : status;
  if (status === MauStatus.reset) port.requests |= PortRequest.resetMau;
}

function claimTestRow(port: PortState): bool {
  if (port.testStatus === TestStatus.inUse) return false;
  port.testStatus = TestStatus.inUse;
  port.requests |= PortRequest.claimTest;
  return true;
}

function setTestType(port: PortState): bool {
  const running = port.testResult === TestResult.inProgress;
  if (!textIs(KnownOid.zeroDotZero, NewValue.content, NewValue.length)) {
    if (running || port.testStatus !== TestStatus.inUse) return false;
    port.requests |= PortRequest.startTest;
  } else if (running) {
    port.requests |= PortRequest.abortTest;
  }
  setText(port.testType, NewValue.content, NewValue.length);
  return true;
}

function testAndIncrement(setting: usize, number: u32): bool {
  const before = load<u32>(snapshotOf(Cursor.record) + Cursor.object.operand);
  store<u32>(setting, (before + 1) & i32.MAX_VALUE);
  return number === before;
}

/** Returns false if the value is inconsistent with the other settings. */
export function applyWrite(action: u32): bool {
  const port = PortState.at(Cursor.record);
  const setting = Cursor.record + Cursor.object.operand;
  const number = <u32>NewValue.number;
  switch (action) {
    case WriteAction.initializeMac:
      initializeMac(port);
      return true;
    case WriteAction.macStatus:
      setMacStatus(port, number);
      return true;
    case WriteAction.testStatus:
      return claimTestRow(port);
    case WriteAction.text:
      setText(setting, NewValue.content, NewValue.length);
      return true;
    case WriteAction.testAndIncrement:
      return testAndIncrement(setting, number);
    case WriteAction.transmitEnabled:
      port.transmitEnabled = number;
      return number === Truth.no || port.receiveEnabled === Truth.yes;
    case WriteAction.mauStatus:
      setMauStatus(port, number);
      return true;
    case WriteAction.defaultType:
      port.defaultMode = modeOfNewType(port);
      return true;
    case WriteAction.restartAutoneg:
      if (number === Restart.restart) port.requests |= PortRequest.restartAutoneg;
      return true;
    case WriteAction.advertisedBits:
    case WriteAction.advertisedSum:
    case WriteAction.advertisedDraft:
      port.advertised = newAdvertisement(port, action);
      return true;
    case WriteAction.testType:
      return setTestType(port);
    default:
      store<u32>(setting, number);
      return true;
  }
}
