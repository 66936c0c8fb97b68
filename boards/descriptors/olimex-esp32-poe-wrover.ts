import type { Esp32Descriptor } from '../descriptor.ts';

export default {
  title: 'Olimex ESP32-POE with a WROVER module',
  processor: 'esp32',
  ethernet: 'lan8720a',
  wiring: { address: 0, mdc: 23, mdio: 18, power: 12, clock: 'gpio0-out' },
  reservedPins: [16, 17], // the module's PSRAM
} satisfies Esp32Descriptor;
