/** What a board makes of an image that it has been sent whole. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { AppContents, AppImage, AppLimit } from '../../host/abi/app.ts';
import * as format from '../../host/abi/config-image.ts';
import { AppEngine } from '../../host/abi/core.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { sealed, sealedImage } from '../../tools/config/records.ts';
import { userObjectsTable } from '../../tools/objects/model.ts';
import { APP } from '../host/push-samples.ts';
import { BASE, type Pusher, startPushable } from './support/push.ts';
import { statusWith } from './support/rig.ts';
import { OWN_OBJECTS } from './support/samples.ts';

const { Access, ConfigImage, ImageHeader, RecordHead, RecordKind } = format;
const VERSION_AT = ImageHeader.fields.version.offset;

function withRecords(pusher: Pusher, ...records: Buffer[]): Uint8Array {
  const own = pusher.configImage(BASE).subarray(ImageHeader.size);
  return sealedImage(ConfigImage, Buffer.concat([own, ...records]));
}

const verdictOn = (pusher: Pusher, configImage: Uint8Array) =>
  pusher.check(pusher.image({ configImage }));
const principal = (kind: number, fields: object) =>
  sealed(kind, encodeRecord(format.PrincipalRecord, { auth: 1, priv: 1, ...fields }));

test('an image with any byte changed is refused, and does not start', async () => {
  const { rig, pusher } = await startPushable();
  const image = pusher.image();
  for (const at of [0, 6, 8, 12, 40, 1024, image.length - 1]) {
    pusher.send(Buffer.from(image).fill(image[at] ^ 4, at, at + 1));
    assert.deepEqual([pusher.step('start'), pusher.refusal], ['wrongValue 1', 'damaged'], `${at}`);
  }
  pusher.wait(1);
  rig.shows({ 'snmpEngineBoots.0': 1 });
});

test('a later version, or a later kind of record, is too new', async () => {
  const { pusher } = await startPushable();
  const later = (image: Uint8Array) => Buffer.from(image).fill(2, VERSION_AT, VERSION_AT + 1);
  const record = (kind: number) => sealed(kind, Buffer.alloc(12));
  const last = Math.max(...Object.values(RecordKind));
  assert.equal(pusher.check(later(pusher.image())), 'tooNew');
  assert.equal(verdictOn(pusher, later(pusher.configImage())), 'tooNew');
  assert.equal(verdictOn(pusher, withRecords(pusher, record(last + 1))), 'tooNew');
  assert.equal(verdictOn(pusher, withRecords(pusher, record(last))), 'none');
  assert.equal(pusher.check(pusher.imageWithApp(APP)), 'none');
  assert.equal(pusher.check(pusher.imageWithApp(later(APP))), 'tooNew');
});

test('records that a start would refuse are refused', async () => {
  const { pusher } = await startPushable();
  const admin = { access: Access.write, isAdmin: 1 };
  const target = sealed(RecordKind.target, encodeRecord(format.TargetRecord, { targetKind: 1 }));
  const wideKey = sealed(RecordKind.wideKey, encodeRecord(format.WideKeyRecord, {}));
  const wideUser = principal(RecordKind.user, { priv: 2 });
  const cases: Record<string, Buffer[]> = {
    'a user that lacks its wide key': [wideUser],
    'a wide key that comes after another record': [wideUser, target, wideKey],
    'an admin without privacy': [principal(RecordKind.user, { ...admin, priv: 0 })],
    'an admin that may not write': [principal(RecordKind.user, { ...admin, access: Access.read })],
    'a community that is an admin': [principal(RecordKind.community, admin)],
    'five targets': Array(5).fill(target),
    'a record that is cut short': [target.subarray(0, -4)],
  };
  for (const [title, records] of Object.entries(cases)) {
    const image = withRecords(pusher, ...records);
    assert.equal(verdictOn(pusher, image), 'damaged', title);
    assert.equal(await statusWith({ overrides: { image } }), 'configDamaged', title);
  }
  assert.equal(verdictOn(pusher, sealedImage(ConfigImage, Buffer.of())), 'damaged');
  const sources = sealed(RecordKind.sources6, Buffer.alloc(RecordHead.size));
  assert.equal(verdictOn(pusher, withRecords(pusher, wideUser, sources, wideKey)), 'none');
  assert.equal(verdictOn(pusher, withRecords(pusher, ...Array(4).fill(target))), 'none');
});

test("an image with another engine ID is another board's", async () => {
  const { pusher } = await startPushable();
  const image = compileImage(parseConfig(BASE), { engineId: Buffer.from('other') });
  assert.equal(verdictOn(pusher, image), 'otherBoard');
});

test('a port or a mode that the board lacks is refused', async () => {
  const { pusher } = await startPushable({ ports: ['reference', 'enc28j60'] });
  const verdict = (port: object) =>
    verdictOn(pusher, pusher.configImage({ ...BASE, ports: [port] }));
  assert.equal(verdict({ ifIndex: 1, mode: '100full' }), 'none');
  assert.equal(verdict({ ifIndex: 2, mode: '10full' }), 'none');
  assert.equal(verdict({ ifIndex: 2, mode: '100full' }), 'ports');
  assert.equal(verdict({ ifIndex: 3 }), 'ports');
  const nought = sealed(RecordKind.port, encodeRecord(format.PortRecord, {}));
  assert.equal(verdictOn(pusher, withRecords(pusher, nought)), 'ports');
});

test('objects with no application are taken only if the board has just those', async () => {
  const { rig, pusher } = await startPushable({ config: { objects: OWN_OBJECTS } });
  const fewer = parseConfig({ objects: { scalars: OWN_OBJECTS.scalars } });
  const verdict = (config) =>
    pusher.check(pusher.image({ objectsTable: userObjectsTable(config) }));
  assert.deepEqual([verdict(rig.boards[0].config), verdict(fewer)], ['none', 'objects']);
});

test('an image or a configuration that is cut short or too large is refused', async () => {
  const { pusher } = await startPushable();
  assert.equal(pusher.check(pusher.image().subarray(0, -4)), 'damaged');
  assert.equal(verdictOn(pusher, pusher.configImage().subarray(0, -4)), 'damaged');
  assert.equal(verdictOn(pusher, sealedImage(ConfigImage, Buffer.alloc(4088))), 'tooLarge');
});

test("an image that is tied to another board's ID is refused", async () => {
  const { pusher } = await startPushable();
  const image = pusher.configImage(BASE, { boardId: Buffer.alloc(8, 1) });
  assert.equal(verdictOn(pusher, image), 'otherBoard');
  assert.equal(await statusWith({ overrides: { image } }), 'otherBoard');
});

test("an application that is too large, or is not the configuration's, is refused", async () => {
  const { pusher } = await startPushable();
  const body = Buffer.from(APP.subarray(ImageHeader.size));
  body.writeUInt16LE(AppLimit.memoryBytes + 8, AppContents.fields.memoryBytes.offset);
  const large = sealedImage(AppImage, body);
  assert.equal(pusher.check(pusher.imageWithApp(large)), 'tooLarge');
  assert.equal(pusher.check(pusher.imageWithApp(large, APP)), 'damaged');
  assert.equal(pusher.check(pusher.image({ appImage: APP })), 'damaged');
  assert.equal(verdictOn(pusher, pusher.configImage(BASE, { appImage: APP })), 'damaged');
});

test('an application is taken only with an engine that runs it', async () => {
  const contents = APP.subarray(ImageHeader.size);
  const own = {
    appEngine: AppEngine.compiledIn,
    appCodeChecksum: contents.readUInt32LE(AppContents.fields.codeChecksum.offset),
    appMemoryBytes: contents.readUInt16LE(AppContents.fields.memoryBytes.offset),
  };
  const engines = [
    ['noAppEngine', { appEngine: AppEngine.none }],
    ['otherApp', { ...own, appCodeChecksum: 1 }],
    ['otherApp', { ...own, appMemoryBytes: 1 }],
    ['none', own],
  ] as const;
  for (const [expected, exchange] of engines) {
    const { pusher } = await startPushable({ exchange });
    assert.equal(pusher.check(pusher.imageWithApp(APP)), expected);
  }
});
