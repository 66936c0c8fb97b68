/**
 * Runs `dot3` commands in the test's process. A thread has its own output and exit code, and it is
 * used again, so the command's modules and the AssemblyScript compiler are loaded once.
 */
import { inspect } from 'node:util';
import type { Worker } from 'node:worker_threads';
import type { News } from './command-thread.ts';
import { startThread } from './compiled.ts';

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

const idle: Worker[] = [];

export function runOnThread(args: readonly string[]): Promise<Outcome> {
  const thread = idle.pop() ?? startThread('test/support/command-thread.ts');
  const output = { stdout: '', stderr: '' };
  return new Promise((resolve) => {
    const end = (status: number) => resolve({ status, ...output });
    const crash = (error: unknown) => (output.stderr += `${inspect(error)}\n`);
    const hear = (news: News) => {
      if ('text' in news) return void (output[news.stream] += news.text);
      thread.off('message', hear).off('error', crash).off('exit', end).unref();
      idle.push(thread);
      end(news.status);
    };
    thread.on('message', hear).on('error', crash).on('exit', end).ref();
    thread.postMessage(args);
  });
}
