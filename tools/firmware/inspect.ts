/** What can be learnt about an image without running it. */
import type { SpiWiring } from '../../boards/descriptor.ts';
import {
  ConfigImage,
  ImageHeader,
  NetworkRecord,
  PinsRecord,
  RecordHead,
  RecordKind,
  VlanRecord,
} from '../../host/abi/config-image.ts';
import { Limit } from '../../host/abi/core.ts';
import type { Layout } from '../../host/abi/layout.ts';
import { UserError } from '../../lib/user-error.ts';
import { PICO_BOARDS, type PicoBoard } from './boards.ts';
import type { Elf } from './elf.ts';
import { Flash, type FlashImage } from './flash-image.ts';
import { PROCESSORS, RAM_ADDRESS } from './processors.ts';
import { readRecord } from './record.ts';

function wrongProcessor(image: FlashImage, board: PicoBoard): string | undefined {
  const { processor } = PICO_BOARDS[board];
  if (image.processor === processor) return undefined;
  return `is for an ${PROCESSORS[image.processor].title}, but ${board} has an ${PROCESSORS[processor].title}`;
}

export function checkProcessor(image: FlashImage, file: string, board: PicoBoard): void {
  const reason = wrongProcessor(image, board);
  if (reason) throw new UserError(`${file} ${reason}`);
}

/** Refuses the image from `file` if it was made for another processor or, by its record, board. */
export function checkFitsBoard(image: FlashImage, file: string, board: PicoBoard): void {
  const builtFor = readRecord(image.firmware, file)?.board ?? board;
  const wrongBoard = builtFor === board ? undefined : `was built for --board ${builtFor}`;
  const reasons = [wrongBoard, wrongProcessor(image, board)].filter(Boolean);
  if (reasons.length > 0) throw new UserError(`${file} ${reasons.join('; it ')}`);
}

export function flashBytes(elf: Elf): number {
  return elf.symbol('__flash_binary_end').address - Flash.address;
}

/** Data and both stacks: all of the RAM but the heap. */
export function staticRamBytes(elf: Elf): number {
  const heapStart = elf.symbol('end').address;
  const aboveHeap = elf.sections.filter(
    ({ address }) => address >= elf.symbol('__HeapLimit').address,
  );
  return aboveHeap.reduce((sum, { size }) => sum + size, heapStart - RAM_ADDRESS);
}

/** Finds a record in the configuration sector, and returns a function that reads its fields. */
function findRecord<Name extends string>(
  sector: Buffer,
  kind: number,
  layout: Layout<Name>,
): ((field: Name) => Buffer) | undefined {
  if (sector.readUInt32LE(ImageHeader.fields.magic.offset) !== ConfigImage.magic) return undefined;
  const end = Math.min(sector.readUInt16LE(ImageHeader.fields.length.offset), sector.length);
  for (let at = ImageHeader.size; at + layout.size <= end;) {
    if (sector.readUInt16LE(at + RecordHead.fields.kind.offset) === kind) {
      return (field) => sector.subarray(at + layout.fields[field].offset);
    }
    at += Math.max(sector.readUInt16LE(at + RecordHead.fields.length.offset), RecordHead.size);
  }
  return undefined;
}

export interface NetworkSettings {
  /** 0 asks DHCP. */
  readonly address: number;
  readonly netmask: number;
  readonly gateway: number;
  readonly vlan: number | undefined;
  readonly udpPort: number;
  readonly boardId: Uint8Array | undefined;
}

export function configuredNetwork(sector: Buffer): NetworkSettings | undefined {
  const field = findRecord(sector, RecordKind.network, NetworkRecord);
  if (!field) return undefined;
  const boardId = field('boardId').subarray(0, Limit.boardIdBytes);
  return {
    address: field('address').readUInt32LE(),
    netmask: field('netmask').readUInt32LE(),
    gateway: field('gateway').readUInt32LE(),
    vlan: findRecord(sector, RecordKind.vlan, VlanRecord)?.('id').readUInt16LE(),
    udpPort: field('udpPort').readUInt16LE(),
    boardId: boardId.some((byte) => byte !== 0) ? Uint8Array.from(boardId) : undefined,
  };
}

export function configuredWiring(sector: Buffer): SpiWiring | undefined {
  const field = findRecord(sector, RecordKind.pins, PinsRecord);
  if (!field) return undefined;
  const pin = (name: keyof SpiWiring): number => field(name).readUInt8();
  return {
    miso: pin('miso'),
    cs: pin('cs'),
    sck: pin('sck'),
    mosi: pin('mosi'),
    reset: pin('reset'),
  };
}
