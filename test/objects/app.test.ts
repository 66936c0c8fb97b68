/** Applications in the simulator, on every engine. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { createBoard, MemoryStore } from '../../tools/api.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import {
  decodeMessage,
  integer,
  requestPdu,
  statusOf,
  v2cMessage,
} from '../../tools/codec/index.ts';
import { loadConfig } from '../../tools/config/index.ts';
import { client } from '../support/client.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { Manager, temporaryFolder, v2c } from '../support/net-snmp.ts';
import { checkClimate, receiverFor } from './climate.ts';
import { checkEveryType, checkStoredValues } from './every-type.ts';
import {
  CLIMATE,
  Deed,
  DEED,
  EVERY_TYPE_APP,
  KEPT,
  MISDEEDS,
  RESULT,
  TICKING,
  UNRULY,
} from './samples.ts';

const RESTARTS = oidOf('dot3AgentAppRestarts.0');

for (const engine of ['wasm3', 'v8', 'aot'] as const) {
  describe(`on ${engine}`, async () => {
    test('every type and index crosses to net-snmp and back, and stored values outlive a restart', async (t) => {
      const { targets, receive } = await receiverFor(t);
      const options = {
        board: 'reference',
        engine,
        state: temporaryFolder(),
        config: { ...EVERY_TYPE_APP, targets },
      } as const;
      const board = await boardFor(t, options);
      await checkEveryType(new Manager(board.port, v2c('private')), receive);
      await board.stop();
      await checkStoredValues(new Manager((await boardFor(t, options)).port));
    });

    const log: string[] = [];
    const store = new MemoryStore();
    const board = await createBoard({
      board: 'reference',
      engine,
      config: UNRULY,
      store,
      log: (line) => log.push(line),
    });
    const { get, set } = client(board, 'private');
    const outcome = (...oids: string[]) => {
      const { pdu } = decodeMessage(board.request(v2cMessage('public', requestPdu('get', oids)))!);
      return `${statusOf(pdu)} ${pdu.errorIndex}`;
    };
    const resultOf = (deed: string) => {
      assert.equal(set(DEED, integer(Deed[deed])), 'noError');
      return get(RESULT);
    };

    for (const [deed, reason] of Object.entries(MISDEEDS)) {
      test(`"${deed}" is genErr, is counted, and restarts the application alone`, () => {
        const before = Number(get(RESTARTS));
        assert.equal(set(DEED, integer(Deed[deed])), 'noError');
        assert.equal(outcome(oidOf('sysName.0'), RESULT), 'genErr 2');
        assert.match(log.pop()!, reason);
        assert.deepEqual([get(RESTARTS), get(DEED), board.restarts], [before + 1, Deed.nothing, 0]);
      });
    }

    test('a getter may fail without a restart', () => {
      set(DEED, integer(Deed.unreadable));
      assert.deepEqual([outcome(RESULT), get(DEED)], ['genErr 1', Deed.unreadable]);
    });

    test('a request has a bound of its own, however many calls it makes', () => {
      let sum = Deed.work;
      for (let turn = 0; turn < 8000; turn++) sum = (Math.imul(sum, 31) + turn) | 0;
      assert.equal(resultOf('work'), sum);
      assert.equal(outcome(...Array(4).fill(RESULT)), 'noError 0');
      assert.match(outcome(...Array(40).fill(RESULT)), /^genErr [5-9]$/);
    });

    test('garbage is collected', () => {
      assert.equal(resultOf('litter'), 1);
      const before = get(RESTARTS);
      for (let read = 0; read < 300; read++) assert.equal(get(RESULT), 1);
      assert.equal(get(RESTARTS), before);
    });

    test('floats round as JavaScript does', () => {
      assert.equal(
        resultOf('floats'),
        Math.round(1e6 * Math.sqrt(Deed.floats) + Math.fround(Deed.floats / 3)),
      );
    });

    test('commands set pins, an analogue input, the temperature and a device on I2C', async () => {
      assert.deepEqual([resultOf('pins'), log.pop(), resultOf('bus')], [6, 'GPIO 8 is high', -1]);
      for (const line of [
        'pin 2 high',
        'pin 3 low',
        'adc 27 1234',
        'temperature -12',
        'i2c 0x48 0 0x1234 0 5',
      ]) {
        await board.command(line);
      }
      const onBus = 0x1234 + ((5 + 0xa1 + 0xb2) << 16);
      assert.deepEqual(['pins', 'adc', 'temperature', 'bus'].map(resultOf), [1, 1234, -12, onBus]);
      await assert.rejects(board.command('pin 17 high'), /GPIO 17 is not free/);
      await assert.rejects(board.command('set deed 1'), /the application serves the objects/);
    });

    test('the log gets only printable text', () => {
      resultOf('log');
      assert.equal(log.pop(), 'app: hello ? there');
    });

    test('a periodic call keeps its period, and may trap too', () => {
      const [ticks, restarts] = [Number(resultOf('ticks')), Number(get(RESTARTS))];
      board.run(10_000);
      assert.equal(get(RESULT), ticks + 20);
      set(DEED, integer(Deed.loop));
      set(TICKING, integer(1));
      board.run(500);
      assert.deepEqual([get(RESTARTS), get(TICKING)], [restarts + 1, 2]);
    });

    test('a trap in a setter is genErr, and the stored value comes back after it', () => {
      assert.equal(set(KEPT, integer(8)), 'noError');
      const writes = store.writes;
      assert.equal(set(KEPT, integer(0)), 'genErr');
      assert.deepEqual([get(KEPT), store.writes], [125, writes]);
    });

    test('one that traps as it starts waits for ten seconds, while the agent answers', async () => {
      await board.command('pin 9 high');
      set(DEED, integer(Deed.trap));
      outcome(RESULT);
      const restarts = Number(get(RESTARTS));
      assert.match(log.pop()!, /not while GPIO 9 is high/);
      await board.command('pin 9 open');
      board.run(8000);
      assert.deepEqual([outcome(DEED), get(RESTARTS)], ['genErr 1', restarts]);
      board.run(1000);
      assert.deepEqual([get(KEPT), get(RESTARTS)], [125, restarts]);
    });
  });
}

test('the example serves its sensor as ENTITY-SENSOR-MIB, and raises its alarm', async (t) => {
  const { targets, receive } = await receiverFor(t);
  const board = await boardFor(t, {
    board: 'w5500-evb-pico',
    config: { ...loadConfig(CLIMATE), targets },
  });
  await checkClimate(
    new Manager(board.port, v2c('private')),
    (line) => commands(board, line),
    receive,
  );
});
