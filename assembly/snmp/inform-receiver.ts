// The receiver of an SNMPv3 inform is the authority for it, so the keys and the clock are its own.
import { agent, SCRATCH } from '../base/memory';
import { copyText, setText, textIs, textLength } from '../base/text';
import { companionOf, Config } from '../config/config';
import { MAX_NAME_LENGTH } from '../config/records';
import { AuthAlgorithm, ConfigImage, host, InformKeysRecord, KeyBytes } from '../generated';
import { PrivAlgorithm, RecordKind } from '../generated';
import { Authority, hashBytesOf, Security } from './usm';

const AUTH_KEY = memory.data(KeyBytes.longestHash, 4);
const PRIV_KEY = memory.data(KeyBytes.longestHash, 4);

/** What has been learnt of it. Its engine ID follows, as a text that is empty until it is known. */
@final
@unmanaged
class Receiver {
  boots: u32;
  /** Its engine time less ours. */
  lead: u32;

  get engineId(): usize {
    return changetype<usize>(this) + offsetof<Receiver>();
  }
}

const RECEIVER_SIZE: usize = offsetof<Receiver>() + MAX_NAME_LENGTH + sizeof<u32>();
const RECEIVERS = memory.data(ConfigImage.maxTargets * <i32>RECEIVER_SIZE, 4);

function receiverOf(number: u32): Receiver {
  return changetype<Receiver>(RECEIVERS + number * RECEIVER_SIZE);
}

function keysOf(number: u32): InformKeysRecord {
  return InformKeysRecord.at(companionOf(Config.target(number).start, RecordKind.informKeys));
}

function isPinned(number: u32): bool {
  return textLength(keysOf(number).engineId) > 0;
}

function engineIdOf(number: u32): usize {
  return isPinned(number) ? keysOf(number).engineId : receiverOf(number).engineId;
}

export function isDiscovered(number: u32): bool {
  return textLength(engineIdOf(number)) > 0;
}

/** Whether the message in hand names this receiver's engine. */
export function namesReceiver(number: u32): bool {
  return textIs(engineIdOf(number), Security.engineId, Security.engineIdLength);
}

/** Takes the clock of the message in hand. */
export function learnClock(number: u32): void {
  receiverOf(number).boots = Security.boots;
  receiverOf(number).lead = Security.time - agent.engineTime;
}

/** Takes the engine of the message in hand. False if that is no news, or the configuration names one. */
export function learnEngine(number: u32): bool {
  if (isPinned(number) || namesReceiver(number)) return false;
  setText(receiverOf(number).engineId, Security.engineId, Security.engineIdLength);
  learnClock(number);
  return true;
}

/** RFC 3414, section 2.6: the hash of the engine ID between two copies of the key. */
function localize(master: usize, out: usize): bool {
  const length = hashBytesOf(Security.user.auth);
  // The first copy ends on the ID's length byte.
  copyText(SCRATCH + length - 1, Authority.engineId);
  memory.copy(SCRATCH, master, length);
  const second = SCRATCH + length + textLength(Authority.engineId);
  memory.copy(second, master, length);
  return host.hash(Security.user.auth, SCRATCH, second + length - SCRATCH, out) !== 0;
}

/** A hash that is too short for AES-256 is followed by its own hash, as net-snmp has it. */
function localizePrivacyKey(master: usize): bool {
  const user = Security.user;
  if (user.priv === PrivAlgorithm.none) return true;
  const length = hashBytesOf(user.auth);
  if (!localize(master, PRIV_KEY)) return false;
  if (user.priv === PrivAlgorithm.aes128 || length >= KeyBytes.aes256) return true;
  return host.hash(user.auth, PRIV_KEY, length, PRIV_KEY + length) !== 0;
}

/** Makes the receiver the authority, for the user in `Security`. False if there can be no keys. */
export function deferToReceiver(number: u32): bool {
  const keys = keysOf(number);
  const pinned = isPinned(number);
  Authority.engineId = engineIdOf(number);
  Authority.boots = receiverOf(number).boots;
  Authority.time = (agent.engineTime + receiverOf(number).lead) & i32.MAX_VALUE;
  Authority.authKey = pinned ? keys.authKey : AUTH_KEY;
  Authority.privKey = pinned ? keys.privKey : PRIV_KEY;
  if (pinned || Security.user.auth === AuthAlgorithm.none) return true;
  return localize(keys.authKey, AUTH_KEY) && localizePrivacyKey(keys.privKey);
}
