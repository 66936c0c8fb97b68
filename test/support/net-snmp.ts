/**
 * net-snmp's commands and daemons, for tests. They read none of the machine's configuration or
 * MIB files, keep their state in a temporary folder, and listen on loopback only.
 */
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { run, startProcess, type Outcome } from './process.ts';

export const LOOPBACK = '127.0.0.1';

let scratch: string | undefined;

/** A new empty folder, removed when the test process ends. */
export function temporaryFolder(): string {
  if (scratch === undefined) {
    const root = mkdtempSync(join(tmpdir(), 'dot3-test-'));
    process.on('exit', () => rmSync(root, { recursive: true, force: true }));
    scratch = root;
  }
  return mkdtempSync(join(scratch, 'folder-'));
}

export function isolatedEnvironment(): NodeJS.ProcessEnv {
  const folder = temporaryFolder();
  // Left to make this folder itself, net-snmp says so on standard error.
  mkdirSync(join(folder, 'cert_indexes'));
  return {
    PATH: [process.env.PATH, '/usr/sbin'].join(delimiter),
    HOME: folder,
    SNMPCONFPATH: folder,
    SNMP_PERSISTENT_DIR: folder,
    MIBDIRS: folder,
    MIBS: '',
  };
}

/** A loopback UDP port that was free a moment ago, for programs that cannot bind port 0. */
export async function freeUdpPort(): Promise<number> {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

/** The same for TCP. Rejects if a port is named and taken. */
export async function freeTcpPort(wanted = 0): Promise<number> {
  const server = createServer().listen(wanted, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Runs one of net-snmp's commands as given. A failure is in the outcome, not thrown. */
export function netSnmp(command: string, args: readonly string[]): Promise<Outcome> {
  return run(command, args, isolatedEnvironment());
}

export const v1 = (community = 'public'): string[] => ['-v1', '-c', community];
export const v2c = (community = 'public'): string[] => ['-v2c', '-c', community];

/** A user as dot3's configuration writes one. */
export interface User {
  name: string;
  auth?: keyof typeof AUTH_NAMES;
  authPassphrase?: string;
  priv?: keyof typeof PRIV_NAMES;
  privPassphrase?: string;
}

const AUTH_NAMES = {
  sha1: 'SHA',
  sha224: 'SHA-224',
  sha256: 'SHA-256',
  sha384: 'SHA-384',
  sha512: 'SHA-512',
};
const PRIV_NAMES = { aes128: 'AES', aes256: 'AES-256' };

/** The options for a user, at the level that its algorithms imply. */
export function v3(user: User): string[] {
  const level = user.priv ? 'authPriv' : user.auth ? 'authNoPriv' : 'noAuthNoPriv';
  return [
    ...['-v3', '-l', level, '-u', user.name],
    ...(user.auth ? ['-a', AUTH_NAMES[user.auth], '-A', user.authPassphrase ?? ''] : []),
    ...(user.priv ? ['-x', PRIV_NAMES[user.priv], '-X', user.privPassphrase ?? ''] : []),
  ];
}

/** The daemons' line for a user. For a trap receiver, give the sender's engine ID. */
export function createUser(user: User, engineId?: Uint8Array): string {
  const engine = engineId ? `-e 0x${Buffer.from(engineId).toString('hex')} ` : '';
  const auth = user.auth ? ` ${AUTH_NAMES[user.auth]} "${user.authPassphrase}"` : '';
  const priv = user.priv ? ` ${PRIV_NAMES[user.priv]} "${user.privPassphrase}"` : '';
  return `createUser ${engine}${user.name}${auth}${priv}`;
}

/** Numeric OIDs, enumerations and time ticks. */
const NUMERIC_OUTPUT = '-Onet';

/** From OID (no leading dot) to the value as printed, such as `INTEGER: 3`, in reply order. */
export type Varbinds = Map<string, string>;

export function parseVarbinds(output: string): Varbinds {
  const varbinds: Varbinds = new Map();
  // Long values go on over several lines.
  for (const entry of output.split(/[\n\t](?=\.[\d.]+ = )/)) {
    const match = /^\.([\d.]+) = (.*)$/s.exec(entry.trim());
    const isEndOfView = match?.[2]?.startsWith('No more variables');
    if (match && !isEndOfView) varbinds.set(match[1]!, match[2]!.split('\nEnd of MIB')[0]!.trim());
  }
  return varbinds;
}

/** net-snmp's commands, aimed at one loopback port. All but `run` throw if the command fails. */
export class Manager {
  constructor(
    readonly port: number,
    /** `v1()`, `v2c()` or `v3()`, and any other options; they override the time-out. */
    readonly options: readonly string[] = v2c(),
  ) {}

  /** `flags` go before the agent's address and `operands` after it. */
  run(command: string, operands: readonly string[], flags: readonly string[] = []) {
    const patience = ['-t', '5', '-r', '1'];
    const agent = `${LOOPBACK}:${this.port}`;
    return netSnmp(command, [...patience, ...this.options, ...flags, agent, ...operands]);
  }

  async varbinds(command: string, operands: readonly string[], flags: readonly string[] = []) {
    const { status, stdout, stderr } = await this.run(command, operands, [
      NUMERIC_OUTPUT,
      ...flags,
    ]);
    if (status !== 0) throw new Error(`${command} ${operands.join(' ')}: ${stderr}`);
    return parseVarbinds(stdout);
  }

  /** One value as printed, such as `INTEGER: 3`. */
  async get(oid: string): Promise<string> {
    const [value] = (await this.varbinds('snmpget', [oid])).values();
    return value!;
  }

  walk(oid = '1.3'): Promise<Varbinds> {
    return this.varbinds('snmpwalk', [oid]);
  }

  bulkWalk(oid = '1.3', repetitions = 10): Promise<Varbinds> {
    return this.varbinds('snmpbulkwalk', [oid], [`-Cr${repetitions}`]);
  }

  /** As snmpset takes them: OID, type letter, value, and so on. */
  set(...assignments: string[]): Promise<Varbinds> {
    return this.varbinds('snmpset', assignments);
  }
}

export interface Daemon {
  readonly port: number;
  stop(): Promise<void>;
}

async function startDaemon(command: string, configuration: readonly string[], flags: string[]) {
  const env = isolatedEnvironment();
  const file = join(temporaryFolder(), 'test.conf');
  writeFileSync(file, `${configuration.join('\n')}\n`);
  const port = await freeUdpPort();
  const args = ['-f', '-Lo', '-C', '-c', file, ...flags, `udp:${LOOPBACK}:${port}`];
  const daemon = startProcess(spawn(command, args, { env }));
  await daemon.waitForLine(/^NET-SNMP version/);
  return { port, daemon };
}

/** Debian's snmpd with these lines as its whole configuration, and all its modules or only some. */
export async function startSnmpd(
  configuration: readonly string[],
  modules?: readonly string[],
): Promise<Daemon> {
  const quiet = 'dontLogTCPWrappersConnects yes';
  // SMUX would listen on a fixed TCP port.
  const flags = ['-I', modules?.join(',') ?? '-smux'];
  const { port, daemon } = await startDaemon('snmpd', [quiet, ...configuration], flags);
  return { port, stop: daemon.stop };
}

export interface Notification {
  /** Such as `TRAP, SNMP v1, community public` or `INFORM, SNMP v2c, community public`. */
  readonly security: string;
  /** The v1 header; all zero in later versions. */
  readonly enterprise: string;
  readonly generic: number;
  readonly specific: number;
  readonly varbinds: Varbinds;
}

export interface TrapReceiver extends Daemon {
  /** All that have arrived, in order. */
  received(): Notification[];
  /** The first that matches, whether it has arrived or is still to come. */
  waitFor(matches: (notification: Notification) => boolean): Promise<Notification>;
}

const TRAP_MARK = 'notification|';

function parseNotification(line: string): Notification | undefined {
  if (!line.startsWith(TRAP_MARK)) return undefined;
  const [, security, enterprise, generic, specific, ...rest] = line.split('|');
  return {
    security: security!,
    enterprise: enterprise!.replace(/^\./, ''),
    generic: Number(generic),
    specific: Number(specific!.replace(/^\./, '')),
    varbinds: parseVarbinds(rest.join('|')),
  };
}

/** snmptrapd, taking every community. v3 senders need a `createUser` line. */
export async function startSnmptrapd(configuration: readonly string[] = []): Promise<TrapReceiver> {
  const { port, daemon } = await startDaemon(
    'snmptrapd',
    ['disableAuthorization yes', ...configuration],
    ['-n', '-X', NUMERIC_OUTPUT, '-F', `${TRAP_MARK}%P|%N|%w|%q|%v\\n`],
  );
  return {
    port,
    stop: daemon.stop,
    received: () => daemon.lines.flatMap((line) => parseNotification(line) ?? []),
    async waitFor(matches) {
      const line = await daemon.waitForLine((candidate) => {
        const notification = parseNotification(candidate);
        return notification !== undefined && matches(notification);
      });
      return parseNotification(line)!;
    },
  };
}
