/** Wires a chip model to the processor's pins. It hears only what really comes out of those pins. */
import { GPIOPinState } from 'rp2040js';
import type { SpiWiring } from '../../boards/descriptor.ts';
import type { SpiDevice } from '../../sim/wire/wire.ts';
import type { Chip } from './chip.ts';
import type { Machine } from './machine.ts';

const SPI_FUNCTION = 1;
/** The controllers take turns, eight GPIOs each. */
const GPIOS_PER_CONTROLLER = 8;
const BITS_PER_BYTE = 8;
const MICROSECONDS_PER_SECOND = 1e6;

export function connectSpi(
  chip: Chip,
  machine: Machine,
  wiring: SpiWiring,
  device: SpiDevice,
): void {
  const controller = chip.spi[Math.floor(wiring.sck / GPIOS_PER_CONTROLLER) % chip.spi.length];
  if (!controller) return;
  const dataPins = [wiring.sck, wiring.mosi, wiring.miso].map((pin) => chip.gpio[pin]);
  let selected = false;
  // A restart of the processor lets go of chip select.
  device.select(false);

  chip.gpio[wiring.cs]?.addListener((state) => {
    if (selected === (state === GPIOPinState.Low)) return;
    selected = !selected;
    device.select(selected);
  });
  chip.gpio[wiring.reset]?.addListener((_state, before) => {
    if (before === GPIOPinState.Low) device.hardwareReset();
  });
  controller.onTransmit = (byte) => {
    const routed = dataPins.every((pin) => pin?.functionSelect === SPI_FUNCTION);
    const heard = selected && routed && controller.spiMode === 0;
    machine.stall((BITS_PER_BYTE * MICROSECONDS_PER_SECOND) / controller.clockFrequency);
    controller.completeTransmit(heard ? device.exchange(byte) : 0);
  };
}
