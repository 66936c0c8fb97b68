import type { Esp32Descriptor } from '../descriptor.ts';

export default {
  title: 'Olimex ESP32-POE',
  processor: 'esp32',
  ethernet: 'lan8720a',
  wiring: { address: 0, mdc: 23, mdio: 18, power: 12, clock: 'gpio17-out' },
} satisfies Esp32Descriptor;
