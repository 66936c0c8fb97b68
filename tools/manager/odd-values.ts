/**
 * Reads replies so that a malformed value costs only itself. The BER parser gives up on a whole
 * message for one element that it dislikes, so such values are replaced before it sees them.
 */
import { element, LENIENT, Tag, tagOf, type Reading, type Value } from '../codec/index.ts';

/** Of the private class, whose content the parser leaves alone. */
const PLACEHOLDER_TAG = 0xc0;
const UNREADABLE: Value = { type: 'NULL', value: 'unreadable' };

/** In a length, it says that a count of bytes follows. In an OID, that the arc goes on. */
const TOP_BIT = 0x80;
const SHORT_HEADER_BYTES = 2;
/** Sixty-four bits, after a zero that keeps them positive. */
const LONGEST_NUMBER_BYTES = 9;

const NUMBERS: readonly number[] = [
  Tag.integer,
  Tag.counter32,
  Tag.gauge32,
  Tag.timeTicks,
  Tag.counter64,
];
const ANY_CONTENT: readonly number[] = [
  ...[Tag.octets, Tag.ipAddress, Tag.opaque],
  ...[Tag.noSuchObject, Tag.noSuchInstance, Tag.endOfMibView],
];

interface Piece {
  readonly tag: number;
  readonly content: Buffer;
  /** With its tag and its length. */
  readonly whole: Buffer;
}

/** Undefined unless the bytes begin with a whole element of definite length. */
function firstPiece(bytes: Buffer): Piece | undefined {
  const [tag, form] = bytes;
  if (tag === undefined || form === undefined || form === TOP_BIT) return undefined;
  const isLong = form > TOP_BIT;
  const start = SHORT_HEADER_BYTES + (isLong ? form - TOP_BIT : 0);
  const digits = bytes.toString('hex', SHORT_HEADER_BYTES, start);
  const end = start + (isLong ? Number(`0x0${digits}`) : form);
  if (end > bytes.length) return undefined;
  return { tag, content: bytes.subarray(start, end), whole: bytes.subarray(0, end) };
}

/** The elements that follow each other, as far as they are whole. */
function piecesIn(bytes: Buffer): Piece[] {
  const pieces: Piece[] = [];
  let rest = bytes;
  for (let piece = firstPiece(rest); piece; piece = firstPiece(rest)) {
    pieces.push(piece);
    rest = rest.subarray(piece.whole.length);
  }
  return pieces;
}

function isSound({ tag, content }: Piece): boolean {
  if (tag === Tag.null) return content.length === 0;
  if (tag === Tag.oid) return (content.at(-1) ?? TOP_BIT) < TOP_BIT;
  if (NUMBERS.includes(tag)) return content.length > 0 && content.length <= LONGEST_NUMBER_BYTES;
  return ANY_CONTENT.includes(tag);
}

/** The list ends before a varbind without a name, since the later ones would change places. */
function mendedList(list: Piece): Buffer {
  const varbinds: Buffer[] = [];
  for (const { tag, content, whole } of piecesIn(list.content)) {
    const name = firstPiece(content);
    if (tag !== Tag.sequence || name?.tag !== Tag.oid || !isSound(name)) break;
    const rest = content.subarray(name.whole.length);
    const value = firstPiece(rest);
    const isReadable = value?.whole.length === rest.length && isSound(value);
    varbinds.push(isReadable ? whole : element(tag, [name.whole, element(PLACEHOLDER_TAG, [])]));
  }
  return element(list.tag, varbinds);
}

/** In every version, the way to the varbinds leads through the last element of each level. */
function mended(piece: Piece): Buffer {
  const isPdu = piece.tag === Tag.response || piece.tag === Tag.report;
  if (!isPdu && piece.tag !== Tag.sequence) return piece.whole;
  const children = piecesIn(piece.content);
  const last = children.pop();
  if (!last) return piece.whole;
  const before = children.map(({ whole }) => whole);
  return element(piece.tag, [...before, isPdu ? mendedList(last) : mended(last)]);
}

export const FORGIVING: Reading = {
  parse(bytes) {
    const piece = firstPiece(Buffer.from(bytes));
    return LENIENT.parse(piece ? mended(piece) : bytes);
  },
  valueOf: (block) => (tagOf(block) === PLACEHOLDER_TAG ? UNREADABLE : LENIENT.valueOf(block)),
};

export function isUnreadable({ type, value }: Value): boolean {
  return type === UNREADABLE.type && value === UNREADABLE.value;
}
