/**
 * The compiled configuration, format version 1: a header, then records. It is a stored format.
 * A reader skips kinds that it does not know, so no new kind takes a restriction away from an old
 * one. IPv4 addresses are numbers: 10.0.0.1 is 0x0a000001.
 */
import { IpLimit } from './ip.ts';
import { bytes, enumeration, flags, record, text } from './layout.ts';

export const ConfigImage = {
  magic: 0x46433344, // "D3CF"
  version: 1,
  maxBytes: 4096,
  recordAlignment: 4,
  maxCommunities: 8,
  maxUsers: 8,
  maxTargets: 4,
  maxNetworks: 4,
  maxSubtrees: 8,
  maxSubtreeLength: 64, // in BER
  maxEnterpriseLength: 23, // in BER
} as const;

/**
 * Starts every stored image. `length` includes this header. The checksum leaves the version out, so a
 * new version must differ from each older one in two bits or more.
 */
export const ImageHeader = record({
  magic: 'u32',
  version: 'u16',
  length: 'u16',
  checksum: 'u32', // CRC-32 (IEEE 802.3) of all that follows the header
});

/**
 * An image for the cable may be followed by one of these, with the master keys of its users: for each that
 * has them, the key for authentication and then the one for privacy, each as long as its hash. The board
 * then takes an engine ID of its own. Firmware that does not look for it runs the image as it is.
 */
export const MasterKeys = {
  magic: 0x4b4d3344, // "D3MK"
  version: 1,
  /** RFC 3411: the enterprise and the format, which start an engine ID. */
  prefixBytes: 5,
} as const;

/** The header of a state record. A StateHead follows it; up to version 2, only engine boots did. */
export const StateRecord = {
  magic: 0x54533344, // "D3ST"
  version: 4, // there was no 3
  lastWithoutHead: 2,
} as const;

export const StateHead = record({
  boots: 'u32',
  wear: 'u32', // pages that have ever been written
  debt: 'u32', // those of Sets, less what time has paid back
  unsteadyStarts: 'u32', // in a row, with the application of this configuration:
  configChecksum: 'u32',
  engineId: text(32),
});

/** The last word of the configuration's sector has a zero bit for each epoch of engine boots that has begun. */
export const BootsEpoch = { offset: 4092, shift: 25 } as const;

export const RecordKind = enumeration(
  [
    'agent',
    'systemContact',
    'systemName',
    'systemLocation',
    'systemDescription',
    'community',
    'user',
    'target',
    'port',
    'network',
    'pins',
    'lldp',
    'mdns',
    'ipv6',
    'target6',
    // These add to the community, user or target that they follow.
    'sources6',
    'wideKey',
    'informKeys',
    // These stand alone again.
    'systemObjectId',
    'app',
    'vlan',
  ],
  1,
);

/** Starts every record. `length` includes it and is a multiple of `recordAlignment`. */
const head = { kind: 'u16', length: 'u16' } as const;
export const RecordHead = record(head);

/** The MIB modules that can be switched off. LLDP's are on only where there is an LldpRecord. */
export const OptionalModule = flags(['rfc1284', 'ieee8023', 'mauDraft', 'ip', 'lldp']);
export const AgentOption = flags(['omitUnmeasured', 'authenticationTraps', 'ieee8023Traps']);

/** Exactly one, and first. With no community v1 and v2c are off; discovery in v3 always works. */
export const AgentRecord = record({
  ...head,
  disabledModules: 'u32',
  options: 'u32',
  undoSeconds: 'u32', // 0 keeps every Set at once
  enterprise: text(ConfigImage.maxEnterpriseLength), // the content octets of the OID
  engineId: text(32),
});

/**
 * Where there are own objects, this follows an AgentRecord inside its length, and Meanings follow it.
 * They have no kind of their own, since older firmware would refuse a push that held one.
 */
export const ObjectsIdentity = record({ checksum: 'u32' });

/**
 * What a stored value means is the exclusive or of the checksums that fit its object and its label.
 * A label is the low half of an enumeration's number, or the number of a bit that is set.
 */
export const Meaning = record({ object: 'u16', label: 'u16', checksum: 'u32' });
export const MeaningLimit = { any: 0xffff, most: 128 } as const;

/** The `system...` kinds; an OID is its content octets. The record ends, aligned, after the bytes that the text uses. */
export const TextRecord = record({ ...head, value: text(255) });

export const Access = enumeration(['none', 'read', 'write']);
export const AuthAlgorithm = enumeration(['none', 'sha1', 'sha256', 'sha512', 'sha224', 'sha384']);
export const PrivAlgorithm = enumeration(['none', 'aes128', 'aes256']);
export const KeyBytes = { longestHash: 64, aes128: 16, aes256: 32 } as const;

export const SourceNetwork = record({ address: 'u32', mask: 'u32' });

/**
 * A `sources6` record is a head and some of these. A principal with no others lists the IPv4
 * broadcast address as its network, from which nothing comes.
 */
export const SourceNetwork6 = record({
  address: bytes(IpLimit.ipv6Bytes, 4),
  mask: bytes(IpLimit.ipv6Bytes, 4),
});

/**
 * A community or a user. `subtreeCount` OIDs follow the record, inside its length, each as a
 * length byte and its content octets, in ascending order and none inside another.
 */
export const PrincipalRecord = record({
  ...head,
  access: 'u8',
  auth: 'u8',
  priv: 'u8',
  networkCount: 'u8', // 0 allows every source
  networks: bytes(ConfigImage.maxNetworks * SourceNetwork.size, 4),
  subtreeCount: 'u8', // 0 allows every object
  name: text(32),
  authKey: bytes(KeyBytes.longestHash), // localized; as long as the hash
  privKey: bytes(KeyBytes.aes128), // localized
  isAdmin: 'u8', // a writer that may also push; in the first release this byte was padding
});

/** The localized key of a user with AES-256. */
export const WideKeyRecord = record({ ...head, key: bytes(KeyBytes.aes256) });

export const TargetKind = enumeration(['trapV1', 'trapV2c', 'informV2c', 'trapV3', 'informV3'], 1);

const target = {
  ...head,
  address: 'u32',
  port: 'u16',
  targetKind: 'u8',
  retries: 'u8',
  timeoutCentiseconds: 'u32',
  name: text(32), // the community to send, or for v3 the name of a user
} as const;
export const TargetRecord = record(target);
export const Target6Record = record({ ...target, address6: bytes(IpLimit.ipv6Bytes, 4) });

/** An inform is secured with keys that are localized to its receiver. */
export const InformKeysRecord = record({
  ...head,
  engineId: text(32), // if empty it is discovered, and the keys are not localized yet
  authKey: bytes(KeyBytes.longestHash),
  privKey: bytes(KeyBytes.longestHash),
});

export const PortRecord = record({
  ...head,
  ifIndex: 'u8',
  forcedMode: 'u8', // Mode.none negotiates where the port can
  alias: text(64),
  connector: 'u8', // 0 leaves the port's own; in the first release this byte was padding
});

/** Read by a board, not by the core. */
export const NetworkRecord = record({
  ...head,
  address: 'u32', // 0 asks DHCP
  netmask: 'u32',
  gateway: 'u32',
  udpPort: 'u16',
  macAddress: bytes(6), // all zero derives it from the board's ID
  boardId: bytes(8), // if not all zero, the only board that may run this image
});

/** Read by a board, not by the core. Its first port tags all that it sends over IP. */
export const VlanRecord = record({ ...head, id: 'u16' });

export const LldpRecord = record({
  ...head,
  intervalSeconds: 'u16',
  holdMultiplier: 'u8',
  sends: 'u8', // 0 only listens
});

/** Switches IPv6 on. */
export const Ipv6Record = record({
  ...head,
  address: bytes(IpLimit.ipv6Bytes, 4), // in a /64; all zero takes the routers' prefixes
});

/** Read by a board, not by the core. */
export const MdnsRecord = record({
  ...head,
  name: text(63), // if empty, the board makes one of its MAC address
});

/** Read by a board, not by the core. Names the application image that belongs to this one. */
export const AppRecord = record({ ...head, imageLength: 'u32', imageChecksum: 'u32' });

export const Pin = { none: 0xff } as const;

/** Read by a board, not by the core. Without it the board's own pins apply. */
export const PinsRecord = record({
  ...head,
  spiHertz: 'u32',
  spi: 'u8',
  miso: 'u8',
  cs: 'u8',
  sck: 'u8',
  mosi: 'u8',
  reset: 'u8',
});
