/** What a configuration does, in words and without its secrets. */
import { AppLimit } from '../../host/abi/app.ts';
import { partsOfImage } from '../../host/abi/app-image.ts';
import { withPort } from '../../lib/addresses.ts';
import { escapeControls } from '../input/problems.ts';
import type { Declarations } from '../objects/schema.ts';
import { imageBytes, mdnsName, mostImageBytes } from './image.ts';
import { hasCredentials } from './index.ts';
import { isPrefix6 } from './ipv6.ts';
import { spiController, usedGpios } from './pins.ts';
import type { Config, Pins, Principal, Target, User } from './schema.ts';

type Row = readonly [label: string, text: string];

const SERIAL_LOG_GPIOS = [0, 1];
const SHELL_VARIABLE = /^\$[A-Z_]+$/;
const GUESSABLE_COMMUNITIES = ['public', 'private'];

export function summary(config: Config, appImage?: Uint8Array): string[] {
  const hidden = Object.entries(config.modules).flatMap(([name, on]) => (on ? [] : [name]));
  const communities = config.v3Only ? [] : config.communities;
  const rows: Row[] = [
    ...Object.entries(config.system).filter(([, text]) => text !== ''),
    ...communities.map((community, at): Row => [`community ${at + 1}`, rightsText(community)]),
    ...(communities.length === 0 ? [['v1 and v2c', 'off'] as const] : []),
    ...config.users.map((user): Row => ['user', userText(user)]),
    ...config.targets.map((target): Row => ['target', targetText(target, config)]),
    ['auth traps', config.authenticationTraps ? 'on' : 'off'],
    ...(config.ieee8023Traps ? [['IEEE traps', 'on'] as const] : []),
    ['modules', hidden.length > 0 ? `all but ${hidden.join(', ')}` : 'all'],
    ['enterprise', config.enterprise],
    ...(config.builtInArc ? [['built-in arc', config.builtInArc] as const] : []),
    ['unmeasured', config.omitUnmeasured ? 'omitted' : "omitted, but RFC 1284's read 0"],
    ['undo', config.undoSeconds > 0 ? `after ${config.undoSeconds} s` : 'never'],
    ['engine ID', config.engineId ?? "the board's own"],
    ...config.ports.map(({ ifIndex, mode, alias, medium, connector }): Row => [
      `port ${ifIndex}`,
      phrases(mode, medium, connector, alias && `"${alias}"`),
    ]),
    ['network', networkText(config.network)],
    ['LLDP', config.lldp ? lldpText(config.lldp) : 'off'],
    ['mDNS', config.mdns ? `${mdnsName(config) || 'dot3-XXXXXX'}.local` : 'off'],
    ...(config.pins ? [['pins', pinsText(config.pins)] as const] : []),
    ...(config.objects ? [['own objects', objectsText(config.objects)] as const] : []),
    ...(appImage ? [['application', phrases(config.app, ...appSizes(appImage))] as const] : []),
    ['image', `${imageBytes(config)} of ${mostImageBytes(config)} bytes`],
  ];
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, text]) => `${label.padEnd(width)}  ${escapeControls(text)}`);
}

/** What is valid but probably not meant. */
export function warnings(config: Config): string[] {
  const found: string[] = [];
  if (!hasCredentials(config))
    found.push('no community or user has access, so no manager can read the agent');
  if (config.v3Only && config.communities.length > 0)
    found.push('the communities have no effect while v3Only is true');
  for (const [at, { name, access, sources }] of (config.v3Only
    ? []
    : config.communities
  ).entries()) {
    if (GUESSABLE_COMMUNITIES.includes(name))
      found.push(`communities[${at}] has a name that anyone would guess`);
    if (access === 'write' && !sources)
      found.push(`communities[${at}] can write from any address, and travels in clear`);
  }
  for (const [at, { auth, access, authPassphrase, privPassphrase }] of config.users.entries()) {
    if ([authPassphrase, privPassphrase].some((text) => text && SHELL_VARIABLE.test(text)))
      found.push(`users[${at}] has a passphrase like $NAME, which is taken as it stands`);
    if (auth === 'none' && access === 'write')
      found.push(`users[${at}] can write without authentication`);
  }
  if (config.authenticationTraps && config.targets.length === 0)
    found.push('authenticationTraps is true, but there are no targets');
  if (config.ieee8023Traps && !config.modules.ieee8023)
    found.push('ieee8023Traps has no effect while modules.ieee8023 is false');
  found.push(...targetWarnings(config));
  if (config.pins && usedGpios(config.pins).some((gpio) => SERIAL_LOG_GPIOS.includes(gpio))) {
    found.push(`pins takes GPIO ${SERIAL_LOG_GPIOS.join(' or ')} from the serial port of the log`);
  }
  return found;
}

function* targetWarnings({ targets, network }: Config): Generator<string> {
  for (const [at, { address }] of targets.entries()) {
    if (isPrefix6(address) && !network.ipv6) {
      yield `targets[${at}] has an IPv6 address, which a board reaches only with network.ipv6`;
    }
  }
}

function phrases(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

function rightsText({ access, subtrees, sources }: Principal): string {
  if (access === 'none') return 'no access';
  return phrases(
    access,
    subtrees && `under ${subtrees.join(' ')}`,
    sources && `from ${sources.join(' ')}`,
  );
}

function userText(user: User): string {
  return phrases(user.name, `auth ${user.auth}`, `priv ${user.priv}`, rightsText(user));
}

function targetText(target: Target, { communities, users }: Config): string {
  const { address, port, version, type, community, user, retries, timeoutSeconds } = target;
  const principals: readonly Principal[] = version === 'v3' ? users : communities;
  const subtrees = principals.find(({ name }) => name === (user ?? community))?.subtrees;
  return phrases(
    withPort(address, port),
    `${version} ${type}`,
    user && `as ${user}`,
    subtrees && `only what lies under ${subtrees.join(' ')}`,
    type === 'inform' ? `${retries} retries after ${timeoutSeconds} s` : undefined,
  );
}

function networkText(network: Config['network']): string {
  const { address, gateway, ipv6, vlan, port, macAddress } = network;
  const tag = vlan === undefined ? undefined : `tagged VLAN ${vlan}`;
  const second = ipv6 === true ? 'IPv6 by SLAAC' : ipv6 || undefined;
  return phrases(
    address,
    gateway && `gateway ${gateway}`,
    second,
    tag,
    `UDP port ${port}`,
    macAddress,
  );
}

function lldpText({ send, intervalSeconds }: NonNullable<Config['lldp']>): string {
  return send ? `sends every ${intervalSeconds} s` : 'only listens';
}

function objectsText({ module, scalars, tables, notifications }: Declarations): string {
  const counts = Object.entries({ scalars, tables, notifications });
  return phrases(module, ...counts.map(([kind, items]) => `${kind}: ${items.length}`));
}

function appSizes(image: Uint8Array): string[] {
  const { code, memoryBytes } = partsOfImage(image);
  return [`${code.length} of ${AppLimit.codeBytes} bytes of code`, `${memoryBytes} of memory`];
}

function pinsText(pins: Pins): string {
  const settings = Object.entries(pins).map(([name, value]) => `${name} ${value}`);
  return phrases(`SPI${spiController(pins)}`, ...settings);
}
