/** The edges of what an application may pass, and its rows, alike on every engine. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { AppLimit } from '../../host/abi/app.ts';
import { partsOfImage } from '../../host/abi/app-image.ts';
import { enumeration } from '../../host/abi/layout.ts';
import { ROOT } from '../../lib/paths.ts';
import { compileApp } from '../../tools/app/compile.ts';
import { openConfig } from '../../tools/config/index.ts';
import { OWN } from '../objects/samples.ts';
import { TARGET, takePdus } from './support/notifications.ts';
import { startRig } from './support/rig.ts';

/** As test/objects/apps/raw-calls.ts numbers them. */
const Call = enumeration([
  'log',
  'addRow',
  'pinMode',
  'i2cOpen',
  'i2cTransfer',
  'delay',
  'add',
  'remove',
  'millis',
  'upTime',
  'readIndex',
  'notify',
  'abort',
]);
const ROWS = 6;
const [REQUEST, ANSWER, CELLS] = [`${OWN}.1.1.0`, `${OWN}.1.2.0`, `${OWN}.2.1.2`];
const config = {
  app: join(ROOT, 'test', 'objects', 'apps', 'raw-calls.ts'),
  objects: {
    scalars: [
      { name: 'request', oid: 'enterprise.3.1.1', type: 'bytes', access: 'write' },
      { name: 'answer', oid: 'enterprise.3.1.2', type: 'integer' },
    ],
    tables: [
      {
        name: 'cellTable',
        oid: 'enterprise.3.2',
        rows: ROWS,
        index: [{ name: 'cellNumber', type: 'integer' }],
        columns: [{ name: 'cellLevel', type: 'integer' }],
      },
    ],
    notifications: [{ name: 'cellNews', oid: 'enterprise.3.0.1', objects: ['cellLevel'] }],
  },
  targets: [TARGET],
};
const { memoryBytes: END, firstIndexNumber: TABLE } = partsOfImage(
  (await compileApp(openConfig(config)))!.image,
);
const FREE = END - 200;
const BUS = [Call.i2cOpen, 6, 7, 100_000];

/** The calls that lead to it, the last that is allowed, and the first that is not. */
const EDGES: Record<string, [RegExp, number[][], number[], number[]]> = {
  'a text': [/out of bounds/, [], [Call.log, END - 4, 2], [Call.log, END - 3, 2]],
  'a text whose address wraps': [/out of bounds/, [], [Call.log, 0, 2], [Call.log, -2, 2]],
  'an index': [
    /out of bounds/,
    [],
    [Call.addRow, TABLE, END - 4, 1],
    [Call.addRow, TABLE, END - 3, 1],
  ],
  'the last table': [
    /table that does not/,
    [],
    [Call.addRow, TABLE, FREE, 1],
    [Call.addRow, TABLE + 1, FREE, 1],
  ],
  'the first table': [
    /table that does not/,
    [],
    [Call.addRow, TABLE, FREE, 1],
    [Call.addRow, TABLE - 1, FREE, 1],
  ],
  'the last pin': [/pin that the board lacks/, [], [Call.pinMode, 29, 0], [Call.pinMode, 30, 0]],
  'a pin past the mask': [
    /pin that the board lacks/,
    [],
    [Call.pinMode, 2, 0],
    [Call.pinMode, 66, 0],
  ],
  'the chip select': [/needs for Ethernet/, [], [Call.pinMode, 15, 3], [Call.pinMode, 17, 3]],
  'a mode': [/mode that it lacks/, [], [Call.pinMode, 2, 3], [Call.pinMode, 2, 4]],
  'a slow clock': [/I2C clock/, [], [Call.i2cOpen, 6, 7, 10_000], [Call.i2cOpen, 6, 7, 9999]],
  'a fast clock': [/I2C clock/, [], [Call.i2cOpen, 6, 7, 1e6], [Call.i2cOpen, 6, 7, 1e6 + 1]],
  'the pins of a bus': [/cannot be its SDA/, [], BUS, [Call.i2cOpen, 7, 6, 100_000]],
  'bytes to send': [
    /out of bounds/,
    [BUS],
    [Call.i2cTransfer, 9, END - 4, 4, 0, 0],
    [Call.i2cTransfer, 9, END - 3, 4, 0, 0],
  ],
  'bytes to fill in': [
    /out of bounds/,
    [BUS],
    [Call.i2cTransfer, 9, 0, 0, END - 4, 4],
    [Call.i2cTransfer, 9, 0, 0, END - 3, 4],
  ],
  'a long transfer': [
    /1 to 64 bytes/,
    [BUS],
    [Call.i2cTransfer, 9, 0, 32, FREE, 32],
    [Call.i2cTransfer, 9, 0, 32, FREE, 33],
  ],
  'lengths whose sum wraps': [
    /1 to 64 bytes/,
    [BUS],
    [Call.i2cTransfer, 9, 0, 1, 0, 0],
    [Call.i2cTransfer, 9, 0, 2, 0, -1],
  ],
  'a device': [
    /7-bit address/,
    [BUS],
    [Call.i2cTransfer, 127, 0, 1, 0, 0],
    [Call.i2cTransfer, 128, 0, 1, 0, 0],
  ],
  'a wait whose cost wraps': [/worked too long/, [], [Call.delay, 90_000], [Call.delay, 2 ** 31]],
};

async function start() {
  const log: string[] = [];
  const rig = await startRig({ config, log: (line) => log.push(line) });
  const call = (...words: number[]) => {
    const bytes = Buffer.concat([Buffer.from(Uint32Array.from(words).buffer)], 24);
    return rig.trySet({ [REQUEST]: bytes });
  };
  const rows = () => rig.walk(CELLS).map(({ oid }) => Number(oid.slice(CELLS.length + 1)));
  const answerTo = (...words: number[]) => {
    assert.equal(call(...words), 'noError');
    return rig.number(ANSWER);
  };
  return { rig, log, call, answerTo, rows };
}

test('each argument is taken up to its edge, and crashes the application beyond it', async () => {
  const { rig, log, call } = await start();
  for (const [title, [reason, before, allowed, refused]] of Object.entries(EDGES)) {
    for (const words of [...before, allowed]) assert.equal(call(...words), 'noError', title);
    log.length = 0;
    assert.equal(call(...refused), 'genErr 1', title);
    assert.equal(log.filter((line) => reason.test(line)).length, rig.engines.length, title);
  }
});

test('rows stay in order as they come and go, and do not outlive a crash', async () => {
  const { rig, call, rows } = await start();
  const changes = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 9 })), {
    maxLength: 30,
  });
  const property = fc.property(changes, (steps) => {
    const wanted = new Set<number>();
    for (const [isAdd, row] of steps) {
      const isDone = isAdd ? wanted.has(row) || wanted.size < ROWS : wanted.delete(row);
      if (isAdd && isDone) wanted.add(row);
      call(isAdd ? Call.add : Call.remove, row);
      assert.deepEqual([rig.get(ANSWER), rows()], [Number(isDone), [...wanted].sort()]);
    }
    assert.deepEqual([call(Call.pinMode, 17, 3), rows()], ['genErr 1', []]);
  });
  fc.assert(property, { seed: 26, numRuns: 30 });
});

test("the application reads both clocks, and a row's index", async () => {
  const { rig, answerTo } = await start();
  const before = answerTo(Call.millis);
  rig.run(1200);
  assert.equal(answerTo(Call.millis), before + 1200);
  assert.equal(answerTo(Call.upTime), rig.number('sysUpTime.0'));
  answerTo(Call.add, 77);
  assert.equal(answerTo(Call.readIndex, TABLE, 77, FREE), 77);
  assert.equal(answerTo(Call.readIndex, TABLE, 78, FREE), 0);
});

test('notifications wait for the tick in their order, and one too many is refused', async () => {
  const { rig, answerTo } = await start();
  const rows = Array.from({ length: AppLimit.waitingNotifications }, (_, at) => 1 + (at % ROWS));
  for (const row of rows) answerTo(Call.add, row);
  takePdus(rig);
  for (const row of rows) assert.equal(answerTo(Call.notify, row), 1);
  assert.equal(answerTo(Call.notify, 1), 0);
  rig.run(10_000);
  assert.deepEqual(
    takePdus(rig).map(({ varbinds }) => varbinds.at(-1)!.oid),
    rows.map((row) => `${CELLS}.${row}`),
  );
});

test('an error that the application throws is logged as printable text, and counted', async () => {
  const { rig, log, call } = await start();
  log.length = 0;
  assert.equal(call(Call.abort), 'genErr 1');
  const line = 'the application crashed and restarts: last ?words';
  assert.deepEqual(log, Array(rig.engines.length).fill(line));
  rig.shows({ 'dot3AgentAppRestarts.0': 1 });
});
