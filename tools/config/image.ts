/** Compiles a configuration into the image that the core and the boards read. */
import { crc32 } from 'node:zlib';
import {
  AgentOption,
  AgentRecord,
  AppRecord,
  ConfigImage,
  ImageHeader,
  Ipv6Record,
  LldpRecord,
  MdnsRecord,
  NetworkRecord,
  OptionalModule,
  Pin,
  PinsRecord,
  PortRecord,
  RecordKind,
  TextRecord,
  VlanRecord,
} from '../../host/abi/config-image.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { Connector } from '../../host/abi/port.ts';
import { PushSlot } from '../../host/abi/push.ts';
import { addressNumber } from '../../lib/addresses.ts';
import { UserError } from '../../lib/user-error.ts';
import { builtInArc, encodeOid, resolveOid } from '../catalogue/oid.ts';
import { ownObjects } from '../objects/model.ts';
import { communityRecords, targetRecords, userRecords } from './access-records.ts';
import { parsePrefix } from './ipv4.ts';
import { parsePrefix6 } from './ipv6.ts';
import { keysOf } from './keys.ts';
import { objectsTail } from './meanings.ts';
import { hostLabel } from './network-schema.ts';
import { spiController } from './pins.ts';
import { FORCED_MODES } from './ports.ts';
import { sealed, sealedImage } from './records.ts';
import type { Config, Pins } from './schema.ts';

export interface ImageOptions {
  /** From `newEngineId`. The users' keys serve this engine only. */
  readonly engineId: Uint8Array;
  /** 8 bytes. Only the board with this ID runs the image. */
  readonly boardId?: Uint8Array;
  /** The application that goes with it. */
  readonly appImage?: Uint8Array;
}

const ENGINE_ID_BYTES = { min: 5, max: 32 };

export function compileImage(config: Config, options: ImageOptions): Uint8Array {
  const { min, max } = ENGINE_ID_BYTES;
  if (options.engineId.length < min || options.engineId.length > max) {
    throw new UserError(`an engine ID has ${min} to ${max} bytes, not ${options.engineId.length}`);
  }
  const room = mostImageBytes(config) - imageBytes(config);
  const body = records(config, options, keysOf, objectsTail(ownObjects(config), room));
  const length = ImageHeader.size + body.length;
  const most = mostImageBytes(config);
  if (length > most) {
    throw new UserError(`the configuration compiles to ${length} bytes; the limit is ${most}`);
  }
  return sealedImage(ConfigImage, body);
}

export function hasAdmin({ users }: Config): boolean {
  return users.some(({ access }) => access === 'admin');
}

/** A board that takes pushes writes a mark after the image. */
export function mostImageBytes(config: Config): number {
  return hasAdmin(config) ? PushSlot.claimOffset : ConfigImage.maxBytes;
}

/** The image's least length, found without the cost of making keys. */
export function imageBytes(config: Config): number {
  const empty = new Uint8Array();
  const options = { engineId: empty, appImage: config.app === undefined ? undefined : empty };
  return ImageHeader.size + records(config, options, () => ({})).length;
}

function records(
  config: Config,
  options: ImageOptions,
  makeKeys: typeof keysOf,
  tail: Buffer = Buffer.of(),
): Buffer {
  const communities = config.v3Only ? [] : config.communities;
  return Buffer.concat([
    agentRecord(config, options.engineId, tail),
    ...textRecords(RecordKind.systemContact, config.system.contact),
    ...textRecords(RecordKind.systemName, config.system.name),
    ...textRecords(RecordKind.systemLocation, config.system.location),
    ...textRecords(RecordKind.systemDescription, config.system.description),
    ...textRecords(RecordKind.systemObjectId, objectIdOf(config)),
    ...communities.flatMap(communityRecords),
    ...config.users.flatMap((user) => userRecords(user, makeKeys(user, options.engineId))),
    ...config.targets.flatMap((target) => {
      const user = config.users.find(({ name }) => name === target.user);
      return targetRecords(target, (engineId) => (user ? makeKeys(user, engineId) : {}));
    }),
    ...config.ports.map(portRecord),
    networkRecord(config.network, options.boardId),
    ...(config.network.vlan ? [vlanRecord(config.network.vlan)] : []),
    ...(config.pins ? [pinsRecord(config.pins)] : []),
    ...(config.network.ipv6 ? [ipv6Record(config.network.ipv6)] : []),
    ...(config.lldp ? [lldpRecord(config.lldp)] : []),
    ...(config.mdns ? [mdnsRecord(mdnsName(config))] : []),
    ...(options.appImage ? [appRecord(options.appImage)] : []),
  ]);
}

function agentRecord(config: Config, engineId: Uint8Array, tail: Buffer): Buffer {
  const modules = Object.keys(config.modules) as (keyof Config['modules'])[];
  const options = Object.keys(AgentOption) as (keyof typeof AgentOption)[];
  const fields = {
    disabledModules: modules.reduce(
      (bits, name) => bits | (config.modules[name] ? 0 : OptionalModule[name]),
      0,
    ),
    options: options.reduce((bits, name) => bits | (config[name] ? AgentOption[name] : 0), 0),
    undoSeconds: config.undoSeconds,
    enterprise: encodeOid(builtInArc(config)),
    engineId,
  };
  return sealed(RecordKind.agent, encodeRecord(AgentRecord, fields), tail);
}

function objectIdOf({ system, enterprise }: Config): Uint8Array {
  return system.objectId ? encodeOid(resolveOid(system.objectId, enterprise)) : new Uint8Array();
}

function appRecord(image: Uint8Array): Buffer {
  const fields = {
    imageLength: image.length,
    imageChecksum: crc32(image.subarray(ImageHeader.size)),
  };
  return sealed(RecordKind.app, encodeRecord(AppRecord, fields));
}

function textRecords(kind: number, text: string | Uint8Array): Buffer[] {
  if (text.length === 0) return [];
  const value = Buffer.from(text);
  const used = TextRecord.fields.value.offset + 1 + value.length;
  return [sealed(kind, encodeRecord(TextRecord, { value }).subarray(0, used))];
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

function vlanRecord(id: number): Buffer {
  return sealed(RecordKind.vlan, encodeRecord(VlanRecord, { id }));
}

function ipv6Record(ipv6: true | string): Buffer {
  const address = ipv6 === true ? undefined : parsePrefix6(ipv6).address;
  return sealed(RecordKind.ipv6, encodeRecord(Ipv6Record, { address }));
}

function lldpRecord({ send, ...times }: NonNullable<Config['lldp']>): Buffer {
  return sealed(RecordKind.lldp, encodeRecord(LldpRecord, { ...times, sends: Number(send) }));
}

/** Empty where the board is to make one of its MAC address. */
export function mdnsName({ mdns, system }: Config): string {
  return mdns?.name ?? hostLabel(system.name);
}

function mdnsRecord(name: string): Buffer {
  return sealed(RecordKind.mdns, encodeRecord(MdnsRecord, { name: Buffer.from(name) }));
}

function pinsRecord(pins: Pins): Buffer {
  const fields = { ...pins, spi: spiController(pins), reset: pins.reset ?? Pin.none };
  return sealed(RecordKind.pins, encodeRecord(PinsRecord, fields));
}
