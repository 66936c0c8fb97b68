/** The configuration that takes the most memory: everything is on, and every list is full. */
import { AuthAlgorithm, ConfigImage } from '../../host/abi/config-image.ts';
import { Limit } from '../../host/abi/core.ts';
import { parseConfig } from '../config/index.ts';
import { configImage } from '../firmware/provision.ts';
import { READ_COMMUNITY, WRITE_COMMUNITY } from './requests.ts';

const LONGEST_TEXT = 'x'.repeat(Limit.valueBytes);
/** With one more arc and its length, it takes SUBTREE_BYTES of the image. */
const SUBTREE_BYTES = 32;
const LONG_SUBTREE = `1.3${'.1'.repeat(SUBTREE_BYTES - 3)}`;
const COMMUNITIES = [{ name: READ_COMMUNITY }, { name: WRITE_COMMUNITY, access: 'write' }];
const HASHES = Object.keys(AuthAlgorithm).filter((name) => name !== 'none');

interface Target {
  readonly address: string;
  readonly port?: number;
}

/** One for each hash, named after it. */
export const HASH_USERS = HASHES.map((auth) => ({
  name: auth,
  auth,
  authPassphrase: 'largest auth',
  priv: 'aes256',
  privPassphrase: 'largest priv',
  access: 'write',
}));

function withSubtrees(target: Target, count: number): object {
  const strongest = HASH_USERS.find(({ auth }) => auth === 'sha512');
  const spares = (length: number): string[] => Array.from({ length }, (_, at) => `spare${at}`);
  const communities = spares(ConfigImage.maxCommunities - COMMUNITIES.length).map((name, at) => {
    const own = Math.min(count - at * ConfigImage.maxSubtrees, ConfigImage.maxSubtrees);
    const subtrees = Array.from({ length: own }, (_, arc) => `${LONG_SUBTREE}.${arc}`);
    return own > 0 ? { name, subtrees } : { name };
  });
  const users = spares(ConfigImage.maxUsers - HASH_USERS.length).map((name) => ({
    ...strongest,
    name,
    authPassphrase: `auth of ${name}`,
    privPassphrase: `priv of ${name}`,
  }));
  return {
    // The image has no room for the other two texts, which take theirs when they are Set.
    system: { name: LONGEST_TEXT, description: LONGEST_TEXT },
    communities: [...communities, ...COMMUNITIES],
    users: [...users, ...HASH_USERS],
    targets: [
      { ...target, version: 'v1', community: 'traps' },
      { ...target, version: 'v2c', community: 'traps' },
      { ...target, type: 'inform', user: strongest?.name },
      { ...target, version: 'v3', user: strongest?.name },
    ],
    authenticationTraps: true,
    ieee8023Traps: true,
    network: { ipv6: true },
    lldp: true,
    mdns: true,
  };
}

/** Subtrees fill what is left of the image. */
export function largestConfig(target: Target): object {
  const room = ConfigImage.maxBytes - configImage(parseConfig(withSubtrees(target, 0))).length;
  return withSubtrees(target, Math.floor(room / SUBTREE_BYTES));
}
