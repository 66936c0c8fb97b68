/** A real C driver, run by the addon, on the model of its SPI chip. */
import { type Handle, loadAddon } from '../addon/addon.ts';
import { NativePort } from '../addon/native-port.ts';
import type { Clock, SpiDevice } from '../wire/wire.ts';

/** Longer transfers cross in several parts. */
const WINDOW_BYTES = 256;

/** The exports of sim/addon/spi_binding.c. */
type SpiBinding = Record<
  'createEnc28j60' | 'createW5500',
  (bus: object, window: Uint8Array, address: Uint8Array) => Handle
>;

/** The board's clock stands still while a driver waits, so the chip's runs ahead by the waits. */
class SpiBus<Model extends SpiDevice> implements Clock {
  /** C keeps the address of this memory, so it must not lie on the heap, where it could move. */
  readonly window = new Uint8Array(new ArrayBuffer(WINDOW_BYTES));
  readonly model: Model;
  waitedMicroseconds = 0;
  bytesMoved = 0;
  readonly #boardClock: Clock;

  constructor(boardClock: Clock, createModel: (clock: Clock) => Model) {
    this.#boardClock = boardClock;
    this.model = createModel(this);
  }

  nowMicroseconds(): number {
    return this.#boardClock.nowMicroseconds() + this.waitedMicroseconds;
  }

  /** Called from C: catches up on waits and the select line, then exchanges the window's bytes. */
  transfer(waited: number, released: number, selected: number, length: number): void {
    const { model, window } = this;
    this.waitedMicroseconds += waited;
    this.bytesMoved += length;
    if (released) model.select(false);
    model.select(selected !== 0);
    for (let at = 0; at < length; at++) window[at] = model.exchange(window[at] as number);
  }
}

export class SpiPort<Model extends SpiDevice> extends NativePort {
  readonly bus: Readonly<Pick<SpiBus<Model>, 'model' | 'waitedMicroseconds' | 'bytesMoved'>>;

  constructor(
    driver: keyof SpiBinding,
    createModel: (clock: Clock) => Model,
    clock: Clock,
    address: Uint8Array,
  ) {
    const bus = new SpiBus(clock, createModel);
    super(loadAddon<SpiBinding>()[driver](bus, bus.window, address));
    this.bus = bus;
  }
}
