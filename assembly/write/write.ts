// What a Set of each built-in object does to the settings. The instance is the one at the cursor.
import { agent } from '../base/memory';
import { setText, textIs } from '../base/text';
import { Cursor } from '../cursor/cursor';
import { KnownOid, LinkSettings, MauStatus, PortState, Restart, Setting } from '../generated';
import { Switch, TestResult, TestStatus, Truth, WriteAction } from '../generated';
import { NewValue } from '../pdu/new-value';
import { mauStatusFor } from '../port/medium';
import { PortRequest } from '../port/port';
import { isMacEnabled } from '../port/views';
import { snapshotOf } from '../state/settings';
import { keyBitOf, markAssigned } from '../state/stored-state';
import { modeOfNewType, newAdvertisement, newValueShows } from './check';

/** A Set applies its varbinds in these stages, so that their order does not matter. */
export const enum Stage {
  /** Gives many settings their starting values. */
  reset,
  /** Says less than some other object can, or prepares for one. */
  broad,
  exact,
}

export function stageOf(action: u32): Stage {
  switch (action) {
    case WriteAction.initializeMac:
      return Stage.reset;
    case WriteAction.macStatus:
    case WriteAction.testStatus:
    case WriteAction.advertisedSum:
    case WriteAction.advertisedDraft:
      return Stage.broad;
    default:
      return Stage.exact;
  }
}

export function isStoredAction(action: u32): bool {
  return (
    action !== WriteAction.testAndIncrement &&
    action !== WriteAction.testStatus &&
    action !== WriteAction.testType &&
    action !== WriteAction.restartAutoneg
  );
}

/** From now on the setting at this offset is the manager's, whatever the configuration says. */
function choose(setting: u32): void {
  if (Cursor.record === agent.start || setting >= LinkSettings.SIZE) {
    return markAssigned(Cursor.record, Cursor.record + setting);
  }
  const port = PortState.at(Cursor.record);
  port.unconfirmed |= keyBitOf(port.start, port.confirmed + setting);
  port.requests |= PortRequest.setLink;
}

function put(setting: u32, value: u32): void {
  store<u32>(Cursor.record + setting, value);
  choose(setting);
}

function enableMac(truth: u32): void {
  put(Setting.receiveEnabled, truth);
  put(Setting.transmitEnabled, truth);
}

function initializeMac(port: PortState): void {
  enableMac(Truth.yes);
  put(Setting.promiscuous, Truth.no);
  put(Setting.multicastStatus, Switch.disabled);
  port.requests |= PortRequest.initializeMac | PortRequest.clearCounters;
}

function setMacStatus(port: PortState, status: u32): void {
  enableMac(status === Switch.enabled ? Truth.yes : Truth.no);
  if (status === Switch.enabled) port.requests |= PortRequest.initializeMac;
}

function setMauStatus(port: PortState, status: u32): void {
  put(Setting.mauStatus, mauStatusFor(port, status));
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

function testAndIncrement(setting: u32, number: u32): bool {
  const before = load<u32>(snapshotOf(Cursor.record) + setting);
  store<u32>(Cursor.record + setting, (before + 1) & i32.MAX_VALUE);
  return number === before;
}

/** Returns false if the value is inconsistent with the other settings. */
export function applyWrite(action: u32): bool {
  const port = PortState.at(Cursor.record);
  const setting = Cursor.object.operand;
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
      setText(Cursor.record + setting, NewValue.content, NewValue.length);
      choose(setting);
      return true;
    case WriteAction.testAndIncrement:
      return testAndIncrement(setting, number);
    case WriteAction.transmitEnabled:
      put(setting, number);
      return number === Truth.no || port.receiveEnabled === Truth.yes;
    case WriteAction.mauStatus:
      setMauStatus(port, number);
      return true;
    case WriteAction.defaultType:
      put(Setting.defaultMode, modeOfNewType(port));
      return true;
    case WriteAction.restartAutoneg:
      if (number === Restart.restart) port.requests |= PortRequest.restartAutoneg;
      return true;
    case WriteAction.advertisedBits:
    case WriteAction.advertisedSum:
    case WriteAction.advertisedDraft:
      put(Setting.advertised, newAdvertisement(port, action));
      return true;
    case WriteAction.testType:
      return setTestType(port);
    default:
      put(setting, number);
      return true;
  }
}

/** Once all are applied: whether another varbind has left this one's value standing. */
export function stillHolds(action: u32): bool {
  const port = PortState.at(Cursor.record);
  const number = <u32>NewValue.number;
  switch (action) {
    case WriteAction.macStatus:
      return isMacEnabled(port) === (number === Switch.enabled);
    case WriteAction.number:
    case WriteAction.pauseMode:
      return load<u32>(Cursor.record + Cursor.object.operand) === number;
    case WriteAction.mauStatus:
      return port.mauStatus === mauStatusFor(port, number);
    case WriteAction.defaultType:
      return port.defaultMode === modeOfNewType(port);
    case WriteAction.advertisedBits:
    case WriteAction.advertisedSum:
    case WriteAction.advertisedDraft:
      return newValueShows(port.advertised, action);
    default:
      return true;
  }
}
