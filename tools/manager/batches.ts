/** Sends many variables in as few requests as a device takes, and learns how few that is. */
import type { UserError } from '../../lib/user-error.ts';
import { oidOf } from '../catalogue/index.ts';
import { statusNumber } from '../codec/index.ts';
import type { Client } from './client.ts';
import { BadReply, isRefusal, NoAnswer, Refusal } from './errors.ts';

/** About what fits one datagram. */
const MOST_VARBINDS = 60;
/** Each costs time-outs, so a device that is silent about more is given up. */
const MOST_SILENT_VARIABLES = 8;

export interface Job<Item> {
  /** How many varbinds the reply holds for each item. */
  readonly each: number;
  oidOf(item: Item): string;
  ask(items: readonly Item[], retries?: number): Promise<void>;
  /** The item fails even in a request of its own. */
  fail(item: Item): void;
}

export class Batches {
  /** The most varbinds to ask for at once. */
  size = MOST_VARBINDS;
  private largestAnswered = 0;
  private silentVariables = 0;

  constructor(private readonly client: Client) {}

  /** How many items of a job fit one request. */
  fit(each: number): number {
    return Math.max(1, Math.floor(this.size / each));
  }

  /** Starts another reading of the device. What was learnt of its sizes is kept. */
  forgetSilences(): void {
    this.silentVariables = 0;
  }

  /** Returns whether every request went through at its first try. */
  async send<Item>(items: readonly Item[], job: Job<Item>): Promise<boolean> {
    let smooth = true;
    for (let start = 0; start < items.length;) {
      const batch = items.slice(start, start + this.fit(job.each));
      start += batch.length;
      const trouble = await this.troubleWith(batch, job);
      if (trouble) await this.divide(batch, job, trouble);
      smooth &&= !trouble;
    }
    return smooth;
  }

  /** If the parts go through, the whole was too large. If not, it holds a bad variable. */
  private async divide<Item>(
    batch: readonly Item[],
    job: Job<Item>,
    trouble: UserError,
  ): Promise<void> {
    if (batch.length === 1) {
      const silent = trouble instanceof NoAnswer && job.each === 1;
      if (silent && ++this.silentVariables > MOST_SILENT_VARIABLES) {
        throw new NoAnswer(
          `${this.client.name} gives its uptime, but is silent about its ports, even one object at a time: try a longer --timeout`,
        );
      }
      job.fail(batch[0]!);
      return;
    }
    const half = Math.ceil(batch.length / 2);
    const blamed = batch.find(
      (item) => trouble instanceof Refusal && trouble.oid === job.oidOf(item),
    );
    const first = blamed === undefined ? batch.slice(0, half) : [blamed];
    const rest = batch.filter((item) => !first.includes(item));
    const results = [await this.send(first, job), await this.send(rest, job)];
    if (results.every(Boolean)) this.size = Math.min(this.size, half * job.each);
  }

  /** Throws if a smaller request would fare no better. */
  private async troubleWith<Item>(
    batch: readonly Item[],
    job: Job<Item>,
  ): Promise<UserError | undefined> {
    const varbinds = batch.length * job.each;
    // Where the size is new, its two halves are the retry.
    const isTrial = batch.length > 1 && varbinds > this.largestAnswered;
    try {
      await job.ask(batch, isTrial ? 0 : undefined);
      this.largestAnswered = Math.max(this.largestAnswered, varbinds);
      return undefined;
    } catch (error) {
      if (isRefusal(error, statusNumber('authorizationError'))) throw error;
      if (error instanceof Refusal || error instanceof BadReply) return error;
      if (!(error instanceof NoAnswer)) throw error;
      await greet(this.client);
      return error;
    }
  }
}

/** The smallest of requests, with all its retries. Throws unless some answer comes. */
export async function greet(client: Client): Promise<void> {
  await client.get([oidOf('sysUpTime.0')]).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
  });
}
