/** The SNMP messages that the benchmark sends, and the checks of what comes back. */
import * as asn1 from 'asn1js';

export const Pdu = { get: 0, getNext: 1, response: 2, set: 3, getBulk: 5 } as const;
export const READ_COMMUNITY = 'public';
export const WRITE_COMMUNITY = 'private';

const CONTEXT_CLASS = 3;
const VERSION_2C = 1;
/** Four bytes long, as net-snmp's are. */
const REQUEST_ID = 0x12345678;
export const END_OF_MIB_VIEW = 0x82;
const FIRST_EXCEPTION = 0x80;

export interface Request {
  readonly type: number;
  readonly oids: readonly string[];
  readonly repetitions?: number;
  /** What a Set writes. */
  readonly text?: string;
}

export interface Answer {
  readonly oid: string;
  readonly tag: number;
}

export function integer(value: number): asn1.Integer {
  return new asn1.Integer({ value });
}

export function octets(content: Uint8Array | string): asn1.OctetString {
  return new asn1.OctetString({ valueHex: Buffer.from(content) });
}

export function sequence(...value: asn1.AsnType[]): asn1.Sequence {
  return new asn1.Sequence({ value });
}

export function encode(element: asn1.AsnType): Buffer {
  return Buffer.from(element.toBER());
}

export function pduOf({ type, oids, repetitions = 0, text }: Request): asn1.Constructed {
  const varbinds = oids.map((value) =>
    sequence(new asn1.ObjectIdentifier({ value }), text ? octets(text) : new asn1.Null()),
  );
  return new asn1.Constructed({
    idBlock: { tagClass: CONTEXT_CLASS, tagNumber: type },
    value: [integer(REQUEST_ID), integer(0), integer(repetitions), sequence(...varbinds)],
  });
}

export function communityMessage(request: Request): Buffer {
  const community = request.type === Pdu.set ? WRITE_COMMUNITY : READ_COMMUNITY;
  return encode(sequence(integer(VERSION_2C), octets(community), pduOf(request)));
}

export function decode(bytes: Uint8Array): asn1.AsnType {
  const { offset, result } = asn1.fromBER(bytes);
  if (offset !== bytes.length) throw new Error(`the reply is not BER: ${result.error}`);
  return result;
}

export function childrenOf(element: asn1.AsnType | undefined): asn1.AsnType[] {
  if (element instanceof asn1.Constructed) return element.valueBlock.value;
  throw new Error('the reply is not an SNMP message');
}

/** The varbinds of the PDU that ends `container`. Throws unless it is a clean response. */
export function answersIn(container: Uint8Array): Answer[] {
  const pdu = childrenOf(decode(container)).at(-1);
  const [id, status, , varbinds] = childrenOf(pdu);
  if (pdu?.idBlock.tagNumber !== Pdu.response || unsignedOf(id) !== REQUEST_ID) {
    throw new Error('the reply is not the response to the request');
  }
  if (unsignedOf(status) !== 0) throw new Error(`the reply has error-status ${unsignedOf(status)}`);
  return childrenOf(varbinds).map((varbind) => {
    const [name, value] = childrenOf(varbind);
    const tag = value?.valueBeforeDecodeView[0] ?? FIRST_EXCEPTION;
    const oid = (name as asn1.ObjectIdentifier).getValue();
    if (tag >= FIRST_EXCEPTION && tag !== END_OF_MIB_VIEW) throw new Error(`${oid} is missing`);
    return { oid, tag };
  });
}

/** The bytes of a primitive element. */
export function contentOf(element: asn1.AsnType | undefined): Buffer {
  const whole = element?.valueBeforeDecodeView ?? new Uint8Array();
  return Buffer.from(whole.subarray(whole.length - (element?.lenBlock.length ?? 0)));
}

export function unsignedOf(element: asn1.AsnType | undefined): number {
  return Number.parseInt(contentOf(element).toString('hex'), 16);
}

/** The value of a response's first varbind. */
export function firstNumberIn(message: Uint8Array): number {
  const varbinds = childrenOf(childrenOf(decode(message)).at(-1)).at(-1);
  return unsignedOf(childrenOf(childrenOf(varbinds)[0])[1]);
}
