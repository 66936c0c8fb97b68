/** What Node does for the core, alike under the C host and the V8 host. Buffers are only lent. */
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto';
import { AppImport, SERVED_BY_BOARD } from '../../host/abi/app-calls.ts';
import { AuthAlgorithm } from '../../host/abi/config-image.ts';
import { ObjectRead, Region, WriteResult } from '../../host/abi/core.ts';
import type { SimulatedFlash } from './flash.ts';
import type { AgentOptions } from './types.ts';
import type { IpAddress } from '../../lib/addresses.ts';

const READ_FAILED = -1;
const APP_CALL_NAMES = Object.keys(AppImport);

export const HASHES = new Map([
  [AuthAlgorithm.sha1, { name: 'sha1', bytes: 20 }],
  [AuthAlgorithm.sha256, { name: 'sha256', bytes: 32 }],
  [AuthAlgorithm.sha512, { name: 'sha512', bytes: 64 }],
  [AuthAlgorithm.sha224, { name: 'sha224', bytes: 28 }],
  [AuthAlgorithm.sha384, { name: 'sha384', bytes: 48 }],
]);

/** Copies a blob if it fits, and returns its length. */
export function copyBlob(blob: Uint8Array | undefined, out: Uint8Array): number {
  if (blob && blob.length <= out.length) out.set(blob);
  return blob?.length ?? 0;
}

/** sim/addon/services.c calls these methods by name. */
export class Services {
  readonly #options: AgentOptions;

  constructor(options: AgentOptions) {
    this.#options = options;
  }

  random(out: Uint8Array): void {
    this.#options.random(out);
  }

  log(line: string): void {
    this.#options.log(line);
  }

  hmac(algorithm: number, key: Uint8Array, data: Uint8Array, digest: Uint8Array): boolean {
    const hash = HASHES.get(algorithm);
    if (hash) digest.set(createHmac(hash.name, key).update(data).digest());
    return hash !== undefined;
  }

  hash(algorithm: number, data: Uint8Array, digest: Uint8Array): boolean {
    const hash = HASHES.get(algorithm);
    if (hash) digest.set(createHash(hash.name).update(data).digest());
    return hash !== undefined;
  }

  /** The key's length chooses between AES-128 and AES-256. */
  cipher(encrypt: number, key: Uint8Array, iv: Uint8Array, data: Uint8Array): boolean {
    const create = encrypt ? createCipheriv : createDecipheriv;
    data.set(create(`aes-${8 * key.length}-cfb`, key, iv).update(data));
    return true;
  }

  readState(out: Uint8Array): number {
    try {
      const record = this.#options.store?.read();
      return record?.length === 0 ? READ_FAILED : copyBlob(record, out);
    } catch (error) {
      this.log(`the state cannot be read: ${(error as Error).message}`);
      return READ_FAILED;
    }
  }

  writeState(record: Uint8Array): boolean {
    try {
      return this.#options.store?.write(Buffer.from(record)) === true;
    } catch (error) {
      this.log(`the state cannot be stored: ${(error as Error).message}`);
      return false;
    }
  }

  send(data: Uint8Array, address: IpAddress, port: number): boolean {
    return this.#options.transport.send(Buffer.from(data), address, port);
  }

  localAddress(): number {
    return this.#options.transport.localAddress;
  }

  restart(): void {
    this.#options.restart();
  }

  program(region: number, offset: number, data: Uint8Array): boolean {
    return this.flashOf(region)?.program(offset, data) ?? false;
  }

  erase(region: number, offset: number): boolean {
    return this.flashOf(region)?.erase(offset) ?? false;
  }

  flashOf(region: number): SimulatedFlash | undefined {
    if (region === Region.slots) return this.#options.flash?.slots;
    return region === Region.configSector ? this.#options.flash?.configSector : undefined;
  }

  /** `words` are the call's arguments. */
  peripheral(call: number, words: Buffer, sent: Uint8Array, filled: Uint8Array): number {
    const name = APP_CALL_NAMES[call] as keyof typeof SERVED_BY_BOARD;
    const buffers: Partial<Record<string, Uint8Array>> = { sent, filled };
    const given = Object.entries(SERVED_BY_BOARD[name].takes).map(([parameter, kind], at) => [
      parameter,
      buffers[kind] ?? words.readUInt32LE(at * Uint32Array.BYTES_PER_ELEMENT),
    ]);
    return Number(this.#options.appBoard[name](Object.fromEntries(given)) ?? 0);
  }

  objectRead(object: number, row: number, value: Uint8Array): number {
    return this.#options.objects?.read(object, row, value) ?? ObjectRead.failed;
  }

  objectWrite(object: number, row: number, phase: number, value: Uint8Array): number {
    return this.#options.objects?.write(object, row, phase, value) ?? WriteResult.commitFailed;
  }
}
