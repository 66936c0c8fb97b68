// Who may ask, from where, and about what.
import { compareOids, startsWith } from '../ber/oid';
import { Config, subtreesOf } from '../config';
import { PrincipalRecord, SourceNetwork } from '../generated';
import { exchange } from '../memory';
import { textEnd, textIs, textLength } from '../text';
import { Request } from './request';

/** Finds a name among `first` and the later records of its kind, trying all: it may be a secret. */
export function findPrincipal(first: usize, name: usize, length: u32): PrincipalRecord {
  if (!first) return PrincipalRecord.at(0);
  const kind = PrincipalRecord.at(first).kind;
  let found: usize = 0;
  let record = first;
  do {
    const principal = PrincipalRecord.at(record);
    if (principal.kind === kind && textIs(principal.name, name, length)) found = record;
    record += principal.length;
  } while (record < Config.end);
  return PrincipalRecord.at(found);
}

function isFromListedNetwork(principal: PrincipalRecord): bool {
  for (let position: u32 = 0; position < principal.networkCount; position++) {
    const network = SourceNetwork.at(principal.networks + position * SourceNetwork.SIZE);
    if (((exchange.sourceAddress ^ network.address) & network.mask) === 0) return true;
  }
  return false;
}

export function allowsSource(principal: PrincipalRecord): bool {
  return principal.networkCount === 0 || isFromListedNetwork(principal);
}

export function isRestricted(): bool {
  return Request.principal.subtreeCount > 0;
}

/** For a restricted principal: whether the OID is in one of its subtrees. */
export function isInView(name: usize, length: u32): bool {
  let subtree = subtreesOf(Request.principal);
  for (let left = Request.principal.subtreeCount; left > 0; left--, subtree = textEnd(subtree)) {
    if (startsWith(name, length, subtree + 1, textLength(subtree))) return true;
  }
  return false;
}

/** The principal's first subtree after the OID, as a text, or 0. */
export function subtreeAfter(name: usize, length: u32): usize {
  let subtree = subtreesOf(Request.principal);
  for (let left = Request.principal.subtreeCount; left > 0; left--, subtree = textEnd(subtree)) {
    if (compareOids(subtree + 1, textLength(subtree), name, length) > 0) return subtree;
  }
  return 0;
}
