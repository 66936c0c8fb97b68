/** What `--state DIR` holds. docs/stored-state.md describes the files. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { isNewerPush, partsOfPush, wholePush } from '../host/abi/push-image.ts';
import type { StartStatusName, Store } from './agent/types.ts';
import { errorCode, tryLock, type Unlock } from '../lib/lock.ts';
import { UserError } from '../lib/user-error.ts';
import type { PushStore } from './push-flash.ts';

const ENGINE_ID = /^([0-9a-f]{2}){5,32}$/i;
/** A pushed image holds keys. */
const OWNER_ONLY = 0o600;
const DIGEST_BYTES = 32;

/** What the simulator was started with. */
export interface Provisioned {
  readonly image: Uint8Array;
  /** False for the default configuration, which takes no push's place. */
  readonly isGiven: boolean;
  /** Of the objects that it serves with no application. */
  readonly table: Uint8Array | undefined;
}

function readIfThere(path: string): Buffer | undefined {
  return fs.existsSync(path) ? fs.readFileSync(path) : undefined;
}

function syncFolder(folder: string): void {
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some file systems cannot sync a folder.
    if (!['EINVAL', 'ENOTSUP', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** After a crash or a power cut, the file has its old or its new content. */
function replaceFile(path: string, content: Uint8Array | string, mode?: number): void {
  const draft = `${path}.new`;
  const descriptor = fs.openSync(draft, 'w', mode);
  try {
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
  fs.renameSync(draft, path);
  syncFolder(dirname(path));
}

/** Every file that a simulator may write or remove there. */
export function stateFiles(folder: string): string[] {
  const replaced = ['state', 'engine-id', 'pushed'].flatMap((name) => [name, `${name}.new`]);
  const names = [...replaced, 'lock', 'lock.takeover'];
  return names.map((name) => join(folder, name));
}

export class StateFolder implements Store {
  readonly #folder: string;
  readonly #statePath: string;
  readonly #unlock: Unlock;
  #failure = '';

  /** Makes the folder if need be, and keeps other simulators out of it until `close`. */
  constructor(folder: string) {
    this.#folder = folder;
    this.#statePath = join(folder, 'state');
    const lock = this.#explaining(() => {
      const made = fs.mkdirSync(folder, { recursive: true });
      if (made !== undefined) syncFolder(dirname(folder));
      return tryLock(join(folder, 'lock'));
    });
    if (typeof lock === 'number') {
      throw new UserError(
        `${folder} is in use by another simulator (process ${lock}): stop it, or give another --state`,
      );
    }
    this.#unlock = lock;
  }

  get hasState(): boolean {
    return fs.existsSync(this.#statePath);
  }

  /**
   * The engine ID that goes with the stored engine boots. When there is no state, boots starts
   * again, so the ID is a new one: no ID ever sees the same boots twice.
   */
  engineId(create: () => Uint8Array): Uint8Array {
    const path = join(this.#folder, 'engine-id');
    return this.#explaining(() => {
      const kept = this.hasState ? readIfThere(path) : undefined;
      if (!kept) {
        const created = Buffer.from(create());
        replaceFile(path, `${created.toString('hex')}\n`);
        return created;
      }
      const hex = kept.toString().trim();
      if (ENGINE_ID.test(hex)) return Buffer.from(hex, 'hex');
      throw new UserError(`${path} is damaged: restore it, or remove it to get a new engine ID`);
    });
  }

  /**
   * The file `pushed` is the last confirmed image, and then the SHA-256 of the configuration that
   * it replaced. Starting with another one counts as provisioning the board, as does lost state.
   */
  pushStore({ image, isGiven, table }: Provisioned, log: (line: string) => void): PushStore {
    const path = join(this.#folder, 'pushed');
    const file = this.#explaining(() => readIfThere(path));
    const given = createHash('sha256').update(image).digest();
    const replaced = file && !isGiven ? file.subarray(-DIGEST_BYTES) : given;
    const keep = (pushed: Buffer): void =>
      replaceFile(path, Buffer.concat([pushed, replaced]), OWNER_ONLY);
    if (!file) return { kept: undefined, keep };

    const kept = file.subarray(0, -DIGEST_BYTES);
    const refuse = (problem: string): never => {
      throw new UserError(`${path} ${problem}, or move it away; it was left as it is`);
    };
    if (isNewerPush(kept)) refuse('is from a newer release: run that one');
    if (wholePush(kept)?.length !== kept.length) refuse('is damaged: restore it');
    if (!(this.hasState && replaced.equals(file.subarray(-DIGEST_BYTES)))) {
      this.#explaining(() => fs.rmSync(path));
      log('what was pushed is dropped, since the configuration has changed or the state is gone');
      return { kept: undefined, keep };
    }
    const { objectsChecksum } = partsOfPush(kept);
    if (objectsChecksum !== 0 && objectsChecksum !== (table && crc32(table))) {
      refuse('needs "objects" that the simulator lacks: give the --config that has them');
    }
    log(`the configuration that was pushed runs; remove ${path} to undo that`);
    return { kept, keep };
  }

  read(): Uint8Array | undefined {
    return this.#noting(() => readIfThere(this.#statePath));
  }

  write(record: Uint8Array): boolean {
    this.#noting(() => replaceFile(this.#statePath, record));
    return true;
  }

  /** Why the simulator does not run on this state. A board would run on, with SNMPv3 locked. */
  refusal(status: StartStatusName): UserError {
    const path = this.#statePath;
    if (this.#failure) return new UserError(`cannot use ${path}: ${this.#failure}`);
    const cause =
      status === 'stateTooNew' ? 'is from a newer release: run that one' : 'is damaged: restore it';
    return new UserError(`${path} ${cause}, or move it away to start afresh; it was left as it is`);
  }

  close(): void {
    this.#unlock();
  }

  #noting<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.#failure = (error as Error).message;
      throw error;
    }
  }

  #explaining<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      throw new UserError(`cannot keep state in ${this.#folder}: ${(error as Error).message}`);
    }
  }
}
