/** Builds the programs of boards/rp2040/bench, and calls the one that has no network. */
import { join } from 'node:path';
import { Limit } from '../../host/abi/core.ts';
import { ROOT } from '../../lib/paths.ts';
import { Dispatch } from '../catalogue/dispatch-format.ts';
import { parseConfig } from '../config/index.ts';
import { Machine } from '../emulator/machine.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import type { Elf } from '../firmware/elf.ts';
import { Flash, FlashImage } from '../firmware/flash-image.ts';
import { buildProject } from '../firmware/project.ts';
import { configImage } from '../firmware/provision.ts';
import { communityMessage, type Request } from './requests.ts';
import { type Cost, Meter } from './meter.ts';
import { BENCH_CONFIG } from './workloads.ts';

/** Flash that no program or journal uses. */
const TABLE_OFFSET = Flash.configOffset - Dispatch.maxBytes;

export interface Exchange {
  readonly reply: Buffer;
  readonly cost: Cost;
}

export function buildProgram(
  target: 'lwip_agent' | 'scaled',
  engine: FirmwareEngine,
): Promise<Elf> {
  return buildProject({ folder: join(ROOT, 'boards', 'rp2040', 'bench'), target, engine });
}

export function configuredImage(
  elf: Elf,
  config: object = BENCH_CONFIG,
  appImage?: Uint8Array,
): FlashImage {
  const image = FlashImage.fromElf(elf);
  image.write(Flash.configOffset, configImage(parseConfig(config), undefined, appImage));
  if (appImage) image.write(Flash.appOffset, appImage);
  return image;
}

export class ScaledProgram {
  readonly #machine: Machine;
  readonly #meter: Meter;
  /** The top of the heap's space, which no program grows into. */
  readonly #buffer: number;

  constructor(
    readonly elf: Elf,
    { ports = 1, objects = new Uint8Array() }: { ports?: number; objects?: Uint8Array } = {},
  ) {
    const image = configuredImage(elf);
    image.write(TABLE_OFFSET, objects);
    this.#machine = new Machine(image);
    this.#meter = new Meter(this.#machine, elf);
    this.#buffer = elf.symbol('__HeapLimit').address - Limit.datagramBytes;
    this.#machine.runTo(elf.symbol('bench_idle').address);
    if (!this.#call('bench_start', ports, Flash.address + TABLE_OFFSET, objects.length)) {
      throw new Error('the agent did not start');
    }
  }

  ask(request: Request): Exchange {
    const datagram = communityMessage(request);
    this.#machine.memory(this.#buffer, datagram.length).set(datagram);
    let length = 0;
    const cost = this.#meter.call({ name: 'dot3_agent_receive' }, () => {
      length = this.#call('bench_request', this.#buffer, datagram.length);
    });
    return { reply: Buffer.from(this.#machine.memory(this.#buffer, length)), cost };
  }

  #call(name: string, ...args: number[]): number {
    return this.#machine.call(this.elf.symbol(name).address, ...args).result;
  }
}
