/** Reads and writes a board that has no socket, over v2c. */
import assert from 'node:assert/strict';
import { decodeMessage, requestPdu, statusOf, v2cMessage } from '../../tools/codec/index.ts';
import type { PduType, Value, Varbind } from '../../tools/codec/index.ts';

export function client(board: { request(data: Buffer): Buffer | undefined }, community = 'public') {
  const ask = (type: PduType, item: string | Varbind) => {
    const reply = board.request(v2cMessage(community, requestPdu(type, [item])));
    return decodeMessage(reply ?? assert.fail('no reply')).pdu;
  };
  return {
    get: (oid: string) => ask('get', oid).varbinds[0].value,
    set: (oid: string, value: Value) => statusOf(ask('set', { ...value, oid })),
    *walk() {
      let [next] = ask('getNext', '1.0').varbinds;
      for (; next.type !== 'endOfMibView'; [next] = ask('getNext', next.oid).varbinds) yield next;
    },
  };
}
