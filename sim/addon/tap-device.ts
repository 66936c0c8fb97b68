/** An existing TAP device of Linux: frames that are written to it arrive at the kernel. */
import { readSync, writeSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import { UserError } from '../../lib/user-error.ts';
import { loadAddon } from './addon.ts';
import { errorCode } from '../../lib/lock.ts';

/** The exports of tap_binding.c. They return a negative errno on failure. */
interface TapBinding {
  tapOpen(name: Uint8Array): number;
  tapSetCarrier(device: number, present: number): number;
}

/** More than any MTU, so that a frame that is too long for the board arrives as that. */
const MOST_FRAME_BYTES = 2 ** 16;

const REFUSALS: Readonly<Record<string, string>> = {
  ENODEV: 'there is no such device. Make it first: ip tuntap add NAME mode tap user USER',
  ENOENT: 'this system has no /dev/net/tun',
  EINVAL: 'it is not a TAP device with one queue',
  EBUSY: 'another program has it open',
  EPERM: 'it belongs to another user',
  EACCES: 'permission to open /dev/net/tun is denied',
};

export class TapDevice {
  readonly #binding: TapBinding;
  readonly #name: string;
  readonly #device: number;
  readonly #buffer = Buffer.alloc(MOST_FRAME_BYTES);

  constructor(name: string) {
    if (process.platform !== 'linux')
      throw new UserError('TAP devices are supported on Linux only');
    this.#name = JSON.stringify(name);
    this.#binding = loadAddon<TapBinding>();
    this.#device = this.#binding.tapOpen(Buffer.from(name));
    if (this.#device >= 0) return;
    const code = getSystemErrorName(this.#device);
    throw new UserError(`cannot use the TAP device ${this.#name}: ${REFUSALS[code] ?? code}`);
  }

  /** Whether the kernel sees a link. One before Linux 5.0 always does. */
  setCarrier(present: boolean): void {
    this.#binding.tapSetCarrier(this.#device, Number(present));
  }

  /** The next frame that the kernel has sent, if there is one. */
  read(): Buffer | undefined {
    const length = this.#trying('EAGAIN', () => readSync(this.#device, this.#buffer));
    return length ? Buffer.from(this.#buffer.subarray(0, length)) : undefined;
  }

  /** While the device is down, the frame is lost. */
  write(frame: Uint8Array): void {
    this.#trying('EIO', () => writeSync(this.#device, frame));
  }

  #trying(harmless: string, work: () => number): number {
    try {
      return work();
    } catch (error) {
      if (errorCode(error) === harmless) return 0;
      throw new UserError(`the TAP device ${this.#name} has gone (${errorCode(error)})`);
    }
  }
}
