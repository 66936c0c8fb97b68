import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import snmp from 'net-snmp';
import { oidOf } from '../../tools/catalogue/index.ts';
import { parseConfig } from '../../tools/config/index.ts';
import { BROADCAST_ADDRESS } from '../../tools/emulator/lan/packets.ts';
import { PICO_BOARDS, type PicoBoard } from '../../tools/firmware/boards.ts';
import { FlashImage } from '../../tools/firmware/flash-image.ts';
import { provision } from '../../tools/firmware/provision.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import {
  LOOPBACK,
  Manager,
  type Notification,
  startSnmptrapd,
  type TrapReceiver,
  v3,
} from '../support/net-snmp.ts';
import * as support from './support.ts';

const { BULK_REQUEST, COMMUNITIES, SECOND, USER, isTrap, repliesDuring, sendRequest } = support;

function readWithNpmClient(port: number, oid: string): Promise<string> {
  const user = {
    name: USER.name,
    level: snmp.SecurityLevel.authPriv,
    authProtocol: snmp.AuthProtocols.sha256,
    authKey: USER.authPassphrase,
    privProtocol: snmp.PrivProtocols.aes,
    privKey: USER.privPassphrase,
  };
  const session = snmp.createV3Session(LOOPBACK, user, { port });
  return new Promise<string>((resolve, reject) => {
    session.get([oid], (error, varbinds) => {
      if (error) reject(error);
      else resolve(String(varbinds![0]!.value));
    });
  }).finally(() => session.close());
}

for (const name of Object.keys(PICO_BOARDS) as PicoBoard[]) {
  describe(`${name} under wasm3`, () => {
    let traps: TrapReceiver;
    let it: support.Running;
    let config: object;

    before(async () => {
      traps = await startSnmptrapd();
      const target = { address: LOOPBACK, port: traps.port, community: 'traps' };
      const system = { name: 'factory name' };
      config = { system, communities: COMMUNITIES, users: [USER], targets: [target] };
      const elf = await buildFirmware({ board: name, engine: 'wasm3', warn: assert.fail });
      it = await support.boot(support.imageOf(elf, config), { board: name });
    });

    after(async () => {
      it?.close();
      await traps.stop();
    });

    test('takes a DHCP lease under its own name, and logs its address', () => {
      assert.equal(it.leases[0], 'factory-name');
      assert.ok(it.serial.includes('dot3: address 192.0.2.10'), it.serial.join('\n'));
    });

    test('answers a ping that fills a frame, and a short one', () => {
      for (const data of [Buffer.alloc(1472, 'ping'), Buffer.alloc(8, 'x')]) {
        let echo;
        it.board.lan.once('echo', (reply) => (echo = reply));
        it.board.lan.ping(data);
        it.board.run(SECOND / 10);
        assert.deepEqual(echo, data);
      }
    });

    test('sends the coldStart that it raised before it had an address', async () => {
      await traps.waitFor(isTrap('coldStart'));
    });

    test('is walked whole by snmpwalk and snmpbulkwalk, which agree', async () => {
      const walked = await it.manager.walk();
      assert.deepEqual([...(await it.manager.bulkWalk('1.3', 40)).keys()], [...walked.keys()]);
      const mac = [...it.board.lan.boardMac].map((byte) => byte.toString(16).padStart(2, '0'));
      assert.equal(
        walked.get(oidOf('ifPhysAddress.1')),
        `Hex-STRING: ${mac.join(' ').toUpperCase()}`,
      );
      const duplex = PICO_BOARDS[name].ethernet === 'w5500' ? 3 : 2;
      assert.equal(walked.get(oidOf('dot3StatsDuplexStatus.1')), `INTEGER: ${duplex}`);
      for (const object of ['ifMauType.1.1', 'mauMediaAvail.1.1', 'snmpEngineBoots.0']) {
        assert.ok(walked.has(oidOf(object)), object);
      }
      assert.ok([...walked.keys()].some((oid) => oid.startsWith('1.3.111.')));
    });

    test('takes a Set', async () => {
      await it.set('sysName.0', 's', 'rack 7');
      assert.equal(await it.get('sysName.0'), 'STRING: "rack 7"');
    });

    test('speaks SHA-256 and AES with net-snmp and with the npm client', async () => {
      await new Manager(it.port, v3(USER)).set(oidOf('sysLocation.0'), 's', 'cellar');
      assert.equal(await readWithNpmClient(it.port, oidOf('sysLocation.0')), 'cellar');
      const impostor = new Manager(it.port, v3({ ...USER, authPassphrase: 'a wrong phrase' }));
      await assert.rejects(impostor.get(oidOf('sysLocation.0')), /Authentication failure/);
    });

    test('reports a cable that was pulled and put back, once it can', async () => {
      const exits = await it.number('ifMauMediaAvailableStateExits.1.1');
      await it.command('unplug 1');
      assert.equal(it.serial.at(-1), 'dot3: link down');
      await it.command('plug 1');
      const upTime = (trap: Notification) => Number(trap.varbinds.get(oidOf('sysUpTime.0')));
      const fell = upTime(await traps.waitFor(isTrap('linkDown')));
      await traps.waitFor((trap) => isTrap('linkUp')(trap) && upTime(trap) > fell);
      assert.equal(await it.number('ifMauMediaAvailableStateExits.1.1'), exits + 1);
    });

    test('ignores a request to a broadcast address', () => {
      const { board } = it;
      const answersTo = (to: number) =>
        repliesDuring(board, () => {
          sendRequest(board, BULK_REQUEST, to);
          board.run(SECOND / 4);
        }).length;
      const { board: own, netmask } = board.lan.subnet;
      assert.deepEqual([own, BROADCAST_ADDRESS, (own | ~netmask) >>> 0].map(answersTo), [1, 0, 0]);
    });

    test('counts frames of a protocol that it does not speak', async () => {
      const earlier = await it.number('ifInUnknownProtos.1');
      await it.command('inject 1 unknown-protocol 7');
      assert.equal(await it.number('ifInUnknownProtos.1'), earlier + 7);
    });

    test('undoes a shutdown of its only port after 60 seconds', async () => {
      await it.set('ifMauStatus.1.1', 'i', '5');
      it.board.run(55 * SECOND);
      assert.equal(it.board.cable.link, undefined);
      it.board.run(7 * SECOND);
      assert.equal(await it.get('ifMauStatus.1.1'), 'INTEGER: 3');
      assert.equal(await it.number('dot3PortUndos.1'), 1);
    });

    for (const fault of ['absent', 'all-ones', 'wedged', 'corrupt-ring']) {
      test(`recovers from a chip that was ${fault}`, async () => {
        await it.command(`fault 1 ${fault}`);
        await it.command('fault 1 ok');
        await it.board.waitUntilReachable();
        assert.equal(await it.get('ifOperStatus.1'), 'INTEGER: 1');
      });
    }

    test('under a flood still feeds the watchdog, and sees the link fall', async () => {
      const { board } = it;
      const { machine, cable } = board;
      const watchdogCount = () => machine.chip.watchdog.readUint32(0) & 0xffffff;
      const flood = (until: () => boolean) => {
        const start = machine.nowMicroseconds();
        let [lowest, highest] = [Infinity, 0];
        while (!until()) {
          assert.ok(machine.nowMicroseconds() - start < SECOND / 2, 'the flood starved the tick');
          sendRequest(board, BULK_REQUEST);
          sendRequest(board, BULK_REQUEST);
          board.step();
          [lowest, highest] = [
            Math.min(lowest, watchdogCount()),
            Math.max(highest, watchdogCount()),
          ];
        }
        const countsPerMicrosecond = PICO_BOARDS[name].processor === 'rp2040' ? 2 : 1;
        const longestWait = (highest - lowest) / countsPerMicrosecond;
        assert.ok(longestWait < SECOND / 10, 'the flood starved the watchdog');
      };
      const end = machine.nowMicroseconds() + 0.4 * SECOND;
      const replies = repliesDuring(board, () => flood(() => machine.nowMicroseconds() > end));
      assert.ok(replies.length >= 5, `${replies.length} replies`);

      // The chip's buffer is full of requests, so the board is still busy.
      cable.setPlugged(false);
      flood(() => it.serial.at(-1) === 'dot3: link down');
      await it.command('plug 1');
      assert.equal(await it.get('ifOperStatus.1'), 'INTEGER: 1');
    });

    test('has not faulted or restarted through all of that', async () => {
      assert.deepEqual(it.faults, []);
      assert.equal(await it.number('dot3AgentCoreRestarts.0'), 0);
      assert.equal(await it.number('snmpEngineBoots.0'), 1);
    });

    test('keeps its state through a new configuration and a restart', async () => {
      const communities = [...COMMUNITIES, { name: 'added' }];
      const settings = provision(
        parseConfig({ ...config, communities }),
        PICO_BOARDS[name].processor,
      );
      it.board.machine.program(FlashImage.fromUf2(settings.toUf2()));
      it.board.machine.restart();
      await it.board.waitUntilReachable();
      const added = new Manager(it.port, ['-v2c', '-c', 'added']);
      assert.equal(await added.get(oidOf('sysName.0')), 'STRING: "rack 7"');
      assert.equal(await it.number('snmpEngineBoots.0'), 2);
    });
  });
}
