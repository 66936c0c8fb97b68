import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { unicastNetworks } from '../../lib/networks.ts';
import { ROOT } from '../../lib/paths.ts';
import { BOARD_NAMES, createBoard, startBoard, startFleet, UserError } from '../../tools/api.ts';
import { decodeMessage, integer, octets, requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { client } from '../support/client.ts';
import { Manager, v2c } from '../support/net-snmp.ts';

const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const OPER_STATUS = '1.3.6.1.2.1.2.2.1.8';
const OURS = '1.3.6.1.4.1.32473';
const GREENHOUSE = join(ROOT, 'test', 'config', 'greenhouse.json');
const getName = (community: string, id = 1) =>
  v2cMessage(community, requestPdu('get', [SYS_NAME], { id }));

describe('a board without a socket', () => {
  it('starts as each named board with every link up', async () => {
    for (const name of BOARD_NAMES) {
      const board = await createBoard({ board: name });
      const statuses = board.ports.map((_, at) => client(board).get(`${OPER_STATUS}.${at + 1}`));
      assert.deepEqual(statuses, Array(name === 'lab' ? 5 : 1).fill(1), name);
    }
  });

  it("gives the same bytes on every engine, but for the engine's own name", async () => {
    const transcripts = [];
    for (const engine of ['wasm3', 'aot', 'v8'] as const) {
      const board = await createBoard({ engine, traps: [{ address: '127.0.0.1' }] });
      for (const line of ['unplug 4', 'inject 1 fcs 7', 'advance 90', 'plug 4'])
        await board.command(line);
      const values = [...client(board).walk()].filter(({ oid }) => oid !== `${OURS}.1.1.1.0`);
      transcripts.push({ values, notifications: board.takeNotifications() });
    }
    assert.ok(transcripts[0]!.notifications.length >= 3 && transcripts[0]!.values.length > 1000);
    assert.deepEqual(transcripts[1], transcripts[0]);
    assert.deepEqual(transcripts[2], transcripts[0]);
  });

  it('adds `public` only where nothing else gives access', async () => {
    const answers = async (options: object) => {
      const board = await createBoard({ board: 'reference', ...options });
      return ['public', 'other'].filter((community) => board.request(getName(community)));
    };
    const users = [{ name: 'ops', authPassphrase: 'long enough' }];
    assert.deepEqual(await answers({}), ['public']);
    assert.deepEqual(await answers({ community: 'other' }), ['other']);
    assert.deepEqual(await answers({ config: { system: { name: 'x' } } }), ['public']);
    assert.deepEqual(await answers({ config: { users } }), []);
    assert.deepEqual(await answers({ config: { users }, writeCommunity: 'other' }), ['other']);
    await assert.rejects(
      answers({ config: { users, v3Only: true }, community: 'other' }),
      /v3Only/,
    );
  });

  it('refuses a mode that a port lacks, and use after stop', async () => {
    const config = { ports: [{ ifIndex: 1, mode: '100full' }] };
    await assert.rejects(
      createBoard({ board: 'pico-enc28j60', config }),
      /ports\[0\]\.mode: port 1 of this board cannot do 100full/,
    );
    for (const engine of ['wasm3', 'v8'] as const) {
      const board = await createBoard({ board: 'reference', engine });
      board.stop();
      await assert.rejects(board.command('unplug 1'), /stopped/);
      assert.throws(() => board.request(getName('public')), /stopped/);
    }
  });
});

describe("the configuration's own objects", () => {
  const start = (log: string[] = []) =>
    createBoard({ board: 'reference', config: GREENHOUSE, log: (line) => log.push(line) });

  it('start inside their ranges, and pass values between a script and a manager', async () => {
    const board = await start();
    const manager = client(board, 'private');
    assert.equal(board.objects.get('bedTarget', 2), 10);
    board.objects.set('airTemperature', -40);
    board.objects.set('dropsCounted', 2n ** 64n - 1n);
    await board.command('set cropName Red Kale');
    await board.command('set fanMode fullSpeed');
    await board.command('set bedMoisture.3 77');
    assert.deepEqual(manager.get(`${OURS}.3.1.1.0`), -40);
    assert.equal(manager.get(`${OURS}.3.1.6.0`), 2n ** 64n - 1n);
    assert.deepEqual(manager.get(`${OURS}.3.1.4.0`), Buffer.from('Red Kale'));
    assert.deepEqual(manager.get(`${OURS}.3.1.3.0`), 5);
    assert.equal(manager.get(`${OURS}.3.2.1.2.3`), 77);
    assert.equal(manager.set(`${OURS}.3.1.2.0`, integer(1)), 'noError');
    assert.equal(board.objects.get('lampOn'), true);
  });

  it('refuse a name, a row or a value that the declaration does not allow', async () => {
    const board = await start();
    const mistakes = {
      'set airTemperatur 1': /did you mean "airTemperature"/,
      'set airTemperature 851': /from -400 to 850/,
      'set airTemperature.1 0': /takes no row/,
      'set bedMoisture.4 0': /row from 1 to 3/,
      'set lampOn 1': /true or false/,
      'set fanMode 4': /one of reverse \(-1\)/,
      'set cropName pumpkin seeds': /up to 8 bytes/,
      'set valveCode 1g': /hexadecimal/,
      'notify bedDry': /row from 1 to 3/,
      set: /usage: set NAME/,
    };
    for (const [line, message] of Object.entries(mistakes)) {
      await assert.rejects(
        board.command(line),
        (error) => error instanceof UserError && message.test(error.message),
      );
    }
  });

  it('ask handlers, and survive one that throws or calls back in', async () => {
    for (const engine of ['wasm3', 'v8'] as const) {
      const log: string[] = [];
      const board = await createBoard({
        engine,
        board: 'reference',
        config: GREENHOUSE,
        log: (line) => log.push(line),
      });
      const manager = client(board, 'private');
      board.objects.handle('bedMoisture', { read: (row) => (row === 2 ? undefined : row * 10) });
      board.objects.handle('cropName', {
        test: (value) => (value === 'weed' ? 'wrongValue' : 'ok'),
      });
      board.objects.handle('lampOn', { commit: () => void board.request(getName('public')) });
      assert.equal(manager.get(`${OURS}.3.2.1.2.3`), 30);
      assert.equal(manager.get(`${OURS}.3.2.1.2.2`), 'noSuchInstance');
      assert.equal(manager.set(`${OURS}.3.1.4.0`, octets('weed')), 'wrongValue');
      assert.equal(manager.set(`${OURS}.3.1.2.0`, integer(1)), 'commitFailed');
      assert.match(log[0]!, /handler of lampOn failed: .*own callback/);
      assert.deepEqual([board.objects.get('lampOn'), board.restarts], [false, 0]);
    }
  });

  it('are carried by a notification', async () => {
    const board = await start();
    board.takeNotifications();
    board.objects.set('bedMoisture', 4, 2);
    await board.command('notify bedDry.2');
    const { varbinds } = decodeMessage(board.takeNotifications()[0]!.data).pdu;
    assert.deepEqual([varbinds[2].oid, varbinds[2].value], [`${OURS}.3.2.1.2.2`, 4]);
  });
});

describe('boards on UDP', () => {
  it('answer net-snmp, show a fault, and free their port when stopped', async (t) => {
    const board = await startBoard();
    t.after(() => board.stop());
    await board.command('unplug 4');
    const statuses = await new Manager(board.port).walk(OPER_STATUS);
    assert.deepEqual(
      [...statuses.values()],
      [1, 1, 1, 2, 1].map((status) => `INTEGER: ${status}`),
    );
    await assert.rejects(startBoard({ port: board.port }), /is in use/);
    await board.stop();
    const again = await startBoard({ board: 'reference', port: board.port });
    await again.stop();
    assert.notDeepEqual(again.engineId, board.engineId);
  });

  it('as a fleet take consecutive ports, each with its own identity', async (t) => {
    const config = { system: { name: 'é'.repeat(127) }, engineId: 'ab'.repeat(32) };
    const fleet = await startFleet({ count: 300, board: 'reference', config });
    t.after(() => fleet.stop());
    const { boards } = fleet;
    assert.deepEqual(
      boards.map(({ port }) => port - boards[0]!.port),
      [...boards.keys()],
    );
    assert.equal(new Set(boards.map(({ ports }) => `${ports[0]!.address}`)).size, 300);
    assert.equal(new Set(boards.map(({ engineId }) => engineId.join())).size, 300);
    assert.equal(boards[299]!.config.system.name, `${'é'.repeat(125)}-300`);
    await boards[299]!.command('unplug 1');
    const status = (at: number) => new Manager(boards[at]!.port, v2c()).get(`${OPER_STATUS}.1`);
    assert.deepEqual([await status(298), await status(299)], ['INTEGER: 1', 'INTEGER: 2']);
  });

  it("do not answer loopback's broadcast address", async (t) => {
    const board = await startBoard({ board: 'reference' });
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    t.after(() => Promise.all([board.stop(), socket.close()]));
    await once(socket, 'listening');
    socket.setBroadcast(true);
    socket.send(getName('public', 1), board.port, '127.255.255.255');
    socket.send(getName('public', 2), board.port, '127.0.0.1');
    const [firstReply] = await once(socket, 'message');
    assert.equal(decodeMessage(firstReply).pdu.id, 2);
  });

  it('listen on unicast addresses only, which get no broadcasts', () => {
    const networks = [
      { address: '127.0.0.1', netmask: '255.0.0.0' },
      { address: '192.0.2.7', netmask: '255.255.255.0' },
      { address: '198.51.100.1', netmask: '255.255.255.254' },
    ];
    assert.deepEqual(unicastNetworks('0.0.0.0', networks), networks);
    assert.equal(unicastNetworks('198.51.100.1', networks).length, 1);
    for (const address of ['192.0.2.255', '255.255.255.255', '224.0.0.1']) {
      assert.throws(() => unicastNetworks(address, networks), /broadcast or multicast/);
    }
  });
});
