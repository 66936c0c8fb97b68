/** Builds firmware, and boots it behind a loopback port. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../../sim/commands/index.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { parseConfig } from '../../tools/config/index.ts';
import { type BoardOptions, EmulatedBoard } from '../../tools/emulator/board.ts';
import { Bridge, type BridgeOptions } from '../../tools/emulator/bridge.ts';
import type { Elf } from '../../tools/firmware/elf.ts';
import { FlashImage } from '../../tools/firmware/flash-image.ts';
import { provision } from '../../tools/firmware/provision.ts';
import { Manager, type Notification, temporaryFolder, v2c } from '../support/net-snmp.ts';
import { runDot3 } from '../support/process.ts';

export const SECOND = 1e6;
export const COMMUNITIES = [{ name: 'public' }, { name: 'private', access: 'write' }];
/** One board for each processor. */
export const BOARD_OF_EACH = ['w5500-evb-pico', 'w5500-evb-pico2'] as const;
export const USER = {
  name: 'ops',
  auth: 'sha256',
  authPassphrase: 'authentic phrase',
  priv: 'aes128',
  privPassphrase: 'private phrase',
  access: 'write',
} as const;

/** v2c, `public`: GetBulk of 20 from ifTable. */
export const BULK_REQUEST = Buffer.from(
  '302502010104067075626c6963a518020101020100020114300d300b06072b0601020102020500',
  'hex',
);

/** Goes through the UF2 format, as an image for a real board does. */
export function imageOf(elf: Elf, config: object, boardId?: Uint8Array): FlashImage {
  const image = provision(parseConfig(config), FlashImage.fromElf(elf), boardId);
  return FlashImage.fromUf2(image.toUf2());
}

export function configFile(config: object): string {
  const path = join(temporaryFolder(), 'dot3.json');
  writeFileSync(path, JSON.stringify(config));
  return path;
}

export async function refused(args: string[], message: RegExp, env = {}): Promise<void> {
  const { status, stderr } = await runDot3(args, env);
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /\n +at /);
  assert.equal(status, 1);
}

export function trapOid({ varbinds }: Notification): string | undefined {
  return varbinds.get('1.3.6.1.6.3.1.1.4.1.0')?.replace('OID: .', '');
}

export function isTrap(name: string) {
  return (notification: Notification) => trapOid(notification) === oidOf(name);
}

/** A board that is powered, with what it has printed and how it has failed. */
export function powerOn(image: FlashImage, options: BoardOptions) {
  const serial: string[] = [];
  const faults: string[] = [];
  const leases: string[] = [];
  const board = new EmulatedBoard(image, {
    ...options,
    onSerialLine: (line) => serial.push(line),
    onFault: (fault) => faults.push(fault),
  });
  board.lan.on('lease', (hostname) => leases.push(hostname));
  return { board, serial, faults, leases };
}

/** A board that is on the network. Close it. */
export async function boot(
  image: FlashImage,
  options: BoardOptions & Omit<BridgeOptions, 'port' | 'onStray'>,
) {
  const powered = powerOn(image, options);
  const { board, serial, faults } = powered;
  const strays: string[] = [];
  const bridge = await Bridge.open(board, {
    ...options,
    port: 0,
    onStray: (to) => strays.push(to),
  });
  try {
    await board.waitUntilReachable();
  } catch (cause) {
    bridge.close();
    throw new Error([...serial, ...faults].join('\n'), { cause });
  }
  bridge.start();
  const manager = new Manager(bridge.port, v2c('private'));
  return {
    ...powered,
    strays,
    manager,
    port: bridge.port,
    get: (name: string) => manager.get(oidOf(name)),
    number: async (name: string) => Number(/\d+$/.exec(await manager.get(oidOf(name)))![0]),
    set: (name: string, type: string, value: string) => manager.set(oidOf(name), type, value),
    command: (line: string) => runCommand(line, board),
    close: () => bridge.close(),
  };
}

export type Running = Awaited<ReturnType<typeof boot>>;

/** The datagrams that the board sends while `act` runs. */
export function repliesDuring(board: EmulatedBoard, act: () => void): Buffer[] {
  const replies: Buffer[] = [];
  const hear = ({ data }: { data: Buffer }) => void replies.push(data);
  board.lan.on('datagram', hear);
  act();
  board.lan.off('datagram', hear);
  return replies;
}

/** Puts a request on the cable, from a port that the bridge knows nothing of. */
export function sendRequest(board: EmulatedBoard, data: Buffer, to = board.lan.subnet.board): void {
  const from = board.lan.subnet.gateway;
  board.lan.sendDatagram({ from, fromPort: 9, to, toPort: board.agentPort, data });
}
