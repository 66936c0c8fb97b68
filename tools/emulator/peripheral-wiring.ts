/** Wires what commands set to the processor's pins, its ADC and its I2C controllers. */
import { GPIOPinState, I2CMode } from 'rp2040js';
import type { I2cDevice, Peripherals } from '../../sim/peripherals.ts';
import type { Chip } from './chip.ts';

const Adc = { firstPin: 26, countsPerMillivolt: 4096 / 3300, mostCounts: 4095 } as const;
const Sensor = { channel: 4, millivoltsAt27: 706, millivoltsPerDegree: -1.721 } as const;
const I2C_FUNCTION = 3;
/** Of each four GPIOs, the first two can be the first controller's SDA and SCL. */
const PINS_PER_TURN = 4;

function counts(millivolts: number): number {
  return Math.min(Math.round(millivolts * Adc.countsPerMillivolt), Adc.mostCounts);
}

function connectI2c(chip: Chip, world: Peripherals): void {
  for (const [number, controller] of chip.i2c.entries()) {
    let device: I2cDevice | undefined;
    const isRouted = (signal: number): boolean =>
      chip.gpio.some(
        (pin, at) =>
          pin.functionSelect === I2C_FUNCTION && at % PINS_PER_TURN === 2 * number + signal,
      );
    controller.onConnect = (address, mode) => {
      device = isRouted(0) && isRouted(1) ? world.devices.get(address) : undefined;
      device?.begin(mode === I2CMode.Write);
      // After a refused address, rp2040js never raises TX_EMPTY, which the SDK waits for in a
      // write. So a write to nobody is refused at its first byte.
      controller.completeConnect(device !== undefined || mode === I2CMode.Write);
    };
    controller.onWriteByte = (byte) => {
      device?.write(byte);
      controller.completeWrite(device !== undefined);
    };
    controller.onReadByte = () => controller.completeRead(device?.read() ?? 0);
  }
}

/** Returns the function that brings the chip up to date after a change. */
export function connectPeripherals(chip: Chip, world: Peripherals): () => void {
  const driveInput = (number: number): void => {
    const pin = chip.gpio[number];
    const state = pin?.value;
    const isOutput = state === GPIOPinState.High || state === GPIOPinState.Low;
    const outside = world.levels.get(number) ?? state === GPIOPinState.InputPullUp;
    pin?.setInputValue(isOutput ? state === GPIOPinState.High : outside);
  };
  const update = (): void => {
    world.pinout.free.forEach(driveInput);
    for (const [pin, millivolts] of world.millivolts) {
      chip.adc.channelValues[pin - Adc.firstPin] = counts(millivolts);
    }
    const sensed = Sensor.millivoltsAt27 + (world.celsius - 27) * Sensor.millivoltsPerDegree;
    chip.adc.channelValues[Sensor.channel] = counts(sensed);
  };
  for (const number of world.pinout.free) chip.gpio[number]?.addListener(() => driveInput(number));
  connectI2c(chip, world);
  update();
  return update;
}
