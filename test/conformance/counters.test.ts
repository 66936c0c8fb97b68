import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Counter, type CounterName } from '../../host/abi/port.ts';
import { objectOf } from './support/catalogue.ts';
import { CHIPS, Lab } from './support/ports.ts';
import { isUnder, type Rig, startRig } from './support/rig.ts';

const IEEE = 'IEEE8023-EtherLike-MIB';
const PFC_ENABLED = 2;
const ietf = (...names: string[]) => names.map((name) => `${name}.1`);
const ieee = (...names: string[]) => names.map((name) => `${IEEE}::${name}.1`);
const both = (...names: string[]) => [...ietf(...names), ...ieee(...names)];
const stats = (name: string) => both(`dot3Stats${name}`);
const wideStats = (name: string) => both(`dot3Stats${name}`, `dot3HCStats${name}`);
const histogram = (cell: number) => both('dot3CollFrequencies').map((name) => `${name}.${cell}`);

/** Each view, and by how much one event moves it. A bare name moves by one. */
type Views = (string | [name: string, amount: number])[];
const times = (amount: number, names: string[]): Views => names.map((name) => [name, amount]);
const octets = (way: string, size = 64) => times(size, ietf(`if${way}Octets`, `ifHC${way}Octets`));
const packets = (way: string, cast: string) => [
  ...octets(way),
  ...ietf(`if${way}${cast}Pkts`, `ifHC${way}${cast}Pkts`),
  ...(cast === 'Ucast' ? [] : ietf(`if${way}NUcastPkts`)),
];
const inError = (name: string) => [...wideStats(name), 'ifInErrors.1'];
const IEEE_MAU = 'IEEE8023-MAU-MIB';
const BAD_SYMBOL = [...wideStats('SymbolErrors'), `${IEEE_MAU}::ifMauPCSCodingViolations.1.1`];
const FALSE_CARRIER = ['ifMauFalseCarriers.1.1', 'ifMauHCFalseCarriers.1.1'];
const SENT = packets('Out', 'Ucast');
/** RFC 2863 counts a packet that was asked for, even if it does not leave. */
const ASKED = ietf('ifOutUcastPkts', 'ifHCOutUcastPkts');
const idle = (way: string) => [
  ...ieee(`dot3HCStats${way}LPITransitions`),
  ...times(1000, ieee(`dot3HCStats${way}LPIMicroseconds`)),
];

const IN_FULL_DUPLEX: Record<string, Views> = {
  unicast: packets('In', 'Ucast'),
  multicast: packets('In', 'Multicast'),
  broadcast: packets('In', 'Broadcast'),
  'unicast-out': SENT,
  'multicast-out': packets('Out', 'Multicast'),
  'broadcast-out': packets('Out', 'Broadcast'),
  foreign: [],
  runt: [],
  discard: [...octets('In'), 'ifInDiscards.1'],
  'discard-out': [...ASKED, 'ifOutDiscards.1'],
  'unknown-protocol': [...octets('In'), 'ifInUnknownProtos.1'],
  fcs: inError('FCSErrors'),
  alignment: inError('AlignmentErrors'),
  'too-long': inError('FrameTooLongs'),
  overrun: inError('InternalMacReceiveErrors'),
  // IEEE 802.3.1: a coding error makes the frame fail the FCS check.
  symbol: [...BAD_SYMBOL, ...inError('FCSErrors')],
  'fcs+symbol': [...BAD_SYMBOL, ...inError('FCSErrors')],
  'symbol+alignment': [...BAD_SYMBOL, ...inError('AlignmentErrors')],
  'symbol+too-long': [...BAD_SYMBOL, ...inError('FrameTooLongs')],
  'symbol+overrun+length': [...BAD_SYMBOL, ...inError('FCSErrors')],
  'symbol+runt': BAD_SYMBOL,
  length: ['dot3StatsInRangeLengthErrors.1'],
  'out-of-range-length': ['dot3StatsOutOfRangeLengthFields.1'],
  'too-long+alignment+overrun': inError('FrameTooLongs'),
  'fcs+length+overrun': inError('FCSErrors'),
  underrun: [...ASKED, ...wideStats('InternalMacTransmitErrors'), 'ifOutErrors.1'],
  'false-carrier': [
    ...FALSE_CARRIER,
    ...FALSE_CARRIER.map((name) => `${IEEE_MAU}::${name}`),
    'mauFalseCarriers.1.1',
  ],
  pause: [...octets('In'), ...both('dot3InPauseFrames', 'dot3HCInPauseFrames')],
  'pause-out': [...octets('Out'), ...both('dot3OutPauseFrames', 'dot3HCOutPauseFrames')],
  'unknown-opcode': [
    ...octets('In'),
    ...both('dot3ControlInUnknownOpcodes', 'dot3HCControlInUnknownOpcodes'),
  ],
  pfc: [...octets('In'), ...ieee('dot3HCInPFCFrames')],
  'pfc-out': [...octets('Out'), ...ieee('dot3HCOutPFCFrames')],
  extension: [...octets('In'), ...ieee('dot3HCInExtensionFrames')],
  'extension-out': [...octets('Out'), ...ieee('dot3HCOutExtensionFrames')],
  lpi: idle('Receive'),
  'lpi-out': idle('Transmit'),
};

const IN_HALF_DUPLEX: Record<string, Views> = {
  'late-collision': [...ASKED, ...stats('LateCollisions'), ...histogram(1), 'ifOutErrors.1'],
  'excessive-collision': [
    ...ASKED,
    ...stats('ExcessiveCollisions'),
    ...histogram(16),
    'ifOutErrors.1',
  ],
  deferred: [...SENT, ...stats('DeferredTransmissions')],
  'excessive-deferral': [...ASKED, 'dot3StatsExcessiveDeferrals.1'],
  'carrier-sense': [...SENT, ...stats('CarrierSenseErrors'), 'ifOutErrors.1'],
  sqe: [...SENT, ...stats('SQETestErrors'), 'ifOutErrors.1'],
};

const isCounter = ({ type }: { type: string }) => type.startsWith('Counter');
const AGENT_TREES = ['1.3.6.1.2.1.11', '1.3.6.1.6', '1.3.6.1.4.1.32473.1.1'];

function portCounters(rig: Rig): string[] {
  const oids = rig.walk().filter(isCounter);
  return oids.map(({ oid }) => oid).filter((oid) => !AGENT_TREES.some((top) => isUnder(oid, top)));
}

function read(rig: Rig, oids: string[]): number[] {
  const batches = Array.from({ length: Math.ceil(oids.length / 45) }, (_, at) => at * 45);
  return batches.flatMap((at) => rig.getAll(oids.slice(at, at + 45))).map(Number);
}

/** Checks after each command that its views, and no other counter, moved by `count` events. */
async function checkMoves(rig: Rig, count: number, commands: [string, Views][]): Promise<void> {
  const oids = portCounters(rig);
  let before = read(rig, oids);
  for (const [command, views] of commands) {
    await rig.command(`${command} ${count}`);
    const after = read(rig, oids);
    const moved = oids.map((oid, at) => [oid, after[at] - before[at]]).filter(([, by]) => by !== 0);
    const expected = views.map((view) => (typeof view === 'string' ? ([view, 1] as const) : view));
    assert.deepEqual(
      { command, ...Object.fromEntries(moved) },
      { command, ...Object.fromEntries(expected.map(([name, by]) => [rig.oid(name), by * count])) },
    );
    before = after;
  }
}

const injections = (events: Record<string, Views>) =>
  Object.entries(events).map(([event, views]): [string, Views] => [`inject 1 ${event}`, views]);

const COLLISIONS = Array.from({ length: 15 }, (_, at): [string, Views] => {
  const frames = stats(at === 0 ? 'SingleCollisionFrames' : 'MultipleCollisionFrames');
  return [`collide 1 ${at + 1}`, [...SENT, ...frames, ...histogram(at + 1)]];
});

describe('each event moves its counters in every module, and no others', () => {
  test('in full duplex', async () => {
    const rig = await startRig();
    rig.set({ 'dot3PFCAdminMode.1': PFC_ENABLED });
    await checkMoves(rig, 3, injections(IN_FULL_DUPLEX));
  });

  test('in half duplex', async () => {
    const rig = await startRig();
    await rig.command('partner 1 10half');
    await checkMoves(rig, 7, [...injections(IN_HALF_DUPLEX), ...COLLISIONS]);
  });

  test('and these events reach every counter of a port', async () => {
    const rig = await startRig();
    const events = [...injections({ ...IN_FULL_DUPLEX, ...IN_HALF_DUPLEX }), ...COLLISIONS];
    const views = events.flatMap(([, some]) => some);
    const reached = views.map((view) => rig.oid(typeof view === 'string' ? view : view[0]));
    const unreached = portCounters(rig).filter((oid) => !reached.includes(oid));
    const nameOf = (oid: string) => objectOf(oid).name;
    // These count transitions, not frames, and have tests of their own.
    assert.deepEqual(unreached.map(nameOf), [
      'ifMauMediaAvailableStateExits',
      'ifMauJabberingStateEnters',
      'dot3PortUndos',
      'dot3PortChipResets',
      'mauMediaAvailStateExits',
      'mauJabberingStateEnters',
      'ifMauMediaAvailableStateExits',
      'ifMauJabberingStateEnters',
      // Only 10GBASE-T has these.
      'ifMauEEELDFastRetrainCount',
      'ifMauEEELPFastRetrainCount',
    ]);
  });
});

test('32-bit counters and their sums wrap, while 64-bit ones go on', async () => {
  const rig = await startRig();
  await rig.command(`inject 1 fcs ${2 ** 32 - 1}`);
  rig.shows({ 'dot3StatsFCSErrors.1': 2 ** 32 - 1, 'ifInErrors.1': 2 ** 32 - 1 });
  await rig.command('inject 1 alignment 3', 'inject 1 fcs 6');
  rig.shows({
    'dot3StatsFCSErrors.1': 5,
    'dot3HCStatsFCSErrors.1': 2n ** 32n + 5n,
    'ifInErrors.1': 8,
  });
  const before = rig.get('ifHCInOctets.1') as bigint;
  await rig.command('inject 1 unicast 100000000 1518');
  const total = before + 151_800_000_000n;
  rig.shows({ 'ifHCInOctets.1': total, 'ifInOctets.1': Number(total % 2n ** 32n) });
});

describe('what cannot happen in a mode is not counted, whatever the chip reports', () => {
  const CASES: [partner: string, CounterName, view: string, counted: boolean][] = [
    ['auto', 'singleCollisionFrames', 'dot3StatsSingleCollisionFrames.1', false],
    ['auto', 'multipleCollisionFrames', 'dot3StatsMultipleCollisionFrames.1', false],
    ['auto', 'lateCollisions', 'ifOutErrors.1', false],
    ['auto', 'excessiveCollisions', 'dot3StatsExcessiveCollisions.1', false],
    ['auto', 'carrierSenseErrors', 'dot3StatsCarrierSenseErrors.1', false],
    ['auto', 'deferredTransmissions', 'dot3StatsDeferredTransmissions.1', false],
    ['auto', 'sqeTestErrors', 'dot3StatsSQETestErrors.1', false],
    ['auto', 'collisionHistogram', 'dot3CollFrequencies.1.1', false],
    ['100half', 'lateCollisions', 'ifOutErrors.1', true],
    ['100half', 'inPauseFrames', 'dot3InPauseFrames.1', false],
    ['100half', 'outPauseFrames', 'dot3OutPauseFrames.1', false],
    ['100half', 'falseCarriers', 'ifMauFalseCarriers.1.1', true],
    ['10half', 'falseCarriers', 'ifMauFalseCarriers.1.1', false],
    ['10half', 'symbolErrors', 'dot3StatsSymbolErrors.1', false],
    ['gigabit', 'falseCarriers', 'mauFalseCarriers.1.1', false],
    ['gigabit', 'symbolErrors', 'dot3StatsSymbolErrors.1', true],
  ];

  test('collisions, PAUSE frames, symbol errors and false carriers', async () => {
    const rig = await startRig();
    for (const [partner, counter, view, counted] of CASES) {
      await rig.command(`partner 1 ${partner}`);
      const moved = rig.moved([view], () => {
        rig.each((board) => void board.internals.ports[0].readCounters()[Counter[counter]]++);
        rig.run(100);
      });
      assert.deepEqual(Object.values(moved), counted ? [1] : [], `${counter} with ${partner}`);
    }
  });
});

describe('each chip of the lab counts what it says it measures, on its own row', () => {
  const EVENTS: [command: string, CounterName, view: string][] = [
    ['inject P unicast', 'inUnicast', 'ifHCInUcastPkts'],
    ['inject P broadcast-out', 'outBroadcast', 'ifOutBroadcastPkts'],
    ['inject P fcs', 'fcsErrors', 'dot3StatsFCSErrors'],
    ['inject P alignment', 'alignmentErrors', 'dot3StatsAlignmentErrors'],
    ['inject P too-long', 'frameTooLongs', 'dot3StatsFrameTooLongs'],
    ['inject P symbol', 'symbolErrors', 'dot3StatsSymbolErrors'],
    ['inject P late-collision', 'lateCollisions', 'dot3StatsLateCollisions'],
    ['inject P deferred', 'deferredTransmissions', 'dot3StatsDeferredTransmissions'],
    ['collide P 1', 'singleCollisionFrames', 'dot3StatsSingleCollisionFrames'],
    ['collide P 5', 'multipleCollisionFrames', 'dot3StatsMultipleCollisionFrames'],
    ['collide P 16', 'excessiveCollisions', 'dot3StatsExcessiveCollisions'],
  ];

  for (const chip of CHIPS) {
    test(chip, async () => {
      const rig = await startRig({ board: 'lab' });
      const port = Lab[chip];
      if (chip !== 'enc28j60') await rig.command(`partner ${port} 100half`);
      const { measured } = rig.boards[0].ports[port - 1];
      for (const [command, counter, view] of EVENTS) {
        const column = CHIPS.map((other) => `${view}.${Lab[other]}`);
        const expected = read(rig, column);
        if ((measured >> BigInt(Counter[counter])) & 1n) expected[port - 1] += 4;
        await rig.command(`${command.replace('P', String(port))} 4`);
        assert.deepEqual(read(rig, column), expected, command);
      }
    });
  }
});
