/** A native board with a manager, who also receives its notifications. */
import type { TestContext } from 'node:test';
import { addressNumber } from '../../lib/addresses.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { decodeMessage, encodeMessage, requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { numberOf } from '../../tools/status/objects.ts';
import { powerOn } from './native-board.ts';

export const STATIC = { address: '192.0.2.10/24', gateway: '192.0.2.1' };
/** It lies beyond the router, in every subnet. */
export const RECEIVER = '203.0.113.9';
export const TRAPS = { address: RECEIVER, community: 'traps' };
export const INFORMS = { address: RECEIVER, community: 'informs', type: 'inform' };
export const REQUEST = v2cMessage('public', requestPdu('get', [oidOf('sysUpTime.0')]));
export const MANAGER_PORT = 50_000;
const NOTIFICATIONS = ['coldStart', 'linkDown', 'linkUp'];

export interface Received {
  readonly community: string;
  readonly name: string | undefined;
  readonly id: number;
}

export function notificationIn(data: Buffer): Received {
  const { community, pdu } = decodeMessage(data);
  const name = NOTIFICATIONS.find((one) => oidOf(one) === pdu.varbinds[1].value);
  return { community: community.toString(), name, id: pdu.id };
}

export type Scene = Awaited<ReturnType<typeof openScene>>;

export async function openScene(settings: object, habits: string[] = [], startMs = 0) {
  const board = await powerOn(settings, startMs);
  const { lan, cable } = board;
  const received: Received[] = [];
  const replies: Buffer[] = [];
  board.habits(...habits);
  lan.on('datagram', ({ from, fromPort, to, toPort, data }) => {
    if (toPort === MANAGER_PORT) replies.push(data);
    // The router forwards nothing from an address that is not of its subnet.
    if (to !== addressNumber(RECEIVER) || from !== lan.subnet.board) return;
    received.push(notificationIn(data));
    const message = decodeMessage(data);
    if (message.pdu.type !== 'inform') return;
    const answer = encodeMessage({ ...message, pdu: { ...message.pdu, type: 'response' } });
    lan.sendDatagram({ from: to, fromPort: toPort, to: from, toPort: fromPort, data: answer });
  });

  /** Sends the requests at once, and returns the replies. */
  function ask(requests = [REQUEST], from = lan.subnet.gateway) {
    for (const data of requests) {
      lan.sendDatagram({ from, fromPort: MANAGER_PORT, to: lan.boardAddress, toPort: 161, data });
    }
    board.run(0);
    return replies.splice(0);
  }

  return {
    ...board,
    received,
    ask,
    answers: () => ask().length > 0,
    names: (community: string) =>
      received.filter((one) => one.community === community).map(({ name }) => name),
    number: (name: string) => board.get(`${name}.0`) as number,
    is: (name: string, label: string) => board.get(`${name}.0`) === numberOf(name, label),
    /** Takes the cable out, lets `meanwhile` act, and returns when the link is back. */
    replug(seconds = 3, meanwhile = () => {}) {
      cable.setPlugged(false);
      meanwhile();
      board.run(seconds);
      cable.setPlugged(true);
      board.runUntil(() => cable.link !== undefined, Infinity);
    },
  };
}

/** One that ends with the test. */
export async function scene(test: TestContext, settings: object, ...habits: string[]) {
  const opened = await openScene(settings, habits);
  test.after(opened.close);
  return opened;
}

/** One whose board has started, and has long since said all that it says then. */
export async function settled(test: TestContext, settings: object, ...habits: string[]) {
  const opened = await scene(test, settings, ...habits);
  opened.run(20);
  return opened;
}
