/** What the responder says of records that the board lacks. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import dns from 'dns-packet';
import { addressNumber } from '../../lib/addresses.ts';
import { EtherType } from '../../sim/wire/frames.ts';
import { boardsIn, SERVICE } from '../../tools/discover/answers.ts';
import { datagramsIn, sent } from './frames.ts';
import { scene, type Scene, settled } from './scene.ts';

const MDNS_PORT = 5353;
const PLAIN_PORT = 40_000;
const GROUP = addressNumber('224.0.0.251');
const NAME = 'rack-2.local';
const named = { system: { name: 'rack-2' }, mdns: true };

const query = (...types: string[]) =>
  dns.encode({ type: 'query', id: 7, questions: types.map((type) => ({ type, name: NAME })) });

function ask(board: Scene, data: Buffer, fromPort = MDNS_PORT, from = board.lan.subnet.gateway) {
  const packets = sent(board, EtherType.ipv4);
  board.lan.sendDatagram({ from, fromPort, to: GROUP, toPort: MDNS_PORT, data });
  board.run(0.4);
  return datagramsIn(packets, fromPort).map((reply) => ({ ...reply, ...dns.decode(reply.data) }));
}

const typesIn = (replies) => replies.flatMap(({ answers }) => answers.map(({ type }) => type));

it('a question for AAAA gets NSEC while IPv6 is off, once in a second', async (test) => {
  const board = await settled(test, named);
  const [reply, ...others] = ask(board, query('AAAA'));
  assert.deepEqual([reply.to, reply.id, reply.questions, others], [GROUP, 0, [], []]);
  const data = { nextDomain: NAME, rrtypes: ['A'] };
  assert.deepEqual(reply.answers, [
    { name: NAME, type: 'NSEC', class: 'IN', ttl: 120, flush: true, data },
  ]);
  assert.deepEqual(ask(board, query('AAAA')), []);
});

it('a resolver that speaks plain DNS gets its ID and its question back', async (test) => {
  const board = await settled(test, named);
  const [reply, ...others] = ask(board, query('AAAA'), PLAIN_PORT);
  assert.deepEqual([reply.to, reply.id, others], [board.lan.subnet.gateway, 7, []]);
  assert.deepEqual(reply.questions, [{ name: NAME, type: 'AAAA', class: 'IN' }]);
  assert.deepEqual([reply.answers[0].ttl, reply.answers[0].flush], [10, false]);
  assert.deepEqual(ask(board, query('AAAA'), PLAIN_PORT, addressNumber('203.0.113.1')), []);
});

it('two questions get both answers, even in capitals and with the second name compressed', async (test) => {
  const board = await settled(test, named);
  const first = dns.encode({ type: 'query', questions: [{ type: 'A', name: NAME.toUpperCase() }] });
  const both = Buffer.concat([first, Uint8Array.of(0xc0, 12, 0, 28, 0, 1)]);
  both.writeUInt16BE(2, 4);
  assert.deepEqual(typesIn(ask(board, both)), ['NSEC', 'A']);
});

it('only what is absent is denied', async (test) => {
  const board = await settled(test, { ...named, network: { ipv6: true } });
  assert.deepEqual(typesIn(ask(board, query('AAAA'), PLAIN_PORT)), ['AAAA']);
  assert.ok(!typesIn(ask(board, query('ANY'), PLAIN_PORT)).includes('NSEC'));
  const [{ answers }] = ask(board, query('UNKNOWN_65'), PLAIN_PORT);
  assert.deepEqual(answers[0].data.rrtypes, ['A', 'AAAA']);
  const other = dns.encode({ type: 'query', questions: [{ type: 'TXT', name: 'rack-22.local' }] });
  assert.deepEqual(ask(board, other, PLAIN_PORT), []);
});

it('a question that is cut short or damaged is no harm', async (test) => {
  const board = await settled(test, named);
  const whole = query('AAAA', 'TXT');
  for (let at = 0; at < whole.length; at++) {
    ask(board, whole.subarray(0, at), PLAIN_PORT);
    for (const value of [0, 63, 0xc0, 0xff]) ask(board, Buffer.from(whole).fill(value, at, at + 1));
  }
  assert.deepEqual(typesIn(ask(board, query('AAAA'), PLAIN_PORT)), ['NSEC']);
});

it('a board with no lease is found from any address on its switch', async (test) => {
  const board = await settled(test, named, 'dhcp silent');
  const search = dns.encode({ type: 'query', questions: [{ type: 'PTR', name: SERVICE }] });
  for (const from of ['169.254.7.7', '192.0.2.1']) {
    board.lan.hosts.add(addressNumber(from));
    const [reply] = ask(board, search, PLAIN_PORT, addressNumber(from));
    assert.equal(reply.from, board.lan.boardAddress);
    assert.equal(boardsIn(reply.data, '')[0].name, NAME);
  }
});

it('its name is announced again once spanning tree lets it out', async (test) => {
  const network = { address: '192.0.2.10/24', gateway: '192.0.2.1' };
  const board = await scene(test, { ...named, network }, 'stp 30');
  board.runUntil(() => board.lan.port.forwards, Infinity);
  const packets = sent(board, EtherType.ipv4);
  board.run(3);
  const [announcement] = datagramsIn(packets, MDNS_PORT);
  assert.equal(boardsIn(announcement.data, '')[0].name, NAME);
});
