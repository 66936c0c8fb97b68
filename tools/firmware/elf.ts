/** Reads what is needed of a 32-bit, little-endian ELF executable. */

const MAGIC = Buffer.from('\x7fELF\x01\x01', 'latin1');
const Header = { segments: 28, sections: 32, segmentCount: 44, sectionCount: 48 } as const;
const Segment = { bytes: 32, type: 0, offset: 4, loadAddress: 12, fileSize: 16 } as const;
const Section = {
  bytes: 40,
  type: 4,
  flags: 8,
  address: 12,
  offset: 16,
  size: 20,
  link: 24,
} as const;
const Entry = { bytes: 16, name: 0, value: 4, size: 8, info: 12 } as const;
const LOADED_SEGMENT = 1;
const SYMBOL_SECTION = 2;
const ALLOCATED_FLAG = 2;
const SYMBOL_TYPE_MASK = 0xf;
const FUNCTION_SYMBOL = 2;

export interface ElfSymbol {
  readonly name: string;
  /** Without the Thumb bit. */
  readonly address: number;
  readonly size: number;
  readonly isFunction: boolean;
}

export function isElf(file: Buffer): boolean {
  return file.subarray(0, MAGIC.length).equals(MAGIC);
}

export class Elf {
  readonly #file: Buffer;
  #symbols: ElfSymbol[] | undefined;

  constructor(file: Buffer) {
    this.#file = file;
  }

  /** What is stored in flash, by its address there. */
  get segments(): { address: number; data: Buffer }[] {
    return this.#table(Header.segments, Header.segmentCount, Segment.bytes)
      .filter((at) => this.#word(at + Segment.type) === LOADED_SEGMENT)
      .map((at) => ({
        address: this.#word(at + Segment.loadAddress),
        data: this.#slice(at + Segment.offset, at + Segment.fileSize),
      }))
      .filter(({ data }) => data.length > 0);
  }

  /** What occupies memory while the program runs. */
  get sections(): { address: number; size: number }[] {
    return this.#sectionHeaders()
      .filter((at) => this.#word(at + Section.flags) & ALLOCATED_FLAG)
      .map((at) => ({
        address: this.#word(at + Section.address),
        size: this.#word(at + Section.size),
      }));
  }

  get symbols(): readonly ElfSymbol[] {
    return (this.#symbols ??= this.#readSymbols());
  }

  /** Throws if there is none of that name. */
  symbol(name: string): ElfSymbol {
    const symbol = this.symbols.find((candidate) => candidate.name === name);
    if (!symbol) throw new Error(`the executable has no symbol ${name}`);
    return symbol;
  }

  functionAt(address: number): ElfSymbol | undefined {
    return this.symbols.find(
      (symbol) =>
        symbol.isFunction && address >= symbol.address && address < symbol.address + symbol.size,
    );
  }

  #word(at: number): number {
    return this.#file.readUInt32LE(at);
  }

  #slice(offsetAt: number, sizeAt: number): Buffer {
    const start = this.#word(offsetAt);
    const end = start + this.#word(sizeAt);
    if (end > this.#file.length) throw new RangeError('the ELF file is cut short');
    return this.#file.subarray(start, end);
  }

  #table(startAt: number, countAt: number, entryBytes: number): number[] {
    const length = this.#file.readUInt16LE(countAt);
    return Array.from({ length }, (_, index) => this.#word(startAt) + index * entryBytes);
  }

  #sectionHeaders(): number[] {
    return this.#table(Header.sections, Header.sectionCount, Section.bytes);
  }

  #readSymbols(): ElfSymbol[] {
    const headers = this.#sectionHeaders();
    const table = headers.find((at) => this.#word(at + Section.type) === SYMBOL_SECTION);
    const strings = table && headers[this.#word(table + Section.link)];
    if (!table || !strings) return [];
    const entries = this.#slice(table + Section.offset, table + Section.size);
    const names = this.#slice(strings + Section.offset, strings + Section.size);
    const symbols: ElfSymbol[] = [];
    for (let at = 0; at < entries.length; at += Entry.bytes) {
      const nameAt = entries.readUInt32LE(at + Entry.name);
      const value = entries.readUInt32LE(at + Entry.value);
      const type = entries.readUInt8(at + Entry.info) & SYMBOL_TYPE_MASK;
      const isFunction = type === FUNCTION_SYMBOL;
      symbols.push({
        name: names.toString('latin1', nameAt, names.indexOf(0, nameAt)),
        address: isFunction ? value - (value % 2) : value,
        size: entries.readUInt32LE(at + Entry.size),
        isFunction,
      });
    }
    return symbols;
  }
}
