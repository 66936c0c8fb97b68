/** A board's whole flash as a raw image in a file, so that it lasts from run to run. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { tryLock, type Unlock } from '../../lib/lock.ts';
import { checkOutput, explaining, saveFiles } from '../../lib/output.ts';
import { UserError } from '../../lib/user-error.ts';
import { processorOf } from '../firmware/boot-rules.ts';
import { Flash, FlashImage } from '../firmware/flash-image.ts';

const UF2_START = 'UF2\n';

/** A symbolic link leads to the same lock as the file's own name. */
function lock(path: string): Unlock {
  const taken = explaining(path, () => {
    const real = fs.existsSync(path) ? fs.realpathSync(path) : path;
    return tryLock(join(dirname(real), `.${basename(real)}.dot3-lock`));
  });
  if (typeof taken !== 'number') return taken;
  throw new UserError(
    `${path} is in use by another emulator (process ${taken}): stop it, or give another --flash`,
  );
}

function refusal(path: string, reason: string): UserError {
  return new UserError(
    `--flash ${path} ${reason}. It was left as it is; name a new file to start with erased flash`,
  );
}

/** Opens it for writing, so that a file that its owner has made read-only is refused. */
function startOf(path: string): string {
  const start = Buffer.alloc(UF2_START.length);
  const file = fs.openSync(path, 'r+');
  fs.readSync(file, start);
  fs.closeSync(file);
  return start.toString('latin1');
}

/** Undefined if there is no file yet, or all of it is erased. */
function read(path: string): FlashImage | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (!stats.isFile()) throw refusal(path, 'is not a plain file');
  if (startOf(path) === UF2_START) {
    throw refusal(path, "is a UF2 file, which is the command's argument, and no raw image");
  }
  if (stats.size !== Flash.bytes) {
    throw refusal(path, `has ${stats.size} bytes, but a board's flash has ${Flash.bytes}`);
  }
  const bytes = fs.readFileSync(path);
  if (bytes.every((byte) => byte === Flash.erased)) return undefined;
  const image = new FlashImage(processorOf(bytes));
  image.write(0, bytes);
  if (image.missingForBoot)
    throw refusal(path, "is not a Pico board's flash: no boot ROM would start it");
  return image;
}

export class FlashFile {
  /** What the file held when it was opened. */
  readonly content: FlashImage | undefined;
  #unlock: Unlock | undefined;
  #descriptor: number | undefined;

  /** Takes the file for this emulator alone, and does not change it yet. */
  constructor(
    readonly path: string,
    inputs: readonly string[],
  ) {
    checkOutput(path, inputs);
    this.#unlock = lock(path);
    try {
      this.content = explaining(path, () => read(path));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Replaces the file in one step, so that a kill cannot leave part of a UF2 in it. */
  start(flash: Uint8Array): void {
    saveFiles([{ path: this.path, content: flash, isPrivate: true }]);
    this.#descriptor = explaining(this.path, () => fs.openSync(this.path, 'r+'));
  }

  /** It is in the file before the firmware goes on, so a kill is no worse than a power cut. */
  write(offset: number, bytes: Uint8Array): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) throw new Error('the board ran before its flash was saved');
    explaining(this.path, () => fs.writeSync(descriptor, bytes, 0, bytes.length, offset));
  }

  close(): void {
    if (this.#descriptor !== undefined) fs.closeSync(this.#descriptor);
    this.#unlock?.();
    this.#descriptor = this.#unlock = undefined;
  }
}
