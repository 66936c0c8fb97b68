import { Pin } from '../../host/abi/config-image.ts';
import type { PicoDescriptor } from '../descriptor.ts';

export default {
  title: 'Raspberry Pi Pico with an ENC28J60 module',
  processor: 'rp2040',
  ethernet: 'enc28j60',
  // The driver resets the chip over SPI.
  wiring: { miso: 16, cs: 17, sck: 18, mosi: 19, reset: Pin.none },
} satisfies PicoDescriptor;
