/** Compiles a configuration into the image that the core and the boards read. */
import { crc32 } from 'node:zlib';
import {
  Access,
  AgentOption,
  AgentRecord,
  AuthAlgorithm,
  ConfigImage,
  ImageHeader,
  NetworkRecord,
  OptionalModule,
  Pin,
  PinsRecord,
  PortRecord,
  PrincipalRecord,
  PrivAlgorithm,
  RecordHead,
  RecordKind,
  SourceNetwork,
  TargetKind,
  TargetRecord,
  TextRecord,
} from '../../host/abi/config-image.ts';
import { alignUp, encodeRecord } from '../../host/abi/layout.ts';
import { Connector } from '../../host/abi/port.ts';
import { UserError } from '../../host/user-error.ts';
import { compareOids, encodeOid } from '../catalogue/oid.ts';
import { addressNumber, networkOf, parsePrefix } from './ipv4.ts';
import { AES128_KEY_BYTES, localizeKey, rememberedMasterKey } from './keys.ts';
import { contains } from './oid.ts';
import { spiController } from './pins.ts';
import { FORCED_MODES } from './ports.ts';
import type { Community, Config, Pins, Target, User } from './schema.ts';

export interface ImageOptions {
  /** From `newEngineId`. The users' keys serve this engine only. */
  readonly engineId: Uint8Array;
  /** 8 bytes. Only the board with this ID runs the image. */
  readonly boardId?: Uint8Array;
}

interface Keys {
  readonly authKey?: Uint8Array;
  readonly privKey?: Uint8Array;
}

const ENGINE_ID_BYTES = { min: 5, max: 32 };
const CENTISECONDS = 100;

const TRAP_KINDS = { v1: TargetKind.trapV1, v2c: TargetKind.trapV2c, v3: TargetKind.trapV3 };

export function compileImage(config: Config, options: ImageOptions): Uint8Array {
  const { min, max } = ENGINE_ID_BYTES;
  if (options.engineId.length < min || options.engineId.length > max) {
    throw new UserError(`an engine ID has ${min} to ${max} bytes, not ${options.engineId.length}`);
  }
  const body = records(config, options, (user) => localizedKeys(user, options.engineId));
  const length = ImageHeader.size + body.length;
  if (length > ConfigImage.maxBytes) {
    throw new UserError(
      `the configuration compiles to ${length} bytes; the limit is ${ConfigImage.maxBytes}`,
    );
  }
  const { magic, version } = ConfigImage;
  const image = new Uint8Array(length); // not from Buffer's pool: readers need it aligned
  image.set(encodeRecord(ImageHeader, { magic, version, length, checksum: crc32(body) }));
  image.set(body, ImageHeader.size);
  return image;
}

/** The image's length, found without the cost of making keys. */
export function imageBytes(config: Config): number {
  return ImageHeader.size + records(config, { engineId: new Uint8Array() }, () => ({})).length;
}

function records(config: Config, options: ImageOptions, keysOf: (user: User) => Keys): Buffer {
  const communities = config.v3Only ? [] : config.communities;
  return Buffer.concat([
    agentRecord(config, options.engineId),
    ...textRecords(RecordKind.systemContact, config.system.contact),
    ...textRecords(RecordKind.systemName, config.system.name),
    ...textRecords(RecordKind.systemLocation, config.system.location),
    ...textRecords(RecordKind.systemDescription, config.system.description),
    ...communities.map((community) => principalRecord(RecordKind.community, community, {})),
    ...config.users.map((user) => userRecord(user, keysOf(user))),
    ...config.targets.map(targetRecord),
    ...config.ports.map(portRecord),
    networkRecord(config.network, options.boardId),
    ...(config.pins ? [pinsRecord(config.pins)] : []),
  ]);
}

/** Pads a record, and fills in its kind and length. */
function sealed(kind: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const length = alignUp(content.length, ConfigImage.recordAlignment);
  const record = Buffer.concat([content], length);
  record.set(encodeRecord(RecordHead, { kind, length }));
  return record;
}

function agentRecord(config: Config, engineId: Uint8Array): Buffer {
  const modules = Object.keys(OptionalModule) as (keyof typeof OptionalModule)[];
  const options = Object.keys(AgentOption) as (keyof typeof AgentOption)[];
  const fields = {
    disabledModules: modules.reduce(
      (bits, name) => bits | (config.modules[name] ? 0 : OptionalModule[name]),
      0,
    ),
    options: options.reduce((bits, name) => bits | (config[name] ? AgentOption[name] : 0), 0),
    undoSeconds: config.undoSeconds,
    enterprise: encodeOid(config.enterprise),
    engineId,
  };
  return sealed(RecordKind.agent, encodeRecord(AgentRecord, fields));
}

function textRecords(kind: number, text: string): Buffer[] {
  if (text === '') return [];
  const value = Buffer.from(text);
  const used = TextRecord.fields.value.offset + 1 + value.length;
  return [sealed(kind, encodeRecord(TextRecord, { value }).subarray(0, used))];
}

function localizedKeys(user: User, engineId: Uint8Array): Keys {
  const { auth, authPassphrase, priv, privPassphrase } = user;
  if (auth === 'none') return {};
  const localized = (passphrase?: string): Buffer => {
    if (!passphrase) throw new UserError('a user has an algorithm but no passphrase for it');
    return localizeKey(auth, rememberedMasterKey(user, auth, passphrase), engineId);
  };
  const authKey = localized(authPassphrase);
  if (priv === 'none') return { authKey };
  return { authKey, privKey: localized(privPassphrase).subarray(0, AES128_KEY_BYTES) };
}

function userRecord(user: User, keys: Keys): Buffer {
  const security = { auth: AuthAlgorithm[user.auth], priv: PrivAlgorithm[user.priv], ...keys };
  return principalRecord(RecordKind.user, user, security);
}

function principalRecord(
  kind: number,
  principal: Community,
  security: Keys & { auth?: number; priv?: number },
): Buffer {
  const networks = (principal.sources ?? [])
    .map(parsePrefix)
    .map((prefix) =>
      encodeRecord(SourceNetwork, { address: networkOf(prefix), mask: prefix.mask }),
    );
  const subtrees = outermostSubtrees(principal.subtrees ?? []);
  const fixed = encodeRecord(PrincipalRecord, {
    access: Access[principal.access],
    networkCount: networks.length,
    networks: Buffer.concat(networks),
    subtreeCount: subtrees.length,
    name: Buffer.from(principal.name),
    ...security,
  });
  return sealed(kind, fixed, ...subtrees.flatMap((oid) => [Uint8Array.of(oid.length), oid]));
}

/** In BER and ascending order, without those that lie inside another. */
function outermostSubtrees(oids: readonly string[]): Uint8Array[] {
  const sorted = oids.toSorted(compareOids);
  return sorted
    .filter((oid, at) => !sorted.slice(0, at).some((earlier) => contains(earlier, oid)))
    .map(encodeOid);
}

function targetRecord(target: Target): Buffer {
  const fields = {
    address: addressNumber(target.address),
    port: target.port,
    targetKind: target.type === 'inform' ? TargetKind.informV2c : TRAP_KINDS[target.version],
    retries: target.retries,
    timeoutCentiseconds: target.timeoutSeconds * CENTISECONDS,
    name: Buffer.from(target.user ?? target.community ?? ''),
  };
  return sealed(RecordKind.target, encodeRecord(TargetRecord, fields));
}

function portRecord({ ifIndex, mode, alias, connector }: Config['ports'][number]): Buffer {
  const fields = {
    ifIndex,
    forcedMode: FORCED_MODES[mode],
    alias: Buffer.from(alias),
    connector: connector && Connector[connector],
  };
  return sealed(RecordKind.port, encodeRecord(PortRecord, fields));
}

function networkRecord(network: Config['network'], boardId?: Uint8Array): Buffer {
  const prefix = network.address === 'dhcp' ? undefined : parsePrefix(network.address);
  const fields = {
    address: prefix?.address,
    netmask: prefix?.mask,
    gateway: network.gateway === undefined ? 0 : addressNumber(network.gateway),
    udpPort: network.port,
    macAddress: Buffer.from(network.macAddress?.replaceAll(':', '') ?? '', 'hex'),
    boardId,
  };
  return sealed(RecordKind.network, encodeRecord(NetworkRecord, fields));
}

function pinsRecord(pins: Pins): Buffer {
  const fields = { ...pins, spi: spiController(pins), reset: pins.reset ?? Pin.none };
  return sealed(RecordKind.pins, encodeRecord(PinsRecord, fields));
}
