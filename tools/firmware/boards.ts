/** The boards and the engines for which firmware is built. */
import {
  type BoardDescriptor,
  type Esp32Descriptor,
  isPico,
  type PicoDescriptor,
} from '../../boards/descriptor.ts';
import { BOARDS } from '../../boards/index.ts';

type Boards = typeof BOARDS;
type NameOf<Kind> = {
  [Name in keyof Boards]: Boards[Name] extends Kind ? Name : never;
}[keyof Boards];

export type PicoBoard = NameOf<PicoDescriptor>;
export type Esp32Board = NameOf<Esp32Descriptor>;

function boardsWhere(isWanted: (board: BoardDescriptor) => boolean): object {
  return Object.fromEntries(Object.entries(BOARDS).filter(([, board]) => isWanted(board)));
}

export const PICO_BOARDS = boardsWhere(isPico) as Record<PicoBoard, PicoDescriptor>;
export const ESP32_BOARDS = boardsWhere((board) => !isPico(board)) as Record<
  Esp32Board,
  Esp32Descriptor
>;

export function isPicoBoard(name: string): name is PicoBoard {
  return Object.hasOwn(PICO_BOARDS, name);
}

/** Undefined for a board that was described in menuconfig, or that only a later dot3 knows. */
export function descriptorOf(name: string | undefined): BoardDescriptor | undefined {
  return Object.entries(BOARDS).find(([known]) => known === name)?.[1];
}

/** As the ESP32's Kconfig calls a choice, such as DOT3_BOARD_WT32_ETH01. */
export function kconfigName(...words: string[]): string {
  return ['dot3', ...words].join('_').replaceAll('-', '_').toUpperCase();
}

export const FIRMWARE_ENGINES = ['wasm3', 'aot'] as const;
export type FirmwareEngine = (typeof FIRMWARE_ENGINES)[number];
