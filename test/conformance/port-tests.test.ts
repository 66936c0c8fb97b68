import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { TestCommand, TestState } from '../../host/abi/port.ts';
import { objectId } from '../../tools/codec/index.ts';
import { allBut, altered, BOTH_WAYS, If, Mau, passesFrames, Test } from './support/ports.ts';
import { type Rig, startRig } from './support/rig.ts';

const DOT3 = '1.3.6.1.2.1.10.7';
const [TDR, LOOPBACK] = [`${DOT3}.6.1`, `${DOT3}.6.2`];
const [INIT_ERROR, LOOPBACK_ERROR] = [`${DOT3}.7.1`, `${DOT3}.7.2`];
const [FREE, IN_USE] = [1, 2];
const Fault = { unknown: 1, none: 2, open: 3, short: 4 };

const claim = (rig: Rig, id = rig.number('ifTestId.1')) =>
  rig.trySet({ 'ifTestId.1': id, 'ifTestStatus.1': IN_USE, 'ifTestOwner.1': 'owner' });

function begin(rig: Rig, type: string): void {
  assert.equal(claim(rig), 'noError');
  rig.set({ 'ifTestType.1': objectId(type) });
}

function runTest(rig: Rig, type: string, result: number, code = '0.0'): void {
  begin(rig, type);
  rig.run(12_000);
  rig.shows({ 'ifTestResult.1': result, 'ifTestCode.1': code, 'ifTestStatus.1': FREE });
}

describe('a row of ifTestTable', () => {
  test('has one owner, and runs no test without one', async () => {
    const rig = await startRig();
    rig.shows({ 'ifTestResult.1': Test.none, 'ifTestType.1': '0.0', 'ifTestStatus.1': FREE });
    assert.equal(rig.trySet({ 'ifTestType.1': objectId(TDR) }), 'inconsistentValue 1');
    const id = rig.number('ifTestId.1');
    assert.equal(claim(rig, id ^ 1), 'inconsistentValue 1');
    rig.shows({ 'ifTestStatus.1': FREE, 'ifTestOwner.1': '' });
    assert.equal(claim(rig, id), 'noError');
    assert.equal(claim(rig), 'inconsistentValue 2');
    rig.shows({ 'ifTestId.1': id + 1, 'ifTestStatus.1': IN_USE, 'ifTestOwner.1': 'owner' });
  });

  test('is freed after five minutes without a test', async () => {
    const rig = await startRig();
    claim(rig);
    await rig.command('advance 298');
    rig.shows({ 'ifTestStatus.1': IN_USE });
    rig.run(2000);
    rig.shows({ 'ifTestStatus.1': FREE });
  });

  test('shows a running test, takes no second one, and aborts on 0.0', async () => {
    const rig = await startRig();
    begin(rig, TDR);
    rig.shows({ 'ifTestResult.1': Test.inProgress, 'ifOperStatus.1': If.testing });
    assert.equal(rig.trySet({ 'ifTestType.1': objectId(TDR) }), 'inconsistentValue 1');
    rig.apply({ 'ifTestType.1': objectId('0.0') });
    rig.shows({ 'ifTestResult.1': Test.aborted, 'ifTestStatus.1': FREE, 'ifOperStatus.1': If.up });
  });

  test('answers notSupported for an unknown test, and unAbleToRun while shut down', async () => {
    const rig = await startRig();
    runTest(rig, `${DOT3}.6.9`, Test.notSupported);
    rig.apply({ 'ifMauStatus.1.1': Mau.shutdown });
    runTest(rig, TDR, Test.unAbleToRun);
  });
});

describe('a test that its port never ends', () => {
  async function startEndless(config = {}) {
    const commands: number[] = [];
    const endless = altered((port) => {
      port.test = (command) => (commands.push(command), TestState.running);
    });
    const rig = await startRig({ ports: [endless], config });
    const aborts = () =>
      commands.filter((one) => one === TestCommand.abort).length / rig.boards.length;
    return { rig, aborts };
  }

  test('fails after ten seconds, and gives the port back', async () => {
    const { rig, aborts } = await startEndless();
    for (const round of [1, 2]) {
      begin(rig, TDR);
      rig.run(10_000);
      rig.shows({ 'ifTestResult.1': Test.inProgress, 'ifMauMediaAvailable.1.1': 4 });
      rig.run(100);
      rig.shows({ 'ifTestResult.1': Test.failed, 'ifTestCode.1': '0.0', 'ifTestStatus.1': FREE });
      assert.deepEqual([aborts(), passesFrames(rig)], [round, BOTH_WAYS]);
    }
  });

  test('is aborted by a reset of the MAU', async () => {
    const { rig, aborts } = await startEndless();
    begin(rig, TDR);
    rig.set({ 'ifMauStatus.1.1': Mau.reset });
    rig.shows({
      'ifTestResult.1': Test.aborted,
      'ifTestStatus.1': FREE,
      'ifMauStatus.1.1': Mau.reset,
    });
    rig.run(3000);
    assert.deepEqual([aborts(), passesFrames(rig)], [1, BOTH_WAYS]);
  });

  test('is aborted when the Set that took the port offline is undone', async () => {
    const { rig, aborts } = await startEndless({ undoSeconds: 5 });
    rig.apply({ 'ifAdminStatus.1': If.testing }, { arrivalPort: 1 });
    begin(rig, LOOPBACK);
    rig.run(3000);
    rig.shows({ 'ifTestResult.1': Test.aborted, 'ifOperStatus.1': If.up });
    assert.equal(aborts(), 1);
  });

  test('keeps its row beyond the five minutes of its claim', async () => {
    const { rig } = await startEndless();
    claim(rig);
    await rig.command('advance 295');
    rig.set({ 'ifTestType.1': objectId(TDR) });
    rig.run(8000);
    rig.shows({ 'ifTestStatus.1': IN_USE, 'ifTestResult.1': Test.inProgress });
  });
});

describe('loopback', () => {
  for (const chip of allBut('w5500', 'enc28j60')) {
    test(`on ${chip} needs the port offline, names its error, and leaves it working`, async () => {
      const rig = await startRig({ ports: [chip] });
      runTest(rig, LOOPBACK, Test.unAbleToRun);
      rig.apply({ 'ifAdminStatus.1': If.testing });
      runTest(rig, LOOPBACK, Test.success);
      await rig.command('test-fault 1 corrupt');
      runTest(rig, LOOPBACK, Test.failed, LOOPBACK_ERROR);
      await rig.command('test-fault 1 no-start');
      runTest(rig, LOOPBACK, Test.failed, INIT_ERROR);
      await rig.command('test-fault 1 ok');
      rig.apply({ 'ifAdminStatus.1': If.up });
      assert.deepEqual(passesFrames(rig), BOTH_WAYS);
    });
  }

  for (const chip of ['w5500', 'enc28j60'] as const) {
    test(`is notSupported on ${chip}`, async () => {
      const rig = await startRig({ ports: [chip] });
      rig.apply({ 'ifAdminStatus.1': If.testing });
      runTest(rig, LOOPBACK, Test.notSupported);
    });
  }
});

describe('TDR', () => {
  const WITH_TDR = ['reference', 'lan8742a'] as const;
  for (const chip of WITH_TDR) {
    test(`on ${chip} gives the round trip in ticks of 100 ns, and 0 for a sound cable`, async () => {
      const rig = await startRig({ ports: [chip] });
      const value = rig.oid('dot3TestTdrValue.1');
      for (const [fault, metres, ticks] of [
        ['open', 80, 8],
        ['short', 31, 3],
        ['short', 2, 1],
      ] as const) {
        await rig.command(`cable 1 ${fault} ${metres}`);
        runTest(rig, TDR, Test.success, value);
        rig.shows({ 'dot3TestTdrValue.1': ticks, 'dot3PortCableFault.1': Fault[fault] });
        assert.ok(Math.abs(rig.number('dot3PortCableFaultDistance.1') - metres * 10) <= 10);
      }
      await rig.command('cable 1 ok');
      runTest(rig, TDR, Test.success, value);
      rig.shows({ 'dot3TestTdrValue.1': 0, 'ifOperStatus.1': If.up });
      rig.shows({ 'dot3PortCableFault.1': Fault.none, 'dot3PortCableFaultDistance.1': 0 });
      await rig.command('test-fault 1 no-start');
      runTest(rig, TDR, Test.failed, INIT_ERROR);
      rig.shows({ 'dot3PortCableFault.1': Fault.unknown });
    });
  }

  test('is unAbleToRun if the MAU is shut down while the reply leaves', async () => {
    const rig = await startRig();
    rig.set({ 'ifTestStatus.1': IN_USE, 'ifTestType.1': objectId(TDR) }, { arrivalPort: 1 });
    rig.shows({ 'ifTestResult.1': Test.inProgress });
    rig.apply({ 'ifMauStatus.1.1': Mau.shutdown });
    rig.shows({ 'ifTestResult.1': Test.unAbleToRun });
  });

  test('rounds to the nearest tick, and names no value whose module is off', async () => {
    const rig = await startRig();
    for (const [metres, ticks] of [
      [24.9, 2],
      [25, 3],
    ]) {
      await rig.command(`cable 1 open ${metres}`);
      runTest(rig, TDR, Test.success, rig.oid('dot3TestTdrValue.1'));
      rig.shows({ 'dot3TestTdrValue.1': ticks });
    }
    runTest(await startRig({ config: { modules: { rfc1284: false } } }), TDR, Test.success);
  });

  for (const chip of allBut(...WITH_TDR)) {
    test(`is notSupported on ${chip}, whose link stays up`, async () => {
      const rig = await startRig({ ports: [chip] });
      runTest(rig, TDR, Test.notSupported);
      rig.shows({ 'ifMauMediaAvailableStateExits.1.1': 0 });
    });
  }
});
