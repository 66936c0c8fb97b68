/** One board sends to four receivers, one for each way to deliver a notification. */
import assert from 'node:assert/strict';
import { after, before, describe, it, mock } from 'node:test';
import { startBoard } from '../../tools/api.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { commands } from '../support/live-board.ts';
import {
  createUser,
  LOOPBACK,
  Manager,
  startSnmptrapd,
  v2c,
  type Notification,
  type User,
} from '../support/net-snmp.ts';

const ENGINE_ID = Buffer.from('80007ed9047472617073', 'hex');
const USER: User = {
  name: 'alarm',
  auth: 'sha256',
  authPassphrase: 'authentication',
  priv: 'aes128',
  privPassphrase: 'confidentiality',
};
const ENTERPRISE_SPECIFIC = 6;

const DELIVERIES = [
  { target: { version: 'v1', community: 'traps' }, security: /^TRAP, SNMP v1, community traps$/ },
  { target: { community: 'traps' }, security: /^TRAP2, SNMP v2c, community traps$/ },
  {
    target: { type: 'inform', community: 'traps' },
    security: /^INFORM, SNMP v2c, community traps$/,
  },
  { target: { user: USER.name }, security: /^TRAP2, SNMP v3, user alarm, context $/ },
];

/** In the order in which they are caused: the generic or specific number in v1, and the objects. */
const EXPECTED: [name: string, generic: number, specific: number, Record<string, number>][] = [
  ['coldStart', 0, 0, {}],
  ['linkDown', 2, 0, { 'ifIndex.1': 1, 'ifAdminStatus.1': 1, 'ifOperStatus.1': 2 }],
  ['linkUp', 3, 0, { 'ifIndex.1': 1, 'ifAdminStatus.1': 1, 'ifOperStatus.1': 1 }],
  ['authenticationFailure', 4, 0, {}],
  ['ifMauJabberTrap', ENTERPRISE_SPECIFIC, 2, { 'ifMauJabberState.1.1': 4 }],
  ['mauJabberTrap', ENTERPRISE_SPECIFIC, 1, { 'mauJabberState.1.1': 4 }],
  ['warmStart', 1, 0, {}],
];

const receivers = await Promise.all(
  DELIVERIES.map(() => startSnmptrapd([createUser(USER, ENGINE_ID)])),
);
const board = await startBoard({
  board: 'reference',
  // V8 takes an error that the test throws for a trap of the core.
  engine: 'v8',
  log: () => undefined,
  config: {
    engineId: ENGINE_ID.toString('hex'),
    communities: [{ name: 'public' }],
    users: [USER],
    authenticationTraps: true,
    targets: DELIVERIES.map(({ target }, at) => ({
      ...target,
      address: LOOPBACK,
      port: receivers[at]!.port,
    })),
  },
});
after(() => Promise.all([board, ...receivers].map((running) => running.stop())));

const UP_TIME = oidOf('sysUpTime.0');
const TRAP_OID = oidOf('snmpTrapOID.0');

/** A v1 trap's identity as an OID, by RFC 3584 section 3.1. */
function identityOf({ varbinds, generic, specific, enterprise }: Notification): string {
  const inV2 = varbinds.get(TRAP_OID)?.replace('OID: .', '');
  const inV1 =
    generic === ENTERPRISE_SPECIFIC
      ? `${enterprise}.0.${specific}`
      : `1.3.6.1.6.3.1.1.5.${generic + 1}`;
  return inV2 ?? inV1;
}

const isNamed = (name: string) => (notification: Notification) =>
  identityOf(notification) === oidOf(name);
const arrival = (name: string) =>
  Promise.all(receivers.map((receiver) => receiver.waitFor(isNamed(name))));
let informsDropped: string;

before(async () => {
  await arrival('coldStart');
  await commands(board, 'unplug 1', 'partner 1 10half', 'plug 1');
  await arrival('linkDown');
  await new Manager(board.port, [...v2c('guess'), '-t', '0.1', '-r', '0']).run('snmpget', [
    UP_TIME,
  ]);
  await arrival('authenticationFailure');
  await board.command('jabber 1 on');
  await arrival('mauJabberTrap');
  await board.command('jabber 1 off');

  // Long enough for an inform that was not acknowledged to be repeated, and then given up.
  const manager = new Manager(board.port);
  for (let round = 0; round < 5; round++) {
    await manager.get(UP_TIME);
    await board.command('advance 6');
  }
  informsDropped = await manager.get(oidOf('dot3AgentNotificationsDropped.0'));

  const trap = () => {
    throw new WebAssembly.RuntimeError('unreachable');
  };
  mock.method(board.internals.ports[0]!, 'phyRead', trap, { times: 1 });
  await board.command('advance 1');
  await arrival('warmStart');
});

for (const [at, { target, security }] of DELIVERIES.entries()) {
  describe(`snmptrapd, as the target ${JSON.stringify(target)}`, () => {
    for (const [name, generic, specific, objects] of EXPECTED) {
      it(`receives ${name} with its objects`, () => {
        const notification = receivers[at]!.received().find(isNamed(name))!;
        assert.match(notification.security, security);
        const varbinds = [...notification.varbinds];
        if (target.version === 'v1') {
          assert.deepEqual([notification.generic, notification.specific], [generic, specific]);
        } else {
          assert.deepEqual(
            varbinds.splice(0, 2).map(([oid]) => oid),
            [UP_TIME, TRAP_OID],
          );
        }
        const expected = Object.entries(objects).map(([object, value]) => [
          oidOf(object),
          `INTEGER: ${value}`,
        ]);
        assert.deepEqual(varbinds, expected);
      });
    }
  });
}

it("takes snmptrapd's acknowledgement of each inform", () => {
  assert.equal(informsDropped, 'Counter32: 0');
  assert.equal(receivers[2]!.received().filter(isNamed('coldStart')).length, 1);
});
