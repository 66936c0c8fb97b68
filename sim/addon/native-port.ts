import type { Port, PortInfo } from '../agent/port.ts';
import { type Handle, loadAddon } from './addon.ts';

/** The exports of native_port.c. */
interface PortBinding {
  portInfo(handle: Handle): PortInfo;
  portCounters(handle: Handle): Buffer;
  portPoll(handle: Handle, nowMilliseconds: number): void;
  portPhyRead(handle: Handle, register: number): number;
  portPhyWrite(handle: Handle, register: number, value: number): void;
  portPhyMode(handle: Handle): number;
  portConfigureMac(handle: Handle, flags: number, mode: number, slowProtocolLimit: number): void;
  portTest(handle: Handle, command: number): number;
  portTransmit(handle: Handle, frame: Uint8Array): number;
  portReceive(handle: Handle): Buffer | undefined;
}

/** A C driver as a `Port`. `handle` comes from `dot3_node_wrap_port`. */
export class NativePort implements Port {
  readonly handle: Handle;
  private readonly binding = loadAddon<PortBinding>();

  constructor(handle: Handle) {
    this.handle = handle;
  }

  get info(): PortInfo {
    return this.binding.portInfo(this.handle);
  }

  readCounters(): Uint32Array {
    const { buffer, byteOffset, length } = this.binding.portCounters(this.handle);
    return new Uint32Array(buffer, byteOffset, length / Uint32Array.BYTES_PER_ELEMENT);
  }

  poll(nowMilliseconds: number): void {
    this.binding.portPoll(this.handle, nowMilliseconds);
  }

  phyRead(register: number): number {
    return this.binding.portPhyRead(this.handle, register);
  }

  phyWrite(register: number, value: number): void {
    this.binding.portPhyWrite(this.handle, register, value);
  }

  phyMode(): number {
    return this.binding.portPhyMode(this.handle);
  }

  configureMac(flags: number, mode: number, slowProtocolLimit: number): void {
    this.binding.portConfigureMac(this.handle, flags, mode, slowProtocolLimit);
  }

  test(command: number): number {
    return this.binding.portTest(this.handle, command);
  }

  transmit(frame: Uint8Array): boolean {
    return this.binding.portTransmit(this.handle, frame) !== 0;
  }

  receive(): Uint8Array | undefined {
    return this.binding.portReceive(this.handle);
  }
}
