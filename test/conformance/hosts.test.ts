/** The core under a host that is at the limits of host/abi/core.ts, or beyond them. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Limit, ObjectRead, Region } from '../../host/abi/core.ts';
import { Counter, PortDescription, PortLimit } from '../../host/abi/port.ts';
import { takeSummaries, TARGET } from './support/notifications.ts';
import { Duplex, If } from './support/ports.ts';
import { expectStatuses, outcomeOf, type RigOptions, startRig, statusWith } from './support/rig.ts';
import { Own, OWN_OBJECTS, startWithOwnObjects } from './support/samples.ts';

const cutTo = (region: number, length: number): RigOptions => ({
  config: { objects: OWN_OBJECTS },
  host: (usual) => ({
    read(which, ...rest) {
      const whole = usual.read(which, ...rest);
      return which === region ? length : whole;
    },
  }),
});

describe('at start', () => {
  test('the memory that it reports is exactly what it needs', async () => {
    for (const config of [{}, { objects: OWN_OBJECTS }]) {
      const used = (await startRig({ config, log() {} })).number('dot3AgentLinearMemory.0');
      assert.equal(used % 8, 0);
      assert.equal(await statusWith({ config, exchange: { memoryBytes: used } }), 'ok');
      assert.equal(await statusWith({ config, exchange: { memoryBytes: used - 1 } }), 'noMemory');
    }
  });

  test('with any less it says so, and writes nothing past the end', async () => {
    const config = { objects: OWN_OBJECTS };
    const used = (await startRig({ config, log() {} })).number('dot3AgentLinearMemory.0');
    let [linear, firstFree] = [() => Buffer.alloc(0), 0];
    const host: RigOptions['host'] = (usual, memory) => ({
      read(region, offset, address, length) {
        if (region === Region.config) linear = memory;
        // Where it puts the whole configuration.
        if (region === Region.config && length > Limit.valueBytes) firstFree = address;
        return usual.read(region, offset, address, length);
      },
    });
    for (let memoryBytes = used - 8; memoryBytes >= firstFree; memoryBytes -= 88) {
      assert.equal(await statusWith({ config, host, exchange: { memoryBytes } }), 'noMemory');
      assert.equal(firstFree % 8, 0);
      assert.ok(!linear().subarray(memoryBytes).some(Boolean), `with ${memoryBytes} bytes`);
    }
  });

  test('a number of ports that it cannot serve is refused', () =>
    expectStatuses('badPorts', {
      none: { exchange: { portCount: 0 } },
      'too many': { exchange: { portCount: Limit.ports + 1 } },
    }));

  test("a port's texts may be as long as their fields, and no longer", async () => {
    const withLength = (field: 'name' | 'description', length: number): RigOptions => ({
      host: (usual, memory) => ({
        portDescribe(port, address) {
          usual.portDescribe(port, address);
          memory()[address + PortDescription.fields[field].offset] = length;
        },
      }),
    });
    for (const field of ['name', 'description'] as const) {
      const most = PortLimit[`${field}Length`];
      assert.equal(await statusWith(withLength(field, most)), 'ok');
      assert.equal(await statusWith(withLength(field, most + 1)), 'badPorts');
    }
  });

  test('an image that is missing or cut is named', async () => {
    await expectStatuses('configDamaged', {
      missing: cutTo(Region.config, 0),
      cut: cutTo(Region.config, 16),
    });
    await expectStatuses('objectsDamaged', {
      'one byte': cutTo(Region.objects, 1),
      'of another version': { overrides: { objects: { table: Buffer.alloc(64, 0x7f) } } as never },
    });
  });

  test('what the host says of itself is served', async () => {
    const exchange = { boardId: 0x04030201, restarts: 2, heapPeakBytes: 70, stackPeakBytes: 30 };
    const rig = await startRig({ exchange, config: { targets: [TARGET] } });
    rig.shows({
      'dot3AgentBoardId.0': Buffer.of(1, 2, 3, 4, 0, 0, 0, 0),
      'dot3AgentCoreRestarts.0': 2,
      'dot3AgentHeapPeak.0': 70,
      'dot3AgentStackPeak.0': 30,
    });
    assert.equal(takeSummaries(rig)[0], 'warmStart');
    (await startRig()).shows({ 'dot3AgentBoardId.0': '' });
  });

  test("time counts from there, wherever the host's clock stands", async () => {
    const exchange = { now: 2 ** 32 - 50 };
    const rig = await startRig({ exchange });
    exchange.now = 249;
    rig.shows({ 'sysUpTime.0': 299 });
    rig.run(100);
    rig.shows({ 'snmpEngineTime.0': 2 });
  });

  test("each port's ifTestId is random", async () => {
    const rig = await startRig({ ports: ['reference', 'reference'] });
    assert.notEqual(rig.number('ifTestId.1'), rig.number('ifTestId.2'));
  });
});

describe('a port', () => {
  test('that names a mode that does not exist has no link', async () => {
    const rig = await startRig({ host: () => ({ phyMode: () => 7 }) });
    rig.shows({ 'ifOperStatus.1': If.down, 'dot3StatsDuplexStatus.1': Duplex.unknown });
  });

  test('that names a counter that does not exist moves nothing', async () => {
    const deltas: number[] = [];
    const rig = await startRig({
      host: (_, memory) => ({
        portTakeCounters(_port, address) {
          const words = deltas.splice(0);
          memory().set(new Uint8Array(Uint32Array.from(words).buffer), address);
          return words.length / 2;
        },
      }),
    });
    await rig.command('partner 1 10half');
    const ofPort = () => [2, 10, 26, 31].map((arc) => rig.walk(`1.3.6.1.2.1.${arc}`));
    const before = ofPort();
    for (let beyond = 0; beyond < 40; beyond++) deltas.push(PortLimit.counters + beyond, 0x0101);
    rig.run(100);
    assert.deepEqual(ofPort(), before);
    deltas.push(Counter.fcsErrors, 3);
    rig.run(100);
    rig.shows({ 'dot3StatsFCSErrors.1': 3 });
  });

  test('that a request cannot have come by is ignored', async () => {
    const rig = await startRig({ exchange: { arrivalPort: 1000 } });
    rig.set({ 'ifAdminStatus.1': If.down });
    rig.shows({ 'ifOperStatus.1': If.down, 'dot3PortUndoRemaining.1': 0 });
  });
});

describe("the user's own", () => {
  test('object with a length that cannot be is genErr, to a Get and to a Set', async () => {
    for (const [length, got, set] of [
      [Limit.valueBytes, 'noError', 'noError'],
      [Limit.valueBytes + 1, 'genErr 1', 'genErr 1'],
      [ObjectRead.absent, 'noError', 'noCreation 1'],
      [ObjectRead.failed, 'genErr 1', 'genErr 1'],
      [-3, 'genErr 1', 'genErr 1'],
    ] as const) {
      const rig = await startWithOwnObjects({ host: () => ({ objectRead: () => length }) });
      const outcomes = [outcomeOf(rig.ask('get', [Own.blob])), rig.trySet({ [Own.blob]: '' })];
      assert.deepEqual(outcomes, [got, set], `${length}`);
    }
  });

  test('check with an answer that it may not give is genErr', async () => {
    const rig = await startWithOwnObjects({ host: () => ({ objectWrite: () => 1 }) });
    assert.equal(rig.trySet({ [Own.level]: 1 }), 'genErr 1');
  });

  test('setters are called once each, with row 0 for a scalar, and only for this Set', async () => {
    const calls: string[] = [];
    const rig = await startWithOwnObjects({
      host: (usual) => ({
        objectWrite(object, row, phase, ...value) {
          calls.push(`${['test', 'commit'][phase]} ${row}`);
          return usual.objectWrite(object, row, phase, ...value);
        },
      }),
    });
    rig.set({ [Own.signed]: 1, [`${Own.cell}.7`]: 2 });
    rig.set({ [Own.signed]: 3 });
    assert.deepEqual(calls, ['test 0', 'test 7', 'commit 0', 'commit 7', 'test 0', 'commit 0']);
  });

  test('notification that it does not have is refused', async () => {
    const exchange = { notification: OWN_OBJECTS.notifications.length };
    const rig = await startWithOwnObjects({ exchange, config: { targets: [TARGET] } });
    rig.takeNotifications();
    const queued = () => rig.each(({ internals }) => internals.notify(0, 0));
    assert.equal(queued(), false);
    exchange.notification--;
    assert.equal(queued(), true);
    rig.run(100);
    assert.deepEqual(takeSummaries(rig), ['1.3.6.1.4.1.32473.3.7.9']);
    rig.shows({ 'dot3AgentNotificationsDropped.0': 0 });

    const bare = await startRig({ config: { targets: [TARGET] } });
    assert.equal(bare.boards[0].internals.notify(0, 0), false);
  });
});
