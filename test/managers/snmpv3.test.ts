import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { promisify } from 'node:util';
import snmp from 'net-snmp';
import { startBoard } from '../../tools/api.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { LOOPBACK, Manager, v3, type User } from '../support/net-snmp.ts';

const AUTHS = ['sha1', 'sha256', 'sha512'] as const;
const signing = AUTHS.map((auth): User => ({
  name: auth,
  auth,
  authPassphrase: `${auth} authentication`,
}));
const encrypting = signing.map((user): User => ({
  ...user,
  name: `${user.name}-aes`,
  priv: 'aes128',
  privPassphrase: 'confidentiality',
}));
const OPEN: User = { name: 'open' };
const USERS = [OPEN, ...signing, ...encrypting];

const users = USERS.map((user) => ({
  auth: 'none',
  ...user,
  access: user.auth ? 'write' : 'read',
}));
const board = await startBoard({
  board: 'reference',
  config: { communities: [{ name: 'public' }], users },
});
after(() => board.stop());

const NAME = oidOf('sysName.0');
const DUPLEX = oidOf('dot3StatsDuplexStatus.1');
const overV2c = new Manager(board.port);
const as = (user: User, ...options: string[]) => new Manager(board.port, [...v3(user), ...options]);

/** Runs `use` on a session of the npm client, set up with nothing of dot3's. */
async function withNpmClient<T>(
  user: User,
  use: (session: ReturnType<typeof promised>) => Promise<T>,
) {
  const level = user.priv ? 'authPriv' : user.auth ? 'authNoPriv' : 'noAuthNoPriv';
  const account = {
    name: user.name,
    level: snmp.SecurityLevel[level],
    authProtocol: user.auth && snmp.AuthProtocols[user.auth === 'sha1' ? 'sha' : user.auth],
    authKey: user.authPassphrase,
    privProtocol: user.priv && snmp.PrivProtocols.aes,
    privKey: user.privPassphrase,
  };
  const session = snmp.createV3Session(LOOPBACK, account, { port: board.port, retries: 0 });
  return use(promised(session)).finally(() => session.close());
}

function promised(session: snmp.Session) {
  return {
    get: promisify(session.get.bind(session)),
    set: promisify(session.set.bind(session)),
    table: promisify(session.table.bind(session)),
  };
}

for (const user of USERS) {
  describe(`the user with ${user.auth ?? 'no authentication'} and ${user.priv ?? 'no privacy'}`, () => {
    it("gets, walks and sets with net-snmp's commands", async () => {
      assert.equal(await as(user).get(DUPLEX), 'INTEGER: 3');
      const [secure, plain] = [
        await as(user).bulkWalk('1.3', 100),
        await overV2c.bulkWalk('1.3', 100),
      ];
      assert.deepEqual([...secure.keys()], [...plain.keys()]);
      const set = as(user).set(NAME, 's', user.name);
      if (!user.auth) return assert.rejects(set, /noAccess/);
      await set;
      assert.equal(await overV2c.get(NAME), `STRING: "${user.name}"`);
    });

    it('does so with the npm client', () =>
      withNpmClient(user, async (session) => {
        assert.equal((await session.get([DUPLEX]))[0].value, 3);
        const table = await session.table('1.3.6.1.2.1.10.7.5');
        assert.equal(Object.keys(table).length, 16);
        const set = session.set([
          { oid: NAME, type: snmp.ObjectType.OctetString, value: `npm ${user.name}` },
        ]);
        if (!user.auth) return assert.rejects(set, /NoAccess/);
        await set;
        assert.equal(await overV2c.get(NAME), `STRING: "npm ${user.name}"`);
      }));
  });
}

describe('both clients are refused, and the refusal is counted', () => {
  type Case = [title: string, user: User, commands: RegExp, npm: RegExp, counter?: string];
  const [, sha256] = signing;
  const cases: Case[] = [
    [
      'an unknown user',
      { ...sha256!, name: 'stranger' },
      /Unknown user name/,
      /Unknown User Name/,
      'usmStatsUnknownUserNames',
    ],
    [
      'another hash',
      { ...sha256!, auth: 'sha1' },
      /Authentication failure/,
      /Wrong Digest/,
      'usmStatsWrongDigests',
    ],
    [
      'authentication for a user without',
      { ...sha256!, name: OPEN.name },
      /Unsupported security level/,
      /Unsupported Security Level/,
      'usmStatsUnsupportedSecLevels',
    ],
    [
      'privacy for a user without',
      { ...encrypting[1]!, name: sha256!.name },
      /Unsupported security level/,
      /Unsupported Security Level/,
      'usmStatsUnsupportedSecLevels',
    ],
    ...encrypting.flatMap((user): Case[] => [
      [
        `a wrong ${user.auth} key`,
        { ...user, authPassphrase: 'something else' },
        /Authentication failure/,
        /Wrong Digest/,
        'usmStatsWrongDigests',
      ],
      [
        `${user.name} without privacy`,
        { ...user, priv: undefined },
        /authorizationError/,
        /AuthorizationError/,
      ],
      [
        `${user.name} without authentication`,
        { name: user.name },
        /authorizationError/,
        /AuthorizationError/,
      ],
    ]),
  ];
  for (const [title, user, commands, npm, counter] of cases) {
    it(title, async () => {
      const count = async () =>
        counter ? Number((await overV2c.get(oidOf(`${counter}.0`))).split(' ')[1]) : 0;
      const before = await count();
      await assert.rejects(as(user).get(DUPLEX), commands);
      await assert.rejects(
        withNpmClient(user, (session) => session.get([DUPLEX])),
        npm,
      );
      if (counter) assert.ok((await count()) >= before + 2);
    });
  }
});

it('a wrong privacy key neither reads nor writes', async () => {
  const before = await overV2c.get(NAME);
  for (const user of encrypting) {
    const wrong = as({ ...user, privPassphrase: 'something else' }, '-t', '0.3', '-r', '0');
    await assert.rejects(wrong.set(NAME, 's', 'lost'), /Timeout|Decryption error/);
  }
  assert.equal(await overV2c.get(NAME), before);
});

it('a manager whose clock has fallen out of the time window recovers by itself', async () => {
  const late = async () =>
    Number((await overV2c.get(oidOf('usmStatsNotInTimeWindows.0'))).split(' ')[1]);
  const before = await late();
  await withNpmClient(encrypting[1]!, async (session) => {
    await session.get([DUPLEX]);
    await board.command('advance 1000');
    assert.equal((await session.get([DUPLEX]))[0].value, 3);
  });
  const knowing = ['-e', Buffer.from(board.engineId).toString('hex'), '-Z', '1,1'];
  assert.equal(await as(encrypting[1]!, ...knowing).get(DUPLEX), 'INTEGER: 3');
  assert.ok((await late()) >= before + 2);
});
