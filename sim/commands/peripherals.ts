/** Commands that set what an application's pins and sensors read. */
import { UserError } from '../../lib/user-error.ts';
import { I2cDevice } from '../peripherals.ts';
import { type CommandTarget, runTicks } from './target.ts';
import type { Command, Words } from './words.ts';

const LAST_GPIO = 39;
const MOST_MILLIVOLTS = 3300;
const Celsius = { least: -40, most: 125 } as const;
const LAST_I2C_ADDRESS = 0x7f;
const LAST_BYTE = 0xff;
/** A second, so that a program has sampled its sensor. */
const SAMPLING_TICKS = 11;

function applying(target: CommandTarget, change: () => unknown): () => Promise<void> {
  return async () => {
    change();
    target.peripherals.onChange();
    await runTicks(target, SAMPLING_TICKS);
  };
}

function pinAmong(words: Words, pins: readonly number[], what: string): number {
  const pin = words.integer('GPIO', 0, LAST_GPIO);
  if (pins.includes(pin)) return pin;
  throw new UserError(`GPIO ${pin} is not ${what}; use one of ${pins.join(', ')}`);
}

/** As many bytes as it has pairs of hexadecimal digits; in decimal, one. */
function bytesOf(word: string, what: string, most = LAST_BYTE): Uint8Array {
  if (/^0x([0-9a-f]{2}){2,8}$/.test(word) && what === 'value')
    return Buffer.from(word.slice(2), 'hex');
  if (/^(\d+|0x[0-9a-f]+)$/.test(word) && Number(word) <= most) return Uint8Array.of(Number(word));
  throw new UserError(`the ${what} must be a number from 0 to ${most}, such as 64 or 0x40`);
}

function byteOf(words: Words, what: string, most?: number): number {
  return bytesOf(words.next(what), what, most)[0] ?? 0;
}

export const PERIPHERAL_COMMANDS: Record<string, Command> = {
  pin: {
    usage: 'pin GPIO high|low|open',
    summary: 'drive an input of the board, or let go of it',
    parse(words, target) {
      const { levels, pinout } = target.peripherals;
      const pin = pinAmong(words, pinout.free, 'free');
      const level = words.choice('level', { high: true, low: false, open: undefined });
      return applying(target, () =>
        level === undefined ? levels.delete(pin) : levels.set(pin, level),
      );
    },
  },
  adc: {
    usage: 'adc GPIO MILLIVOLTS',
    summary: 'set the voltage at an analogue input',
    parse(words, target) {
      const { millivolts, pinout } = target.peripherals;
      const pin = pinAmong(words, pinout.analogue, 'an analogue input');
      const value = words.integer('voltage', 0, MOST_MILLIVOLTS);
      return applying(target, () => millivolts.set(pin, value));
    },
  },
  i2c: {
    usage: 'i2c ADDRESS [REGISTER VALUE...]',
    summary:
      'put a device on the bus, and set its registers from REGISTER on; 0x1234 is one of two bytes. With no register, take it off',
    parse(words, target) {
      const { devices } = target.peripherals;
      const address = byteOf(words, 'address', LAST_I2C_ADDRESS);
      if (!words.more) return applying(target, () => devices.delete(address));
      const first = byteOf(words, 'register');
      const values: Uint8Array[] = [];
      do values.push(bytesOf(words.next('value'), 'value'));
      while (words.more);
      if (first + values.length - 1 > LAST_BYTE)
        throw new UserError(`the last register is ${LAST_BYTE}`);
      return applying(target, () => {
        const device = devices.get(address) ?? new I2cDevice();
        device.registers.splice(first, values.length, ...values);
        devices.set(address, device);
      });
    },
  },
  temperature: {
    usage: 'temperature CELSIUS',
    summary: "set what the processor's own sensor reads",
    parse(words, target) {
      const celsius = words.decimal('temperature', Celsius.least, Celsius.most);
      return applying(target, () => (target.peripherals.celsius = celsius));
    },
  },
};
