// A target, over either version of IP.
import { exchange } from '../base/memory';
import { sameBytes } from '../base/text';
import { Config } from '../config/config';
import { ConfigImage, host, Limit, RecordKind, Target6Record } from '../generated';
import { TargetRecord } from '../generated';

export const NO_TARGET: u32 = ConfigImage.maxTargets;
const IPV6_NETWORK_BYTES: u32 = 8;

function isOverIpv6(target: TargetRecord): bool {
  return target.kind === RecordKind.target6;
}

export function longestMessageTo(target: TargetRecord): u32 {
  return isOverIpv6(target) ? Limit.datagram6Bytes : Limit.datagramBytes;
}

/** False while there is no network. */
export function sendTo(target: TargetRecord, message: usize, length: usize): bool {
  const isIpv6 = isOverIpv6(target);
  const to = isIpv6 ? Target6Record.at(target.start).address6 : <usize>target.address;
  return host.send(message, length, <usize>isIpv6, to, target.port) !== 0;
}

/** A host of IPv6 has several addresses in its network, and snmptrapd answers from any of them. */
function isSource(target: TargetRecord): bool {
  if (isOverIpv6(target) !== (exchange.overIpv6 !== 0)) return false;
  if (!isOverIpv6(target)) return target.address === exchange.sourceAddress;
  const address = Target6Record.at(target.start).address6;
  return sameBytes(address, exchange.sourceAddress6, IPV6_NETWORK_BYTES);
}

/** The number of the target that informs with this ID go to, if the message in hand is from there. */
export function answeringTarget(id: u32, targetKind: u32): u32 {
  const number = id % ConfigImage.maxTargets;
  if (number >= Config.targetCount) return NO_TARGET;
  const target = Config.target(number);
  return target.targetKind === targetKind && isSource(target) ? number : NO_TARGET;
}
