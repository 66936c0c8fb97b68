/** An application's imports under V8: the twin of imports.c. */
import { AppCost, type AppImportName, AppLimit, AppReading, PinMode } from '../../host/abi/app.ts';
import { Limit } from '../../host/abi/core.ts';
import { arcBytes, arcsIn, type Rows } from './rows.ts';
import type { AppBoard } from '../../host/abi/app-image.ts';

const WORD_BYTES = 4;
const LAST_I2C_DEVICE = 0x7f;
const CLOCKS_PER_BYTE = 9;
const ADDRESS_BYTES = 2;
const MICROSECONDS_PER_SECOND = 1e6;
const MILLISECONDS_PER_CENTISECOND = 10;
const LOG_PREFIX = 'app: ';
export const OUT_OF_BOUNDS = 'out of bounds memory access';

/** The application misbehaved in a way that V8 itself cannot see. It counts as a trap. */
export class AppFault extends Error {}

/** What the imports use and change of a running application. */
export interface AppState {
  readonly board: AppBoard;
  /** By the number of the table's index. */
  readonly tables: ReadonlyMap<number, { readonly rows: Rows; readonly mostArcs: number }>;
  readonly notices: [notification: number, row: number][];
  /** The part of linear memory that a board would give it. */
  memory: Buffer;
  callSteps: number;
  i2cHertz: number;
  nowMilliseconds: number;
  log(line: string): void;
}

type Imports = Record<AppImportName, (...parameters: number[]) => number | boolean | void>;

function fail(reason: string): never {
  throw new AppFault(reason);
}

export function createAppImports(app: AppState): Imports {
  const { board } = app;

  function spend(steps: number): void {
    const isWithin = steps <= app.callSteps;
    app.callSteps = isWithin ? app.callSteps - steps : 0;
    if (!isWithin) fail('it worked too long');
  }

  function spendTime(microseconds: number): void {
    spend(AppCost.call + microseconds * AppCost.microsecond);
  }

  function span(address: number, length: number): Buffer {
    if (address + length > app.memory.length) fail(OUT_OF_BOUNDS);
    return app.memory.subarray(address, address + length);
  }

  function text(address: number, length: number): string {
    const units = span(
      address,
      Math.min(length, AppLimit.logCharacters) * Uint16Array.BYTES_PER_ELEMENT,
    );
    return units.toString('utf16le').replace(/[^ -~]/g, '?');
  }

  function tableAt(number: number): { rows: Rows; mostArcs: number } {
    const table = app.tables.get(number) ?? fail('it named a table that does not exist');
    spend(AppCost.row);
    return table;
  }

  function withIndex(verb: 'add' | 'remove' | 'find'): Imports['addRow'] {
    return (table, address, arcs) => {
      const index = arcsIn(span(address, arcs <= Limit.arcs ? arcs * WORD_BYTES : 0));
      const { rows, mostArcs } = tableAt(table);
      const result = index.length <= mostArcs && rows[verb](index);
      return verb === 'find' ? result : Boolean(result);
    };
  }

  function usable(pin: number): number {
    if (!((board.usablePins >> BigInt(pin)) & 1n)) {
      fail('it used a pin that the board lacks, or needs for Ethernet or its log');
    }
    spend(AppCost.call);
    return pin;
  }

  const imports: Imports = {
    spend,
    abort: (address, length) => fail(text(address, length)),
    log(address, length) {
      const line = LOG_PREFIX + text(address, length);
      spend((line.length + 1) * AppCost.logCharacter);
      app.log(line);
    },
    notify: (notification, row) =>
      app.notices.length < AppLimit.waitingNotifications &&
      app.notices.push([notification, row]) > 0,
    addRow: withIndex('add'),
    removeRow: withIndex('remove'),
    findRow: withIndex('find'),
    openRow(table, row, address) {
      const out = span(address, Limit.arcs * WORD_BYTES);
      const index = tableAt(table).rows.indexOf(row) ?? [];
      out.set(arcBytes(index));
      return index.length;
    },
    millis: () => app.nowMilliseconds | 0,
    upTime: () => (app.nowMilliseconds / MILLISECONDS_PER_CENTISECOND) | 0,
    delay: spendTime,
    pinMode(pin, mode) {
      const isDone = usable(pin) === pin && mode <= PinMode.output && board.pinMode(pin, mode);
      return isDone || fail('it asked a pin for a mode that it lacks');
    },
    pinRead: (pin) => board.pinRead(usable(pin)),
    pinWrite: (pin, level) => board.pinWrite(usable(pin), level),
    adcRead(pin) {
      usable(pin);
      spend(AppCost.adc);
      const millivolts = board.adcRead(pin);
      return millivolts === AppReading.none ? fail('it read a pin that has no ADC') : millivolts;
    },
    temperature() {
      spend(AppCost.adc);
      return board.temperature();
    },
    i2cOpen(sda, scl, hertz) {
      [sda, scl].forEach(usable);
      spendTime(AppLimit.i2cPatienceMicroseconds);
      if (hertz < AppLimit.leastI2cHertz || hertz > AppLimit.mostI2cHertz) {
        fail('it asked for an I2C clock outside 10 kHz to 1 MHz');
      }
      if (sda === scl || !board.i2cOpen(sda, scl))
        fail('it opened I2C on pins that cannot be its SDA and SCL');
      app.i2cHertz = hertz;
      return true;
    },
    i2cTransfer(device, outAddress, outLength, inAddress, inLength) {
      const [out, into] = [span(outAddress, outLength), span(inAddress, inLength)];
      if (app.i2cHertz === 0) fail('it used I2C before i2c.open');
      const length = outLength + inLength;
      if (device > LAST_I2C_DEVICE || length === 0 || length > AppLimit.transferBytes) {
        fail('an I2C transfer needs a 7-bit address, and 1 to 64 bytes');
      }
      const clocks = (length + ADDRESS_BYTES) * CLOCKS_PER_BYTE;
      spendTime(Math.floor((clocks * MICROSECONDS_PER_SECOND) / app.i2cHertz));
      return board.i2cTransfer(device, out, into);
    },
  };
  // WebAssembly passes every integer as a signed one.
  const unsigned = Object.entries(imports).map(([name, call]) => [
    name,
    (...parameters: number[]) => call(...parameters.map((parameter) => parameter >>> 0)),
  ]);
  return Object.fromEntries(unsigned) as Imports;
}
