/** Finds a board that has restarted on trial, and confirms its new configuration. */
import { setTimeout as sleep } from 'node:timers/promises';
import { PushState } from '../../host/abi/push.ts';
import { UserError } from '../../lib/user-error.ts';
import type { Config } from '../config/index.ts';
import { builtInArc } from '../catalogue/oid.ts';
import { statusNumber } from '../codec/index.ts';
import { Client } from '../manager/client.ts';
import type { Credentials } from '../manager/credentials.ts';
import { isRefusal } from '../manager/errors.ts';
import { formatTarget, type Target } from '../manager/target.ts';
import { NO_SESSION, stepRequest, type Turn } from './image.ts';
import { loginsOf, placesOf, searchPlaces } from './places.ts';
import { isInTrial, type PushStatus, type RemoteBoard, setRequest } from './remote-board.ts';

export interface Trial {
  readonly config: Config;
  readonly turn: Turn;
  readonly target: Target;
  readonly newAddress?: Target;
  /** As it was reached before the push, and what it said then. */
  readonly board: RemoteBoard;
  readonly before: PushStatus;
  readonly seconds: number;
  readonly timeoutSeconds: number;
}

const MILLISECONDS_PER_SECOND = 1000;
const PAUSE_MILLISECONDS = 500;
/** Beyond the trial: for the restart that ends it, and for the link and DHCP. */
const GRACE_SECONDS = 30;
/** Not at once: the old credentials can raise authenticationFailure on a board that is well. */
const LOOK_BACK_MILLISECONDS = 5000;

const FAILURES = new Map([
  [statusNumber('genErr'), 'the application crashes as it starts'],
  [statusNumber('commitFailed'), 'it cannot write its flash'],
]);

class Confirmation {
  readonly #trial: Trial;
  /** What the board has said against it. */
  #failure: string | undefined;
  #found: Target[] = [];

  constructor(trial: Trial) {
    this.#trial = trial;
  }

  get #places(): Target[] {
    const { config, target, newAddress } = this.#trial;
    return newAddress ? [newAddress] : [...this.#found, ...placesOf(config, target)];
  }

  get #cause(): string {
    const places = this.#places.map(formatTarget).join(' or ');
    return this.#failure ?? `the new credentials did not get in at ${places}`;
  }

  async run(): Promise<Target> {
    const { config, target, before, seconds } = this.#trial;
    const deadline = performance.now() + (seconds + GRACE_SECONDS) * MILLISECONDS_PER_SECOND;
    let lookBackAt = performance.now() + LOOK_BACK_MILLISECONDS;
    while (performance.now() < deadline) {
      await sleep(PAUSE_MILLISECONDS);
      const place = await this.#tryEverywhere();
      if (place) return place;
      if (performance.now() < lookBackAt) continue;
      await this.#failIfOver();
      this.#found = await searchPlaces(config, target, before.boardId);
      lookBackAt = performance.now() + LOOK_BACK_MILLISECONDS;
    }
    await this.#failIfOver();
    throw new UserError(
      `no confirmation was acknowledged: ${this.#cause}. Unless one arrived, the board has gone back to its old configuration`,
    );
  }

  async #tryEverywhere(): Promise<Target | undefined> {
    for (const place of this.#places) {
      for (const login of loginsOf(this.#trial.config)) {
        if (await this.#confirm(place, login)) return place;
      }
    }
    return undefined;
  }

  /** Only the board on trial knows the ticket, so no other device can pass for it. */
  async #confirm(place: Target, login: Credentials): Promise<boolean> {
    const { config, turn, timeoutSeconds } = this.#trial;
    const client = new Client(place, login, { timeoutSeconds, retries: 0 });
    const request = stepRequest('confirm', { ...turn, session: NO_SESSION });
    try {
      await setRequest(client, builtInArc(config), request);
      return true;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      for (const [status, failure] of FAILURES) {
        if (isRefusal(error, status)) this.#failure = failure;
      }
      return false;
    } finally {
      client.close();
    }
  }

  async #failIfOver(): Promise<void> {
    const { board, before } = this.#trial;
    const now = await board.status().catch((error: unknown) => {
      if (error instanceof UserError) return undefined;
      throw error;
    });
    if (!now || isInTrial(now) || !now.fingerprint.equals(before.fingerprint)) return;
    throw new UserError(
      now.state === PushState.wentBack
        ? `it went back to its old configuration: ${this.#cause}`
        : 'it did not start the trial, and still runs its old configuration',
    );
  }
}

/** Returns where the board answered. */
export function confirmTrial(trial: Trial): Promise<Target> {
  return new Confirmation(trial).run();
}
