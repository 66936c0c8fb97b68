/** What the fuzzers start from: a configuration that uses everything, and valid inputs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../lib/paths.ts';
import { createBoard, MemoryStore } from '../../tools/api.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { encodeMessage, integer, objectId, octets } from '../../tools/codec/index.ts';
import { localKey, requestPdu, v2cMessage, Version } from '../../tools/codec/index.ts';
import type { Pdu, Value, Varbind } from '../../tools/codec/index.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { userObjectsTable } from '../../tools/objects/model.ts';
import { stepRequest } from '../../tools/push/image.ts';
import { client } from '../support/client.ts';
import { appConfig, appImage, appRequests, appSeeds } from './app-seeds.ts';
import { informImage, informSeeds } from './inform-seeds.ts';
import { cdpSeeds, lldpImage, lldpSeeds } from './lldp-seeds.ts';
import { pushConfig, pushSeeds } from './push-seeds.ts';
import { bulk, datagram, FakeUsm, MINUTE, OVER_IPV6, PASSPHRASE, step, TICK } from './steps.ts';

const SECRET_BYTES = 16;
const SEALED = Buffer.of(1);
const PUSH_BEGIN = stepRequest('begin', { session: 0x01010101, ticket: Buffer.of() }, 100);
const SYS_NAME = '1.3.6.1.2.1.1.5.0';

const sample = readFileSync(join(ROOT, 'test', 'config', 'greenhouse.json'), 'utf8');
const secrets = { authPassphrase: PASSPHRASE, privPassphrase: PASSPHRASE };
const config = parseConfig({
  system: { name: 'fuzz', contact: 'someone' },
  engineId: '80007ed905010203',
  authenticationTraps: true,
  communities: [
    { name: 'public' },
    { name: 'private', access: 'write' },
    {
      name: 'narrow',
      access: 'write',
      sources: ['10.0.0.0/8', '2001:db8::/64'],
      subtrees: ['1.3.6.1.2.1.1.5', '1.3.6.1.2.1.26'],
    },
  ],
  users: [
    { name: 'open', auth: 'none' },
    { name: 'one', auth: 'sha1', authPassphrase: PASSPHRASE, subtrees: ['1.3.6.1.2.1.2'] },
    { name: 'two', auth: 'sha256', ...secrets, access: 'write' },
    { name: 'five', auth: 'sha512', priv: 'aes256', ...secrets, access: 'admin' },
  ],
  targets: [
    { address: '127.0.0.1', version: 'v1', community: 'traps' },
    { address: '127.0.0.1', community: 'traps' },
    { address: '10.0.0.1', type: 'inform', community: 'traps' },
    { address: '127.0.0.1', user: 'two' },
  ],
  lldp: true,
  ports: [{ ifIndex: 2, alias: 'second', mode: '10full' }],
  objects: JSON.parse(sample).objects,
});
const engineId = Buffer.from(config.engineId!, 'hex');
export const image = compileImage(config, { engineId });
export const objectsTable = userObjectsTable(config)!;

function v3(name: string, pdu: Pdu, engine = engineId): Buffer {
  const user = config.users.find((each) => each.name === name) ?? { name, auth: 'none' };
  return new FakeUsm(user, engine).encode(pdu);
}

function inEveryEnvelope(pdu: Pdu): Buffer[] {
  return [
    encodeMessage({ version: Version.v1, community: 'private', pdu }),
    ...['public', 'private', 'narrow', 'wrong'].map((community) => v2cMessage(community, pdu)),
    ...['open', 'one', 'two', 'five', 'nobody'].map((user) => v3(user, pdu)),
    v3('', pdu, Buffer.alloc(0)),
  ];
}

const varbind = (oid: string, value: Value) => ({ oid, ...value });

async function explore() {
  const store = new MemoryStore();
  const ports = ['reference', 'reference', 'reference'] as const;
  const board = await createBoard({ engine: 'v8', config, ports, store });
  const states = [store.record!];
  const manager = client(board, 'private');
  const objects = [...manager.walk()];
  const writable = objects.filter((object) => manager.set(object.oid, object) !== 'notWritable');
  for (const { oid, value } of writable) {
    manager.set(oid, typeof value === 'number' ? integer(3 - value) : octets('text'));
  }
  return { objects, writable, states: [...states, store.record!] };
}

function requestSeeds({ objects, writable }: Awaited<ReturnType<typeof explore>>): Buffer[] {
  const bodies = [
    requestPdu('get', [SYS_NAME, '1.3.6.1.2.1.31.1.1.1.6.1']),
    requestPdu('getNext', ['1.3.6.1.2.1.2.2.1.10', '1.3.6.1.2.1.31.1.1.1.5.3']),
    bulk('1.3.6.1.2.1.2'),
    requestPdu('set', [varbind(SYS_NAME, octets('new'))]),
    requestPdu('set', [varbind(oidOf('dot3PushRequest.0'), octets(PUSH_BEGIN))]),
    bulk(oidOf('dot3Push')),
  ];
  const setOf = (...varbinds: Varbind[]) =>
    datagram(v2cMessage('private', requestPdu('set', varbinds)), 1);
  const sets = writable.map((object) => [setOf(object), TICK, MINUTE]);
  const walks = objects.filter((_, at) => at % 30 === 0);
  const look = datagram(v2cMessage('public', bulk('1.3.6.1.2.1.26')));
  const tests = ['1.3.6.1.2.1.10.7.6.1', '1.3.6.1.2.1.10.7.6.2'].map((type) => [
    setOf(
      varbind('1.3.6.1.2.1.31.1.3.1.1.1', integer(0x01010101)),
      varbind('1.3.6.1.2.1.31.1.3.1.2.1', integer(2)),
      varbind('1.3.6.1.2.1.31.1.3.1.6.1', octets('owner')),
    ),
    setOf(varbind('1.3.6.1.2.1.31.1.3.1.3.1', objectId(type))),
    TICK,
  ]);
  const scripts = [
    ...bodies.flatMap(inEveryEnvelope).map((message) => [datagram(message)]),
    ...inEveryEnvelope(bulk('1.3.6.1.2.1.4')).map((message) => [datagram(message, OVER_IPV6)]),
    ...walks.map(({ oid }) => [datagram(v2cMessage('public', bulk(oid)))]),
    ...sets,
    ...tests,
    [step(1, 0, 1, 0x1b, 0x78), TICK, look],
    [step(2, 0, 12, 255, 255, 255, 255), step(3, 0, 1, 1, 3, 9), TICK, look],
    [step(4, 1, 8, 0, 0), setOf(varbind(SYS_NAME, octets('lost')))],
    [step(5, 0, 1, 2), TICK, datagram(v2cMessage('traps', requestPdu('response', [])))],
  ];
  return scripts.map((steps) => Buffer.concat(steps));
}

/** A write of 300 bytes, after a record of two pages. */
function journalSeed(): Buffer {
  const page = (index: number) => [
    0x80 | index,
    ...Buffer.from('D3JL'),
    1,
    index,
    44,
    1,
    2,
    0,
    0,
    0,
  ];
  return Buffer.from([44, 1, 255, 255, 0, 0, ...page(0), ...page(1)]);
}

/** By the fuzzer's name. */
export async function seeds(): Promise<Record<string, Buffer[]>> {
  const explored = await explore();
  return {
    request: requestSeeds(explored),
    app: appSeeds(),
    lldp: lldpSeeds(),
    cdp: cdpSeeds(),
    inform: await informSeeds(),
    push: pushSeeds(),
    state: explored.states.map((state) => Buffer.concat([SEALED, state])),
    config: [Buffer.concat([SEALED, image])],
    journal: [journalSeed()],
  };
}

function afterLengths(messages: Buffer[]): Buffer {
  return Buffer.concat(messages.flatMap((one) => [Buffer.of(one.length), one]));
}

/** The text of fuzz_data.h. */
export function dataHeader(): string {
  const keys = (['sha1', 'sha256', 'sha512'] as const).map((hash) =>
    localKey(hash, PASSPHRASE, engineId).subarray(0, SECRET_BYTES),
  );
  const requests = inEveryEnvelope(requestPdu('getNext', ['1.3']));
  const arrays = {
    fuzz_config: image,
    fuzz_lldp_config: lldpImage,
    fuzz_inform_config: informImage,
    fuzz_push_config: pushConfig,
    fuzz_objects: objectsTable,
    fuzz_secrets: Buffer.concat(keys),
    fuzz_requests: afterLengths(requests),
    fuzz_app: appImage,
    fuzz_app_config: appConfig,
    fuzz_app_requests: afterLengths(appRequests),
  };
  const define = ([name, bytes]: [string, Uint8Array]) =>
    `__attribute__((unused, aligned(4))) static const uint8_t ${name}[] = {${bytes.join(',')}};\n`;
  return Object.entries(arrays).map(define).join('');
}
