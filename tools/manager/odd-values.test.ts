import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import { blockOf, bytesOf, decodeRequest, element, hex, integer, Level } from '../codec/index.ts';
import { objectId, octets, requestPdu, Tag, takeApart, UsmCodec } from '../codec/index.ts';
import { Client } from './client.ts';
import { BadReply } from './errors.ts';

const OIDS = ['1.3.6.1.2.1.1.3.0', '1.3.6.1.2.1.1.4.0', '1.3.6.1.2.1.1.5.0'];
const passphrase = 'one long passphrase';
const USER = { name: 'ops', auth: 'sha1', authPassphrase: passphrase, privPassphrase: passphrase };
const ENGINE = new UsmCodec(USER, hex('80 00 7e d9 05 01'));

const encoded = (value) => bytesOf(blockOf(value));
const varbind = (oid, value) => element(Tag.sequence, [encoded(objectId(oid)), value]);

/** The numbers 1 and 3, with these bytes between them. */
function response({ id }, middle: Buffer): Buffer {
  const list = [varbind(OIDS[0], '02 01 01'), middle, varbind(OIDS[2], '02 01 03')];
  const numbers = [id, 0, 0].map((number) => encoded(integer(number)));
  return element(Tag.response, [...numbers, element(Tag.sequence, list)]);
}

function answerCommunity(request: Buffer, middle: Buffer): Buffer {
  const { version, community, pdu } = decodeRequest(request);
  const header = [integer(version), octets(community)].map(encoded);
  return element(Tag.sequence, [...header, response(pdu, middle)]);
}

function answerUser(request: Buffer, middle: Buffer): Buffer {
  const envelope = takeApart(request);
  const { messageId, engineId, flags } = envelope.header;
  if (engineId.length === 0) {
    const report = requestPdu('report', ['1.3.6.1.6.3.15.1.1.4.0']);
    return ENGINE.encode(report, { messageId, flags: Level.noAuth });
  }
  const { pdu } = ENGINE.open(envelope);
  const context = [octets(engineId), octets('')].map(encoded);
  const scoped = () => element(Tag.sequence, [...context, response(pdu, middle)]);
  return ENGINE.encode(pdu, { messageId, flags: flags & Level.authPriv, scoped });
}

const auth = { algorithm: 'sha1', passphrase };
const VERSIONS = {
  v1: [{ community: 'public', version: '1' }, answerCommunity],
  v2c: [{ community: 'public', version: '2c' }, answerCommunity],
  'v3, signed': [{ user: 'ops', auth }, answerUser],
  'v3, encrypted': [{ user: 'ops', auth, priv: { algorithm: 'aes128', passphrase } }, answerUser],
};

const ODD = {
  'a time that is none': '18 04 31 32 33 34',
  'end of contents': '00 00',
  'a bit string with too many unused bits': '03 02 31 32',
  'a primitive sequence': '10 01 31',
  'a sequence of rubbish': '30 03 31 32 33',
  'a float outside its Opaque': '9f 78 04 42 f6 00 00',
  'a type of no standard': '4b 01 01',
  'an OID that breaks off': '06 02 2b 86',
  'a length beyond its varbind': '04 09 31',
  'an indefinite length': '04 80 31 00 00',
  'a tag alone': '41',
  'no value at all': '',
};

for (const [version, [credentials, answer]] of Object.entries(VERSIONS)) {
  describe(`in ${version}`, () => {
    async function start(t) {
      const agent = { middle: Buffer.of() };
      const socket = createSocket('udp4');
      socket.on('message', (request, { port }) =>
        socket.send(answer(request, agent.middle), port, '127.0.0.1'),
      );
      await once(socket.bind(0, '127.0.0.1'), 'listening');
      const target = { host: '127.0.0.1', port: socket.address().port };
      const client = new Client(target, credentials, { timeoutSeconds: 2, retries: 0 });
      t.after(() => [client.close(), socket.close()]);
      return { agent, client };
    }

    it('an odd value costs only itself, in Get, GetNext and GetBulk', async (t) => {
      const { agent, client } = await start(t);
      for (const [name, digits] of Object.entries(ODD)) {
        agent.middle = varbind(OIDS[1], digits);
        const numbers = (await client.get(OIDS)).map((value) => value?.number());
        assert.deepEqual(numbers, [1, undefined, 3], name);
        for (const count of [1, 2]) {
          const names = (await client.successors(OIDS, count)).flat().map(({ oid }) => oid);
          assert.deepEqual(names, OIDS, name);
        }
      }
    });

    it('a varbind without a name is a bad reply, and not silence', async (t) => {
      const { agent, client } = await start(t);
      for (const digits of ['30 05 18 01 31 05 00', '30 7f 06', '18 01 31']) {
        agent.middle = hex(digits);
        await assert.rejects(client.get(OIDS), BadReply);
      }
    });

    if (version !== 'v2c') return;
    it('no tag and no content spoils the other values', async (t) => {
      const { agent, client } = await start(t);
      for (let tag = 0; tag <= 0xff; tag++) {
        for (const content of ['', '80', '18 02 31 32']) {
          agent.middle = varbind(OIDS[1], element(tag, [content]));
          assert.equal((await client.get(OIDS))[2].number(), 3, `${tag} ${content}`);
        }
      }
    });
  });
}
