import { type Command, InvalidArgumentError, Option } from 'commander';
import colors from 'picocolors';
import { addressNumber, LAST_UDP_PORT } from '../../lib/addresses.ts';
import { commandHelp, serveCommands } from '../../sim/commands/index.ts';
import { LOOPBACK } from '../../lib/networks.ts';
import { TapDevice } from '../../sim/addon/tap-device.ts';
import { UserError } from '../../lib/user-error.ts';
import { isUnicast } from '../config/ipv4.ts';
import { escapeControls } from '../input/problems.ts';
import { EmulatedBoard } from '../emulator/board.ts';
import { Bridge } from '../emulator/bridge.ts';
import { capture } from '../emulator/capture.ts';
import { EMULATOR_HELP, runEmulatorCommand } from '../emulator/commands.ts';
import { runOnTap } from '../emulator/tap-link.ts';
import { PICO_BOARDS, type PicoBoard } from '../firmware/boards.ts';
import { FlashImage } from '../firmware/flash-image.ts';
import { checkFitsBoard } from '../firmware/inspect.ts';
import { checkOutput, openGrowing } from '../../lib/output.ts';
import { boardIdOption } from './firmware-options.ts';

interface EmulateOptions {
  readonly board: PicoBoard;
  readonly port: number;
  readonly boardId?: Uint8Array;
  readonly manager?: number;
  readonly tap?: string;
  readonly pcap?: string;
}

const DEFAULT_PORT = 16100;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_UDP_PORT) return Number(text);
  throw new InvalidArgumentError(`It is a number up to ${LAST_UDP_PORT}; 0 takes a free port.`);
}

function parseAddress(text: string): number {
  if (isUnicast(text)) return addressNumber(text);
  throw new InvalidArgumentError("It is a host's IPv4 address, such as 192.0.2.7.");
}

export function register(program: Command): void {
  const boards = Object.keys(PICO_BOARDS);
  program
    .command('emulate')
    .description(
      'boot a UF2 on an emulated Pico board, and bridge its cable to a UDP port or a TAP device',
    )
    .argument('<file>', 'the UF2 file')
    .addOption(new Option('--board <name>', 'the board').choices(boards).makeOptionMandatory())
    .option('--port <number>', 'the UDP port on loopback', parsePort, DEFAULT_PORT)
    .option('--manager <address>', 'where the board sees requests come from', parseAddress)
    .addOption(
      new Option('--tap <name>', 'lead the cable to this existing TAP device instead').conflicts([
        'port',
        'manager',
      ]),
    )
    .option('--pcap <file>', "write the cable's frames to this file, for Wireshark")
    .addOption(boardIdOption("the emulated board's ID"))
    .addHelpText(
      'after',
      `\nCommands on standard input (all but advance):\n${EMULATOR_HELP}\n${commandHelp()}`,
    )
    .addHelpText('after', '\nExample:\n  dot3 emulate --board w5500-evb-pico dot3.uf2')
    .action(emulate);
}

function loadFirmware(file: string, board: PicoBoard): FlashImage {
  const image = FlashImage.load(file);
  if (!image.sector(0))
    throw new UserError(`${file} holds no firmware; \`dot3 build\` makes an image that does`);
  checkFitsBoard(image, file, board);
  const { missingForBoot } = image;
  if (missingForBoot) throw new UserError(`${file} has no ${missingForBoot}`);
  return image;
}

function takeCommands(board: EmulatedBoard): Promise<void> {
  return serveCommands(process.stdin, console.log, (line) => runEmulatorCommand(line, board));
}

/** A capture that can take no more ends, and the board runs on. */
function startCapture(board: EmulatedBoard, path: string, firmware: string): void {
  let write: ((bytes: Uint8Array) => void) | undefined = openGrowing(path, [firmware]);
  capture(board.cable, board.machine, (bytes) => {
    try {
      write?.(bytes);
    } catch (error) {
      write = undefined;
      console.error(`dot3: the capture ends here: ${(error as Error).message}`);
    }
  });
}

async function emulate(file: string, options: EmulateOptions): Promise<void> {
  const { tap, pcap } = options;
  if (pcap !== undefined) checkOutput(pcap, [file]);
  const board = new EmulatedBoard(loadFirmware(file, options.board), {
    board: options.board,
    boardId: options.boardId,
    onSerialLine: (line) => console.log(`${colors.dim('serial |')} ${escapeControls(line)}`),
    onFault: (message) => console.error(`${colors.red('fault')}: ${message}`),
  });
  // The far end comes first: if it is refused, an earlier capture is left as it is.
  const farEnd =
    tap === undefined
      ? await Bridge.open(board, {
          port: options.port,
          managerAddress: options.manager,
          onStray: (to) =>
            console.log(`not forwarded: a datagram for ${to}, which is not on loopback`),
        })
      : new TapDevice(tap);
  if (pcap !== undefined) startCapture(board, pcap, file);

  if (farEnd instanceof TapDevice) {
    board.leaveLan();
    console.log(`dot3 ${options.board} has its cable on the TAP device ${tap}`);
    await Promise.all([runOnTap(board, farEnd), takeCommands(board)]);
    return;
  }
  await board.waitUntilReachable();
  farEnd.start();
  const address = `${LOOPBACK}:${farEnd.port}`;
  console.log(`dot3 ${options.board} listening on udp://${address}`);
  console.log(`With a community from your configuration, try:
  snmpget -v2c -c COMMUNITY ${address} 1.3.6.1.2.1.1.1.0`);
  await takeCommands(board);
}
