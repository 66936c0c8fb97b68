/** A thread of command-threads.ts. It runs one command after another. */
import { parentPort } from 'node:worker_threads';
import { runProgram } from '../../tools/cli/program.ts';

export type News = { stream: 'stdout' | 'stderr'; text: string } | { status: number };

/** A refused command that leaves something open ends with its thread, as it would with its process. */
const GRACE_MILLISECONDS = 50;

const parent = parentPort!;
const tell = (news: News) => parent.postMessage(news);

// By the same port as the exit code, so that the two arrive in order.
for (const stream of ['stdout', 'stderr'] as const) {
  process[stream].setMaxListeners(0).write = (chunk: string | Uint8Array) => {
    tell({ stream, text: Buffer.from(chunk).toString() });
    return true;
  };
}

parent.on('message', async (args: string[]) => {
  let deadline: NodeJS.Timeout | undefined;
  // Like a process, the command has ended when it waits for nothing more.
  parent.unref();
  process.once('beforeExit', () => {
    clearTimeout(deadline);
    tell({ status: Number(process.exitCode ?? 0) });
    process.exitCode = undefined;
    parent.ref();
  });
  await runProgram(args, () => {
    process.exitCode = 1;
    deadline = setTimeout(() => process.exit(), GRACE_MILLISECONDS).unref();
  });
});
