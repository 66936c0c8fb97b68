/** The parts of committed files that are written from the boards' descriptors. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BoardDescriptor, RmiiWiring, SpiWiring } from '../../boards/descriptor.ts';
import { BOARDS } from '../../boards/index.ts';
import { clockOutPin, freePins, wiredPins } from '../../boards/pins.ts';
import { Pin } from '../../host/abi/config-image.ts';
import { ROOT } from '../../lib/paths.ts';
import { ESP32_BOARDS, kconfigName, PICO_BOARDS } from '../firmware/boards.ts';
import { table } from './table.ts';

const SPI_SIGNALS = ['miso', 'cs', 'sck', 'mosi', 'reset'] satisfies (keyof SpiWiring)[];
/** What ESP-IDF calls GPIO_NUM_NC. */
const NOT_CONNECTED = -1;

/** As in "2–15, 22". */
function runsOf(pins: readonly number[]): string {
  const firsts = pins.filter((pin) => !pins.includes(pin - 1));
  const lasts = pins.filter((pin) => !pins.includes(pin + 1));
  return firsts
    .map((first, at) => (first === lasts[at] ? first : `${first}–${lasts[at]}`))
    .join(', ');
}

function boardTable(): string {
  const rows = Object.entries<BoardDescriptor>(BOARDS).map(([name, board]) => [
    `\`${name}\``,
    board.title,
    board.processor.toUpperCase(),
    board.ethernet.toUpperCase(),
    runsOf(freePins(board, wiredPins(board))),
  ]);
  return table([
    ['`--board`', 'Hardware', 'Processor', 'Ethernet', "Applications' GPIOs"],
    ...rows,
  ]);
}

function spiTable(): string {
  const rows = Object.entries(PICO_BOARDS).map(([name, { wiring }]) => [
    `\`${name}\``,
    ...SPI_SIGNALS.map((signal) => (wiring[signal] === Pin.none ? 'none' : `${wiring[signal]}`)),
  ]);
  return table([['On SPI', 'MISO', 'Chip select', 'Clock', 'MOSI', 'Reset'], ...rows]);
}

function rmiiTable(): string {
  const rows = Object.entries(ESP32_BOARDS).map(([name, { wiring }]) => {
    const { address, mdc, mdio, power = 'none' } = wiring;
    const clock = clockOutPin(wiring) === undefined ? 'in on 0' : `out on ${clockOutPin(wiring)}`;
    return [`\`${name}\``, address, mdc, mdio, power, clock].map(String);
  });
  return table([['On RMII', 'PHY address', 'MDC', 'MDIO', 'PHY power', '50 MHz clock'], ...rows]);
}

function kconfigChoices(): string {
  return Object.entries(ESP32_BOARDS)
    .map(([name, { title }]) => {
      return `        config ${kconfigName('board', name)}\n            bool ${JSON.stringify(title)}`;
    })
    .join('\n');
}

function kconfigDefaults(valueOf: (wiring: RmiiWiring, name: string) => number | string): string {
  return Object.entries(ESP32_BOARDS)
    .map(([name, { wiring }]) => {
      return `        default ${valueOf(wiring, name)} if ${kconfigName('board', name)}`;
    })
    .join('\n');
}

/** Puts each part between the line that says "begin generated NAME" and the next "end generated". */
function withParts(path: string, parts: Readonly<Record<string, string>>): [string, string] {
  let text = readFileSync(path, 'utf8');
  for (const [name, part] of Object.entries(parts)) {
    const between = new RegExp(`(?<=begin generated ${name}\\b.*\n)[^]*?(?=^.*end generated)`, 'm');
    if (!between.test(text)) throw new Error(`${path} has lost its place for the ${name}`);
    text = text.replace(between, () => `${part}\n`);
  }
  return [path, text];
}

/** Each file's path, and what it should hold. */
export function filesWithBoards(): [path: string, text: string][] {
  return [
    withParts(join(ROOT, 'docs', 'boards.md'), {
      boards: `\n${boardTable()}\n`,
      wiring: `\n${spiTable()}\n\n${rmiiTable()}\n`,
    }),
    withParts(join(ROOT, 'boards', 'esp32', 'components', 'dot3', 'Kconfig'), {
      choices: kconfigChoices(),
      names: kconfigDefaults((_, name) => `"${name}"`),
      addresses: kconfigDefaults(({ address }) => address),
      mdc: kconfigDefaults(({ mdc }) => mdc),
      mdio: kconfigDefaults(({ mdio }) => mdio),
      clocks: kconfigDefaults((wiring) => clockOutPin(wiring) ?? NOT_CONNECTED),
      power: kconfigDefaults(({ power }) => power ?? NOT_CONNECTED),
    }),
  ];
}
