/** The records of communities, users and targets, each with those that add to it. */
import {
  Access,
  AuthAlgorithm,
  InformKeysRecord,
  PrincipalRecord,
  PrivAlgorithm,
  RecordHead,
  RecordKind,
  SourceNetwork,
  SourceNetwork6,
  Target6Record,
  TargetKind,
  TargetRecord,
  WideKeyRecord,
} from '../../host/abi/config-image.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { addressNumber } from '../../lib/addresses.ts';
import { compareOids, contains, encodeOid } from '../catalogue/oid.ts';
import { isPrefix, networkOf, parsePrefix } from './ipv4.ts';
import { isPrefix6, parsePrefix6 } from './ipv6.ts';
import type { Keys } from './keys.ts';
import { sealed } from './records.ts';
import type { Community, Principal, Target, User } from './schema.ts';

const CENTISECONDS = 100;
const KINDS = {
  trap: { v1: TargetKind.trapV1, v2c: TargetKind.trapV2c, v3: TargetKind.trapV3 },
  inform: { v1: TargetKind.informV2c, v2c: TargetKind.informV2c, v3: TargetKind.informV3 },
};
/** An empty list of IPv4 networks would let every source in. */
const NO_IPV4_SOURCE = '255.255.255.255';

/** In BER and ascending order, without those that lie inside another. */
function outermostSubtrees(oids: readonly string[]): Uint8Array[] {
  const sorted = oids.toSorted(compareOids);
  return sorted
    .filter((oid, at) => !sorted.slice(0, at).some((earlier) => contains(earlier, oid)))
    .map(encodeOid);
}

function ipv4Networks(sources: readonly string[]): Buffer[] {
  const listed = sources.filter(isPrefix);
  return (listed.length === 0 && sources.length > 0 ? [NO_IPV4_SOURCE] : listed)
    .map(parsePrefix)
    .map((prefix) =>
      encodeRecord(SourceNetwork, { address: networkOf(prefix), mask: prefix.mask }),
    );
}

function sources6Records(sources: readonly string[]): Buffer[] {
  const networks = sources
    .filter(isPrefix6)
    .map((source) => encodeRecord(SourceNetwork6, parsePrefix6(source)));
  if (networks.length === 0) return [];
  return [sealed(RecordKind.sources6, encodeRecord(RecordHead, {}), ...networks)];
}

function principalRecords(
  kind: number,
  { access, name, sources = [], subtrees = [] }: Principal,
  security: Keys & { auth?: number; priv?: number },
): Buffer[] {
  const networks = ipv4Networks(sources);
  const oids = outermostSubtrees(subtrees);
  const fixed = encodeRecord(PrincipalRecord, {
    access: access === 'admin' ? Access.write : Access[access],
    isAdmin: Number(access === 'admin'),
    networkCount: networks.length,
    networks: Buffer.concat(networks),
    subtreeCount: oids.length,
    name: Buffer.from(name),
    ...security,
  });
  const counted = oids.flatMap((oid) => [Uint8Array.of(oid.length), oid]);
  return [sealed(kind, fixed, ...counted), ...sources6Records(sources)];
}

export function communityRecords(community: Community): Buffer[] {
  return principalRecords(RecordKind.community, community, {});
}

export function userRecords(user: User, { authKey, privKey }: Keys): Buffer[] {
  const security = { auth: AuthAlgorithm[user.auth], priv: PrivAlgorithm[user.priv], authKey };
  if (user.priv !== 'aes256')
    return principalRecords(RecordKind.user, user, { ...security, privKey });
  const wideKey = sealed(RecordKind.wideKey, encodeRecord(WideKeyRecord, { key: privKey }));
  return [...principalRecords(RecordKind.user, user, security), wideKey];
}

function targetRecord(target: Target): Buffer {
  const fields = {
    port: target.port,
    targetKind: KINDS[target.type][target.version],
    retries: target.retries,
    timeoutCentiseconds: target.timeoutSeconds * CENTISECONDS,
    name: Buffer.from(target.user ?? target.community ?? ''),
  };
  if (isPrefix6(target.address)) {
    const address6 = parsePrefix6(target.address).address;
    return sealed(RecordKind.target6, encodeRecord(Target6Record, { ...fields, address6 }));
  }
  const address = addressNumber(target.address);
  return sealed(RecordKind.target, encodeRecord(TargetRecord, { ...fields, address }));
}

/** `keysFor` gives the keys of the target's user: localized if there is an engine ID. */
export function targetRecords(target: Target, keysFor: (engineId?: Uint8Array) => Keys): Buffer[] {
  if (target.type !== 'inform' || target.version !== 'v3') return [targetRecord(target)];
  const engineId = target.engineId === undefined ? undefined : Buffer.from(target.engineId, 'hex');
  const keys = encodeRecord(InformKeysRecord, { engineId, ...keysFor(engineId) });
  return [targetRecord(target), sealed(RecordKind.informKeys, keys)];
}
