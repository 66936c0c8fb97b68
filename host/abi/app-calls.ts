/**
 * All that an application can call. Each call takes and returns 32-bit integers, and the core checks
 * them as this table says. Released names and parameters stay, since stored images use them.
 */
import { AppCost, AppLimit } from './app.ts';
import { enumeration, record } from './layout.ts';
import { MESSAGES } from './messages.ts';

export const APP_IMPORT_MODULE = 'dot3';

/**
 * A `pin` must be one that the application may use, and `microseconds` count as work. `sent` and `filled`
 * are addresses of bytes for the board to send or to fill in, and the next parameter is their length.
 */
export const ParameterKind = enumeration(['number', 'pin', 'microseconds', 'sent', 'filled']);

export interface AppCallDeclaration {
  readonly takes: Readonly<Record<string, keyof typeof ParameterKind>>;
  /** What it costs, beyond its parameters. */
  readonly steps?: number;
  /** Why the application crashes, if the board answers `AppReading.none`. */
  readonly refusal?: string;
  /** Offers it in "dot3/board", where no function of assembly/app/board.ts need wrap it. */
  readonly offer?: { readonly name: string; readonly returns: string; readonly comment: string };
}

const TEXT = { address: 'number', characters: 'number' } as const;
const INDEX = { table: 'number', address: 'number', arcs: 'number' } as const;

/** Text is UTF-16. `table` is the number of a table's index, and an index is a word for each arc. */
const SERVED_BY_CORE = {
  /** The compiler puts one at the start of each function and each turn of a loop. */
  spend: { takes: { steps: 'number' } },
  abort: { takes: TEXT },
  log: { takes: TEXT },
  notify: { takes: { notification: 'number', row: 'number' } },
  addRow: { takes: INDEX },
  removeRow: { takes: INDEX },
  /** Returns the row, or 0. */
  findRow: { takes: INDEX },
  /** Writes a row's index. Returns its arcs, which are 0 for a row that is forgotten. */
  openRow: { takes: { table: 'number', row: 'number', address: 'number' } },
  millis: {
    takes: {},
    offer: {
      name: 'millis',
      returns: 'u32',
      comment:
        'Milliseconds since the agent started. It stands still during a call, and wraps in 49 days.',
    },
  },
  upTime: {
    takes: {},
    offer: {
      name: 'upTime',
      returns: 'u32',
      comment: 'sysUpTime, in hundredths of a second: the value for a TimeStamp.',
    },
  },
} as const satisfies Record<string, AppCallDeclaration>;

/** Each processor's app_board.c and sim/peripherals.ts serve these. */
export const SERVED_BY_BOARD = {
  delay: {
    takes: { microseconds: 'microseconds' },
    offer: {
      name: 'delayMicroseconds',
      returns: 'void',
      comment: 'The agent waits too, so this counts as work. One call has about 100 ms in all.',
    },
  },
  pinMode: {
    takes: { pin: 'pin', mode: 'number' },
    refusal: 'it asked a pin for a mode that it lacks',
  },
  pinRead: { takes: { pin: 'pin' } },
  pinWrite: { takes: { pin: 'pin', level: 'number' } },
  /** Returns millivolts. */
  adcRead: { takes: { pin: 'pin' }, steps: AppCost.adc, refusal: 'it read a pin that has no ADC' },
  /** Returns millidegrees Celsius. */
  temperature: { takes: {}, steps: AppCost.adc },
  /** There is one bus: this closes any other. */
  i2cOpen: {
    takes: { sda: 'pin', scl: 'pin', hertz: 'number' },
    steps: AppCost.call + AppLimit.i2cPatienceMicroseconds * AppCost.microsecond,
    refusal: 'it opened I2C on pins that cannot be its SDA and SCL',
  },
  /**
   * Writes and then reads, with a repeated start between. Returns an I2cResult. The core gives the
   * board one more argument: how many microseconds it may wait.
   */
  i2cTransfer: {
    takes: {
      device: 'number',
      out: 'sent',
      outLength: 'number',
      into: 'filled',
      inLength: 'number',
    },
  },
} as const satisfies Record<string, AppCallDeclaration>;

export const APP_CALLS: Readonly<Record<AppImportName, AppCallDeclaration>> = {
  ...SERVED_BY_CORE,
  ...SERVED_BY_BOARD,
};
export type AppImportName = keyof typeof SERVED_BY_CORE | keyof typeof SERVED_BY_BOARD;
export const AppImport = enumeration(Object.keys(APP_CALLS) as AppImportName[]);
/** By position, of `i2cOpen` and `i2cTransfer`. */
export const I2cArgument = { device: 0, hertz: 2, mostMicroseconds: 5 } as const;
export const AppImportRange = { firstOfBoard: Object.keys(SERVED_BY_CORE).length };

/** The names of each call's parameters. */
export const APP_IMPORTS = Object.fromEntries(
  Object.entries(APP_CALLS).map(([name, { takes }]) => [name, Object.keys(takes)]),
);

/** By number: the Messages, and then the calls' refusals. */
export const LOG_TEXTS = [
  ...Object.values(MESSAGES),
  ...Object.values(APP_CALLS).flatMap(({ refusal }) => refusal ?? []),
];

/** A declaration as the core reads it. `kinds` has a ParameterKind in each few bits, from the lowest. */
export const AppCallRule = record({ steps: 'u32', kinds: 'u16', refusal: 'u16' });
export const KindField = { bits: 3, mask: 7 } as const;
