// What an application imports from "dot3/board". The typings that `dot3 generate` writes are this
// file's exports, with their comments.
import { AppReading, host, I2cResult, ObjectRead, PinMode } from './abi';
import { Answer } from './runtime';
import { addTimer } from './timers';

const BUFFER = memory.data(4);
const MOST_REGISTER_BYTES = 3;

function transfer(device: u32, out: usize, outLength: i32, into: usize, inLength: i32): bool {
  return host.i2cTransfer(device, out, outLength, into, inLength) === I2cResult.done;
}

function checkRegisterBytes(bytes: i32): void {
  assert(bytes >= 1 && bytes <= MOST_REGISTER_BYTES, 'a register has 1 to 3 bytes');
}

/** Pins go by their GPIO numbers. To use one of the Ethernet chip's is a trap. */
export namespace gpio {
  export function input(pin: u32): void {
    host.pinMode(pin, PinMode.input);
  }

  export function inputPullUp(pin: u32): void {
    host.pinMode(pin, PinMode.pullUp);
  }

  export function inputPullDown(pin: u32): void {
    host.pinMode(pin, PinMode.pullDown);
  }

  /** Makes the pin an output, which starts at this level. */
  export function output(pin: u32, high: bool = false): void {
    host.pinWrite(pin, high);
    host.pinMode(pin, PinMode.output);
  }

  export function read(pin: u32): bool {
    return host.pinRead(pin) !== 0;
  }

  export function write(pin: u32, high: bool): void {
    host.pinWrite(pin, high);
  }
}

export namespace adc {
  /** A Pico has an ADC on GPIO 26 to 29, and an ESP32 on 32 to 39. */
  export function millivolts(pin: u32): i32 {
    return host.adcRead(pin);
  }
}

/** One bus. A device goes by its 7-bit address, and a transfer has up to 64 bytes. */
export namespace i2c {
  export function open(sda: u32, scl: u32, hertz: u32 = 100000): void {
    host.i2cOpen(sda, scl, hertz);
  }

  /** Returns whether the device took the bytes. */
  export function write(device: u32, bytes: StaticArray<u8>): bool {
    return transfer(device, changetype<usize>(bytes), bytes.length, BUFFER, 0);
  }

  /** Fills the array. Returns whether the device answered. */
  export function read(device: u32, into: StaticArray<u8>): bool {
    return transfer(device, BUFFER, 0, changetype<usize>(into), into.length);
  }

  /** Writes a register's number, and then fills the array. */
  export function readRegisters(device: u32, first: u32, into: StaticArray<u8>): bool {
    store<u8>(BUFFER, first);
    return transfer(device, BUFFER, 1, changetype<usize>(into), into.length);
  }

  /** A number of 1 to 3 bytes, the high one first; or -1 if the device does not answer. */
  export function readRegister(device: u32, register: u32, bytes: i32 = 1): i32 {
    checkRegisterBytes(bytes);
    store<u32>(BUFFER, register);
    if (!transfer(device, BUFFER, 1, BUFFER + 1, bytes)) return -1;
    return (bswap(load<u32>(BUFFER)) << 8) >>> (32 - 8 * bytes);
  }

  /** Writes a number of 1 to 3 bytes, the high one first. Returns whether the device took it. */
  export function writeRegister(device: u32, register: u32, value: u32, bytes: i32 = 1): bool {
    checkRegisterBytes(bytes);
    store<u32>(BUFFER, bswap((value << (32 - 8 * bytes)) >> 8));
    store<u8>(BUFFER, register);
    return transfer(device, BUFFER, 1 + bytes, BUFFER, 0);
  }
}

/** Degrees Celsius, by the processor's own uncalibrated sensor. NaN on an ESP32, which has none. */
export function chipTemperature(): f32 {
  const millidegrees = host.temperature();
  return millidegrees === AppReading.none ? <f32>NaN : <f32>millidegrees / 1000;
}

/** Calls `work` at the next tick, and then at this period. Ticks are 100 ms apart. */
export function every(milliseconds: u32, work: () => void): void {
  addTimer(milliseconds, work);
}

/** Writes up to 80 characters to the board's log. */
export function log(text: string): void {
  host.log(changetype<usize>(text), text.length);
}

/** In a getter: there is no such instance, whatever it returns. */
export function absent(): void {
  Answer.instead = ObjectRead.absent;
}

/** In a getter: the request gets genErr, whatever it returns. The application goes on. */
export function unreadable(): void {
  Answer.instead = ObjectRead.failed;
}
