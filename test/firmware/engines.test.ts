/** The engines as the Arm compiler builds them: their arithmetic, their traps, and the restart. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Address, IMPORTS, linearMemoryBytes } from '../../host/abi/core.ts';
import { compileCore, instantiateCore } from '../../sim/v8/instance.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { buildProbeCore, DATA_ADDRESS, DATA_WORD, Probe } from '../host/probe-core.ts';
import { RANDOM_CALLS } from '../host/random-code.ts';
import { startSnmptrapd } from '../support/net-snmp.ts';
import { ArmCore } from './arm-core.ts';
import { BOARD_OF_EACH, boot, BULK_REQUEST, COMMUNITIES, imageOf, isTrap } from './support.ts';
import { repliesDuring, SECOND, sendRequest } from './support.ts';

const core = buildProbeCore();
const SIZE = linearMemoryBytes(1, 0);

const requestOf = (words: number[]) => Buffer.from(Uint32Array.from(words).buffer);
const noImport = () => assert.fail('an import was called');
const NO_IMPORTS = Object.fromEntries(Object.keys(IMPORTS).map((name) => [name, noImport]));

/** The probe's result, or why it trapped. */
function ask(arm: ArmCore, ...words: number[]): number | string {
  arm.memory.set(requestOf(words), Address.request);
  const outcome = arm.call('receive', noImport);
  return 'trap' in outcome ? outcome.trap : arm.memory.readInt32LE(outcome.result >>> 16);
}

for (const board of BOARD_OF_EACH) {
  for (const engine of ['wasm3', 'aot'] as const) {
    const probe = await buildFirmware({ board, engine, core });

    describe(`${engine} on ${board}`, () => {
      it('computes what V8 does with every instruction, in random functions', () => {
        const arm = new ArmCore(probe, engine, SIZE);
        const v8 = instantiateCore(compileCore(core), NO_IMPORTS);
        const memory = Buffer.from(v8.memory.buffer, 0, SIZE);
        for (const call of RANDOM_CALLS) {
          memory.set(requestOf([Probe.random, ...call]), Address.request);
          const expected = memory.readInt32LE(v8.receive() >>> 16);
          assert.equal(ask(arm, Probe.random, ...call), expected, `${call}`);
          assert.ok(arm.memory.equals(memory), `memory after ${call}`);
        }
      });

      it('traps at the first byte out of bounds, and for each other reason', () => {
        const arm = new ArmCore(probe, engine, SIZE);
        assert.equal(ask(arm, Probe.store, SIZE - 4, DATA_WORD), 0);
        assert.equal(ask(arm, Probe.load, SIZE - 4), DATA_WORD);
        assert.equal(ask(arm, Probe.loadFar, SIZE - 4), DATA_WORD);
        const outOfBounds = [
          [Probe.load, SIZE - 3],
          [Probe.load, 0], // the offset carries the address past 32 bits
          [Probe.loadFar, SIZE - 3],
          [Probe.loadFar, 0],
          [Probe.store, SIZE - 3, 0],
          [Probe.store, SIZE, 0],
          [Probe.store, -4, 0],
          [Probe.copy, SIZE - 3, 0, 4],
          [Probe.copy, 0, SIZE - 3, 4],
          [Probe.fill, 8, 0, -4],
        ];
        for (const words of outOfBounds) {
          assert.equal(ask(arm, ...words), 'out of bounds memory access', `${words}`);
        }
        assert.equal(ask(arm, Probe.load, SIZE - 4), DATA_WORD);
        assert.equal(ask(arm, Probe.divide, 1, 0), 'integer divide by zero');
        assert.equal(ask(arm, Probe.divide, -(2 ** 31), -1), 'integer overflow');
        assert.equal(ask(arm, Probe.unreachable), 'unreachable executed');
      });

      it('has fresh memory, data and globals after a reset', () => {
        const arm = new ArmCore(probe, engine, SIZE);
        const state = () => [DATA_ADDRESS, SIZE - 4].map((at) => ask(arm, Probe.load, at));
        for (const at of [DATA_ADDRESS, SIZE - 4]) ask(arm, Probe.store, at, 1);
        assert.deepEqual([ask(arm, Probe.count), ...state()], [8, 1, 1]);
        arm.reset();
        assert.deepEqual([ask(arm, Probe.count), ...state()], [8, DATA_WORD, 0]);
      });

      if (engine !== 'wasm3') return;
      it("traps when a recursion overflows the interpreter's stack, and goes on", () => {
        const arm = new ArmCore(probe, engine, SIZE);
        assert.equal(ask(arm, Probe.recurse, 5), 5);
        assert.equal(ask(arm, Probe.recurse, 100_000), 'stack overflow');
        assert.equal(ask(arm, Probe.recurse, 5), 5);
      });
    });
  }

  it(`the shipping image of ${board} restarts a core that traps, and answers again`, async (t) => {
    const traps = await startSnmptrapd();
    t.after(traps.stop);
    const elf = await buildFirmware({ board, engine: 'wasm3' });
    const targets = [{ address: '127.0.0.1', port: traps.port, community: 'traps' }];
    const running = await boot(imageOf(elf, { communities: COMMUNITIES, targets }), { board });
    t.after(running.close);
    await running.set('sysName.0', 's', 'kept');
    const { machine } = running.board;
    const replies = () =>
      repliesDuring(running.board, () => {
        sendRequest(running.board, BULK_REQUEST);
        running.board.run(SECOND / 5);
      }).filter((datagram) => datagram.includes('public')).length;

    machine.runTo(elf.symbol('dot3_agent_poll').address);
    const [agent] = machine.chip.core.registers;
    running.board.run(SECOND / 100);
    // The agent starts with the address of linear memory, and the instance with the size of it.
    const memory = machine.chip.readUint32(agent);
    const instance = machine.chip.readUint32(agent + 8);
    machine.memory(instance + 8, memory - instance - 8).fill(0xff); // the core's globals
    assert.equal(replies(), 0);
    assert.match(running.serial.join('\n'), /the core trapped and restarts: out of bounds/);
    assert.equal(replies(), 1);
    await traps.waitFor(isTrap('warmStart'));
    assert.equal(await running.number('dot3AgentCoreRestarts.0'), 1);
    assert.match(await running.get('sysName.0'), /kept/);
    assert.deepEqual(running.faults, []);
  });
}
