/** Every board, by name. `npm run docs` writes this from the files in descriptors/. */
import type { BoardDescriptor } from './descriptor.ts';
import olimex_esp32_poe_board from './descriptors/olimex-esp32-poe.ts';
import olimex_esp32_poe_wrover_board from './descriptors/olimex-esp32-poe-wrover.ts';
import pico_enc28j60_board from './descriptors/pico-enc28j60.ts';
import w5500_evb_pico_board from './descriptors/w5500-evb-pico.ts';
import w5500_evb_pico2_board from './descriptors/w5500-evb-pico2.ts';
import wt32_eth01_board from './descriptors/wt32-eth01.ts';

// prettier-ignore
export const BOARDS = {
  'olimex-esp32-poe': olimex_esp32_poe_board,
  'olimex-esp32-poe-wrover': olimex_esp32_poe_wrover_board,
  'pico-enc28j60': pico_enc28j60_board,
  'w5500-evb-pico': w5500_evb_pico_board,
  'w5500-evb-pico2': w5500_evb_pico2_board,
  'wt32-eth01': wt32_eth01_board,
} satisfies Record<string, BoardDescriptor>;
