import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { bits, BOTH_WAYS, defaultType, DISABLED, FALSE, If, linkOf } from './support/ports.ts';
import { Mau, passesFrames, receives, TRUE } from './support/ports.ts';
import { type Changes, type Rig, startRig } from './support/rig.ts';

const IN_BAND = { arrivalPort: 1 };
const FORCE_SLOW = {
  'ifMauDefaultType.1.1': defaultType('half10'),
  'ifMauAutoNegAdminStatus.1.1': DISABLED,
};
const CUTS: Record<string, Changes> = {
  ifAdminStatus: { 'ifAdminStatus.1': If.down },
  'a shutdown': { 'ifMauStatus.1.1': Mau.shutdown },
  standby: { 'ifMauStatus.1.1': Mau.standby },
  dot3MacSubLayerStatus: { 'dot3MacSubLayerStatus.1': DISABLED },
  dot3TxEnabled: { 'dot3TxEnabled.1': FALSE },
  'abilities that the partner lacks': { 'ifMauAutoNegCapAdvertisedBits.1.1': bits(2, 15) },
};

const touch = (rig: Rig, via: object = IN_BAND) => rig.offer(rig.pdu('get', ['sysName.0']), via);

describe('a Set that cuts the link by which it came', () => {
  for (const [title, changes] of Object.entries(CUTS)) {
    test(`through ${title} is answered, applied, and undone after a minute`, async () => {
      const rig = await startRig();
      const record = rig.record;
      rig.set(changes, IN_BAND);
      assert.deepEqual(passesFrames(rig), BOTH_WAYS, 'the reply can still leave');
      rig.run(58_900);
      rig.shows({ 'ifOperStatus.1': If.down, 'dot3PortUndoRemaining.1': 1, 'dot3PortUndos.1': 0 });
      rig.run(3000);
      rig.shows({ 'ifOperStatus.1': If.up, 'dot3PortUndoRemaining.1': 0, 'dot3PortUndos.1': 1 });
      assert.deepEqual([linkOf(rig), passesFrames(rig)], ['full100', BOTH_WAYS]);
      assert.deepEqual(rig.record, record, 'it was never stored');
    });
  }

  test('does not outlive a reboot, though the rest of that Set does', async () => {
    const rig = await startRig();
    rig.apply({ 'ifMauStatus.1.1': Mau.shutdown, 'ifAlias.1': 'kept' }, IN_BAND);
    (await rig.reboot()).shows({ 'ifOperStatus.1': If.up, 'ifAlias.1': 'kept' });
  });
});

describe('a risky Set', () => {
  test('is kept and stored once a request arrives over the new link', async () => {
    const rig = await startRig();
    rig.apply(FORCE_SLOW, IN_BAND);
    touch(rig);
    rig.run(70_000);
    rig.shows({ 'dot3PortUndos.1': 0 });
    assert.deepEqual([linkOf(rig), linkOf(await rig.reboot())], ['half10', 'half10']);
  });

  test('is not confirmed by a duplicate, another port or a stranger', async () => {
    const rig = await startRig({ ports: ['reference', 'reference'] });
    rig.set(FORCE_SLOW, IN_BAND);
    rig.apply(FORCE_SLOW, IN_BAND);
    touch(rig, { arrivalPort: 2 });
    touch(rig, { ...IN_BAND, community: 'guess' });
    assert.equal(linkOf(rig), 'half10');
    rig.run(60_000);
    assert.equal(linkOf(rig), 'full100');
  });

  test('is not confirmed by a request that a port without a link cannot answer', async () => {
    const rig = await startRig();
    rig.apply({ 'dot3TxEnabled.1': FALSE }, IN_BAND);
    touch(rig);
    rig.run(60_000);
    rig.shows({ 'ifOperStatus.1': If.up, 'dot3PortUndos.1': 1 });
  });

  test('counts down in whole seconds, afresh only for a further change', async () => {
    const rig = await startRig();
    const remaining = () => rig.number('dot3PortUndoRemaining.1');
    rig.run(10);
    rig.set({ 'ifAdminStatus.1': If.down }, IN_BAND);
    assert.equal(remaining(), 60);
    rig.run(990);
    assert.equal(remaining(), 60, 'a hundredth counts as a second');
    rig.run(9100);
    assert.equal(remaining(), 50);
    rig.set({ 'ifAlias.1': 'no change of the link' });
    rig.run(100);
    assert.equal(remaining(), 50);
    rig.set(FORCE_SLOW, IN_BAND);
    assert.equal(remaining(), 60);
    rig.set({ 'ifAdminStatus.1': If.down });
    assert.equal(remaining(), 0, 'a Set out of band confirms it');
  });

  test('that was undone leaves nothing to be stored with a later one', async () => {
    const [undone, direct] = [await startRig(), await startRig()];
    undone.set({ 'ifMauStatus.1.1': Mau.standby }, IN_BAND);
    for (const rig of [undone, direct]) {
      rig.run(61_000);
      rig.set(FORCE_SLOW);
    }
    assert.deepEqual(undone.record, direct.record);
  });

  test('is undone if its confirmation cannot be stored', async () => {
    const rig = await startRig();
    rig.apply(FORCE_SLOW, IN_BAND);
    rig.failStore(true);
    touch(rig);
    rig.run(60_000);
    assert.equal(linkOf(rig), 'full100');
  });

  test('waits undoSeconds, and for ever if that is 0 or it came by another port', async () => {
    for (const [undoSeconds, arrivalPort, link] of [
      [5, 1, 'full100'],
      [0, 1, 'half10'],
      [5, 2, 'half10'],
    ] as const) {
      const rig = await startRig({ ports: ['reference', 'reference'], config: { undoSeconds } });
      rig.apply(FORCE_SLOW, { arrivalPort });
      assert.equal(linkOf(rig), 'half10');
      rig.run(4000);
      assert.deepEqual([linkOf(rig), linkOf(await rig.reboot())], [link, link]);
    }
  });
});

describe('a Set in band', () => {
  test('acts at once if it leaves the link alone', async () => {
    const rig = await startRig();
    rig.set({ 'ifPromiscuousMode.1': TRUE }, IN_BAND);
    assert.ok(receives(rig, Buffer.of(2, 9, 9, 9, 9, 9)));
  });

  test('that disturbs the link waits a fifth of a second, which no other Set changes', async () => {
    for (const changes of [
      { 'ifMauStatus.1.1': Mau.reset },
      { 'ifMauAutoNegRestart.1.1': 1 },
      { 'ifMauStatus.1.1': Mau.shutdown },
    ]) {
      const rig = await startRig();
      rig.set(changes, IN_BAND);
      rig.run(100);
      rig.set({ 'ifAlias.1': 'meanwhile' }, IN_BAND);
      assert.equal(linkOf(rig), 'full100');
      rig.run(100);
      assert.equal(linkOf(rig), 'none');
    }
  });
});
