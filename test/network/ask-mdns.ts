/** Usage, inside a namespace: ask-mdns.ts INTERFACE. Starts every timer that a responder has. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import dns from 'dns-packet';
import { SERVICE } from '../../tools/discover/answers.ts';
import { LINUX } from './linux.ts';

const PORT = 5353;
const WANTS_UNICAST = 0x80;
const ROUNDS = 30;
const [name] = process.argv.slice(2);

const questions = [0, dns.TRUNCATED_RESPONSE].flatMap((flags) =>
  [0, WANTS_UNICAST].map((wish) => {
    const query = dns.encode({ type: 'query', flags, questions: [{ type: 'PTR', name: SERVICE }] });
    query[query.length - 2] |= wish;
    return query;
  }),
);

async function ask(type: 'udp4' | 'udp6', through: string, group: string) {
  const socket = createSocket({ type, reuseAddr: true });
  await once(socket.bind(PORT), 'listening');
  socket.setMulticastInterface(through);
  for (let round = 0; round < ROUNDS; round++) {
    for (const question of questions) socket.send(question, PORT, group);
    await setTimeout(100);
  }
  socket.close();
}

await Promise.all([ask('udp4', LINUX.ipv4, '224.0.0.251'), ask('udp6', `::%${name}`, 'ff02::fb')]);
