import { isException, type Varbind } from '../codec/index.ts';
import { deviceText } from './device-text.ts';
import { isUnreadable } from './odd-values.ts';

const IPV4_BYTES = 4;
const COUNTER64_BITS = 64;
const COUNTER32_BITS = 32;
/** What net-snmp puts before a float, inside an Opaque. */
const FLOAT_HEADER = Buffer.from('9f7804', 'hex');

export interface CounterValue {
  readonly count: bigint;
  readonly bits: typeof COUNTER32_BITS | typeof COUNTER64_BITS;
}

/** What a device sent. Each reader gives undefined for a type that it does not expect. */
export class Value {
  private constructor(private readonly varbind: Varbind) {}

  /** Undefined for noSuchObject and its kin. */
  static of(varbind: Varbind | undefined): Value | undefined {
    return varbind && !isException(varbind) ? new Value(varbind) : undefined;
  }

  /** It is malformed, or of a type that SNMP does not have. */
  get isUnreadable(): boolean {
    return isUnreadable(this.varbind);
  }

  number(): number | undefined {
    const { value } = this.varbind;
    return typeof value === 'number' ? value : undefined;
  }

  counter(): CounterValue | undefined {
    const { value } = this.varbind;
    if (typeof value === 'bigint') return { count: value, bits: COUNTER64_BITS };
    if (typeof value !== 'number') return undefined;
    return { count: BigInt.asUintN(COUNTER32_BITS, BigInt(value)), bits: COUNTER32_BITS };
  }

  bytes(): Buffer | undefined {
    const { type, value } = this.varbind;
    return type === 'OCTET STRING' && Buffer.isBuffer(value) ? value : undefined;
  }

  text(): string | undefined {
    const bytes = this.bytes();
    return bytes && deviceText(bytes);
  }

  /** The numbers of the bits that are set in a BITS value. */
  bits(): number[] | undefined {
    const bytes = this.bytes();
    if (!bytes) return undefined;
    const all = Array.from({ length: bytes.length * 8 }, (_, bit) => bit);
    return all.filter((bit) => bytes[bit >> 3]! & (0x80 >> (bit & 7)));
  }

  address(): string | undefined {
    const { type, value } = this.varbind;
    const isAddress = type === 'IpAddress' && Buffer.isBuffer(value) && value.length === IPV4_BYTES;
    return isAddress ? value.join('.') : undefined;
  }

  float(): number | undefined {
    const { type, value } = this.varbind;
    if (type !== 'Opaque' || !Buffer.isBuffer(value)) return undefined;
    const bits = value.subarray(FLOAT_HEADER.length);
    const isFloat =
      value.indexOf(FLOAT_HEADER) === 0 && bits.length === Float32Array.BYTES_PER_ELEMENT;
    return isFloat ? bits.readFloatBE() : undefined;
  }

  oid(): string | undefined {
    const { type, value } = this.varbind;
    return type === 'OID' && typeof value === 'string' ? value : undefined;
  }
}
