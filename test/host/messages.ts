/** Just enough BER and SNMP to write requests and take replies apart. */
import { encodeOid } from '../../tools/catalogue/oid.ts';

export const Tag = { integer: 2, octets: 4, null: 5, oid: 6, sequence: 0x30, endOfView: 0x82 };
export const Pdu = { get: 0xa0, getNext: 0xa1, response: 0xa2, set: 0xa3, getBulk: 0xa5 };

export function tlv(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const head = length < 128 ? [length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...head), content]);
}

export function integer(value: number): Buffer {
  const bytes = [value & 0xff];
  for (let rest = value; rest > 127 || rest < -128; rest >>= 8) bytes.unshift((rest >> 8) & 0xff);
  return tlv(Tag.integer, Buffer.from(bytes));
}

export const octets = (value: string | Uint8Array) => tlv(Tag.octets, Buffer.from(value));
export const oid = (dotted: string) => tlv(Tag.oid, encodeOid(dotted));
export const sequence = (...parts: Uint8Array[]) => tlv(Tag.sequence, ...parts);

/** `name` is dotted, or already encoded. */
export function varbind(name: string | Buffer, value = tlv(Tag.null)): Buffer {
  return sequence(typeof name === 'string' ? oid(name) : name, value);
}

export function pdu(type: number, varbinds: Buffer[], { id = 1, repetitions = 0 } = {}): Buffer {
  return tlv(type, integer(id), integer(0), integer(repetitions), sequence(...varbinds));
}

export const v1 = (community: string, body: Buffer) =>
  sequence(integer(0), octets(community), body);
export const v2c = (community: string, body: Buffer) =>
  sequence(integer(1), octets(community), body);

export const SALT = Buffer.alloc(8);

export interface Security {
  readonly engineId: Uint8Array;
  readonly boots: number;
  readonly time: number;
  readonly user: string;
  /** Empty for no authentication. */
  readonly digest: Buffer;
  /** With `SALT`. */
  readonly encrypt?: (plain: Buffer) => Buffer;
}

export function v3({ engineId, boots, time, user, digest, encrypt }: Security, body: Buffer) {
  const flags = 4 | (encrypt ? 2 : 0) | (digest.length > 0 ? 1 : 0);
  const header = sequence(integer(7), integer(1472), octets(Buffer.of(flags)), integer(3));
  const who = [octets(engineId), integer(boots), integer(time), octets(user)];
  const security = sequence(...who, octets(digest), octets(encrypt ? SALT : ''));
  const scoped = sequence(octets(engineId), octets(''), body);
  return sequence(integer(3), header, octets(security), encrypt ? octets(encrypt(scoped)) : scoped);
}

export interface Element {
  readonly tag: number;
  readonly content: Buffer;
  readonly whole: Buffer;
}

export function elements(bytes: Buffer): Element[] {
  const found: Element[] = [];
  for (let at = 0; at < bytes.length;) {
    const lengthBytes = bytes[at + 1]! & 0x80 ? bytes[at + 1]! & 0x7f : 0;
    const length = lengthBytes ? bytes.readUIntBE(at + 2, lengthBytes) : bytes[at + 1]!;
    const start = at + 2 + lengthBytes;
    const end = start + length;
    found.push({
      tag: bytes[at]!,
      content: bytes.subarray(start, end),
      whole: bytes.subarray(at, end),
    });
    at = end;
  }
  return found;
}

export const unsigned = ({ content }: Element) => BigInt(`0x${content.toString('hex')}`);

/** A v1 or v2c message whose PDU has the common form. */
export function parseMessage(message: Buffer) {
  const [, , body] = elements(elements(message)[0]!.content);
  const [id, status, , list] = elements(body!.content);
  const varbinds = elements(list!.content).map(({ content }) => {
    const [name, value] = elements(content);
    return { name: name!.whole, value: value! };
  });
  return { type: body!.tag, id: Number(unsigned(id!)), status: status!.content[0]!, varbinds };
}

/** Reads and writes a board that has no socket, over v2c. */
export function client(board: { request(data: Buffer): Buffer | undefined }, community = 'public') {
  const ask = (type: number, varbinds: Buffer[]) =>
    parseMessage(board.request(v2c(community, pdu(type, varbinds)))!);
  return {
    get: (name: string) => ask(Pdu.get, [varbind(name)]).varbinds[0]!.value,
    /** Returns the error status. */
    set: (name: string | Buffer, value: Buffer) => ask(Pdu.set, [varbind(name, value)]).status,
    *walk() {
      for (let name = oid('1.0'); ;) {
        const [next] = ask(Pdu.getNext, [varbind(name)]).varbinds;
        if (next!.value.tag === Tag.endOfView) return;
        yield next!;
        name = next!.name;
      }
    },
  };
}
