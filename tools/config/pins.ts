/** Which GPIOs the two SPI controllers can use. The RP2040 and the RP2350A agree. */
import type { Problem } from '../input/problems.ts';
import type { Pins } from './schema.ts';

/** Chip select is driven by software, so any GPIO serves. */
const CONTROLLERS = [
  { sck: [2, 6, 18, 22], mosi: [3, 7, 19, 23], miso: [0, 4, 16, 20] },
  { sck: [10, 14, 26], mosi: [11, 15, 27], miso: [8, 12, 24, 28] },
];
const SIGNALS = ['sck', 'mosi', 'miso', 'cs', 'reset'] as const;

/** 0 or 1, or -1 when the clock pin belongs to neither. */
export function spiController(pins: Pins): number {
  return CONTROLLERS.findIndex(({ sck }) => sck.includes(pins.sck));
}

export function usedGpios(pins: Pins): number[] {
  return SIGNALS.flatMap((signal) => pins[signal] ?? []);
}

export function pinProblems(pins: Pins): Problem[] {
  const number = spiController(pins);
  const controller = CONTROLLERS[number];
  if (!controller) {
    const choices = CONTROLLERS.map(({ sck }, at) => `${sck.join(', ')} (SPI${at})`).join(' or ');
    return [
      { path: ['pins', 'sck'], message: `GPIO ${pins.sck} cannot be an SPI clock; use ${choices}` },
    ];
  }

  const problems: Problem[] = [];
  for (const signal of SIGNALS) {
    const path = ['pins', signal];
    const gpio = pins[signal];
    const firstUse = SIGNALS.find((other) => pins[other] === gpio);
    if ((signal === 'mosi' || signal === 'miso') && !controller[signal].includes(pins[signal])) {
      const choices = controller[signal].join(', ');
      problems.push({
        path,
        message: `GPIO ${gpio} cannot be ${signal} of SPI${number}, which sck selects; use ${choices}`,
      });
    } else if (firstUse !== signal) {
      problems.push({ path, message: `GPIO ${gpio} is already ${firstUse}` });
    }
  }
  return problems;
}
