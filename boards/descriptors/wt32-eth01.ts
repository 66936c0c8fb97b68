import type { Esp32Descriptor } from '../descriptor.ts';

export default {
  title: 'WT32-ETH01',
  processor: 'esp32',
  ethernet: 'lan8720a',
  // `power` only gates the oscillator.
  wiring: { address: 1, mdc: 23, mdio: 18, power: 16, clock: 'gpio0-in' },
} satisfies Esp32Descriptor;
