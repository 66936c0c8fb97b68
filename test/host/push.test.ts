/** Runs the cases of push_test.c under ASan and UBSan. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { checkPush } from '../../sim/push-image.ts';
import { AppContents, AppImage, AppLimit } from '../../host/abi/app.ts';
import { ConfigImage, ImageHeader } from '../../host/abi/config-image.ts';
import { PushRefusal } from '../../host/abi/push.ts';
import { sealedImage } from '../../tools/config/records.ts';
import { buildWithHost, file, lines } from './c-program.ts';
import { SLOTS_V1 } from './fixtures.ts';
import { APP, configNamed, pushNamed } from './push-samples.ts';

/** Of the configuration that was kept in SLOTS_V1. */
const FIRST_CHECKSUM = 1472338739;

const program = await buildWithHost(join(import.meta.dirname, 'push_test.c'));
const provisioned = file(configNamed('provisioned'));
const pushes = [
  pushNamed('first', { appImage: APP }),
  pushNamed('second'),
  pushNamed('third', { appImage: APP }),
].map(file);
const run = (name: string) => lines(program, name, provisioned, ...pushes);

describe('the flash of pushes', () => {
  it('starts the old or the new configuration whole, wherever the power is cut', async (t) => {
    const [cuts] = await run('power_cuts');
    t.diagnostic(`${cuts} cuts`);
    assert.ok(Number(cuts) > 400);
  });

  it('restarts the board when a trial runs out or fails to start, and at no other time', async () =>
    void (await run('trial_runs_out')));
  it('refuses a push into a worn sector', async () => void (await run('worn_sectors')));
  it('falls back past an image that has decayed', async () => void (await run('decay')));

  it('opens version 1: a push that was kept, and one after it that was not', async () => {
    const flash = readFileSync(SLOTS_V1);
    const [sector, slots] = [
      flash.subarray(0, ConfigImage.maxBytes),
      flash.subarray(ConfigImage.maxBytes),
    ];
    const expected = `${FIRST_CHECKSUM} ${APP.length}`;
    assert.deepEqual(await lines(program, 'open_slots', file(sector), file(slots)), [expected]);
  });
});

describe("the host's check of a pushed image", () => {
  const nameOf = (refusal: string | number) => Object.keys(PushRefusal)[Number(refusal) - 1];
  const verdicts = async (image: Uint8Array) =>
    (await lines(program, 'verdicts', provisioned, file(image))).map(nameOf);
  const withApp = (appImage: Uint8Array) => pushNamed('x', { appImage });

  it('takes an application only with an engine that runs it', async () => {
    assert.deepEqual(await verdicts(withApp(APP)), ['noAppEngine', 'otherApp', 'none']);
  });

  it("refuses an application that is too large or not the configuration's, and another board's image", async () => {
    const body = Buffer.from(APP.subarray(ImageHeader.size));
    body.writeUInt16LE(AppLimit.memoryBytes + 8, AppContents.fields.memoryBytes.offset);
    const large = sealedImage(AppImage, body);
    const images = [
      withApp(large),
      pushNamed('x', { appImage: large, configImage: configNamed('x', {}, { appImage: APP }) }),
      pushNamed('x', { appImage: APP, configImage: configNamed('x') }),
      pushNamed('x', { configImage: configNamed('x', {}, { boardId: Buffer.alloc(8, 1) }) }),
    ];
    const found = await Promise.all(images.map(async (image) => (await verdicts(image))[2]));
    assert.deepEqual(found, ['tooLarge', 'damaged', 'damaged', 'otherBoard']);
  });

  it("says the same as the simulator's", async () => {
    const later = (image: Uint8Array) => Buffer.from(image).fill(2, 4, 5);
    const cases = [
      ['none', pushNamed('x')],
      ['tooNew', later(pushNamed('x'))],
      ['tooNew', pushNamed('x', { configImage: later(configNamed('x')) })],
      ['tooNew', withApp(later(APP))],
      ['damaged', pushNamed('x').subarray(0, -4)],
      ['damaged', pushNamed('x', { configImage: configNamed('x').subarray(0, -4) })],
      ['tooLarge', pushNamed('x', { configImage: sealedImage(ConfigImage, Buffer.alloc(4088)) })],
      ['objects', pushNamed('x', { objectsTable: Buffer.from('a table') })],
    ] as const;
    for (const [at, [expected, image]] of cases.entries()) {
      const found = [(await verdicts(image))[2], nameOf(checkPush(Buffer.from(image), undefined))];
      assert.deepEqual(found, [expected, expected], `case ${at}`);
    }
  });
});
