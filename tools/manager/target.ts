import { isIPv6 } from 'node:net';
import { LAST_UDP_PORT, withPort } from '../../lib/addresses.ts';
import { UserError } from '../../lib/user-error.ts';

export interface Target {
  readonly host: string;
  readonly port: number;
}

export const SNMP_PORT = 161;

/** Takes HOST, HOST:PORT, an IPv6 address or [IPv6]:PORT, with or without udp:// or net-snmp's udp6:. */
export function parseTarget(text: string): Target {
  const bare = text.replace(/^(udp:\/\/|udp6:(?!\d+$))/, '');
  if (isIPv6(bare)) return { host: bare, port: SNMP_PORT };
  const match = /^(?:\[([^\]]+)\]|([^\s:/[\]]+))(?::(\d+))?$/.exec(bare);
  const host = match?.[1] ?? match?.[2];
  const port = Number(match?.[3] ?? SNMP_PORT);
  if (host === undefined || port < 1 || port > LAST_UDP_PORT) {
    throw new UserError(
      `${JSON.stringify(text)} is not HOST or HOST:PORT, with a port from 1 to ${LAST_UDP_PORT}`,
    );
  }
  return { host, port };
}

export function formatTarget({ host, port }: Target): string {
  return withPort(host, port);
}
