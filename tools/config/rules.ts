/** The rules that span several keys. They run once every key is valid by itself. */
import { ConfigImage } from '../../host/abi/config-image.ts';
import { addressNumber } from '../../lib/addresses.ts';
import { builtInArc, encodeOid, resolveOid } from '../catalogue/oid.ts';
import { duplicates, suggestion, under, type Fault, type Problem } from '../input/problems.ts';
import { objectProblems } from '../objects/rules.ts';
import { imageBytes, mostImageBytes } from './image.ts';
import { isReservedInNetwork, isUnicast, networkOf, parsePrefix } from './ipv4.ts';
import { pinProblems } from './pins.ts';
import { ConfigLimit, isEnterprise, type Config, type Target, type User } from './schema.ts';

export function ruleProblems(config: Config): Problem[] {
  const problems = [
    ...duplicates(config.communities, ['communities'], 'name', ({ name }) => name),
    ...duplicates(config.users, ['users'], 'name', ({ name }) => name),
    ...duplicates(config.ports, ['ports'], 'ifIndex', ({ ifIndex }) => ifIndex),
    ...duplicates(config.targets, ['targets'], 'address', targetIdentity),
    ...config.users.flatMap((user, at) => under(['users', at], userFaults(user))),
    ...config.targets.flatMap((target, at) => under(['targets', at], targetFaults(target, config))),
    ...under(['network'], networkFaults(config.network)),
    ...under([], versionFaults(config)),
    ...arcProblems(config),
    ...(config.objects ? objectProblems(config.objects, config) : []),
    ...(config.pins ? pinProblems(config.pins) : []),
  ];
  return problems.length > 0 ? problems : sizeProblems(config);
}

function targetIdentity({ address, port, version, type, community, user }: Target): string {
  return JSON.stringify([address, port, version, type, community, user]);
}

function* userFaults(user: User): Generator<Fault> {
  const minimum = ConfigLimit.minPassphraseLength;
  for (const kind of ['auth', 'priv'] as const) {
    const key = `${kind}Passphrase` as const;
    const passphrase = user[key];
    if (user[kind] === 'none') {
      if (passphrase) yield [key, `has no effect while ${kind} is "none"; remove one of them`];
    } else if (passphrase === undefined) {
      yield [key, `is missing; give at least ${minimum} characters, or set ${kind} to "none"`];
    } else if ([...passphrase].length < minimum) {
      yield [key, `is too short; SNMPv3 needs at least ${minimum} characters`];
    }
  }
  if (user.auth === 'none' && user.priv !== 'none') {
    yield ['priv', 'needs authentication: SNMPv3 has no privacy without it'];
  }
  if (user.access === 'admin' && user.priv === 'none') {
    yield ['access', 'an admin needs privacy, since a push carries keys; give a privPassphrase'];
  }
  if (user.access === 'admin' && user.subtrees) {
    yield ['subtrees', 'cannot limit an admin, who can replace the configuration'];
  }
}

function* targetFaults(target: Target, config: Config): Generator<Fault> {
  if (target.type === 'inform' && target.version === 'v1') {
    yield ['type', 'v1 has no informs; use "trap", or v2c or v3'];
  }
  if (target.engineId !== undefined && (target.type !== 'inform' || target.version !== 'v3')) {
    yield ['engineId', "is for v3 informs; a trap is sent under the board's own engine ID"];
  } else if (target.engineId !== undefined && target.engineId === config.engineId) {
    yield ['engineId', "is the board's own; give the receiver's, or leave it out"];
  }
  if (target.version !== 'v3') {
    if (config.v3Only) yield ['version', `${target.version} is switched off by v3Only`];
    if (target.user !== undefined) yield ['user', `is for v3; ${target.version} takes a community`];
    else if (target.community === undefined)
      yield ['community', 'is missing; give a community, or a user for v3'];
    return;
  }
  const names = config.users.map(({ name }) => name);
  if (target.community !== undefined) {
    yield ['community', 'is for v1 and v2c; v3 takes a user'];
  } else if (target.user === undefined) {
    yield ['user', 'is missing; name one of the users'];
  } else if (!names.includes(target.user)) {
    yield ['user', `is not one of the users${suggestion(target.user, names)}`];
  }
}

function* networkFaults({ address, gateway }: Config['network']): Generator<Fault> {
  if (address === 'dhcp') {
    if (gateway !== undefined) yield ['gateway', 'needs a static address; DHCP supplies its own'];
    return;
  }
  const own = parsePrefix(address);
  if (!isUnicast(address.replace(/\/.*/, '')) || isReservedInNetwork(own)) {
    yield ['address', 'is a network, broadcast or multicast address; give that of one host'];
  } else if (gateway !== undefined) {
    const router = { address: addressNumber(gateway), mask: own.mask };
    if (networkOf(router) !== networkOf(own) || isReservedInNetwork(router)) {
      yield ['gateway', `is not a host in the network of ${address}`];
    } else if (router.address === own.address) {
      yield ['gateway', "is the board's own address"];
    }
  }
}

function* versionFaults({ v3Only, users }: Config): Generator<Fault> {
  if (v3Only && users.length === 0) yield ['v3Only', 'would lock everyone out; add a user'];
}

function* arcProblems(config: Config): Generator<Problem> {
  if (!isEnterprise(builtInArc(config))) {
    const message = `must lie under an enterprise, in at most ${ConfigImage.maxEnterpriseLength} bytes of BER`;
    yield { path: ['builtInArc'], message };
  }
  const { objectId } = config.system;
  const most = ConfigImage.maxSubtreeLength;
  if (objectId && encodeOid(resolveOid(objectId, config.enterprise)).length > most) {
    yield {
      path: ['system', 'objectId'],
      message: `is too long; the limit is ${most} bytes in BER`,
    };
  }
}

function sizeProblems(config: Config): Problem[] {
  const bytes = imageBytes(config);
  const most = mostImageBytes(config);
  if (bytes <= most) return [];
  const message = `compiles to ${bytes} bytes; the limit is ${most}. Use fewer subtrees, communities or users, or shorter texts`;
  return [{ path: [], message }];
}
