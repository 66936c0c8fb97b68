// Folds the host's 32-bit counts into the port's 64-bit counters.
import { Counter, CounterDelta, host, Mode, PortLimit, PortState, StateLimit } from '../generated';
import { agent, SCRATCH } from '../memory';
import { isFullDuplex, isTenMegabits } from './abilities';
import { hostNumber } from './port';

function cellOf(port: PortState, counter: u32): usize {
  return port.counters + counter * StateLimit.cellBytes;
}

function lowHalf(port: PortState, counter: u32): u32 {
  return load<u32>(cellOf(port, counter));
}

function needsHalfDuplex(counter: u32): bool {
  if (counter >= Counter.collisionHistogram) return true;
  return counter >= Counter.sqeTestErrors && counter <= Counter.excessiveDeferrals;
}

/** The MIBs say in which modes a counter stands still, whatever a chip reports. */
function canHappen(counter: u32, mode: u32): bool {
  // The link may have come up since the last poll.
  if (mode === Mode.none) return true;
  if (counter === Counter.symbolErrors) return !isTenMegabits(mode);
  if (counter === Counter.falseCarriers) return mode === Mode.half100 || mode === Mode.full100;
  if (isFullDuplex(mode)) return !needsHalfDuplex(counter);
  return counter !== Counter.inPauseFrames && counter !== Counter.outPauseFrames;
}

/** The sums are those of RFC 3635, section 3.2.10. */
function updateSums(port: PortState): void {
  port.inNonUnicast = lowHalf(port, Counter.inMulticast) + lowHalf(port, Counter.inBroadcast);
  port.outNonUnicast = lowHalf(port, Counter.outMulticast) + lowHalf(port, Counter.outBroadcast);
  port.inErrors =
    lowHalf(port, Counter.alignmentErrors) +
    lowHalf(port, Counter.fcsErrors) +
    lowHalf(port, Counter.frameTooLongs) +
    lowHalf(port, Counter.internalReceiveErrors);
  port.outErrors =
    lowHalf(port, Counter.sqeTestErrors) +
    lowHalf(port, Counter.lateCollisions) +
    lowHalf(port, Counter.excessiveCollisions) +
    lowHalf(port, Counter.internalTransmitErrors) +
    lowHalf(port, Counter.carrierSenseErrors);
}

export function addToCounter(port: PortState, counter: u32, amount: u32): void {
  if (counter >= PortLimit.counters || !canHappen(counter, port.mode)) return;
  store<u64>(cellOf(port, counter), load<u64>(cellOf(port, counter)) + amount);
}

/** Returns whether the driver has reset the chip since the last fold. */
export function foldCounters(port: PortState): bool {
  const count = min<u32>(host.portTakeCounters(hostNumber(port), SCRATCH), PortLimit.counters);
  if (count === 0) return false;
  const resets = lowHalf(port, Counter.chipResets);
  for (let position: u32 = 0; position < count; position++) {
    const delta = CounterDelta.at(SCRATCH + position * CounterDelta.SIZE);
    addToCounter(port, delta.counter, delta.amount);
  }
  updateSums(port);
  return lowHalf(port, Counter.chipResets) !== resets;
}

/** For dot3InitializeMac. False carriers belong to the MAU and chip resets to the driver. */
export function clearMacCounters(port: PortState): void {
  for (let counter: u32 = 0; counter < PortLimit.counters; counter++) {
    if (counter === Counter.falseCarriers || counter === Counter.chipResets) continue;
    store<u64>(cellOf(port, counter), 0);
  }
  updateSums(port);
  port.discontinuityTime = agent.upTime;
}
