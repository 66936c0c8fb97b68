/** Plays inputs of request_fuzzer.c to the core under V8, with an Arm image in lockstep. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Port } from '../../sim/agent/port.ts';
import { Limit, Timing } from '../../host/abi/core.ts';
import { Ability, Capability, Chip, Mode, PortLimit } from '../../host/abi/port.ts';
import { HASHES } from '../../sim/agent/services.ts';
import { startAgent } from '../../sim/start-agent.ts';
import { MESSAGES } from '../../host/abi/messages.ts';
import { CORE_WASM } from '../../lib/paths.ts';
import type { Lockstep } from '../firmware/lockstep.ts';
import { lldpFrame, tlv } from '../support/lldp.ts';
import { image, objectsTable } from './seeds.ts';
import { AS_FRAME, FAKE_DIGEST_BYTE, OVER_IPV6, RAW_BYTES } from './steps.ts';

const MOST_STEPS = 32;
const CONSTRUCTED = 0x20;
const LONG_FORM = 0x80;
const WAITS = [100, 10, 1000, 5000, 61000, 151000, 86400000];
const [INSIDE, OUTSIDE] = [0x0a000001, 0xc0000201];

/** Only registers, as in fake_board.c. */
function fakePort(capabilities: number) {
  const registers = Object.assign(Array(32).fill(0), { 1: 0x782d, 4: 0x01e1, 5: 0x01e1, 6: 1 });
  const counters = new Uint32Array(PortLimit.counters);
  const state = { registers, counters, mode: Mode.full100 as number, testAnswer: 0 };
  const port: Port = {
    info: {
      description: 'fake',
      measured: 2n ** BigInt(PortLimit.counters) - 1n,
      capabilities,
      abilities: 2 * Ability.asymmetricPause - 1,
      chip: Chip.reference,
      maxFrame: 1,
      address: new Uint8Array(6),
    },
    readCounters: () => counters,
    poll() {},
    phyRead: (register) => registers[register],
    phyWrite: (register, value) => (registers[register] = register ? value : value & 0x7dff),
    phyMode: () => state.mode,
    configureMac() {},
    test: () => state.testAnswer,
    transmit: () => false,
    receive: () => undefined,
  };
  return { port, state };
}

function* stepsOf(input: Buffer) {
  for (let at = 0, count = 0; count < MOST_STEPS && at + 2 <= input.length; count++) {
    const octets = Math.max(input[at + 1] - LONG_FORM, 0);
    const content = at + 2 + octets;
    if (input[at + 1] === LONG_FORM || octets > 2 || content > input.length) return;
    const end = content + (octets ? input.readUIntBE(at + 2, octets) : input[at + 1]);
    if (end > input.length) return;
    yield { tag: input[at], content: input.subarray(content, end) };
    at = end;
  }
}

function frameOf(elements: Buffer): Buffer {
  const tlvs = [...stepsOf(elements)].map(({ tag, content }) =>
    tag & RAW_BYTES ? content : tlv(tag, content),
  );
  return lldpFrame(...tlvs);
}

/** Returns how many of its datagrams were answered. */
function play(input: Buffer, lockstep: Lockstep): number {
  const everything = 2 * Capability.promiscuous - 1;
  const ports = [everything, Capability.jabber, Capability.autoneg].map(fakePort);
  let faults = Buffer.of(0, 8, 0, 0);
  let record: Uint8Array | undefined;
  const agent = startAgent({
    engine: 'v8',
    core: CORE_WASM,
    image,
    ports: ports.map(({ port }) => port),
    transport: { localAddress: 0, send: () => !(faults[0] & 2) },
    random: (out) => out.fill(1),
    log: (line) => assert.equal(line, MESSAGES.noState),
    store: { read: () => record, write: (bytes) => !(faults[0] & 1) && !!(record = bytes) },
    objects: {
      table: objectsTable,
      read(_object, _row, value) {
        value.fill(0, 0, Limit.valueBytes)[0] = 1;
        return faults[0] & 8 ? -faults[1] : faults[1];
      },
      write: (_object, _row, phase) => faults[2 + phase],
    },
    // The fuzzer's cryptography, which anyone can forge.
    appBoard: { usablePins: 0n },
    instantiate(imports) {
      const core = lockstep.instantiate({
        ...imports,
        hmac(algorithm, _key, _data, _length, digest) {
          new Uint8Array(core.memory.buffer, digest, HASHES.get(algorithm)!.bytes).fill(
            FAKE_DIGEST_BYTE,
          );
          return !(faults[0] & 4);
        },
        cipher: () => !(faults[0] & 4),
      });
      return core;
    },
  });

  let now = 0;
  const wait = (milliseconds: number = Timing.tickMilliseconds) =>
    agent.poll((now += milliseconds));
  const happen = (kind: number, operands: Buffer) => {
    const { state } = ports[operands[0] % ports.length];
    const [which, value] = [operands[1], operands.readInt32LE(2)];
    const actions = [
      () => wait(WAITS[operands[0] % WAITS.length]),
      () => (state.registers[which % 32] = value < 0 ? -1 : value & 0xffff),
      () => (state.counters[which % PortLimit.counters] += value),
      () =>
        Object.assign(state, { mode: which % (Mode.full1000 + 1), testAnswer: operands[2] % 4 }),
      () => (faults = operands),
      () => agent.notify(which, value),
    ];
    actions[kind % actions.length]();
  };

  let answered = 0;
  for (let tick = 0; tick < 3; tick++) wait();
  for (const { tag, content } of stepsOf(input)) {
    const source6 = Buffer.concat([Buffer.of(0x20, 0x01, 0x0d, 0xb8, tag & 4)], 16);
    const source = tag & OVER_IPV6 ? source6 : tag & 4 ? OUTSIDE : INSIDE;
    if (!(tag & CONSTRUCTED)) happen(tag, Buffer.concat([content], 6));
    else if (tag & AS_FRAME) agent.takeFrame(1 + ((tag & 3) % ports.length), frameOf(content));
    else if (agent.receive(content, source, tag & 3, !!(tag & 8))) answered++;
  }
  wait();
  return answered;
}

export function inputsIn(...folders: string[]): string[] {
  return folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
}

/** Throws at the first difference, and names the input. */
export function replayOnArm(lockstep: Lockstep, paths: readonly string[]) {
  let answered = 0;
  for (const path of paths) {
    try {
      answered += play(readFileSync(path), lockstep);
    } catch (cause) {
      throw new Error(`${path} runs differently on Arm`, { cause });
    }
  }
  return { inputs: paths.length, answered };
}
