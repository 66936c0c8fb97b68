/** The keys that put a board on the network, and make it known there. */
import { z } from 'zod';
import { LAST_UDP_PORT, LAST_VLAN } from '../../lib/addresses.ts';
import { integer, spelled, switchable } from '../input/fields.ts';
import { isPrefix, isUnicast } from './ipv4.ts';
import { isOwnAddress6 } from './ipv6.ts';

/** A label of DNS has 63 characters. A board whose name is taken adds seven. */
const NAME_LENGTH = 56;

export const udpPort = integer(1, LAST_UDP_PORT);

const IPV6_MISTAKE =
  "must be true, or a host's address in a /64 such as 2001:db8::50/64; the link-local address needs no setting";
const ipv6 = z
  .preprocess(
    (value) => (typeof value === 'string' ? value.trim().toLowerCase() : value),
    z.union([z.boolean(), z.string()], { error: IPV6_MISTAKE }),
  )
  .refine((value) => typeof value === 'boolean' || isOwnAddress6(value), IPV6_MISTAKE);

export const networkSchema = z.strictObject({
  address: spelled(
    (typed) => typed.toLowerCase(),
    (value) => value === 'dhcp' || (isPrefix(value) && /\/([1-9]|[12]\d|3[01])$/.test(value)),
    'must be "dhcp", or an IPv4 address with its prefix length such as 192.0.2.50/24',
  )
    .default('dhcp')
    .describe('"dhcp", or a static address with its prefix length, such as 192.0.2.50/24.'),
  gateway: spelled(
    String,
    isUnicast,
    'must be the IPv4 address of one host, without a name or port, such as 192.0.2.1',
  )
    .optional()
    .describe('The router, with a static address.'),
  ipv6: ipv6
    .default(false)
    .describe(
      'true for SLAAC, or a static address such as 2001:db8::50/64. Both add a link-local one.',
    ),
  vlan: integer(1, LAST_VLAN)
    .optional()
    .describe('The tagged VLAN that the board is on. Left out: its frames have no tag.'),
  port: udpPort.default(161).describe('The UDP port on which a board listens.'),
  macAddress: spelled(
    (typed) => typed.toLowerCase().replaceAll('-', ':'),
    (value) => /^[0-9a-f][02468ace](:[0-9a-f]{2}){5}$/.test(value) && /[1-9a-f]/.test(value),
    'must be a unicast MAC address (its first byte even) such as 02:00:5e:10:00:01',
  )
    .optional()
    .describe("Left out: derived from the board's ID."),
});

export const lldpSchema = switchable({
  intervalSeconds: integer(5, 32768).default(30).describe('The time between frames.'),
  holdMultiplier: integer(2, 10)
    .default(4)
    .describe('For how many of those times a neighbour keeps the board.'),
  send: z.boolean().default(true).describe('false only listens, and tells the switch nothing.'),
});

/** What is left of a text as a host's name: its first label, in letters, digits and hyphens. */
export function hostLabel(text: string): string {
  const [first = ''] = text.normalize('NFKD').replace(/\p{M}/gu, '').split('.');
  const plain = first.replace(/[^a-z0-9]+/gi, '-').replace(/^-/, '');
  return plain.slice(0, NAME_LENGTH).replace(/-$/, '');
}

export const mdnsSchema = switchable({
  name: spelled(
    (typed) => typed.replace(/\.local\.?$/i, ''),
    (name) => name.length <= NAME_LENGTH && /^[a-z0-9]([a-z0-9-]*[a-z0-9])?$/i.test(name),
    `must be up to ${NAME_LENGTH} letters, digits and hyphens, such as rack-2`,
  )
    .optional()
    .describe('The board answers as NAME.local. Left out: made from system.name.'),
});
