/** The core's imports under V8: the twin of host/agent/imports.c. */
import { crc32 } from 'node:zlib';
import type { Port } from '../agent/port.ts';
import { KeyBytes } from '../../host/abi/config-image.ts';
import { IpEntry, IpLimit } from '../../host/abi/ip.ts';
import { Blob, Limit, ObjectRead, WriteResult } from '../../host/abi/core.ts';
import { CounterDelta, PortDescription, PortLimit } from '../../host/abi/port.ts';
import type { AgentOptions } from '../agent/types.ts';
import { describePort } from '../agent/port-description.ts';
import { copyBlob, HASHES, READ_FAILED, Services } from '../agent/services.ts';
import type { CoreImports } from './instance.ts';

const AES_BLOCK_BYTES = 16;
const PHY_REGISTERS = 32;
const UINT16_MASK = 0xffff;

/** The core misbehaved in a way that V8 itself cannot see. It counts as a trap. */
export class CoreFault extends Error {}

/** `memory` gives the part of linear memory that the core has been granted. */
export function createImports(options: AgentOptions, memory: () => Buffer): CoreImports {
  const services = new Services(options);
  const countedBefore = (port: Port): Uint32Array =>
    options.startMilliseconds
      ? Uint32Array.from(port.readCounters())
      : new Uint32Array(PortLimit.counters);
  const taken = new Map(options.ports.map((port) => [port, countedBefore(port)]));
  let ramState: Buffer | undefined;

  function span(address: number, length: number): Buffer {
    const end = (address >>> 0) + (length >>> 0);
    if (end > memory().length) throw new CoreFault('it gave the host an address out of bounds');
    return memory().subarray(address, end);
  }

  function portAt(index: number): Port {
    const port = options.ports[index];
    if (!port) throw new CoreFault('it named a port that does not exist');
    return port;
  }

  function phyAt(index: number, register: number): Port {
    if (register >>> 0 < PHY_REGISTERS) return portAt(index);
    throw new CoreFault('it named a register that does not exist');
  }

  function takeCounters(port: Port, out: Buffer): number {
    const counters = port.readCounters();
    const before = taken.get(port) as Uint32Array;
    let moved = 0;
    for (let counter = 0; counter < PortLimit.counters; counter++) {
      const amount = ((counters[counter] ?? 0) - (before[counter] ?? 0)) >>> 0;
      if (amount === 0) continue;
      const at = moved++ * CounterDelta.size;
      out.writeUInt32LE(counter, at + CounterDelta.fields.counter.offset);
      out.writeUInt32LE(amount, at + CounterDelta.fields.amount.offset);
    }
    before.set(counters);
    return moved;
  }

  function cipherWith(keyBytes: number): CoreImports['cipher'] {
    return (encrypt, keyAddress, ivAddress, address, length) => {
      const key = span(keyAddress, keyBytes);
      return services.cipher(encrypt, key, span(ivAddress, AES_BLOCK_BYTES), span(address, length));
    };
  }

  return {
    readBlob(blob, address, capacity) {
      const out = span(address, capacity);
      if (blob === Blob.config) return copyBlob(options.image, out);
      if (blob === Blob.objects) return copyBlob(options.objects?.table, out);
      if (blob !== Blob.state) return READ_FAILED;
      return options.store ? services.readState(out) : copyBlob(ramState, out);
    },
    writeState(address, length) {
      const record = span(address, length);
      if (length > Limit.stateBytes) return false;
      if (options.store) return services.writeState(record);
      ramState = Buffer.from(record);
      return true;
    },
    checksum: (address, length) => crc32(span(address, length)),
    send: (address, length, toAddress, toPort) =>
      services.send(span(address, length), toAddress >>> 0, toPort & UINT16_MASK),
    send6: (address, length, toAddress, toPort) =>
      services.send(
        span(address, length),
        span(toAddress, IpLimit.ipv6Bytes),
        toPort & UINT16_MASK,
      ),
    random: (address, length) => services.random(span(address, length)),
    hmac(algorithm, keyAddress, address, length, digestAddress) {
      const size = HASHES.get(algorithm)?.bytes;
      if (size === undefined) return false;
      const key = span(keyAddress, size);
      return services.hmac(algorithm, key, span(address, length), span(digestAddress, size));
    },
    hash(algorithm, address, length, digestAddress) {
      const size = HASHES.get(algorithm)?.bytes;
      if (size === undefined) return false;
      return services.hash(algorithm, span(address, length), span(digestAddress, size));
    },
    cipher: cipherWith(KeyBytes.aes128),
    wideCipher: cipherWith(KeyBytes.aes256),
    push: (command, number, address, length) =>
      services.push(command, number >>> 0, span(address, length)),
    // The simulator has no IP stack.
    ipEntry: (_list, _position, address) => void span(address, IpEntry.size),
    ipNumber: (_number, _ofIpv6, address) => void span(address, Uint32Array.BYTES_PER_ELEMENT),
    portTransmit: (port, address, length) =>
      portAt(port).transmit(Buffer.from(span(address, length))),
    portDescribe: (port, address) =>
      span(address, PortDescription.size).set(describePort(portAt(port).info, `eth${port}`)),
    portTakeCounters: (port, address) =>
      takeCounters(portAt(port), span(address, PortLimit.counters * CounterDelta.size)),
    phyRead: (port, register) => phyAt(port, register).phyRead(register),
    phyWrite: (port, register, value) =>
      phyAt(port, register).phyWrite(register, value & UINT16_MASK),
    phyMode: (port) => portAt(port).phyMode(),
    macConfigure: (port, flags, mode, slowProtocolLimit) =>
      portAt(port).configureMac(flags >>> 0, mode >>> 0, slowProtocolLimit >>> 0),
    portTest: (port, command) => portAt(port).test(command),
    objectRead(object, row, address) {
      const value = span(address, Limit.valueBytes);
      const length = services.objectRead(object >>> 0, row >>> 0, value);
      return length >= ObjectRead.absent && length <= value.length ? length : ObjectRead.failed;
    },
    objectWrite(object, row, phase, address, length) {
      const value = span(address, length);
      if (length > Limit.valueBytes) return WriteResult.commitFailed;
      return services.objectWrite(object >>> 0, row >>> 0, phase, value);
    },
  };
}
