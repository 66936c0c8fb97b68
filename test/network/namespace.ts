/** A network namespace of a test's own. Nothing that is sent in it can leave it, multicast included. */
import { spawn, spawnSync } from 'node:child_process';
import { isolatedEnvironment } from '../support/net-snmp.ts';
import { DOT3, outputOf, run, startProcess, type Watched } from '../support/process.ts';

const PROBE = 'ip tuntap add probe mode tap';

/** Why there can be none here, and what to do about it; or undefined. */
export function obstacle(): string | undefined {
  const env = { PATH: isolatedEnvironment().PATH };
  const { status, stderr, error } = spawnSync('unshare', ['--net', 'sh', '-c', PROBE], { env });
  if (status === 0) return undefined;
  const cause = error?.message ?? stderr.toString().trim();
  return `these tests need the right to make a network namespace and a TAP device (${cause}). On Linux, run: sudo env "PATH=$PATH" npm test -- test/network`;
}

export async function openNamespace() {
  const env = isolatedEnvironment();
  // It lasts as long as this process keeps the other end of cat's input.
  const keeper = spawn('unshare', ['--net', 'sh', '-c', 'echo made; exec cat'], { env });
  const watched: Watched[] = [startProcess(keeper)];
  await watched[0].waitForLine(/^made$/);
  const inside = (words: readonly string[]) => [`--net=/proc/${keeper.pid}/ns/net`, ...words];
  const dot3Env = { ...process.env, PATH: env.PATH };

  function start(words: readonly string[], environment = env): Watched {
    const child = startProcess(spawn('nsenter', inside(words), { env: environment }));
    watched.push(child);
    return child;
  }
  const attempt = (...words: string[]) => run('nsenter', inside(words), env);
  const must = async (...words: string[]) => outputOf(await attempt(...words));
  await must('ip', 'link', 'set', 'lo', 'up');
  return {
    start,
    attempt,
    must,
    /** For a command with no spaces inside its words. */
    line: (line: string) => must(...line.split(' ')),
    startDot3: (...args: string[]) => start([...DOT3, ...args], dot3Env),
    runDot3: (...args: string[]) => run('nsenter', inside([...DOT3, ...args]), dot3Env),
    close: () => Promise.all(watched.map((child) => child.stop())),
  };
}

export type Namespace = Awaited<ReturnType<typeof openNamespace>>;
