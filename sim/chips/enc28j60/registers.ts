/** The ENC28J60's registers and buffer, under the data sheet's names. */

const BUFFER_BYTES = 0x2000;
export const POINTER_MASK = BUFFER_BYTES - 1;
export const BANK_SIZE = 0x20;
const BANKS = 4;

function banked(bank: number, address: number): number {
  return bank * BANK_SIZE + address;
}

/** A pair goes by its low byte. EIE to ECON1 are in every bank, and kept in the first. */
export const Reg = {
  ERDPT: banked(0, 0x00),
  EWRPT: banked(0, 0x02),
  ETXST: banked(0, 0x04),
  ETXND: banked(0, 0x06),
  ERXST: banked(0, 0x08),
  ERXND: banked(0, 0x0a),
  ERXRDPT: banked(0, 0x0c),
  ERXWRPT: banked(0, 0x0e),
  EIE: 0x1b,
  EIR: 0x1c,
  ESTAT: 0x1d,
  ECON2: 0x1e,
  ECON1: 0x1f,
  ERXFCON: banked(1, 0x18),
  EPKTCNT: banked(1, 0x19),
  MACON1: banked(2, 0x00),
  MACON3: banked(2, 0x02),
  MACON4: banked(2, 0x03),
  MABBIPG: banked(2, 0x04),
  MAIPG: banked(2, 0x06),
  MACLCON1: banked(2, 0x08),
  MACLCON2: banked(2, 0x09),
  MAMXFL: banked(2, 0x0a),
  MICMD: banked(2, 0x12),
  MIREGADR: banked(2, 0x14),
  MIWR: banked(2, 0x16),
  MIRD: banked(2, 0x18),
  MAADR5: banked(3, 0x00),
  MAADR3: banked(3, 0x02),
  MAADR1: banked(3, 0x04),
  MISTAT: banked(3, 0x0a),
  EREVID: banked(3, 0x12),
  EFLOCON: banked(3, 0x17),
  EPAUS: banked(3, 0x18),
} as const;

export const EIR = { PKTIF: 0x40, TXIF: 0x08, TXERIF: 0x02, RXERIF: 0x01 } as const;
export const ESTAT = {
  BUFER: 0x40,
  LATECOL: 0x10,
  RXBUSY: 0x04,
  TXABRT: 0x02,
  CLKRDY: 0x01,
} as const;
export const ECON2 = { AUTOINC: 0x80, PKTDEC: 0x40 } as const;
export const ECON1 = { TXRST: 0x80, RXRST: 0x40, TXRTS: 0x08, RXEN: 0x04, BSEL: 0x03 } as const;
export const ERXFCON = { UCEN: 0x80, CRCEN: 0x20, MCEN: 0x02, BCEN: 0x01 } as const;
export const MACON1 = { TXPAUS: 0x08, RXPAUS: 0x04, PASSALL: 0x02, MARXEN: 0x01 } as const;
export const MACON3 = { PAD_TO_60: 0x20, TXCRCEN: 0x10, HFRMEN: 0x04, FULDPX: 0x01 } as const;
export const MACON4 = { DEFER: 0x40 } as const;
export const MICMD = { MIIRD: 0x01 } as const;
export const MISTAT = { BUSY: 0x01 } as const;
export const Revision = { B1: 0x02, B4: 0x04, B5: 0x05, B7: 0x06 } as const;

interface Traits {
  readonly pair?: boolean;
  readonly reset?: number;
  /** The bits that may be set: others are reserved, or select what the model leaves out. */
  readonly writable?: number;
}

const POINTER: Traits = { pair: true, writable: POINTER_MASK };
const WORD: Traits = { pair: true, writable: 0xffff };

const TRAITS: Record<keyof typeof Reg, Traits> = {
  ERDPT: { ...POINTER, reset: 0x05fa },
  EWRPT: POINTER,
  ETXST: POINTER,
  ETXND: POINTER,
  ERXST: { ...POINTER, reset: 0x05fa },
  ERXND: { ...POINTER, reset: 0x1fff },
  ERXRDPT: { ...POINTER, reset: 0x05fa },
  ERXWRPT: { pair: true },
  EIE: { writable: 0xfb },
  EIR: { writable: EIR.TXIF | EIR.TXERIF | EIR.RXERIF },
  ESTAT: { writable: ESTAT.BUFER | ESTAT.LATECOL | ESTAT.TXABRT },
  ECON2: { writable: ECON2.AUTOINC | ECON2.PKTDEC, reset: ECON2.AUTOINC }, // no power saving
  ECON1: { writable: 0xcf }, // no DMA
  ERXFCON: { writable: 0xa3, reset: 0xa1 }, // no hash, pattern, magic packet or AND
  EPKTCNT: {},
  MACON1: { writable: 0x0f },
  MACON3: { writable: 0x37 }, // no padding to 64, no proprietary header
  MACON4: { writable: MACON4.DEFER },
  MABBIPG: { writable: 0x7f },
  MAIPG: { pair: true, writable: 0x7f7f },
  MACLCON1: { writable: 0x0f, reset: 0x0f },
  MACLCON2: { writable: 0x3f, reset: 0x37 },
  MAMXFL: { ...WORD, reset: 0x0600 },
  MICMD: { writable: MICMD.MIIRD }, // no scanning
  MIREGADR: { writable: 0x1f },
  MIWR: WORD,
  MIRD: { pair: true },
  MAADR5: WORD,
  MAADR3: WORD,
  MAADR1: WORD,
  MISTAT: {},
  EREVID: {},
  EFLOCON: { writable: 0 }, // no flow control of its own
  EPAUS: { ...WORD, reset: 0x1000 },
};

export interface RegisterByte {
  readonly name: string;
  readonly reset: number;
  /** Undefined for a register that can only be read. */
  readonly writable: number | undefined;
  readonly macOrMii: boolean;
}

function describeBytes(): (RegisterByte | undefined)[] {
  const bytes = new Array<RegisterByte | undefined>(BANKS * BANK_SIZE).fill(undefined);
  for (const [name, { pair, reset = 0, writable }] of Object.entries(TRAITS)) {
    const index = Reg[name as keyof typeof Reg];
    for (const half of pair ? [0, 1] : [0]) {
      bytes[index + half] = {
        name,
        reset: (reset >> (8 * half)) & 0xff,
        writable: writable && (writable >> (8 * half)) & 0xff,
        macOrMii: index >= Reg.MACON1 && index <= Reg.MISTAT,
      };
    }
  }
  return bytes;
}

export const REGISTER_BYTES: readonly (RegisterByte | undefined)[] = describeBytes();

/** The chip's storage, with no rules of its own. */
export class Memory {
  readonly buffer = new Uint8Array(BUFFER_BYTES);
  readonly #registers = new Uint8Array(REGISTER_BYTES.length);

  resetRegisters(): void {
    REGISTER_BYTES.forEach((byte, index) => this.set(index, byte?.reset ?? 0));
  }

  get(register: number): number {
    return this.#registers[register] as number;
  }

  set(register: number, value: number): void {
    this.#registers[register] = value;
  }

  pair(register: number): number {
    return this.get(register) | (this.get(register + 1) << 8);
  }

  setPair(register: number, value: number): void {
    this.set(register, value);
    this.set(register + 1, value >> 8);
  }

  has(register: number, bits: number): boolean {
    return (this.get(register) & bits) !== 0;
  }

  raise(register: number, bits: number): void {
    this.set(register, this.get(register) | bits);
  }

  lower(register: number, bits: number): void {
    this.set(register, this.get(register) & ~bits);
  }

  /** The address after `address`, for the receiver and for reads: the ring's end wraps. */
  following(address: number): number {
    return address === this.pair(Reg.ERXND) ? this.pair(Reg.ERXST) : (address + 1) & POINTER_MASK;
  }
}
