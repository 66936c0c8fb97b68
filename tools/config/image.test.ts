import assert from 'node:assert/strict';
import { masterKey } from './keys.ts';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import * as abi from '../../host/abi/config-image.ts';
import { Mode } from '../../host/abi/port.ts';
import { compileImage, hasCredentials, newEngineId, parseConfig } from './index.ts';

const { RecordKind } = abi;
const engineId = Buffer.from('000000000000000000000002', 'hex');
const user = {
  name: 'ops',
  auth: 'sha1',
  authPassphrase: 'maplesyrup',
  privPassphrase: 'newsyrup',
};

function compile(value, options = {}) {
  return Buffer.from(compileImage(parseConfig(value), { engineId, ...options }));
}

/** Every record of a kind: numbers as they are, blocks in hexadecimal, and what follows as `tail`. */
function decode(image, kind, layout) {
  const found = [];
  for (let at = abi.ImageHeader.size; at < image.length; at += image.readUInt16LE(at + 2)) {
    if (image.readUInt16LE(at) !== kind) continue;
    const record = image.subarray(at, at + image.readUInt16LE(at + 2));
    assert.equal(record.length % abi.ConfigImage.recordAlignment, 0);
    const fields = { tail: record.subarray(layout.size).toString('hex') };
    for (const [name, { type, offset }] of Object.entries(layout.fields)) {
      if (typeof type === 'string')
        fields[name] = record.readUIntLE(offset, Number(type.slice(1)) / 8);
      else if (type.block === 'text')
        fields[name] = record.toString('hex', offset + 1, offset + 1 + record[offset]);
      else fields[name] = record.toString('hex', offset, offset + type.size);
    }
    found.push(fields);
  }
  return found;
}

const hex = (text) => Buffer.from(text).toString('hex');

function assertHas(record, wanted) {
  assert.deepEqual(record, { ...record, ...wanted });
}

test('an image starts with its header and the agent record, and has the defaults', () => {
  const image = compile({});
  assert.equal(image.toString('latin1', 0, 4), 'D3CF');
  assert.equal(image.readUInt16LE(6), image.length);
  assert.equal(image.readUInt32LE(8), crc32(image.subarray(12)));
  assert.equal(image.readUInt16LE(12), RecordKind.agent);
  assertHas(decode(image, RecordKind.agent, abi.AgentRecord)[0], {
    disabledModules: 0,
    options: 0,
    undoSeconds: 60,
    enterprise: '2b0601040181fd59',
    engineId: engineId.toString('hex'),
  });
  assertHas(decode(image, RecordKind.network, abi.NetworkRecord)[0], {
    address: 0,
    udpPort: 161,
    macAddress: '000000000000',
  });
  assert.deepEqual(decode(image, RecordKind.systemDescription, abi.TextRecord), []);
  assert.deepEqual(decode(image, RecordKind.pins, abi.PinsRecord), []);
});

test('switches and the enterprise reach the agent record', () => {
  const image = compile({
    modules: { rfc1284: false, mauDraft: false },
    omitUnmeasured: true,
    authenticationTraps: true,
    undoSeconds: 0,
    enterprise: 9,
  });
  assertHas(decode(image, RecordKind.agent, abi.AgentRecord)[0], {
    disabledModules: 0b101,
    options: 0b11,
    undoSeconds: 0,
    enterprise: '2b0601040109',
  });
});

test('system texts are stored in UTF-8, in records no longer than they need', () => {
  const [record] = decode(
    compile({ system: { location: 'Zürich' } }),
    RecordKind.systemLocation,
    abi.TextRecord,
  );
  assertHas(record, { value: hex('Zürich'), length: 12 });
});

test("a user's keys are localized, and no passphrase is in the image", () => {
  const image = compile({ users: [user] });
  assertHas(decode(image, RecordKind.user, abi.PrincipalRecord)[0], {
    name: hex('ops'),
    access: abi.Access.read,
    auth: abi.AuthAlgorithm.sha1,
    priv: abi.PrivAlgorithm.aes128,
    authKey: '6695febc9288e36282235fc7151f128497b38f3f'.padEnd(128, '0'),
    privKey: '78e2dcce79d59403b58c1bbaa5bff463',
  });
  assert.ok(!image.includes('syrup'));
});

test('subtrees are sorted as numbers and merged, and sources are masked', () => {
  const subtrees = ['1.3.16384', '.1.3.6.1', '1.3.16383', '1.3.6', '1.3.6', '1.3.60'];
  const image = compile({
    communities: [{ name: 'a', subtrees, sources: ['10.1.2.3/8', '192.0.2.1', '0.0.0.0/0'] }],
  });
  assertHas(decode(image, RecordKind.community, abi.PrincipalRecord)[0], {
    subtreeCount: 4,
    tail: '022b06' + '022b3c' + '032bff7f' + '042b818000' + '00',
    networkCount: 3,
    networks: '0000000a000000ff010200c0ffffffff'.padEnd(64, '0'),
  });
});

test('each kind of target is compiled, and its community grants no access', () => {
  const address = '192.0.2.10';
  const config = {
    users: [{ ...user, access: 'none' }],
    targets: [
      { address, version: 1, community: 'a' },
      { address, community: 'b', port: 1162 },
      { address, type: 'inform', community: 'c', retries: 1, timeoutSeconds: 2 },
      { address, user: 'ops' },
    ],
  };
  const image = compile(config);
  const targets = decode(image, RecordKind.target, abi.TargetRecord);
  assert.deepEqual(
    targets.map(({ targetKind }) => targetKind),
    Object.values(abi.TargetKind).filter((kind) => kind !== abi.TargetKind.informV3),
  );
  assertHas(targets[1], { address: 0xc000020a, port: 1162, name: hex('b') });
  assertHas(targets[2], { port: 162, retries: 1, timeoutCentiseconds: 200 });
  assertHas(targets[3], { name: hex('ops') });
  assert.deepEqual(decode(image, RecordKind.community, abi.PrincipalRecord), []);
  assert.equal(hasCredentials(parseConfig(config)), false);
});

test("a v3 inform puts the master keys on the board only without its receiver's engine ID", () => {
  const inform = { address: '192.0.2.10', type: 'inform', user: 'ops' };
  const master = masterKey('sha1', user.authPassphrase);
  const holdsMaster = (target: object) =>
    compile({ users: [user], targets: [target] }).includes(master);
  assert.equal(holdsMaster(inform), true);
  assert.equal(holdsMaster({ ...inform, engineId: '80001f880102030405' }), false);
});

test('sources of IPv6 alone let no IPv4 source into firmware that knows only IPv4', () => {
  const image = compile({ communities: [{ name: 'six', sources: ['2001:db8::/32'] }] });
  const [community] = decode(image, RecordKind.community, abi.PrincipalRecord);
  assertHas(community, { networkCount: 1 });
});

test('v3Only keeps the communities out of the image', () => {
  assert.ok(compile({ communities: [{ name: 'hidden' }], users: [user] }).includes('hidden'));
  assert.ok(
    !compile({ v3Only: true, communities: [{ name: 'hidden' }], users: [user] }).includes('hidden'),
  );
});

test('ports, the network and pins are compiled', () => {
  const image = compile(
    {
      ports: [{ ifIndex: 2, alias: 'uplink', mode: '10-Full' }],
      network: {
        address: '192.0.2.50/24',
        gateway: '192.0.2.1',
        port: 1161,
        macAddress: '02-00-5E-10-00-01',
      },
      pins: { sck: 10, mosi: 11, miso: 12, cs: 5 },
    },
    { boardId: Buffer.from('0102030405060708', 'hex') },
  );
  assertHas(decode(image, RecordKind.port, abi.PortRecord)[0], {
    ifIndex: 2,
    forcedMode: Mode.full10,
    alias: hex('uplink'),
  });
  assertHas(decode(image, RecordKind.network, abi.NetworkRecord)[0], {
    address: 0xc0000232,
    netmask: 0xffffff00,
    gateway: 0xc0000201,
    udpPort: 1161,
    macAddress: '02005e100001',
    boardId: '0102030405060708',
  });
  assertHas(decode(image, RecordKind.pins, abi.PinsRecord)[0], {
    spi: 1,
    sck: 10,
    mosi: 11,
    miso: 12,
    cs: 5,
    reset: abi.Pin.none,
    spiHertz: 0,
  });
});

test("an engine ID is the configured one, else the board's, else random", () => {
  const idOf = (value, boardId?) =>
    Buffer.from(newEngineId(parseConfig(value), boardId)).toString('hex');
  assert.equal(idOf({ engineId: '0x80:00:00:09:05:AA' }, Uint8Array.of(1)), '8000000905aa');
  assert.equal(idOf({}, Uint8Array.of(1, 2)), '80007ed9050102');
  assert.match(idOf({ enterprise: '1.3.6.1.4.1.9.7' }), /^8000000905[0-9a-f]{24}$/);
  assert.notEqual(idOf({}), idOf({}));
});
