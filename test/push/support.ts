/** Configurations to push, and a network that mistreats datagrams. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { oidOf } from '../../tools/catalogue/index.ts';
import { configFile } from '../firmware/support.ts';
import { LOOPBACK, Manager, v3 } from '../support/net-snmp.ts';
import { runDot3 } from '../support/process.ts';

const secrets = (word: string) => ({
  authPassphrase: `${word} authentic`,
  privPassphrase: `${word} private`,
});
export const OLD_ADMIN = {
  name: 'root',
  auth: 'sha256',
  priv: 'aes128',
  access: 'admin',
  ...secrets('old'),
} as const;
export const NEW_ADMIN = {
  ...OLD_ADMIN,
  auth: 'sha512',
  priv: 'aes256',
  ...secrets('new'),
} as const;
export const WRITER = { ...OLD_ADMIN, name: 'ops', access: 'write' } as const;
const communities = [{ name: 'public' }, { name: 'private', access: 'write' }];

export const OLD = { system: { name: 'old' }, communities, users: [OLD_ADMIN, WRITER] };
export const NEW = { system: { name: 'new' }, communities, users: [NEW_ADMIN] };
/** Its admin cannot get in from where the tests are. */
export const LOCKED_OUT = { ...NEW, users: [{ ...NEW_ADMIN, sources: ['198.51.100.7'] }] };

export const at = (port: number) => `${LOOPBACK}:${port}`;

/** Logs in with the admin of `from`. `said` is both outputs. */
export async function push(
  hosts: number | string[],
  config: object,
  flags: string[] = [],
  from: object = OLD,
) {
  const where = typeof hosts === 'number' ? [at(hosts)] : hosts;
  const files = [configFile(config), '--config', configFile(from)];
  const outcome = await runDot3(['push', ...where, ...files, ...flags]);
  return { ...outcome, said: outcome.stderr + outcome.stdout };
}

/** With net-snmp: by the community `public`, or as a user. */
export async function read(port: number, name: string, user?: object) {
  const value = await new Manager(port, user && v3(user)).get(oidOf(name));
  return value.replace(/^[\w-]+: "?|"$/g, '');
}

/** For each datagram, the delays of its copies in milliseconds. None loses it. */
type Fate = (toBoard: boolean, datagram: Buffer) => number[];

export async function relay(t, boardPort: number, fate: Fate) {
  const front = createSocket('udp4').bind(0, LOOPBACK);
  await once(front, 'listening');
  const backs = new Map<number, typeof front>();
  const timers: NodeJS.Timeout[] = [];
  const recorded: Buffer[] = [];
  const pass = (socket, port: number, datagram: Buffer) => {
    for (const delay of fate(port === boardPort, datagram)) {
      timers.push(setTimeout(() => socket.send(datagram, port, LOOPBACK), delay));
    }
  };
  front.on('message', (datagram, { port }) => {
    if (!backs.has(port)) {
      const back = createSocket('udp4').bind(0, LOOPBACK);
      back.on('message', (reply) => pass(front, port, reply));
      backs.set(port, back);
    }
    recorded.push(datagram);
    pass(backs.get(port), boardPort, datagram);
  });
  t.after(() => {
    for (const timer of timers) clearTimeout(timer);
    for (const socket of [front, ...backs.values()]) socket.close();
  });
  return {
    port: front.address().port,
    recorded,
    send: (datagram: Buffer) => front.send(datagram, boardPort, LOOPBACK),
  };
}
