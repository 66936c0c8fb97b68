/** Runs mutants in worker processes, and ends a worker whose mutant hangs. */
import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import type { Mutation } from './mutations.ts';
import type { Job, News } from './worker.ts';

export type Fate = 'killed' | 'hung' | 'survived' | 'unfit';

/** A test hangs once it has taken this much longer than it does with the true core. */
const Patience = { factor: 10, milliseconds: 4000 };

interface Outcome {
  readonly fate: Fate;
  /** The last test that began. */
  readonly test: number;
  readonly cause?: string;
}

class Worker {
  #process: ChildProcess | undefined;

  /** `onTest` hears of each test as it begins, and returns how long it may take. */
  run(job: Job, onTest: (test: number) => number | undefined): Promise<Outcome> {
    const child = (this.#process ??= fork(new URL('worker.ts', import.meta.url), {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    }));
    let errors = '';
    child.stderr!.removeAllListeners('data').on('data', (text) => (errors += text));
    return new Promise((resolve, reject) => {
      let test = -1;
      let timer: NodeJS.Timeout | undefined;
      const finish = (fate: Fate, cause?: string) => {
        clearTimeout(timer);
        child.removeAllListeners('message').removeAllListeners('exit');
        if (fate === 'hung') this.stop();
        resolve({ fate, test, cause });
      };
      child.on('message', (news: News) => {
        if (news.kind === 'killed') return finish('killed', news.cause);
        if (news.kind !== 'starting') return finish(news.kind);
        test = news.test;
        clearTimeout(timer);
        const limit = onTest(test);
        if (limit) timer = setTimeout(finish, limit, 'hung');
      });
      child.on('exit', () =>
        reject(new Error(`a worker ended on ${job.mutation?.name}\n${errors}`)),
      );
      child.send(job);
    });
  }

  stop(): void {
    this.#process?.kill('SIGKILL');
    this.#process = undefined;
  }
}

export class Trial {
  readonly #workers = Array.from({ length: availableParallelism() }, () => new Worker());
  /** How long each test takes with the true core. */
  readonly #milliseconds: number[] = [];
  /** How many mutants each test has killed, by their file, and by their function in it. */
  readonly #kills = new Map<string, number[]>();
  readonly fates = new Map<Mutation, Fate>();

  get testCount(): number {
    return this.#milliseconds.length;
  }

  /** Every test must pass with the true core, or a kill would mean nothing. */
  async calibrate(): Promise<void> {
    const starts: number[] = [];
    const { fate, cause } = await this.#workers[0].run({}, () => void starts.push(Date.now()));
    if (fate !== 'survived') throw new Error(`a test fails without any mutation: ${cause}`);
    starts.push(Date.now());
    this.#milliseconds.push(...starts.slice(1).map((end, at) => Math.max(end - starts[at], 1)));
  }

  /** Returns the first `count` of the mutations that make a mutant. */
  async run(mutations: readonly Mutation[], count: number, onFate: (mutation: Mutation) => void) {
    const taken: Mutation[] = [];
    const fit = () => taken.filter((mutation) => this.fates.get(mutation) !== 'unfit');
    const drain = async (worker: Worker) => {
      while (taken.length < mutations.length && fit().length < count) {
        const mutation = mutations[taken.length];
        taken.push(mutation);
        if (this.fates.has(mutation)) continue;
        await this.#try(worker, mutation);
        onFate(mutation);
      }
    };
    await Promise.all(this.#workers.map(drain));
    return fit();
  }

  stop(): void {
    for (const worker of this.#workers) worker.stop();
  }

  async #try(worker: Worker, mutation: Mutation): Promise<void> {
    const [inFile, inFunction] = [mutation.file, `${mutation.file} ${mutation.owner}`].map(
      (key) => {
        if (!this.#kills.has(key)) this.#kills.set(key, Array(this.testCount).fill(0));
        return this.#kills.get(key)!;
      },
    );
    // The order changes only how soon a mutant dies: likely and quick tests go first.
    const promise = this.#milliseconds.map(
      (time, test) => (1 + 100 * inFile[test] + 1000 * inFunction[test]) / time,
    );
    const order = [...promise.keys()].sort((one, other) => promise[other] - promise[one]);
    const { fate, test } = await worker.run(
      { mutation, order },
      (begun) => this.#milliseconds[begun] * Patience.factor + Patience.milliseconds,
    );
    this.fates.set(mutation, fate);
    if (fate === 'killed') for (const kills of [inFile, inFunction]) kills[test]++;
  }
}
