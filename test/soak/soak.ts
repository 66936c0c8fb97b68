/** A bounded soak of the lab board on loopback. docs/testing.md gives the method. */
import assert from 'node:assert/strict';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Chip } from '../../host/abi/port.ts';
import { type Board, type EngineName, startBoard } from '../../tools/api.ts';
import { LOOPBACK } from '../support/net-snmp.ts';
import { Load, SYS_UP_TIME, USER } from './load.ts';

const DAYS = 510;
const DAY_SECONDS = 86_400;
const WRAP = 2n ** 32n;
const ERRORS_A_ROUND = 1_500_000_000n;

const Oid = {
  inPackets: '1.3.6.1.2.1.11.1.0',
  engineTime: '1.3.6.1.6.3.10.2.1.3.0',
  fcsErrors: '1.3.6.1.2.1.10.7.2.1.3.1',
  fcsErrors64: '1.3.6.1.2.1.10.7.11.1.2.1',
  operStatus: (port: number) => `1.3.6.1.2.1.2.2.1.8.${port}`,
  mediaExits: (port: number) => `1.3.6.1.2.1.26.2.1.1.6.${port}.1`,
};

export interface SoakOptions {
  readonly requests: number;
  readonly rounds: number;
  readonly engine: EngineName;
}

export interface SoakResult {
  readonly requests: number;
  readonly linkFlaps: number;
  readonly counterWraps: number;
  readonly days: number;
  readonly notifications: number;
  /** After each round and a collection, in bytes. */
  readonly memory: { heap: number; native: number }[];
}

setFlagsFromString('--expose-gc');
export const collectGarbage = runInNewContext('gc') as () => void;

/** V8 enlarges its own heap when it sees fit, so resident memory is taken without that. */
function measureMemory(): SoakResult['memory'][number] {
  collectGarbage();
  const { heapUsed, rss } = process.memoryUsage();
  return { heap: heapUsed, native: rss - getHeapStatistics().total_physical_size };
}

async function loopbackSocket(): Promise<Socket> {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  return socket;
}

/** Two flaps: one that lasts, and one between the agent's polls. */
async function flapLink(board: Board, load: Load, port: number): Promise<void> {
  const exits = await load.number(Oid.mediaExits(port));
  for (const [command, status] of [
    ['unplug', 2n],
    ['plug', 1n],
    ['flap', 1n],
  ] as const) {
    await board.command(`${command} ${port}`);
    assert.equal(await load.number(Oid.operStatus(port)), status, `${command} ${port}`);
  }
  // A W5500 has no latch, so it cannot see the second.
  const seen = board.ports[port - 1]!.chip === Chip.w5500 ? 1n : 2n;
  assert.equal(await load.number(Oid.mediaExits(port)), exits + seen);
}

const centiseconds = (board: Board) =>
  BigInt(Math.floor(board.internals.clock.nowMicroseconds() / 10_000));

async function checkClock(board: Board, load: Load): Promise<void> {
  const before = centiseconds(board);
  const upTime = await load.number(SYS_UP_TIME);
  const seconds = await load.number(Oid.engineTime);
  const after = centiseconds(board);
  assert.ok(BigInt.asUintN(32, upTime - before) <= after - before, `sysUpTime is ${upTime}`);
  assert.ok(seconds >= before / 100n && seconds <= after / 100n, `snmpEngineTime is ${seconds}`);
}

/** Throws at the first wrong or missing answer, and if the core has restarted. */
export async function soak({ requests, rounds, engine }: SoakOptions): Promise<SoakResult> {
  const [socket, receiver] = [await loopbackSocket(), await loopbackSocket()];
  let notifications = 0;
  receiver.on('message', () => notifications++);
  const board = await startBoard({
    engine,
    config: { users: [USER] },
    community: 'public',
    writeCommunity: 'private',
    traps: [{ address: LOOPBACK, port: receiver.address().port }],
  });
  const load = new Load(socket, board.port, board.engineId);
  const memory = [];
  try {
    for (let round = 1; round <= rounds; round++) {
      await flapLink(board, load, 1 + (round % board.ports.length));
      await board.command(`inject 1 fcs ${ERRORS_A_ROUND}`);
      assert.equal(await load.number(Oid.fcsErrors64), ERRORS_A_ROUND * BigInt(round));
      assert.equal(await load.number(Oid.fcsErrors), (ERRORS_A_ROUND * BigInt(round)) % WRAP);
      await board.command(`advance ${Math.ceil((DAYS * DAY_SECONDS) / rounds)}`);
      await checkClock(board, load);
      while (load.sent < (requests * round) / rounds)
        await load.mixed(Number(centiseconds(board) / 100n));
      memory.push(measureMemory());
    }
    assert.equal(await load.number(Oid.inPackets), BigInt(load.sent));
    assert.equal(board.restarts, 0);
    const counterWraps = Number((ERRORS_A_ROUND * BigInt(rounds)) / WRAP);
    return {
      requests: load.sent,
      linkFlaps: 2 * rounds,
      counterWraps,
      days: DAYS,
      notifications,
      memory,
    };
  } finally {
    await Promise.all([board.stop(), socket.close(), receiver.close()]);
  }
}

/** How much the least use in the last quarter of the rounds exceeds the least since the first. */
export function growth({ memory }: SoakResult, kind: 'heap' | 'native'): number {
  const quarter = Math.floor(memory.length / 4);
  const least = (from: number) => Math.min(...memory.slice(from).map((sample) => sample[kind]));
  return least(-quarter) - least(quarter);
}
