/**
 * What a simulated board does with pushes: the twin of host/push/push.c. Only a confirmed push is
 * stored, so a simulator that stops on trial starts again with the configuration before it.
 */
import { PushCommand, PushLimit, PushRefusal, PushState } from '../host/abi/push.ts';
import type { PushService } from './agent/types.ts';
import { checkPush, partsOfPush, type PushedParts } from './push-image.ts';

const MILLISECONDS_PER_SECOND = 1000;

export interface PushStore {
  /** The last confirmed push, which has been checked. */
  readonly kept: Buffer | undefined;
  /** Replaces it whole, or throws. */
  keep(image: Buffer): void;
}

export interface PushSurroundings {
  /** Without one the board takes no pushes. */
  readonly store: PushStore | undefined;
  /** Of the objects that the board serves with no application. */
  readonly table: Uint8Array | undefined;
  nowMilliseconds(): number;
  log(line: string): void;
}

export class Pushes implements PushService {
  readonly #around: PushSurroundings;
  #state: number;
  #kept: Buffer | undefined;
  #onTrial: Buffer | undefined;
  #received = Buffer.of();
  #restartAt = Infinity;

  constructor(around: PushSurroundings) {
    this.#around = around;
    this.#kept = around.store?.kept;
    const started = this.#kept ? PushState.kept : PushState.provisioned;
    this.#state = around.store ? started : PushState.unavailable;
  }

  /** Undefined while the board runs what it was provisioned with. */
  get running(): PushedParts | undefined {
    const image = this.#onTrial ?? this.#kept;
    return image && partsOfPush(image);
  }

  get isOnTrial(): boolean {
    return this.#onTrial !== undefined;
  }

  get isRestartDue(): boolean {
    return this.#around.nowMilliseconds() >= this.#restartAt;
  }

  /** As the board restarts: a trial starts, or else the one that was under way has failed. */
  restart(): void {
    this.#onTrial = this.#onTrial ? undefined : this.#received;
    this.#received = Buffer.of();
    if (this.#onTrial) {
      this.#state = PushState.onTrial;
      this.#restartIn(partsOfPush(this.#onTrial).trialSeconds * MILLISECONDS_PER_SECOND);
      this.#around.log('a pushed configuration is on trial');
    } else {
      this.#state = PushState.wentBack;
      this.#restartAt = Infinity;
      this.#around.log('the last push was not confirmed; the one before it runs');
    }
  }

  serve(command: number, number: number, data: Uint8Array): number {
    switch (command) {
      case PushCommand.describe:
        data.set(this.running?.ticket ?? []);
        return this.#state;
      case PushCommand.write:
        this.#received = Buffer.concat([this.#received.subarray(0, number), data]);
        return PushRefusal.none;
      case PushCommand.check:
        return checkPush(this.#received, this.#around.table);
      case PushCommand.read:
        data.set(this.#received.subarray(number, number + data.length));
        return PushRefusal.none;
      case PushCommand.keep:
        return this.#keep();
      case PushCommand.start:
      case PushCommand.goBack:
        this.#state = PushState.restarting;
        this.#restartIn(0);
        return PushRefusal.none;
      default:
        return PushRefusal.unavailable;
    }
  }

  #restartIn(milliseconds: number): void {
    this.#restartAt = this.#around.nowMilliseconds() + PushLimit.restartMilliseconds + milliseconds;
  }

  #keep(): number {
    if (!this.#onTrial) return PushRefusal.unavailable;
    try {
      this.#around.store?.keep(this.#onTrial);
    } catch (error) {
      this.#around.log(`the push cannot be stored: ${(error as Error).message}`);
      return PushRefusal.storage;
    }
    this.#kept = this.#onTrial;
    this.#onTrial = undefined;
    this.#state = PushState.kept;
    this.#restartAt = Infinity;
    this.#around.log('the pushed configuration is confirmed');
    return PushRefusal.none;
  }
}
