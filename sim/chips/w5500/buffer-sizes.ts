/** How the W5500's memory is shared among its sockets. */
import { ChipMisuse } from '../../wire/wire.ts';
import { BUFFER_KILOBYTES, Sn, SOCKETS } from './registers.ts';

const VALID_KILOBYTES = [0, 1, 2, 4, 8, 16];
const KILOBYTE = 1024;

/** `register` is Sn_RXBUF_SIZE or Sn_TXBUF_SIZE throughout. */
export class BufferSizes {
  readonly #receive = new Uint8Array(SOCKETS).fill(BUFFER_KILOBYTES / SOCKETS);
  readonly #transmit = this.#receive.slice();

  read(socket: number, register: number): number {
    return this.#of(register)[socket] as number;
  }

  write(socket: number, register: number, kilobytes: number): void {
    if (!VALID_KILOBYTES.includes(kilobytes)) {
      throw new ChipMisuse(`a socket's buffer cannot have ${kilobytes} KB`);
    }
    this.#of(register)[socket] = kilobytes;
  }

  bytesOfSocket0(register: number): number {
    const total = this.#of(register).reduce((sum, kilobytes) => sum + kilobytes);
    if (total > BUFFER_KILOBYTES) {
      throw new ChipMisuse(`the sockets' buffers add up to ${total} of ${BUFFER_KILOBYTES} KB`);
    }
    return this.read(0, register) * KILOBYTE;
  }

  #of(register: number): Uint8Array {
    return register === Sn.RXBUF_SIZE ? this.#receive : this.#transmit;
  }
}
