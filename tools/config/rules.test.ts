import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Ability } from '../../host/abi/port.ts';
import { openConfig, parseConfig, portProblems } from './index.ts';

const ops = { name: 'ops', authPassphrase: '12345678' };
const admin = { access: 'admin', privPassphrase: '12345678' };
const user = (more) => ({ users: [{ ...ops, ...more }] });
const community = (more) => ({ communities: [{ name: 'a', ...more }] });
const target = (more) => ({ users: [ops], targets: [{ address: '192.0.2.1', ...more }] });
const pins = (more) => ({ pins: { sck: 18, mosi: 19, miso: 16, cs: 17, ...more } });
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const longOids = many(8, (at) => `1.3.${at}${'.1'.repeat(60)}`);

const REFUSALS = {
  MD5: [user({ auth: 'HMAC-MD5' }), /auth: MD5 is refused because it is broken.*use sha256/],
  DES: [user({ priv: 'DES' }), /priv: DES is refused because its 56-bit key.*use aes128/],
  'AES-192': [user({ priv: 'AES-192' }), /priv: .*not offered/],
  "Cisco's AES-256": [user({ priv: 'AES-256-C' }), /priv: Cisco's .*not offered/],
  'an IPv6 source with a zone': [
    community({ sources: ['fe80::1%eth0'] }),
    /sources\[0\]: must be an address/,
  ],
  'an IPv6 source of 129 bits': [
    community({ sources: ['::/129'] }),
    /sources\[0\]: must be an address/,
  ],
  'an IPv6 group as a target': [
    target({ address: 'ff02::1', community: 'a' }),
    /address: must be the address of one/,
  ],
  "a trap's engine ID": [
    target({ community: 'a', engineId: '8000000001' }),
    /engineId: is for v3 informs/,
  ],
  'a static IPv6 address in a /48': [
    { network: { ipv6: '2001:db8::5/48' } },
    /network.ipv6: must be true, or/,
  ],
  'an IPv6 network as an address': [
    { network: { ipv6: '2001:db8::/64' } },
    /network.ipv6: must be true, or/,
  ],
  'an LLDP interval of 4 s': [{ lldp: { intervalSeconds: 4 } }, /lldp.intervalSeconds: /],
  'a misspelt key of lldp': [
    { lldp: { sends: false } },
    /lldp.sends: unknown key; did you mean "send"/,
  ],
  'lldp as a word': [{ lldp: 'on' }, /lldp: must be true/],
  'an mDNS name with a space': [{ mdns: { name: 'rack 2' } }, /mdns.name: must be up to 56/],
  'a short passphrase': [user({ authPassphrase: 'äöüäöüä' }), /authPassphrase: is too short/],
  'a user with no passphrase': [
    { users: [{ name: 'a' }] },
    /authPassphrase: is missing.*set auth to "none"/,
  ],
  'a cipher with no passphrase': [user({ priv: 'aes128' }), /privPassphrase: is missing/],
  'a passphrase that would be ignored': [user({ auth: 'none' }), /authPassphrase: has no effect/],
  'privacy without authentication': [
    { users: [{ name: 'a', auth: 'none', privPassphrase: '12345678' }] },
    /priv: needs authentication/,
  ],
  'an admin without privacy': [user({ access: 'admin' }), /access: an admin needs privacy/],
  'an admin with subtrees': [
    user({ ...admin, subtrees: ['1.3.6'] }),
    /subtrees: cannot limit an admin/,
  ],
  'a community as admin': [
    community({ access: 'Admin' }),
    /access: a community cannot be an admin/,
  ],
  'two users of one name': [{ users: [ops, ops] }, /users\[1\].name: repeats users\[0\]/],
  'two settings for one port': [
    { ports: [{ ifIndex: 1 }, { ifIndex: 1 }] },
    /ports\[1\].ifIndex: repeats/,
  ],
  'the same target twice': [
    { targets: many(2, () => ({ address: '192.0.2.1', community: 'a' })) },
    /targets\[1\].address: repeats/,
  ],
  'a ninth user': [
    { users: many(9, (at) => ({ ...ops, name: `u${at}` })) },
    /users: has 9 users; the limit is 8$/,
  ],
  'a fifth target': [{ targets: many(5, () => ({})) }, /targets: has 5 targets; the limit is 4$/],
  'a text too long in bytes': [
    { system: { name: 'é'.repeat(128) } },
    /system.name: .*256 bytes.*limit is 255/,
  ],
  'a control character': [{ system: { name: 'C:\new' } }, /control character/],
  'an empty community': [community({ name: '' }), /name: must not be empty/],
  'an empty restriction': [community({ sources: [] }), /sources: is empty/],
  'a bad source': [
    community({ sources: ['10.0.0.0/33'] }),
    /sources\[0\]: must be an address or network/,
  ],
  'a named subtree': [community({ subtrees: ['system'] }), /subtrees\[0\]: must be a numeric OID/],
  'an arc over 32 bits': [community({ subtrees: ['1.3.4294967296'] }), /must be a numeric OID/],
  'more than a flash sector holds': [
    { communities: many(8, (at) => ({ name: `c${at}`, subtrees: longOids })) },
    /compiles to \d+ bytes; the limit is 4096/,
  ],
  'with an admin, more than leaves room for its mark': [
    { ...user(admin), communities: many(8, (at) => ({ name: `c${at}`, subtrees: longOids })) },
    /compiles to \d+ bytes; the limit is 4088/,
  ],
  'v3Only without a user': [{ v3Only: true }, /v3Only: would lock everyone out/],
  'a v2c target under v3Only': [
    { ...target({ community: 'a' }), v3Only: true },
    /version: v2c is switched off/,
  ],
  'a target with a host name': [
    target({ address: 'nms.example', community: 'a' }),
    /address: must be the address of one host/,
  ],
  'a target with no credentials': [target({}), /community: is missing/],
  'a target with an unknown user': [
    target({ user: 'opps' }),
    /user: is not one of the users; did you mean "ops"/,
  ],
  'a v1 inform': [
    target({ version: 'v1', type: 'inform', community: 'a' }),
    /type: v1 has no informs/,
  ],
  'an enterprise outside the enterprises': [{ enterprise: '1.3.6.1.2.1' }, /enterprise: must be/],
  'an engine ID of zeros': [{ engineId: '0000000000' }, /engineId: must be 5 to 32 bytes/],
  'an address with no prefix length': [
    { network: { address: '192.0.2.5' } },
    /with its prefix length/,
  ],
  'a broadcast address': [
    { network: { address: '192.0.2.255/24' } },
    /address: is a network, broadcast/,
  ],
  'a gateway elsewhere': [
    { network: { address: '192.0.2.5/24', gateway: '192.0.3.1' } },
    /gateway: is not a host in the network/,
  ],
  'a gateway with DHCP': [{ network: { gateway: '192.0.2.1' } }, /gateway: needs a static address/],
  'a multicast MAC address': [{ network: { macAddress: '01:00:5e:00:00:01' } }, /unicast MAC/],
  'a clock on a data pin': [
    pins({ sck: 19 }),
    /sck: GPIO 19 cannot be an SPI clock; use 2, 6, 18, 22 \(SPI0\)/,
  ],
  'pins of both SPI controllers': [pins({ miso: 12 }), /miso: GPIO 12 cannot be miso of SPI0/],
  'one pin for two signals': [pins({ reset: 17 }), /reset: GPIO 17 is already cs/],
  'a pin that the RP2040 lacks': [pins({ cs: 30 }), /cs: must be a whole number from 0 to 29/],
};

for (const [mistake, [value, message]] of Object.entries(REFUSALS)) {
  test(`${mistake} is refused`, () => assert.throws(() => parseConfig(value), { message }));
}

test('every stated limit can be reached at once', () => {
  const text = 'x'.repeat(255);
  const name = (at) => `${at}`.padEnd(32, 'n');
  const config = parseConfig({
    system: { name: text, contact: text, location: text },
    communities: many(8, (at) => ({
      name: name(at),
      sources: many(4, (net) => `10.${net}.0.0/16`),
    })),
    users: many(8, (at) => ({ ...ops, name: name(at) })),
    targets: many(4, (at) => ({ address: '192.0.2.1', community: name(at) })),
    ports: many(5, (at) => ({ ifIndex: at + 1, alias: 'a'.repeat(64) })),
  });
  assert.equal(config.users.length + config.communities.length, 16);
});

test('nothing is writable unless asked for, and a user defaults to SHA-256', () => {
  const config = parseConfig({ ...user({}), ...community({}) });
  assert.deepEqual(config.users, [{ ...ops, auth: 'sha256', priv: 'none', access: 'read' }]);
  assert.equal(config.communities[0].access, 'read');
});

test('a port or a mode that the board lacks is refused, with those that it has', () => {
  const check = (port) => {
    const { config, refuse } = openConfig({ ports: [port] });
    refuse(portProblems(config, [{ abilities: Ability.half10 | Ability.full10 }]));
  };
  check({ ifIndex: 1, mode: '10full' });
  assert.throws(
    () => check({ ifIndex: 1, mode: '100half' }),
    /mode: .*cannot do 100half; use one of auto, 10half, 10full$/,
  );
  assert.throws(() => check({ ifIndex: 2 }), /ifIndex: this board has no port 2/);
});
