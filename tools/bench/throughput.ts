/** Requests a second on loopback, for `dot3 sim` and Debian's snmpd, under one load generator. */
import { type ChildProcess, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LOOPBACK } from '../../lib/networks.ts';
import { ROOT } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { oidOf } from '../catalogue/index.ts';
import { answersIn, communityMessage, READ_COMMUNITY } from './requests.ts';
import { checkAnswers, get } from './workloads.ts';

/** Both agents hold it in memory, so neither is slowed by the kernel's tables. */
const WORKLOAD = get([{ oid: oidOf('sysName.0'), type: 'OCTET STRING' }]);
const REQUESTS = 50_000;
const OUTSTANDING = 16;
const ROUNDS = 5;
const ROUND_LIMIT_MILLISECONDS = 30_000;
const START_ATTEMPTS = 600;
const ATTEMPT_MILLISECONDS = 250;

export const AGENTS = ['snmpd', 'wasm3', 'aot', 'v8'] as const;
type AgentName = (typeof AGENTS)[number];
export type Throughput = Record<AgentName, number>;

async function freePort(): Promise<number> {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  const { port } = socket.address();
  socket.close();
  return port;
}

function startAgent(name: AgentName, port: number, folder: string): ChildProcess {
  if (name !== 'snmpd') {
    const command = ['--import', 'tsx', join('tools', 'cli', 'main.ts'), 'sim'];
    const options = ['--engine', name, '--port', String(port)];
    return spawn(process.execPath, [...command, ...options], { cwd: ROOT, stdio: 'ignore' });
  }
  const config = join(folder, 'bench.conf');
  writeFileSync(
    config,
    `rocommunity ${READ_COMMUNITY} ${LOOPBACK}\ndontLogTCPWrappersConnects yes\n`,
  );
  const options = ['-f', '-C', '-c', config, '-LE', '0', '-I', '-smux', `udp:${LOOPBACK}:${port}`];
  const PATH = `${process.env.PATH}:/usr/sbin`;
  const env = { ...process.env, PATH, MIBS: '', SNMP_PERSISTENT_DIR: folder };
  return spawn('snmpd', options, { env, stdio: 'ignore' });
}

/** Returns requests a second, or 0 if they were not all answered in time. */
async function load(port: number, count: number, limitMilliseconds: number): Promise<number> {
  const request = communityMessage(WORKLOAD);
  const socket = createSocket('udp4').on('error', () => undefined);
  socket.connect(port, LOOPBACK);
  await once(socket, 'connect');
  const start = performance.now();
  const lastReply = await new Promise<Buffer | undefined>((resolve) => {
    let sent = 0;
    let answered = 0;
    const timer = setTimeout(() => resolve(undefined), limitMilliseconds);
    socket.on('message', (reply) => {
      if (sent++ < count) socket.send(request);
      if (++answered < count) return;
      clearTimeout(timer);
      resolve(reply);
    });
    for (; sent < Math.min(OUTSTANDING, count); sent++) socket.send(request);
  });
  const seconds = (performance.now() - start) / 1000;
  socket.close();
  if (lastReply) checkAnswers(answersIn(lastReply), WORKLOAD);
  return lastReply ? Math.round(count / seconds) : 0;
}

async function waitUntilAnswering(
  name: AgentName,
  port: number,
  agent: ChildProcess,
): Promise<void> {
  for (let attempt = 0; attempt < START_ATTEMPTS && agent.exitCode === null; attempt++) {
    if (await load(port, 1, ATTEMPT_MILLISECONDS)) return;
  }
  const advice = name === 'snmpd' ? '; on Debian: apt-get install snmpd' : '';
  throw new UserError(`the ${name} agent did not start${advice}`);
}

/** The agents take turns, so that a busy spell on the machine slows them alike. Gives medians. */
export async function measureThroughput(): Promise<Throughput> {
  const folder = mkdtempSync(join(tmpdir(), 'dot3-bench-'));
  const running: { name: AgentName; port: number; agent: ChildProcess; rates: number[] }[] = [];
  try {
    for (const name of AGENTS) {
      const port = await freePort();
      const agent = startAgent(name, port, folder).on('error', () => undefined);
      running.push({ name, port, agent, rates: [] });
      await waitUntilAnswering(name, port, agent);
    }
    for (let round = 0; round < ROUNDS; round++) {
      for (const { port, rates } of running) {
        rates.push(await load(port, REQUESTS, ROUND_LIMIT_MILLISECONDS));
      }
    }
  } finally {
    const alive = running.map(({ agent }) => agent).filter((agent) => agent.kill());
    await Promise.all(alive.map((agent) => once(agent, 'exit')));
    rmSync(folder, { recursive: true });
  }
  const median = (rates: number[]): number | undefined =>
    rates.sort((one, other) => one - other)[Math.floor(ROUNDS / 2)];
  return Object.fromEntries(running.map(({ name, rates }) => [name, median(rates)])) as Throughput;
}
