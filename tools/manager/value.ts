import snmp, { type Varbind } from 'net-snmp';
import { deviceText } from './device-text.ts';

const { ObjectType } = snmp;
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
    return varbind && !snmp.isVarbindError(varbind) ? new Value(varbind) : undefined;
  }

  number(): number | undefined {
    const { value } = this.varbind;
    return typeof value === 'number' ? value : undefined;
  }

  counter(): CounterValue | undefined {
    const { type, value } = this.varbind;
    if (type === ObjectType.Counter64 && Buffer.isBuffer(value)) {
      const count = BigInt.asUintN(COUNTER64_BITS, BigInt(`0x0${value.toString('hex')}`));
      return { count, bits: COUNTER64_BITS };
    }
    if (typeof value !== 'number') return undefined;
    return { count: BigInt.asUintN(COUNTER32_BITS, BigInt(value)), bits: COUNTER32_BITS };
  }

  bytes(): Buffer | undefined {
    const { type, value } = this.varbind;
    return type === ObjectType.OctetString && Buffer.isBuffer(value) ? value : undefined;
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
    return type === ObjectType.IpAddress && typeof value === 'string' ? value : undefined;
  }

  float(): number | undefined {
    const { type, value } = this.varbind;
    if (type !== ObjectType.Opaque || !Buffer.isBuffer(value)) return undefined;
    const bits = value.subarray(FLOAT_HEADER.length);
    const isFloat =
      value.indexOf(FLOAT_HEADER) === 0 && bits.length === Float32Array.BYTES_PER_ELEMENT;
    return isFloat ? bits.readFloatBE() : undefined;
  }

  oid(): string | undefined {
    const { type, value } = this.varbind;
    return type === ObjectType.OID && typeof value === 'string' ? value : undefined;
  }
}
