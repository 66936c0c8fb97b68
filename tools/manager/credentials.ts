/** Who to be when asking a device: from options, then the environment, then a configuration. */
import snmp, { type User as SnmpUser } from 'net-snmp';
import { UserError } from '../../host/user-error.ts';
import type { Config } from '../config/index.ts';

/** More than dot3's agent offers, since other devices are read too. */
const AUTH_PROTOCOLS = {
  md5: snmp.AuthProtocols.md5,
  sha1: snmp.AuthProtocols.sha,
  sha224: snmp.AuthProtocols.sha224,
  sha256: snmp.AuthProtocols.sha256,
  sha384: snmp.AuthProtocols.sha384,
  sha512: snmp.AuthProtocols.sha512,
};
const PRIV_PROTOCOLS = {
  aes128: snmp.PrivProtocols.aes,
  aes256: snmp.PrivProtocols.aes256b,
  aes256c: snmp.PrivProtocols.aes256r,
};
const ALIASES = new Map([
  ['sha', 'sha1'],
  ['aes', 'aes128'],
]);
const MIN_PASSPHRASE_LENGTH = 8;

export const AUTH_ALGORITHMS = Object.keys(AUTH_PROTOCOLS) as (keyof typeof AUTH_PROTOCOLS)[];
export const PRIV_ALGORITHMS = Object.keys(PRIV_PROTOCOLS) as (keyof typeof PRIV_PROTOCOLS)[];

interface Secret<Algorithm> {
  readonly algorithm: Algorithm;
  readonly passphrase: string;
}

export interface UserCredentials {
  readonly user: string;
  readonly auth?: Secret<keyof typeof AUTH_PROTOCOLS>;
  readonly priv?: Secret<keyof typeof PRIV_PROTOCOLS>;
}

export type Credentials = { readonly community: string } | UserCredentials;

export interface CredentialOptions {
  readonly community?: string;
  readonly user?: string;
  readonly auth?: string;
  readonly authPassphrase?: string;
  readonly priv?: string;
  readonly privPassphrase?: string;
  /** The path of a configuration file. */
  readonly config?: string;
}

export type Need = 'read' | 'write';

function secret<Algorithm extends string>(
  kind: 'auth' | 'priv',
  algorithms: readonly Algorithm[],
  typed: string,
  passphrase: string | undefined,
): Secret<Algorithm> {
  const plain = typed.toLowerCase().replaceAll('-', '');
  const algorithm = algorithms.find((name) => name === (ALIASES.get(plain) ?? plain));
  if (!algorithm) throw new UserError(`--${kind} must be one of ${algorithms.join(', ')}`);
  if (passphrase === undefined || passphrase.length < MIN_PASSPHRASE_LENGTH) {
    const sources = `--${kind}-passphrase or DOT3_${kind.toUpperCase()}_PASSPHRASE`;
    throw new UserError(`give ${sources}, of at least ${MIN_PASSPHRASE_LENGTH} characters`);
  }
  return { algorithm, passphrase };
}

function userCredentials(user: string, given: CredentialOptions): UserCredentials {
  const { authPassphrase, privPassphrase } = given;
  const priv = given.priv ?? (privPassphrase ? 'aes128' : 'none');
  const auth = given.auth ?? (authPassphrase || priv !== 'none' ? 'sha256' : 'none');
  if (auth === 'none' && priv !== 'none') throw new UserError('privacy needs authentication');
  return {
    user,
    auth: auth === 'none' ? undefined : secret('auth', AUTH_ALGORITHMS, auth, authPassphrase),
    priv: priv === 'none' ? undefined : secret('priv', PRIV_ALGORITHMS, priv, privPassphrase),
  };
}

/** Users before communities; of each, one that sees every object, with no more rights than needed. */
function pickFrom(config: Config, need: Need): Pick<CredentialOptions, 'user' | 'community'> {
  const best = (principals: Config['communities']): string | undefined => {
    const able = [need, 'write'].flatMap((access) => principals.filter((p) => p.access === access));
    return (able.find(({ subtrees }) => subtrees === undefined) ?? able[0])?.name;
  };
  const user = best(config.users);
  if (user !== undefined) return { user };
  const community = config.v3Only ? undefined : best(config.communities);
  if (community !== undefined) return { community };
  throw new UserError(`the configuration has no user or community that may ${need}`);
}

export async function resolveCredentials(
  options: CredentialOptions,
  need: Need,
  env: NodeJS.ProcessEnv = process.env,
): Promise<Credentials> {
  if (options.community !== undefined && options.user !== undefined) {
    throw new UserError('give --community for SNMPv2c or --user for SNMPv3, not both');
  }
  // The configuration reader is slow to load, and most runs do without it.
  const config =
    options.config === undefined
      ? undefined
      : (await import('../config/index.ts')).loadConfig(options.config);

  const isNamed = (source: CredentialOptions): boolean =>
    (source.user ?? source.community) !== undefined;
  const fromEnv = { user: env.DOT3_USER || undefined, community: env.DOT3_COMMUNITY || undefined };
  const { user, community } =
    [options, fromEnv].find(isNamed) ?? (config ? pickFrom(config, need) : {});

  if (user === undefined) {
    // Falling back to a community would send in clear what the user meant to protect.
    if (options.auth ?? options.authPassphrase ?? options.priv ?? options.privPassphrase) {
      throw new UserError('SNMPv3 algorithms and passphrases need --user');
    }
    return { community: community ?? 'public' };
  }
  const known = config?.users.find(({ name }) => name === user);
  if (config && !known) {
    throw new UserError(`${options.config} has no user ${JSON.stringify(user)}`);
  }
  return userCredentials(user, {
    auth: options.auth ?? known?.auth,
    priv: options.priv ?? known?.priv,
    authPassphrase: options.authPassphrase ?? (env.DOT3_AUTH_PASSPHRASE || known?.authPassphrase),
    privPassphrase: options.privPassphrase ?? (env.DOT3_PRIV_PASSPHRASE || known?.privPassphrase),
  });
}

export function securityLevel({ auth, priv }: UserCredentials): keyof typeof snmp.SecurityLevel {
  if (priv) return 'authPriv';
  return auth ? 'authNoPriv' : 'noAuthNoPriv';
}

export function toSnmpUser(credentials: UserCredentials): SnmpUser {
  const { user, auth, priv } = credentials;
  return {
    name: user,
    level: snmp.SecurityLevel[securityLevel(credentials)],
    ...(auth && { authProtocol: AUTH_PROTOCOLS[auth.algorithm], authKey: auth.passphrase }),
    ...(priv && { privProtocol: PRIV_PROTOCOLS[priv.algorithm], privKey: priv.passphrase }),
  };
}
