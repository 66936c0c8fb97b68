/** Runs every workload on lwIP's agent and on both of dot3's engines. */
import { execFileSync } from 'node:child_process';
import { oidOf } from '../catalogue/index.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import type { Elf } from '../firmware/elf.ts';
import { flashBytes, staticRamBytes } from '../firmware/inspect.ts';
import { buildFirmware } from '../firmware/rp2040.ts';
import { findToolchain } from '../firmware/toolchain.ts';
import { Firmware } from './firmware.ts';
import { answersIn, communityMessage, END_OF_MIB_VIEW, Pdu, type Request } from './messages.ts';
import { byFunction, CYCLES_PER_MICROSECOND } from './meter.ts';
import { buildProgram, type Exchange, Program } from './program.ts';
import { measureScaling, type Scaling } from './scaling.ts';
import { decryptReply, secureMessage } from './secure.ts';
import type { Throughput } from './throughput.ts';
import { checkReply, WORKLOADS } from './workloads.ts';

export const ENGINES = ['wasm3', 'aot'] as const;
export type Contender = 'lwip' | FirmwareEngine;
export type Figures = Record<string, Partial<Record<Contender, number>>>;

export interface Results {
  readonly compiler: string;
  /** By workload. */
  readonly cycles: Figures;
  /** Flash, RAM and stack. */
  readonly bytes: Figures;
  readonly scaling: Partial<Record<FirmwareEngine, Scaling>>;
  /** For each contender and workload, cycles by native function. */
  readonly profiles: Record<string, [string, number][]>;
  instancesWalked: number;
  requestsPerSecond?: Throughput;
}

const WALK_REPETITIONS = 25;

function record(figures: Figures, row: string, contender: Contender, value: number): void {
  figures[row] = { ...figures[row], [contender]: value };
}

function runWorkloads(
  results: Results,
  contender: Contender,
  elf: Elf,
  ask: (request: Request) => Exchange,
): void {
  let stackBytes = 0;
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const { reply, cost } = ask(workload);
    checkReply(reply, workload);
    record(results.cycles, name, contender, cost.cycles);
    results.profiles[`${contender} ${name}`] = byFunction(elf, cost);
    stackBytes = Math.max(stackBytes, cost.stackBytes);
  }
  record(results.bytes, 'flash', contender, flashBytes(elf));
  record(results.bytes, 'staticRam', contender, staticRamBytes(elf));
  record(results.bytes, 'requestStack', contender, stackBytes);
}

function walk(firmware: Firmware): { cycles: number; instances: number } {
  const total = { cycles: 0, instances: 0 };
  for (let from: string | undefined = '1.3'; from;) {
    const request: Request = { type: Pdu.getBulk, oids: [from], repetitions: WALK_REPETITIONS };
    const { reply, cost } = firmware.ask(communityMessage(request));
    const answers = answersIn(reply);
    const found = answers.filter(({ tag }) => tag !== END_OF_MIB_VIEW);
    total.cycles += cost.cycles;
    total.instances += found.length;
    from = found.length === answers.length ? found.at(-1)?.oid : undefined;
  }
  return total;
}

async function measureEngine(results: Results, engine: FirmwareEngine): Promise<void> {
  const cycles = (row: string, value: number): void => record(results.cycles, row, engine, value);
  const elf = await buildFirmware({ board: 'w5500-evb-pico', engine });
  const firmware = await Firmware.boot(elf, 'w5500-evb-pico');
  runWorkloads(results, engine, elf, (request) => firmware.ask(communityMessage(request)));

  const secure = firmware.ask(secureMessage(WORKLOADS.get));
  checkReply(decryptReply(secure.reply), WORKLOADS.get);
  cycles('v3get', secure.cost.cycles);
  const whole = walk(firmware);
  cycles('walk', whole.cycles);
  results.instancesWalked = whole.instances;
  cycles('boot', firmware.bootMicroseconds * CYCLES_PER_MICROSECOND);
  cycles('tickW5500', firmware.idleTick());
  cycles('frameW5500', firmware.receiveFrame());
  record(results.bytes, 'heap', engine, firmware.read(oidOf('dot3AgentHeapPeak.0')));

  const otherElf = await buildFirmware({ board: 'pico-enc28j60', engine });
  const other = await Firmware.boot(otherElf, 'pico-enc28j60');
  cycles('tickEnc28j60', other.idleTick());
  cycles('frameEnc28j60', other.receiveFrame());
  results.scaling[engine] = await measureScaling(engine);
}

export async function measure(announce: (step: string) => void): Promise<Results> {
  const version = execFileSync(findToolchain().compiler, ['-dumpversion'], { encoding: 'utf8' });
  const compiler = `arm-none-eabi-gcc ${version.trim()}`;
  const results: Results = {
    compiler,
    cycles: {},
    bytes: {},
    scaling: {},
    profiles: {},
    instancesWalked: 0,
  };

  announce("lwIP's agent");
  const lwip = new Program('lwip_agent', await buildProgram('lwip_agent', 'wasm3'));
  runWorkloads(results, 'lwip', lwip.elf, (request) => lwip.ask(request));
  for (const engine of ENGINES) {
    announce(`dot3 on ${engine}`);
    await measureEngine(results, engine);
  }
  return results;
}
