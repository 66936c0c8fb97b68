// Folds the host's 32-bit counts into the port's 64-bit counters.
import { agent, SCRATCH } from '../base/memory';
import { Counter, CounterDelta, host, MediumTrait, Mode, PortLimit } from '../generated';
import { PortState, StateLimit } from '../generated';
import { abilityOf, FULL_DUPLEX, HUNDRED_MEGABITS, SPEEDS, TEN_MEGABITS } from './abilities';
import { abilitiesOf, hostNumber, mediumIs } from './port';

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

/** The MIBs say in which modes a counter moves, whatever a chip reports. */
function modesOf(counter: u32): u32 {
  if (counter === Counter.symbolErrors) return SPEEDS & ~TEN_MEGABITS;
  if (counter === Counter.falseCarriers) return HUNDRED_MEGABITS;
  if (counter === Counter.inPauseFrames || counter === Counter.outPauseFrames) return FULL_DUPLEX;
  return needsHalfDuplex(counter) ? SPEEDS & ~FULL_DUPLEX : SPEEDS;
}

function canHappen(port: PortState, counter: u32): bool {
  // Without a link it may be in any mode, having come up since the last poll.
  const modes = port.mode === Mode.none ? abilitiesOf(port) : abilityOf(port.mode);
  return (modes & modesOf(counter)) !== 0;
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

function addToCounter(port: PortState, counter: u32, amount: u32): void {
  if (counter >= PortLimit.counters || !canHappen(port, counter)) return;
  if (counter === Counter.symbolErrors) port.codingViolations += amount;
  if (counter === Counter.falseCarriers) {
    port.draftFalseCarriers += amount;
    if (mediumIs(port, MediumTrait.draftFalseCarriersOnly)) return;
  }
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
