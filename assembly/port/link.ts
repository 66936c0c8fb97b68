// Follows the link: reads the PHY, counts and announces transitions, and keeps the MAC in step.
import { agent } from '../base/memory';
import { Config } from '../config/config';
import { raise } from '../events/queue';
import {
  AdminStatus,
  Capability,
  host,
  Jabber,
  MacFlag,
  MauStatus,
  Media,
  MediumTrait,
  Mode,
  Notice,
  OperStatus,
  PauseMode,
  PfcMode,
  PortState,
  Switch,
  Truth,
} from '../generated';
import { isFullDuplex, isTenMegabits, resolvePause, TEN_MEGABITS } from './abilities';
import { hasLineState, mediaOf } from './medium';
import { Expansion, programPhy, readExpansion, readPartner, readRegister } from './phy';
import { Register, StatusBit } from './phy';
import { abilitiesOf, can, hostNumber, mediumIs, Phase } from './port';
import { isMacEnabled, showLink } from './views';

/** A PHY may miss a read just after a change of speed, so one failure proves nothing. */
const FAILURES_UNTIL_ABSENT: u32 = 3;
const LATCHING_BITS: u32 = StatusBit.link | StatusBit.remoteFault | StatusBit.jabber;
/** No BMSR equals it, so the next reading counts as a change. */
export const STATUS_UNKNOWN: u32 = u32.MAX_VALUE;

function pauseModeOf(port: PortState): u32 {
  if (!can(port, Capability.pause) || !isFullDuplex(port.mode)) return PauseMode.disabled;
  const negotiates = port.autonegAdmin === Switch.enabled;
  const mode = negotiates ? resolvePause(port.advertised, port.received) : port.pauseAdminMode;
  // RFC 3635: up to 100 Mb/s, PAUSE is never one-way.
  const allowed = port.mode === Mode.full1000 || mode === PauseMode.enabledXmitAndRcv;
  return allowed ? mode : PauseMode.disabled;
}

function macFlagsOf(port: PortState): u32 {
  let flags: u32 = 0;
  if (port.adminStatus === AdminStatus.up) {
    if (port.receiveEnabled === Truth.yes) flags |= MacFlag.receive;
    if (port.transmitEnabled === Truth.yes) flags |= MacFlag.transmit;
  }
  if (port.multicastStatus === Switch.enabled) flags |= MacFlag.multicast;
  if (Config.lldp.start) flags |= MacFlag.lldp;
  if (Config.hasIpv6) flags |= MacFlag.ipv6;
  if (port.promiscuous === Truth.yes) flags |= MacFlag.promiscuous;
  if (port.pfcOperMode === PfcMode.enabled) flags |= MacFlag.pfc;
  const pause = port.pauseOperMode;
  const both = pause === PauseMode.enabledXmitAndRcv;
  if (both || pause === PauseMode.enabledXmit) flags |= MacFlag.sendPause;
  if (both || pause === PauseMode.enabledRcv) flags |= MacFlag.obeyPause;
  return flags;
}

/** Tells the MAC its last state again, with `extraFlags`. */
export function configureMac(port: PortState, extraFlags: u32): void {
  const flags = port.macFlags | extraFlags;
  host.macConfigure(hostNumber(port), flags, port.macMode, agent.slowProtocolLimit);
}

function updateMac(port: PortState): void {
  const fullDuplex = isFullDuplex(port.mode);
  port.pauseOperMode = pauseModeOf(port);
  port.pfcOperMode = fullDuplex ? port.pfcAdminMode : PfcMode.disabled;
  port.extensionStatus = <u32>(fullDuplex && port.operStatus === OperStatus.up);
  const flags = macFlagsOf(port);
  if (flags === port.macFlags && port.mode === port.macMode) return;
  port.macFlags = flags;
  port.macMode = port.mode;
  configureMac(port, 0);
}

function jabberOf(port: PortState, status: u32): u32 {
  if (mediumIs(port, MediumTrait.hidesJabber)) return Jabber.other;
  if (port.phase === Phase.absent) return Jabber.unknown;
  if (port.mauStatus === MauStatus.shutdown) return Jabber.other;
  if (port.mode > Mode.full10 || !(abilitiesOf(port) & TEN_MEGABITS)) return Jabber.noJabber;
  if (!can(port, Capability.jabber)) return Jabber.unknown;
  return status & StatusBit.jabber ? Jabber.jabbering : Jabber.noJabber;
}

function operStatusOf(port: PortState): u32 {
  if (port.phase === Phase.absent) return OperStatus.notPresent;
  if (port.phase === Phase.testing || port.adminStatus === AdminStatus.testing) {
    return OperStatus.testing;
  }
  const passesFrames =
    port.adminStatus === AdminStatus.up &&
    port.mauStatus === MauStatus.operational &&
    port.mode !== Mode.none &&
    port.mediaAvailable !== Media.notAvailable &&
    isMacEnabled(port);
  return passesFrames ? OperStatus.up : OperStatus.down;
}

function changeMedia(port: PortState, media: u32): void {
  if (port.mediaAvailable === Media.available && media !== Media.available) port.mediaExits++;
  port.mediaAvailable = media;
}

function changeJabber(port: PortState, state: u32): void {
  const entered = state === Jabber.jabbering && port.jabberState !== Jabber.jabbering;
  port.jabberState = state;
  if (!entered) return;
  port.jabberEntries++;
  raise(Notice.ifMauJabberTrap, port.start);
  raise(Notice.mauJabberTrap, port.start);
  raise(Notice.ieeeJabberTrap, port.start);
}

/** RFC 2863 announces entering and leaving down, except from and to notPresent. */
function changeOperStatus(port: PortState, status: u32): void {
  const before = port.operStatus;
  if (status === before) return;
  port.operStatus = status;
  port.lastChange = agent.upTime;
  const involvesAbsence = before === OperStatus.notPresent || status === OperStatus.notPresent;
  if (involvesAbsence || port.linkTrapEnable !== Switch.enabled) return;
  if (status === OperStatus.down) raise(Notice.linkDown, port.start);
  else if (before === OperStatus.down) raise(Notice.linkUp, port.start);
}

function modeAt(port: PortState, status: u32): u32 {
  if (!(status & StatusBit.link) || port.mauStatus === MauStatus.shutdown) return Mode.none;
  const mode: u32 = host.phyMode(hostNumber(port));
  return mode <= Mode.full1000 ? mode : Mode.none;
}

/** Moves the port to the state that one reading of BMSR shows. */
function observe(port: PortState, status: u32, mode: u32, expansion: u32): void {
  port.lastStatus = status;
  port.mode = mode;
  port.expansion = expansion;
  readPartner(port);
  const signalled = can(port, Capability.remoteFault) && status & StatusBit.remoteFault;
  const remoteFault = mode !== Mode.none && (signalled || port.partnerFault !== 0);
  changeMedia(port, mediaOf(port, remoteFault));
  changeJabber(port, jabberOf(port, status));
  changeOperStatus(port, operStatusOf(port));
  showLink(port, status, remoteFault || port.partnerFault !== 0);
  updateMac(port);
}

function observeIfChanged(port: PortState, status: u32): void {
  const mode = modeAt(port, status);
  const same = status === port.lastStatus && mode === port.mode && !hasLineState(port);
  // A steady link is the common case, and the one in which no other register can change.
  if (same && port.mediaAvailable === Media.available) return;
  const expansion = readExpansion(port);
  // A partner may change its offer, and still get no link.
  if (same && expansion === port.expansion && !(expansion & Expansion.partnerNegotiates)) return;
  observe(port, status, mode, expansion);
}

/** Enters a phase in which the PHY is not read, and so has no link. */
export function enterPhase(port: PortState, phase: Phase): void {
  port.phase = phase;
  port.phasePolls = 0;
  observe(port, 0, Mode.none, 0);
}

/** Goes back to running, with a PHY and MAC that may have lost their settings. */
export function resume(port: PortState): void {
  port.phase = Phase.running;
  port.lostSettings = 0;
  port.lastStatus = STATUS_UNKNOWN;
  programPhy(port, false);
  configureMac(port, 0);
}

function noteFailedRead(port: PortState): void {
  if (port.phase === Phase.absent || ++port.failedReads < FAILURES_UNTIL_ABSENT) return;
  // By way of down, so that the loss is announced.
  observe(port, 0, Mode.none, 0);
  enterPhase(port, Phase.absent);
}

/** The jabber bit is undefined above 10 Mb/s, and its latch does not say at what speed it was set. */
function mayJabber(port: PortState, status: u32): bool {
  if (port.jabberState === Jabber.jabbering) return true;
  return isTenMegabits(port.mode) || isTenMegabits(modeAt(port, status));
}

/** The first reading releases the latches and tells the past; a second tells the present. */
export function pollLink(port: PortState): void {
  const history = readRegister(port, Register.status);
  if (history < 0) return noteFailedRead(port);
  port.failedReads = 0;
  if (port.phase === Phase.absent) {
    // By way of down, so that the link is announced.
    enterPhase(port, Phase.running);
    resume(port);
  }

  const uneventful = (history & LATCHING_BITS) === StatusBit.link;
  const present = uneventful ? history : readRegister(port, Register.status);
  const trusted = uneventful || mayJabber(port, max(present, 0)) ? ~0 : ~StatusBit.jabber;
  observeIfChanged(port, history & trusted);
  if (present >= 0 && present !== history) observeIfChanged(port, present & trusted);
}
