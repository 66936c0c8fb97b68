/** Writes the steps that steps.h plays. */
import { element, type Faults, type Header, type Pdu } from '../../tools/codec/index.ts';
import { requestPdu, UsmCodec } from '../../tools/codec/index.ts';

export const PASSPHRASE = 'a passphrase to fuzz with';
export const FAKE_DIGEST_BYTE = 0xaa;
export const OVER_IPV6 = 0x10;
export const AS_FRAME = 0x40;
export const AS_CDP = 0x10;
export const WITH_TAG = 8;
export const RAW_BYTES = 0x80;
const CONSTRUCTED = 0x20;

export const datagram = (message: Buffer, flags = 0) => element(CONSTRUCTED | flags, [message]);
export const frame = (tlvs: Buffer[], flags = 0) => element(CONSTRUCTED | AS_FRAME | flags, tlvs);
export const step = (kind: number, ...operands: number[]) => element(kind, [Buffer.from(operands)]);
export const [TICK, MINUTE] = [step(0, 0), step(0, 4)];
export const bulk = (oid: string) => requestPdu('getBulk', [oid], { repetitions: 60 });

/** As the fake board's cryptography accepts it: a fixed digest, and no encryption. */
export class FakeUsm extends UsmCodec {
  override encode(pdu: Pdu, faults: Faults = {}): Buffer {
    return super.encode(pdu, { ...faults, digest: (right) => right.fill(FAKE_DIGEST_BYTE) });
  }

  protected override crypt(_way: string, _header: Header, data: Buffer): Buffer {
    return data;
  }
}
