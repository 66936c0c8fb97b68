/** Days on a network that mixes every habit. Each seed gives the same days on every run. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { ConfigImage } from '../../host/abi/config-image.ts';
import { Frame, tagBytesOf } from '../../sim/wire/frames.ts';
import { datagramsIn } from './frames.ts';
import { INFORMS, notificationIn, openScene, type Scene, STATIC, TRAPS } from './scene.ts';

const DAY = 86_400;
const DAYS = 2;
/** The board's count of milliseconds wraps on the first day. */
const START_MS = 2 ** 32 - (DAY / 2) * 1000;
const TRAP_PORT = 162;

const Within = {
  usual: 7,
  /** Nothing tells of a move without a loss of the link, until the gateway is next asked. */
  unannouncedMove: 45,
  /** RFC 5227 has a host rest for a minute after ten conflicts, and RFC 2131 for ten seconds more. */
  conflict: 75,
};

const oneOf = (...lines: string[]) => fc.constantFrom(...lines);
const seldom = fc.integer({ min: 0, max: 5 }).map((number) => number === 0);
const EPISODE = fc.record({
  /** These stay. */
  habits: fc.tuple(
    oneOf('stp 0', 'stp 3', 'stp 30', 'stp 50'),
    oneOf('dhcp on', 'dhcp no-nak', 'dhcp strict'),
    oneOf('lease 20', 'lease 60', 'lease 600', 'lease 86400'),
    oneOf('echo-probes on', 'echo-probes off'),
    oneOf('repeat 0', 'repeat 30', 'repeat 100'),
    oneOf('mtu 1500', 'mtu 576'),
    oneOf(
      'prefix off',
      'prefix fd00:: 2001:db8:1::',
      'prefix fd00:: 2001:db8:2::',
      'prefix fd01::',
    ),
  ),
  priority: fc.boolean(),
  /** These end with the episode. */
  troubles: fc.subarray(['dhcp silent', 'gateway silent', 'loss 25', 'ping 3000']),
  rival: seldom,
  subnet: fc.option(oneOf('192.0.2.0/24', '198.51.100.0/25', '198.51.100.128/25'), { freq: 2 }),
  bounces: fc.array(fc.constantFrom(0, 1, 15, 200), { maxLength: 3 }),
  loosePlug: seldom,
  troubleSeconds: fc.constantFrom(1, 12, 90, 700, 4000),
  quietSeconds: fc.constantFrom(15, 400, 3000),
});

/** Returns the most seconds that the board may need afterwards. */
function disturb(board: Scene, episode, settings): number {
  const { network } = settings;
  const before = board.lan.subnet.board;
  board.habits(...episode.habits, ...episode.troubles);
  if (!network.vlan) board.habits(episode.priority ? 'vlan priority' : 'vlan off');
  if (episode.subnet && !network.address) board.habits(`subnet ${episode.subnet}`);
  if (episode.rival) board.habits('claim on');
  const bounces = [...episode.bounces, ...Array(episode.loosePlug ? 12 : 0).fill(1)];
  for (const seconds of bounces) {
    if (seconds === 0) board.cable.flap();
    else board.replug(seconds);
    board.run(0.5);
  }
  board.run(episode.troubleSeconds);
  board.habits(...episode.habits, 'gateway on', 'loss 0', 'claim off');
  if (episode.rival) return Within.conflict;
  return before !== board.lan.subnet.board && bounces.length === 0
    ? Within.unannouncedMove
    : Within.usual;
}

/** The notifications are numbered from 1, by their request IDs. */
const numberOf = ({ id }: { id: number }) => Math.floor(id / ConfigImage.maxTargets);

/** A trap has no answer, so the board cannot know of one that the wire loses. */
function trapsAtRisk({ cable, lan }: Scene): Set<number> {
  const numbers = new Set<number>();
  cable.onFrame((frame) => {
    if (lan.port.lostShare === 0 || !lan.port.forwards) return;
    const packet = Buffer.from(frame.subarray(Frame.headerBytes + tagBytesOf(frame)));
    for (const { data } of datagramsIn([packet], TRAP_PORT)) {
      numbers.add(numberOf(notificationIn(data)));
    }
  });
  return numbers;
}

const BOARDS = {
  'a lease': { network: {} },
  'a lease, mDNS and IPv6': { network: { ipv6: true }, mdns: true, lldp: true },
  'a lease on a VLAN': { network: { vlan: 20 }, mdns: true },
  'a static address': { network: { ...STATIC, ipv6: true } },
};

for (const [at, [title, settings]] of Object.entries(BOARDS).entries()) {
  const seed = Number(process.env.DOT3_LAN_SEED ?? 28) + at;

  it(`a board with ${title} lives through ${DAYS} days (seed ${seed})`, async (test) => {
    const board = await openScene({ ...settings, targets: [TRAPS, INFORMS] }, [], START_MS);
    test.after(board.close);
    const dice = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: 10_007 });
    let throws = 0;
    board.lan.port.random = () => dice[throws++ % dice.length] / 1000;
    const atRisk = trapsAtRisk(board);
    board.run(10);

    for (const episode of fc.sample(fc.noBias(EPISODE), { seed, numRuns: 1000 })) {
      if (board.seconds() > DAYS * DAY) break;
      const allowed = disturb(board, episode, settings);
      board.runUntil(() => board.lan.port.forwards, Infinity);
      const isBack = () => board.lan.boardAddress === board.lan.subnet.board && board.answers();
      const story = () =>
        `${JSON.stringify(episode)} at ${board.seconds()} s\n${board.log.slice(-8).join('\n')}`;
      assert.ok(board.runUntil(isBack, allowed, 0.5) <= allowed, `not back after ${story()}`);
      board.run(episode.quietSeconds);
      assert.ok(isBack(), `lost again after ${story()}`);
    }
    assert.ok(board.seconds() > DAYS * DAY);
    board.run(300);

    const raised = 2 + 2 * (board.get('ifMauMediaAvailableStateExits.1.1') as number);
    const missing = new Set<number>();
    for (const community of ['traps', 'informs']) {
      const received = board.received.filter((one) => one.community === community);
      const numbers = [...new Set(received.map(numberOf))];
      assert.deepEqual(
        numbers,
        [...numbers].sort((one, other) => one - other),
        community,
      );
      assert.ok(numbers.length > raised / 2, `${numbers.length} of ${raised} ${community}`);
      for (let number = 1; number <= raised; number++) {
        const isExcused = community === 'traps' && atRisk.has(number);
        if (!numbers.includes(number) && !isExcused) missing.add(number);
      }
    }
    const dropped = board.number('dot3AgentNotificationsDropped');
    assert.ok(missing.size <= dropped, `${[...missing]} are missing, ${dropped} were counted`);
    test.diagnostic(
      `${raised} notifications, ${missing.size} missing, ${dropped} counted as dropped`,
    );

    assert.equal(board.number('dot3AgentCoreRestarts'), 0);
    assert.equal(board.number('sysUpTime'), Math.round(board.seconds() * 100));
  });
}
