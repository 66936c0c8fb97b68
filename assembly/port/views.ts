// Works out a port's values in each module's own terms, when they change, so that a read is a copy.
import { reference } from '../base/text';
import {
  AutonegConfig,
  Capability,
  Connector,
  Counter,
  Duplex,
  KnownOid,
  MauStatus,
  Mode,
  PortState,
  RemoteFault,
  Signaling,
  Switch,
  Technology,
  Truth,
} from '../generated';
import { resolveOid } from '../mib/mount';
import {
  AUTONEG_BITS,
  bestMode,
  DRAFT_POWERS,
  FULL_DUPLEX,
  GIGABIT,
  isFullDuplex,
  megabitsOf,
  numberIn,
  spread,
  SUM_POWERS,
  TEN_MEGABITS,
  writeBits,
} from './abilities';
import { Expansion, StatusBit } from './phy';
import { abilitiesOf, can, factsOf, isResetting, mediumOf, Phase } from './port';

const MILLION: u32 = 1000000;
const TYPE_LIST_BYTES = 4;
const AUTONEG_BYTES = 2;

let draftMauTypes: usize = 0;

export function prepareViews(): void {
  draftMauTypes = resolveOid(KnownOid.draftMauTypes);
}

function typeUnder(parent: usize, arc: u32): u32 {
  return arc === 0 ? <u32>KnownOid.zeroDotZero : reference(parent, arc);
}

/** The modes in which the port has low-power idle. */
export function energyEfficientModes(port: PortState): u32 {
  const idles = (factsOf(port).measured >> Counter.transmitLpiTransitions) & 1;
  return idles ? abilitiesOf(port) & FULL_DUPLEX & ~TEN_MEGABITS : 0;
}

/** What never changes. */
export function showAbilities(port: PortState): void {
  const abilities = abilitiesOf(port);
  const types = mediumOf(port).mauTypes;
  port.autonegSupported = can(port, Capability.autoneg) ? Truth.yes : Truth.no;
  port.typeListSum = spread(abilities & ~GIGABIT, types) | spread(abilities & GIGABIT, SUM_POWERS);
  port.draftTypeList = spread(abilities, mediumOf(port).draftTypes);
  port.draftCapability = spread(abilities, DRAFT_POWERS);
  writeBits(port.typeListBits, TYPE_LIST_BYTES, spread(abilities, types));
  writeBits(port.energyEfficientBits, TYPE_LIST_BYTES, spread(energyEfficientModes(port), types));
  writeBits(port.capabilityBits, AUTONEG_BYTES, spread(abilities, AUTONEG_BITS));
}

export function showConnector(port: PortState, connector: u32): void {
  const isRj45 = connector === Connector.rj45 || connector === Connector.rj45S;
  port.jackType = connector;
  port.draftJackType = isRj45 ? Connector.rj45 : Connector.other;
}

function mauTypeOf(port: PortState, mode: u32): u32 {
  return typeUnder(KnownOid.mauTypes, numberIn(mediumOf(port).mauTypes, mode));
}

export function isMacEnabled(port: PortState): bool {
  return port.receiveEnabled === Truth.yes && port.transmitEnabled === Truth.yes;
}

function showMauState(port: PortState): void {
  if (port.phase === Phase.absent) port.mauState = MauStatus.unknown;
  else port.mauState = isResetting(port) ? MauStatus.reset : port.mauStatus;
}

/** What follows from the settings alone. */
export function showSettings(port: PortState): void {
  showMauState(port);
  port.macStatus = isMacEnabled(port) ? Switch.enabled : Switch.disabled;
  port.mauDefaultType = mauTypeOf(port, port.defaultMode);
  port.advertisedSum = spread(port.advertised, SUM_POWERS);
  port.draftAdvertised = spread(port.advertised, DRAFT_POWERS);
  writeBits(port.advertisedBits, AUTONEG_BYTES, spread(port.advertised, AUTONEG_BITS));
}

function autonegConfigOf(port: PortState, status: u32): u32 {
  if (port.autonegAdmin !== Switch.enabled) return AutonegConfig.disabled;
  if (port.phase !== Phase.running || port.mauStatus === MauStatus.shutdown) {
    return AutonegConfig.other;
  }
  if (status & (StatusBit.link | StatusBit.autonegComplete)) return AutonegConfig.complete;
  const failed = port.expansion & Expansion.parallelDetectionFault;
  return failed ? AutonegConfig.parallelDetectFail : AutonegConfig.configuring;
}

/** Without a link a forced port shows its default type, and a negotiating one shows none. */
function showType(port: PortState): void {
  const forced = port.mode === Mode.none && port.autonegAdmin !== Switch.enabled;
  const mode = forced ? port.defaultMode : port.mode;
  port.mauType = mauTypeOf(port, mode);
  port.mauTypeNumber = numberIn(mediumOf(port).mauTypes, mode);
  port.draftType = typeUnder(draftMauTypes, numberIn(mediumOf(port).draftTypes, mode));
  port.draftTechnology = max(numberIn(DRAFT_POWERS, mode), Technology.other);
  // RFC 3635, section 3.2.8: until negotiation ends, the speed is the port's highest.
  port.highSpeed = megabitsOf(mode === Mode.none ? bestMode(abilitiesOf(port)) : mode);
  port.speed = port.highSpeed * MILLION;
}

function showPartner(port: PortState): void {
  const heard = port.expansion & Expansion.partnerNegotiates;
  port.remoteSignaling = heard ? Signaling.detected : Signaling.notdetected;
  port.receivedSum = spread(port.received, SUM_POWERS);
  port.draftReceived = spread(port.received, DRAFT_POWERS);
  writeBits(port.receivedBits, AUTONEG_BYTES, spread(port.received, AUTONEG_BITS));
}

/** What follows from the link; `status` is BMSR. */
export function showLink(port: PortState, status: u32, remoteFault: bool): void {
  showMauState(port);
  showType(port);
  showPartner(port);
  port.autonegConfig = autonegConfigOf(port, status);
  port.remoteFaultReceived = remoteFault ? RemoteFault.linkFailure : RemoteFault.noError;
  if (port.mode === Mode.none) port.duplexStatus = Duplex.unknown;
  else port.duplexStatus = isFullDuplex(port.mode) ? Duplex.fullDuplex : Duplex.halfDuplex;
}
