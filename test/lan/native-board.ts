/** board.c behind the emulator's network. Its time passes thousands of times faster than ours. */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Ability } from '../../host/abi/port.ts';
import { Cable } from '../../sim/wire/cable.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { compileImage } from '../../tools/config/image.ts';
import { parseConfig } from '../../tools/config/index.ts';
import { runLanCommand } from '../../tools/emulator/lan/commands.ts';
import { Lan } from '../../tools/emulator/lan/lan.ts';
import { configuredNetwork } from '../../tools/firmware/inspect.ts';
import { file } from '../host/c-program.ts';
import { client } from '../support/client.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { buildNativeBoard } from './build.ts';

const HEAD_BYTES = 3;
/** The neighbour's own timers are served this often. */
const LONGEST_RUN_MS = 5000;
const LINKING_RUN_MS = 100;

let program: Promise<string> | undefined;

/** Named pipes, unlike those that Node makes, can be read without returning to the event loop. */
function start(path: string, args: string[]) {
  const [input, output] = ['input', 'output'].map((name) => join(temporaryFolder(), name));
  execFileSync('mkfifo', [input, output]);
  const script = 'input=$1 output=$2; shift 2; exec "$@" <"$input" >"$output"';
  spawn('sh', ['-c', script, 'sh', input, output, path, ...args], { stdio: 'inherit' });
  return { toBoard: openSync(input, 'w'), fromBoard: openSync(output, 'r') };
}

export type NativeBoard = Awaited<ReturnType<typeof powerOn>>;

/** The board has not run yet, so that the network can first be given its habits. Close it. */
export async function powerOn(settings: object, startMs = 0) {
  const config = parseConfig({ communities: [{ name: 'public' }], ...settings });
  const image = Buffer.from(compileImage(config, { engineId: Buffer.from('8000000001', 'hex') }));
  const pipes = start(await (program ??= buildNativeBoard()), [file(image), `${startMs}`]);
  const log: string[] = [];
  const unsent: Uint8Array[] = [];
  const chunk = Buffer.alloc(2 ** 16);
  let unread = Buffer.alloc(0);
  let nowMs = startMs;

  const clock = { nowMicroseconds: () => nowMs * 1000 };
  const cable = new Cable(clock);
  const lan = new Lan(cable, clock);
  const tell = (kind: string, body: Uint8Array) =>
    unsent.push(Uint8Array.of(kind.charCodeAt(0), body.length, body.length >> 8), body);
  const ignore = () => undefined;
  cable.attach({
    linkChanged: (link) => tell('L', new Uint8Array(link ? 1 : 0)),
    receive: ({ bytes }) => tell('F', bytes),
    ...{ setJabber: ignore, setRemoteFault: ignore, setFault: ignore },
  });
  cable.signal({ kind: 'negotiate', abilities: Ability.full100 });
  lan.follow(configuredNetwork(image));

  function nextMessage() {
    while (unread.length < HEAD_BYTES || unread.length < HEAD_BYTES + unread.readUInt16LE(1)) {
      const count = readSync(pipes.fromBoard, chunk);
      assert.ok(count > 0, `the board has stopped, after this log:\n${log.slice(-8).join('\n')}`);
      unread = Buffer.concat([unread, chunk.subarray(0, count)]);
    }
    const end = HEAD_BYTES + unread.readUInt16LE(1);
    const message = {
      kind: String.fromCharCode(unread[0]),
      body: unread.subarray(HEAD_BYTES, end),
    };
    unread = unread.subarray(end);
    return message;
  }

  /** Returns the board's answer, and the frames that it sent before that. */
  function exchange(kind: string, request: Uint8Array) {
    tell(kind, request);
    writeSync(pipes.toBoard, Buffer.concat(unsent.splice(0)));
    const frames: Buffer[] = [];
    for (;;) {
      const { kind, body } = nextMessage();
      if (kind === 'F') frames.push(body);
      else if (kind === 'T') log.push(body.toString());
      else return { body, frames };
    }
  }

  function step(milliseconds: number) {
    const { body, frames } = exchange('R', new Uint8Array(Uint32Array.of(milliseconds).buffer));
    nowMs = body.readDoubleLE();
    cable.update();
    for (const frame of frames) cable.transmit(Uint8Array.from(frame));
    lan.update();
  }

  /** With 0, the board only deals with the frames that have come, and with the answers to its own. */
  function run(seconds: number) {
    const end = nowMs + seconds * 1000;
    lan.update();
    do {
      step(Math.min(Math.max(end - nowMs, 0), cable.linking ? LINKING_RUN_MS : LONGEST_RUN_MS));
    } while (nowMs < end || unsent.length > 0);
  }

  /** Returns the seconds that it took, or Infinity. */
  function runUntil(isDone: () => boolean, mostSeconds: number, stepSeconds = 0.1) {
    const began = nowMs;
    for (; !isDone(); run(stepSeconds)) if (nowMs - began > mostSeconds * 1000) return Infinity;
    return (nowMs - began) / 1000;
  }

  const console = client({ request: (data) => exchange('A', data).body });
  return {
    cable,
    lan,
    log,
    run,
    runUntil,
    seconds: () => (nowMs - startMs) / 1000,
    /** Reads an object from beside the network. */
    get: (name: string) => console.get(oidOf(name)),
    walk: console.walk,
    /** Runs `lan` commands. */
    habits(...lines: string[]) {
      for (const line of lines) runLanCommand(line.split(' '), lan);
    },
    close: () => Object.values(pipes).forEach((descriptor) => closeSync(descriptor)),
  };
}
