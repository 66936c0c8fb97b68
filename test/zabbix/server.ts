/** Debian's Zabbix with a PostgreSQL of its own, on loopback, in a temporary folder. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { chmodSync, chownSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import {
  freeTcpPort,
  isolatedEnvironment,
  LOOPBACK,
  temporaryFolder,
} from '../support/net-snmp.ts';
import { eventually, outputOf, startProcess, type Watched } from '../support/process.ts';

const FRONT_END = '/usr/share/zabbix';
const SCHEMA = ['schema', 'images', 'data'].map(
  (name) => `/usr/share/zabbix-server-pgsql/${name}.sql.gz`,
);
const POSTGRESQL = '/usr/lib/postgresql';
const NOBODY = { uid: 65534, gid: 65534 };
/** The server takes no port from the range that the system hands out. */
const SERVER_PORTS = [20_000, 32_767] as const;
const USER = 'zabbix';

async function startDatabase(processes: Watched[]): Promise<number> {
  const newest = Math.max(...readdirSync(POSTGRESQL).map(Number));
  const program = (name: string) => join(POSTGRESQL, `${newest}`, 'bin', name);
  const folder = temporaryFolder();
  // PostgreSQL refuses to run as root.
  const owner = process.getuid?.() === 0 ? NOBODY : undefined;
  if (owner) {
    chmodSync(dirname(folder), 0o711);
    chownSync(folder, owner.uid, owner.gid);
  }
  const options = { ...owner, cwd: folder, encoding: 'utf8' } as const;
  const creation = ['-D', folder, '-U', USER, '-A', 'trust', '-E', 'UTF8', '--no-locale', '-N'];
  outputOf(spawnSync(program('initdb'), creation, options));

  const port = await freeTcpPort();
  const flags = ['-D', folder, '-h', LOOPBACK, '-p', `${port}`, '-k', folder, '-F'];
  const database = startProcess(spawn(program('postgres'), flags, options));
  processes.push(database);
  await database.waitForLine(/ready to accept connections/);

  const schema = SCHEMA.map((path) => gunzipSync(readFileSync(path)));
  // The host that Zabbix comes with would poll an agent on this machine.
  const input = `${schema.join('\n')}\nUPDATE hosts SET status = 1 WHERE status = 0;`;
  const client = [
    '-h',
    LOOPBACK,
    '-p',
    `${port}`,
    '-U',
    USER,
    '-qXv',
    'ON_ERROR_STOP=1',
    'postgres',
  ];
  outputOf(spawnSync(program('psql'), client, { input, encoding: 'utf8' }));
  return port;
}

/** Debian's front end has the path of its configuration built in, so that one class is loaded anew. */
async function startFrontEnd(processes: Watched[], database: number, server: number) {
  const folder = temporaryFolder();
  const config = join(folder, 'zabbix.conf.php');
  writeFileSync(
    config,
    `<?php $DB = ['TYPE' => 'POSTGRESQL', 'SERVER' => '${LOOPBACK}', 'PORT' => '${database}',
      'DATABASE' => 'postgres', 'USER' => '${USER}', 'PASSWORD' => '', 'DOUBLE_IEEE754' => true];
    $ZBX_SERVER = '${LOOPBACK}'; $ZBX_SERVER_PORT = '${server}';`,
  );
  const prelude = join(folder, 'prelude.php');
  const original = readFileSync(join(FRONT_END, 'include/classes/core/CConfigFile.php'), 'utf8');
  writeFileSync(prelude, original.replace('/etc/zabbix/zabbix.conf.php', config));

  const address = `${LOOPBACK}:${await freeTcpPort()}`;
  const settings = [`auto_prepend_file=${prelude}`, 'memory_limit=512M', 'max_execution_time=300'];
  const flags = [...settings.flatMap((setting) => ['-d', setting]), '-S', address, '-t', FRONT_END];
  const php = startProcess(spawn('php', flags));
  processes.push(php);
  await php.waitForLine(/started/);
  return `http://${address}`;
}

async function startServer(processes: Watched[], database: number, port: number) {
  const folder = temporaryFolder();
  const settings = {
    ...{ DBHost: LOOPBACK, DBPort: database, DBName: 'postgres', DBUser: USER },
    ...{ ListenIP: LOOPBACK, ListenPort: port, LogType: 'console', AllowRoot: 1 },
    ...{ PidFile: join(folder, 'pid'), SocketDir: folder, TmpDir: folder },
    ...{ StartDiscoverers: 0, StartPingers: 0, StartHTTPPollers: 0, CacheUpdateFrequency: 2 },
  };
  const config = join(folder, 'zabbix_server.conf');
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(config, lines.join(''));
  const env = isolatedEnvironment();
  const server = startProcess(spawn('/usr/sbin/zabbix_server', ['-f', '-c', config], { env }));
  processes.push(server);
  await server.waitForLine(/started \[poller/);
}

export async function startZabbix() {
  const processes: Watched[] = [];
  const database = await startDatabase(processes);
  const port = await eventually(() => freeTcpPort(randomInt(...SERVER_PORTS)));
  const url = await startFrontEnd(processes, database, port);
  await startServer(processes, database, port);

  async function send(method: string, params: object, auth?: string) {
    const response = await fetch(`${url}/api_jsonrpc.php`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json-rpc' },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params, auth }),
    });
    const { result, error } = await response.json();
    assert.equal(error, undefined, `${method}: ${error?.data}`);
    return result;
  }
  // The login that every new Zabbix database has.
  const session = await eventually(() =>
    send('user.login', { username: 'Admin', password: 'zabbix' }),
  );
  return {
    version: await send('apiinfo.version', {}),
    call: (method: string, params: object) => send(method, params, session),
    async stop() {
      for (const running of processes.toReversed()) await running.stop();
    },
  };
}
