/** The benchmark's credentials and requests, and the checks of what comes back. */
import { decodeMessage, isException, octets, type Pdu, type PduType } from '../codec/index.ts';
import { requestPdu, statusOf, type User, UsmCodec, v2cMessage } from '../codec/index.ts';
import type { Varbind } from '../codec/index.ts';

export const READ_COMMUNITY = 'public';
export const WRITE_COMMUNITY = 'private';
export const ENGINE_ID = Buffer.from('80007ed905d0730001', 'hex');
const PASSPHRASE = 'benchmark passphrase';
export const USER: User = {
  name: 'bench',
  auth: 'sha256',
  authPassphrase: PASSPHRASE,
  privPassphrase: PASSPHRASE,
};

/** Four bytes long, as net-snmp's are. */
const REQUEST_ID = 0x12345678;

export interface Request {
  readonly type: PduType;
  readonly oids: readonly string[];
  readonly repetitions?: number;
  /** What a Set writes. */
  readonly text?: string;
}

function pduFor({ type, oids, repetitions, text }: Request): Pdu {
  const items = oids.map((oid) => (text ? { oid, ...octets(text) } : oid));
  return requestPdu(type, items, { id: REQUEST_ID, repetitions });
}

/** Throws unless the PDU is a clean response. */
function answersOf(pdu: Pdu): readonly Varbind[] {
  if (pdu.type !== 'response' || pdu.id !== REQUEST_ID) {
    throw new Error('the reply is not the response to the request');
  }
  if (pdu.errorStatus !== 0) throw new Error(`the reply is ${statusOf(pdu)}`);
  const missing = pdu.varbinds.find((one) => isException(one) && one.type !== 'endOfMibView');
  if (missing) throw new Error(`${missing.oid} is missing`);
  return pdu.varbinds;
}

export function communityMessage(request: Request): Buffer {
  return v2cMessage(request.type === 'set' ? WRITE_COMMUNITY : READ_COMMUNITY, pduFor(request));
}

export function answersIn(reply: Uint8Array): readonly Varbind[] {
  return answersOf(decodeMessage(reply).pdu);
}

/** For a new board, asked within the time window of its start. */
const usm = new UsmCodec(USER, ENGINE_ID);

export function secureMessage(request: Request): Buffer {
  return usm.encode(pduFor(request));
}

export function secureAnswersIn(reply: Uint8Array): readonly Varbind[] {
  return answersOf(usm.decode(Buffer.from(reply)).pdu);
}
