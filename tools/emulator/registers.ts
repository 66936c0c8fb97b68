/** Each peripheral is mapped four times: a write to the other three changes only some bits. */
const Alias = { xor: 1, set: 2, clear: 3 } as const;

/** A peripheral, for either emulator, whose registers read back what was written. */
export class Registers {
  readonly #values = new Map<number, number>();

  readUint32(offset: number): number {
    return this.#values.get(offset) ?? 0;
  }

  writeUint32(offset: number, value: number): void {
    this.#values.set(offset, value);
  }

  writeUint32Atomic(offset: number, value: number, alias: number): void {
    if (alias === Alias.xor) this.writeUint32(offset, this.readUint32(offset) ^ value);
    else if (alias === Alias.set) this.writeUint32(offset, this.readUint32(offset) | value);
    else if (alias === Alias.clear) this.writeUint32(offset, this.readUint32(offset) & ~value);
    else this.writeUint32(offset, value);
  }
}
