import { type Command, InvalidArgumentError, Option } from 'commander';
import colors from 'picocolors';
import { addressNumber, LAST_UDP_PORT } from '../../lib/addresses.ts';
import { commandHelp, serveCommands } from '../../sim/commands/index.ts';
import { LOOPBACK } from '../../lib/networks.ts';
import { TapDevice } from '../../sim/addon/tap-device.ts';
import { isUnicast } from '../config/ipv4.ts';
import { escapeControls } from '../input/problems.ts';
import { EmulatedBoard } from '../emulator/board.ts';
import { Bridge } from '../emulator/bridge.ts';
import { capture } from '../emulator/capture.ts';
import { EMULATOR_HELP, runEmulatorCommand } from '../emulator/commands.ts';
import { FlashFile } from '../emulator/flash-file.ts';
import { imageToBoot } from '../emulator/image-to-boot.ts';
import { runOnTap } from '../emulator/tap-link.ts';
import { PICO_BOARDS, type PicoBoard } from '../firmware/boards.ts';
import { checkOutput, openGrowing } from '../../lib/output.ts';
import { boardIdOption } from './firmware-options.ts';

interface EmulateOptions {
  readonly board: PicoBoard;
  readonly port: number;
  readonly boardId?: Uint8Array;
  readonly manager?: number;
  readonly tap?: string;
  readonly pcap?: string;
  readonly flash?: string;
}

const DEFAULT_PORT = 16100;
const EXAMPLES = `
Examples:
  dot3 emulate --board w5500-evb-pico dot3.uf2
  dot3 emulate --board w5500-evb-pico dot3.uf2 --flash board.flash    copy the UF2 on, and boot
  dot3 emulate --board w5500-evb-pico --flash board.flash             boot as it was left`;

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
    .argument('[file]', 'the UF2 file; without it, the board boots what --flash holds')
    .addOption(new Option('--board <name>', 'the board').choices(boards).makeOptionMandatory())
    .option('--flash <file>', "keep the board's whole flash in this file, from run to run")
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
    .addHelpText('after', EXAMPLES)
    .action(emulate);
}

function takeCommands(board: EmulatedBoard): Promise<void> {
  return serveCommands(process.stdin, console.log, (line) => runEmulatorCommand(line, board));
}

/** A capture that can take no more ends, and the board runs on. */
function startCapture(board: EmulatedBoard, path: string, inputs: string[]): void {
  let write: ((bytes: Uint8Array) => void) | undefined = openGrowing(path, inputs);
  capture(board.cable, board.machine, (bytes) => {
    try {
      write?.(bytes);
    } catch (error) {
      write = undefined;
      console.error(`dot3: the capture ends here: ${(error as Error).message}`);
    }
  });
}

/** Only a kill leaves its lock behind, which the next run then takes over. */
function closeAtEnd(flash: FlashFile): void {
  process.once('exit', () => flash.close());
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(0));
}

async function emulate(file: string | undefined, options: EmulateOptions): Promise<void> {
  if (options.flash === undefined) return run(file, options);
  const flash = new FlashFile(options.flash, file === undefined ? [] : [file]);
  try {
    await run(file, options, flash);
  } catch (error) {
    flash.close();
    throw error;
  }
}

async function run(
  file: string | undefined,
  options: EmulateOptions,
  flash?: FlashFile,
): Promise<void> {
  const { tap, pcap } = options;
  const inputs = [file, flash?.path].filter((path) => path !== undefined);
  if (pcap !== undefined) checkOutput(pcap, inputs);
  const board = new EmulatedBoard(imageToBoot(file, options.board, flash), {
    onFlashChange: (offset, bytes) => flash?.write(offset, bytes),
    board: options.board,
    boardId: options.boardId,
    onSerialLine: (line) => console.log(`${colors.dim('serial |')} ${escapeControls(line)}`),
    onFault: (message) => console.error(`${colors.red('fault')}: ${message}`),
  });
  // The far end comes first: if it is refused, an earlier capture and the flash stay as they are.
  const farEnd =
    tap === undefined
      ? await Bridge.open(board, {
          port: options.port,
          managerAddress: options.manager,
          onStray: (to) =>
            console.log(`not forwarded: a datagram for ${to}, which is not on loopback`),
        })
      : new TapDevice(tap);
  if (flash) {
    closeAtEnd(flash);
    flash.start(board.machine.flash);
  }
  if (pcap !== undefined) startCapture(board, pcap, inputs);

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
