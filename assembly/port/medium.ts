// The rules that depend on a port's medium, from the MAU draft of 1995 and RFC 4836.
import { LineState, MauStatus, Media, MediumRegister, MediumTrait, Mode } from '../generated';
import { PortState } from '../generated';
import { readRegister } from './phy';
import { mediumIs, Phase } from './port';

/** Whether the medium's state can change while the status register stays as it is. */
export function hasLineState(port: PortState): bool {
  return mediumIs(port, MediumTrait.shared | MediumTrait.namesFaults);
}

function readLineState(port: PortState): i32 {
  const readable = hasLineState(port) && port.phase === Phase.running;
  return readable ? readRegister(port, MediumRegister.lineState) : LineState.untested;
}

/** Only a transmission tests a shared medium. */
function sharedMediaOf(port: PortState, line: i32): u32 {
  if (port.mode === Mode.none) return Media.unknown;
  if (line === LineState.noLoopback) return Media.notAvailable;
  return line === LineState.normal ? Media.available : Media.unknown;
}

function linkMediaOf(port: PortState, line: i32, remoteFault: bool): u32 {
  if (line === LineState.invalidSignal) return Media.invalidSignal;
  if (port.mode === Mode.none) return Media.notAvailable;
  if (line === LineState.remoteJabber) return Media.remoteJabber;
  if (line === LineState.remoteLinkLoss) return Media.remoteLinkLoss;
  if (line === LineState.remoteTest) return Media.remoteTest;
  return remoteFault ? Media.remoteFault : Media.available;
}

export function mediaOf(port: PortState, remoteFault: bool): u32 {
  if (port.phase === Phase.absent) return Media.unknown;
  if (port.mauStatus === MauStatus.shutdown) return Media.other;
  const line = readLineState(port);
  if (mediumIs(port, MediumTrait.shared)) return sharedMediaOf(port, line);
  return linkMediaOf(port, line, remoteFault);
}

/** The state that the MAU enters when it is set to `status`. */
export function mauStatusFor(port: PortState, status: u32): u32 {
  if (status === MauStatus.reset) return MauStatus.operational;
  const lacksStandby = status === MauStatus.standby && mediumIs(port, MediumTrait.shared);
  return lacksStandby ? MauStatus.shutdown : status;
}
