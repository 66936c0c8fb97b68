/** The configuration that `dot3 init` writes. */
import { randomInt } from 'node:crypto';

export interface StarterOptions {
  /** Lets the user set objects. The community never can: it travels in clear. */
  readonly write?: boolean;
  /** Lets the user set objects, and push. */
  readonly admin?: boolean;
  readonly v3Only?: boolean;
}

/** Letters and digits only, so that a secret needs no quoting in a shell or in YAML. */
const ALPHABET = 'abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789';
const SECRET_LENGTH = 24; // 139 bits

function secret(): string {
  return Array.from({ length: SECRET_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
}

export const STARTER_USER = 'ops';

export function starterAccess({ admin, write }: StarterOptions): 'admin' | 'write' | 'read' {
  if (admin) return 'admin';
  return write ? 'write' : 'read';
}

export function starterText(schemaPath: string, options: StarterOptions): string {
  const { v3Only } = options;
  const user = {
    name: STARTER_USER,
    auth: 'sha256',
    authPassphrase: secret(),
    priv: 'aes128',
    privPassphrase: secret(),
    access: starterAccess(options),
  };
  const config = {
    $schema: schemaPath,
    system: { name: 'dot3', contact: '', location: '' },
    ...(v3Only ? { v3Only } : { communities: [{ name: secret(), access: 'read' }] }),
    users: [user],
    targets: [],
    network: { address: 'dhcp' },
    lldp: true,
    mdns: true,
  };
  return `${JSON.stringify(config, undefined, 2)}\n`;
}
