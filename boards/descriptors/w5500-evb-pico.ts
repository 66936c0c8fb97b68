import type { PicoDescriptor } from '../descriptor.ts';

export default {
  title: 'WIZnet W5500-EVB-Pico',
  processor: 'rp2040',
  ethernet: 'w5500',
  wiring: { miso: 16, cs: 17, sck: 18, mosi: 19, reset: 20 },
  reservedPins: [21], // the chip drives its interrupt pin
} satisfies PicoDescriptor;
