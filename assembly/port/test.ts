// Tests on demand: the ownership protocol of ifTestTable, loopback, and TDR.
import { after, isDue, SECOND } from '../base/clock';
import { reference, sameText } from '../base/text';
import {
  AdminStatus,
  CableFault,
  Capability,
  host,
  KnownOid,
  MauStatus,
  OptionalModule,
  PortState,
  TestAnswer,
  TestCommand,
  TestResult,
  TestState,
  TestStatus,
} from '../generated';
import { isEnabled } from '../mib/mount';
import { enterPhase, resume } from './link';
import { can, hostNumber, Phase } from './port';
import { isMacEnabled } from './views';

const OWNERSHIP_TIME = 300 * SECOND;
/** Ten seconds of ticks. */
const MAX_POLLS: u32 = 100;
/** At two thirds of the speed of light, a tick of 100 ns is a round trip to a fault 10 m away. */
const DECIMETRES_PER_TICK: u32 = 100;
/** The last arcs of dot3ErrorInitError and dot3ErrorLoopbackError. */
const INIT_ERROR: u32 = 1;
const LOOPBACK_ERROR: u32 = 2;

function isTdr(port: PortState): bool {
  return sameText(port.testType, KnownOid.tdrTest);
}

function isLoopback(port: PortState): bool {
  const type = port.testType;
  return sameText(type, KnownOid.loopbackTest) || sameText(type, KnownOid.fullDuplexLoopbackTest);
}

function finish(port: PortState, result: u32): void {
  port.testResult = result;
  port.testStatus = TestStatus.notInUse;
  if (port.phase === Phase.testing) resume(port);
}

export function claimTest(port: PortState): void {
  port.testDeadline = after(OWNERSHIP_TIME);
}

export function expireOwnership(port: PortState): void {
  if (port.testStatus !== TestStatus.inUse || port.testResult === TestResult.inProgress) return;
  if (isDue(port.testDeadline)) port.testStatus = TestStatus.notInUse;
}

function isReady(port: PortState): bool {
  return port.phase === Phase.running && port.mauStatus === MauStatus.operational;
}

/** Decides, as the Set is answered, whether the test that it names will run. */
export function admitTest(port: PortState): void {
  port.testCode = <u32>KnownOid.zeroDotZero;
  const loopback = isLoopback(port) && can(port, Capability.loopback);
  const offline = port.adminStatus !== AdminStatus.up || !isMacEnabled(port);
  if (!loopback && !(isTdr(port) && can(port, Capability.tdr))) {
    finish(port, TestResult.notSupported);
  } else if (!isReady(port) || (loopback && !offline)) {
    finish(port, TestResult.unAbleToRun);
  } else {
    port.testResult = TestResult.inProgress;
  }
}

function recordCable(port: PortState, answer: u32): void {
  const fault = (answer >> TestAnswer.faultShift) & u8.MAX_VALUE;
  const found = fault === CableFault.open || fault === CableFault.short;
  port.cableFault = found || fault === CableFault.none ? fault : CableFault.unknown;
  port.cableDecimetres = found ? answer >> TestAnswer.distanceShift : 0;
  const ticks = (port.cableDecimetres + DECIMETRES_PER_TICK / 2) / DECIMETRES_PER_TICK;
  // 0 means that there is no value, so a fault at the socket is one tick away.
  port.tdrTicks = found ? max<u32>(ticks, 1) : 0;
}

function takeAnswer(port: PortState, answer: u32): void {
  const state = answer & u8.MAX_VALUE;
  if (state === TestState.running) return;
  if (state !== TestState.passed) {
    const error = state === TestState.loopbackError ? LOOPBACK_ERROR : INIT_ERROR;
    port.testCode = reference(KnownOid.testErrors, error);
    return finish(port, TestResult.failed);
  }
  if (isTdr(port)) {
    recordCable(port, answer);
    if (isEnabled(OptionalModule.rfc1284))
      port.testCode = reference(KnownOid.tdrValue, port.ifIndex);
  }
  finish(port, TestResult.success);
}

export function startTest(port: PortState): void {
  if (port.testResult !== TestResult.inProgress) return;
  if (!isReady(port)) return finish(port, TestResult.unAbleToRun);
  const tdr = isTdr(port);
  if (tdr) recordCable(port, 0);
  enterPhase(port, Phase.testing);
  takeAnswer(port, host.portTest(hostNumber(port), tdr ? TestCommand.tdr : TestCommand.loopback));
}

/** Ends a test that is running or about to. */
export function stopTest(port: PortState, result: u32): void {
  if (port.testResult !== TestResult.inProgress) return;
  if (port.phase === Phase.testing) host.portTest(hostNumber(port), TestCommand.abort);
  finish(port, result);
}

export function pollTest(port: PortState): void {
  if (++port.phasePolls > MAX_POLLS) stopTest(port, TestResult.failed);
  else takeAnswer(port, host.portTest(hostNumber(port), TestCommand.poll));
}
