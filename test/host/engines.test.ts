/** The C host on both its engines, and the V8 host, keep one contract with a core that misbehaves. */
import assert from 'node:assert/strict';
import { createCipheriv, createHash, createHmac } from 'node:crypto';
import { describe, it } from 'node:test';
import { crc32 } from 'node:zlib';
import { ReferencePort } from '../../sim/ports/reference.ts';
import { ChipMisuse } from '../../sim/wire/wire.ts';
import { AuthAlgorithm } from '../../host/abi/config-image.ts';
import { Engine, type ImportName, Limit, linearMemoryBytes, Region } from '../../host/abi/core.ts';
import { Counter, PortDescription } from '../../host/abi/port.ts';
import { createBoard, MemoryStore, type OfflineOptions } from '../../tools/api.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { decodeMessage, requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import * as probe from './probe-core.ts';
import { AREA_BYTES, AREAS, RANDOM_CALLS } from './random-code.ts';

const { Probe, DATA_ADDRESS, DATA_WORD, TICKS_ADDRESS, exchangeAddress, probeImport } = probe;
const core = probe.buildProbeCore();
const SCRATCH = 4000;
const DAY = 86_400;

for (const engine of ['wasm3', 'aot', 'v8'] as const) {
  async function start(options: OfflineOptions = {}) {
    const log: string[] = [];
    const board = await createBoard({
      board: 'reference',
      engine,
      settle: false,
      log: (line) => log.push(line),
      ...options,
      overrides: { core, ...options.overrides },
    });
    const send = (...words: number[]) => board.request(Buffer.from(Uint32Array.from(words).buffer));
    const ask = (...words: number[]) => send(...words)?.readInt32LE();
    return {
      board,
      log,
      ask,
      call: (name: ImportName, ...words: number[]) => ask(probeImport(name), ...words),
      peek: (address: number, length: number) => send(Probe.reply, (address << 16) | length)!,
      size: ask(Probe.load, exchangeAddress('memoryBytes'))!,
    };
  }

  describe(`the host under ${engine}`, () => {
    it('grants the memory that the ABI promises, and names its engine', async () => {
      const { size, ask, call } = await start({ ports: ['reference', 'reference'] });
      assert.equal(size, linearMemoryBytes(2, call('read', Region.config, 0, 0, 0)!));
      assert.equal(ask(Probe.load, exchangeAddress('engine')), Engine[engine]);
      assert.equal(ask(Probe.load, size - 4), 0);
    });

    it('restarts a trapped core with fresh memory, data and globals, and counts it', async () => {
      const { board, ask, log } = await start();
      ask(Probe.store, DATA_ADDRESS, 1);
      ask(Probe.store, SCRATCH, 1);
      assert.deepEqual([ask(Probe.count), ask(Probe.count)], [8, 9]);
      assert.equal(ask(Probe.unreachable), undefined);
      assert.equal(board.restarts, 1);
      assert.equal(ask(Probe.load, exchangeAddress('restarts')), 1);
      assert.equal(ask(Probe.load, DATA_ADDRESS), DATA_WORD);
      assert.equal(ask(Probe.load, SCRATCH), 0);
      assert.equal(ask(Probe.count), 8);
      assert.match(log.join(), /trapped and restarts: .*unreachable/);
    });

    it('survives traps in the tick and in notify', async () => {
      const { board, ask } = await start();
      ask(Probe.trapInTick);
      board.run(500);
      assert.equal(board.restarts, 1);
      assert.equal(ask(Probe.load, TICKS_ADDRESS), 4);
      assert.equal(board.internals.agent.notify(1, 0), true);
      assert.equal(board.internals.agent.notify(0, 0), false);
      assert.equal(board.restarts, 2);
    });

    it('treats each access and each import argument out of bounds as a trap', async () => {
      const { size } = await start();
      // V8 cannot shrink a page, so only the imports are held to the granted size there.
      const end = engine === 'v8' ? 65536 : size;
      const via = (name: ImportName, ...words: number[]) => [probeImport(name), ...words];
      const faults = [
        [Probe.load, end - 3],
        [Probe.load, 0], // the offset carries the address past 32 bits
        [Probe.store, end - 3, 0],
        [Probe.store, -1, 0],
        [Probe.copy, end - 3, 0, 4],
        [Probe.copy, 0, end - 3, 4],
        [Probe.fill, 8, 0, -4],
        [Probe.divide, 1, 0],
        [Probe.divide, -(2 ** 31), -1],
        [Probe.reply, ((size - 3) << 16) | 4],
        [Probe.reply, 1473],
        via('read', Region.config, 0, size - 3, 4),
        via('readState', size - 3, 4),
        via('checksum', Region.config, 0, 5000),
        via('program', Region.slots, 0, 0, 4),
        via('erase', Region.slots, 0),
        via('log', 0, 0, size, 1),
        via('appRun', 0, 0),
        via('appCopy', 0, 0, 0, 0),
        via('appRows', 0, 0, 0, 0, 0),
        via('peripheral', 0, 0, 0, 0),
        via('writeState', -4, 8),
        via('checksum', Region.memory, 8, -4),
        via('send', size, 1, 0, 0, 0),
        via('send', 0, 1, 1, size - 15, 0),
        via('random', size - 3, 4),
        via('hmac', AuthAlgorithm.sha512, size - 63, 0, 0, 0),
        via('hmac', AuthAlgorithm.sha1, 0, size, 1, 0),
        via('hmac', AuthAlgorithm.sha256, 0, 0, 0, size - 31),
        via('cipher', 1, size - 15, 16, 0, 0, 0),
        via('cipher', 1, size - 31, 32, 0, 0, 0),
        via('cipher', 1, 0, 16, size - 15, 0, 0),
        via('cipher', 1, 0, 16, 0, size, 1),
        via('portDescribe', 0, size - PortDescription.size + 1),
        via('portDescribe', 1, SCRATCH),
        via('portTakeCounters', 0, size - 8),
        via('portTakeCounters', -1, SCRATCH),
        via('phyRead', 1, 0),
        via('phyRead', 0, 32),
        via('phyWrite', 0, -1, 0),
        via('phyMode', 1),
        via('macConfigure', 1, 0, 0, 0),
        via('portTest', 1, 0),
        via('objectRead', 0, 0, size - 254),
        via('objectWrite', 0, 0, 0, size, 1),
      ];
      for (const fault of faults) {
        const { board, ask } = await start();
        assert.equal(ask(...fault), undefined, `${fault}`);
        assert.deepEqual([board.restarts, ask(Probe.count)], [1, 8], `${fault}`);
      }
    });

    it('computes with unaligned words, overlapping copies and signed numbers', async () => {
      const { ask, peek } = await start();
      ask(Probe.store, SCRATCH + 1, DATA_WORD);
      ask(Probe.copy, SCRATCH + 3, SCRATCH + 1, 4);
      ask(Probe.fill, SCRATCH, 0x12e, 1);
      assert.equal(peek(SCRATCH, 7).toString(), '.ababcd');
      assert.equal(ask(Probe.load, SCRATCH + 3), DATA_WORD);
      assert.equal(ask(Probe.divide, -7, 2), -3);
    });

    if (engine !== 'v8') {
      it('computes what V8 does with every instruction, in random functions', async () => {
        const both = [await start(), await start({ engine: 'v8' })];
        for (const call of RANDOM_CALLS) {
          const [ours, v8] = both.map(({ ask, peek }) => [
            ask(Probe.random, ...call),
            ...AREAS.map((area) => peek(area, AREA_BYTES)),
          ]);
          assert.deepEqual(ours, v8, `${call}`);
        }
        assert.equal(both[0].board.restarts, 0);
      });
    }

    it('pauses before restarting a core that keeps trapping, to spare the flash', async () => {
      const { board, ask } = await start();
      for (let trap = 0; trap < 4; trap++) ask(Probe.unreachable);
      board.run(9900);
      assert.equal(ask(Probe.count), undefined);
      board.run(100);
      assert.deepEqual([ask(Probe.count), board.restarts], [8, 4]);
      board.run(60_000);
      ask(Probe.unreachable);
      assert.equal(ask(Probe.count), 8);
    });

    it('tries again later when the restart itself traps', async () => {
      const store = new MemoryStore();
      const { board, ask } = await start({ store });
      store.record = Buffer.of(0);
      ask(Probe.unreachable);
      assert.deepEqual([ask(Probe.count), board.restarts], [undefined, 2]);
      await assert.rejects(start({ store }), /cannot start/);
      store.record = undefined;
      board.run(10_000);
      assert.equal(ask(Probe.count), 8);
    });

    it('keeps the state record across a restart when there is no store', async () => {
      const { ask, call, peek } = await start();
      assert.equal(call('readState', SCRATCH, 100), 0);
      assert.equal(call('writeState', DATA_ADDRESS, 4), 1);
      assert.equal(call('writeState', 0, Limit.stateBytes + 1), 0);
      ask(Probe.unreachable);
      assert.equal(call('readState', SCRATCH, 3), 4);
      assert.deepEqual(peek(SCRATCH, 4), Buffer.alloc(4));
      assert.equal(call('readState', SCRATCH, 4), 4);
      assert.equal(peek(SCRATCH, 4).toString(), 'abcd');
    });

    it('reports a store that fails or throws', async () => {
      const fail = () => assert.fail('no disk');
      const { call, log } = await start({ store: { read: fail, write: fail } });
      assert.equal(call('readState', SCRATCH, 100), -1);
      assert.equal(call('writeState', DATA_ADDRESS, 4), 0);
      assert.match(log.at(-1)!, /cannot be stored: no disk/);
    });

    it('supplies CRC-32, HMAC and AES-CFB', async () => {
      const { call, peek } = await start();
      call('random', SCRATCH, 200);
      const bytes = peek(SCRATCH, 200);
      assert.equal(call('checksum', Region.memory, SCRATCH, 200)! >>> 0, crc32(bytes));
      for (const [hash, size] of [
        ['sha1', 20],
        ['sha256', 32],
        ['sha512', 64],
        ['sha224', 28],
        ['sha384', 48],
      ] as const) {
        assert.equal(call('hmac', AuthAlgorithm[hash], SCRATCH, SCRATCH, 200, SCRATCH + 200), 1);
        const expected = createHmac(hash, bytes.subarray(0, size)).update(bytes).digest();
        assert.deepEqual(peek(SCRATCH + 200, size), expected);
        assert.equal(call('hash', AuthAlgorithm[hash], SCRATCH, 200, SCRATCH + 200), 1);
        assert.deepEqual(peek(SCRATCH + 200, size), createHash(hash).update(bytes).digest());
      }
      assert.equal(call('hmac', 6, SCRATCH, SCRATCH, 200, SCRATCH), 0);
      assert.equal(call('hash', 6, SCRATCH, 200, SCRATCH), 0);
      const wide = createCipheriv('aes-256-cfb', bytes.subarray(0, 32), bytes.subarray(32, 48));
      call('cipher', 1, SCRATCH, 32, SCRATCH + 32, SCRATCH + 48, 37);
      assert.deepEqual(peek(SCRATCH + 48, 37), wide.update(bytes.subarray(48, 85)));
      call('cipher', 0, SCRATCH, 32, SCRATCH + 32, SCRATCH + 48, 37);
      const cipher = createCipheriv('aes-128-cfb', bytes.subarray(0, 16), bytes.subarray(16, 32));
      call('cipher', 1, SCRATCH, 16, SCRATCH + 16, SCRATCH + 32, 37);
      assert.deepEqual(peek(SCRATCH + 32, 37), cipher.update(bytes.subarray(32, 69)));
      call('cipher', 0, SCRATCH, 16, SCRATCH + 16, SCRATCH + 32, 37);
      assert.deepEqual(peek(SCRATCH, 200), bytes);
    });

    it('hands over each counter that moved once, across its wrap', async () => {
      const { board, call, peek } = await start();
      const counters = board.internals.ports[0]!.readCounters();
      for (const amount of [2 ** 32 - 1, 5]) {
        counters[Counter.fcsErrors]! += amount;
        assert.equal(call('portTakeCounters', 0, SCRATCH + 1), 1);
        const delta = peek(SCRATCH + 1, 8);
        assert.deepEqual(
          [delta.readUInt32LE(), delta.readUInt32LE(4)],
          [Counter.fcsErrors, amount],
        );
        assert.equal(call('portTakeCounters', 0, SCRATCH), 0);
      }
    });

    it('names ports eth0, eth1 and so on, and refuses none or too many', async () => {
      const board = await createBoard({ engine, ports: Array(16).fill('reference') });
      const names = [1, 10, 16].map((ifIndex) => `${oidOf('ifName')}.${ifIndex}`);
      const { varbinds } = decodeMessage(
        board.request(v2cMessage('public', requestPdu('get', names)))!,
      ).pdu;
      assert.deepEqual(
        varbinds.map(({ value }) => `${value}`),
        ['eth0', 'eth9', 'eth15'],
      );
      await assert.rejects(start({ ports: [] }), { status: 'badPorts' });
      await assert.rejects(start({ ports: Array(17).fill('reference') }), { status: 'badPorts' });
    });

    it('keeps centiseconds exactly, through odd steps and the wrap', async () => {
      const { board, ask } = await start();
      const now = () => ask(Probe.load, exchangeAddress('now'))! >>> 0;
      for (let step = 0; step < 143; step++) board.run(7);
      assert.deepEqual([now(), ask(Probe.load, TICKS_ADDRESS)], [100, 11]);
      board.internals.agent.poll(500 * DAY * 1000 + 19);
      assert.equal(now(), (500 * DAY * 100 + 1) % 2 ** 32);
    });

    it('passes the true length of a datagram that is too long, and its origin', async () => {
      const { board } = await start();
      const request = Buffer.alloc(60_000, 0xff);
      request.writeUInt32LE(Probe.reply);
      request.writeUInt32LE((exchangeAddress('requestLength') << 16) | 16, 4);
      const origin = { sourceAddress: '192.0.2.1', arrivalPort: 1, broadcast: true };
      const reply = Uint8Array.from(board.request(request, origin)!);
      assert.deepEqual([...new Uint32Array(reply.buffer)], [60_000, 0xc0000201, 1, 1]);
    });

    it("lets a port's exception reach the caller", async () => {
      class Touchy extends ReferencePort {
        override phyRead(): number {
          throw new ChipMisuse('not that one');
        }
      }
      const { board, call } = await start({ ports: [(...parts) => new Touchy(...parts)] });
      assert.throws(() => call('phyRead', 0, 1), ChipMisuse);
      assert.equal(board.restarts, 0);
    });
  });
}
