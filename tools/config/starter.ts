/** The configuration that `dot3 init` writes. */
import { randomInt } from 'node:crypto';

export interface StarterOptions {
  /** Lets the user set objects. The community never can: it travels in clear. */
  readonly write?: boolean;
  readonly v3Only?: boolean;
}

/** Letters and digits only, so that a secret needs no quoting in a shell or in YAML. */
const ALPHABET = 'abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789';
const SECRET_LENGTH = 24; // 139 bits

function secret(): string {
  return Array.from({ length: SECRET_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
}

export const STARTER_USER = 'ops';

export function starterText(schemaPath: string, { write, v3Only }: StarterOptions): string {
  const user = {
    name: STARTER_USER,
    auth: 'sha256',
    authPassphrase: secret(),
    priv: 'aes128',
    privPassphrase: secret(),
    access: write ? 'write' : 'read',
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
