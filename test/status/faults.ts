/** Every finding, staged on a port of its own, for `dot3 status`, Prometheus and Zabbix alike. */
import type { TestContext } from 'node:test';
import { AppState } from '../../host/abi/core.ts';
import { AddressState, DhcpState, GatewayState } from '../../host/abi/ip.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { Manager, v2c } from '../support/net-snmp.ts';
import { attachedBoard, olderBoard, todaysBoard } from './copied-board.ts';
import { counter, gauge, int, mockFor, wide, type Objects } from './mock-device.ts';
import { device, port } from './switches.ts';

interface Stage {
  /** The ids of the findings that it must give, and no others. */
  readonly finds: string[];
  readonly chip?: string;
  readonly settings?: object;
  /** The bits to advertise. */
  readonly advertise?: string;
  /** Commands, in which P is the port. */
  readonly first?: string[];
  readonly again?: string[];
}

const HALF = 'partner P 100half';

const LINKS: Stage[] = [
  { finds: ['port-failed'], chip: 'w5500', first: ['fault P absent'] },
  { finds: ['remote-fault'], chip: 'lan8742a', first: ['remote-fault P on'] },
  { finds: ['no-common-mode'], advertise: '5', first: ['partner P auto 10half'] },
  { finds: ['no-common-mode'], chip: 'lan8720a', first: ['partner P 1000full'] },
  { finds: ['link-down'], chip: 'enc28j60', first: ['unplug P'] },
  { finds: ['jabber'], chip: 'enc28j60', first: ['jabber P on'] },
  { finds: ['flapping'], again: ['flap P 2'] },
  { finds: ['below-best'], chip: 'lan8720a', advertise: '1,2,4' },
  { finds: ['duplex-mismatch'], chip: 'w5500', first: ['partner P 100full'] },
  { finds: ['duplex-mismatch'], chip: 'enc28j60', first: ['partner P 10full'] },
  {
    finds: ['duplex-mismatch'],
    chip: 'lan8720a',
    first: ['partner P 100full'],
    again: ['inject P fcs 9'],
  },
  { finds: ['duplex-mismatch'], settings: { mode: '100full' } },
  { finds: [], chip: 'w5500' },
  { finds: [], chip: 'lan8720a', first: [HALF], again: ['collide P 2 50'] },
  { finds: [], chip: 'lan8720a', first: ['partner P auto 10full'] },
  { finds: [], again: ['inject P unicast 50000', 'inject P fcs 2'] },
];

const LOSSES: Stage[] = [
  { finds: ['bad-cable'], chip: 'enc28j60', again: ['inject P fcs 9'] },
  {
    finds: ['bad-cable'],
    settings: { mode: '100full' },
    first: ['partner P 100full'],
    again: ['inject P symbol 9'],
  },
  { finds: ['bad-cable'], chip: 'lan8720a', again: ['inject P idle-symbol 9'] },
  { finds: ['bad-cable'], first: ['partner P auto 100half'], again: ['inject P late-collision 9'] },
  { finds: ['too-long'], again: ['inject P too-long 9'] },
  { finds: ['bad-length'], chip: 'w5500', again: ['inject P length 9'] },
  { finds: ['overrun'], again: ['inject P overrun 9'] },
  { finds: ['excessive-collisions'], first: [HALF], again: ['inject P excessive-collision 9'] },
  { finds: ['excessive-collisions'], first: [HALF], again: ['inject P excessive-deferral 9'] },
  { finds: ['carrier-sense'], first: [HALF], again: ['inject P carrier-sense 9'] },
  { finds: ['sqe-test'], first: ['partner P 10half'], again: ['inject P sqe 9'] },
  { finds: ['underrun'], again: ['inject P underrun 9'] },
  { finds: ['receive-discards'], again: ['inject P discard 90'] },
  { finds: ['transmit-discards'], again: ['inject P discard-out 90'] },
];

const NEIGHBOURS: Stage[] = [
  { finds: ['duplex-mismatch'], chip: 'w5500', first: ['partner P 100full'] },
  // Nothing but LLDP shows this one, since the chip counts no damaged frame.
  { finds: ['duplex-mismatch'], chip: 'w5500', settings: { mode: '100full' } },
  { finds: [], chip: 'w5500', first: [HALF] },
  { finds: [], chip: 'w5500', first: ['lldp P zeros'] },
  { finds: [], chip: 'lan8720a', first: ['lldp P reversed'] },
];

export interface Staged {
  readonly port: number;
  /** Each as `ifIndex id` or `board id`, sorted. */
  readonly expected: string[];
  /** Repeats the faults, and lets this much time pass. */
  go(seconds: number): Promise<void>;
}

async function onBoard(t: TestContext, stages: Stage[], keys: object): Promise<Staged> {
  const communities = [{ name: 'public' }, { name: 'private', access: 'write' }];
  const ports = stages.map(({ settings }, at) => ({ ifIndex: at + 1, ...settings }));
  const board = await boardFor(t, {
    ports: stages.map(({ chip = 'reference' }) => chip),
    config: { communities, ports, undoSeconds: 0, ...keys },
  });
  const linesOf = (when: 'first' | 'again') =>
    stages.flatMap((stage, at) => (stage[when] ?? []).map((line) => line.replace('P', at + 1)));
  const manager = new Manager(board.port, v2c('private'));
  for (const [at, { advertise }] of stages.entries()) {
    const oid = oidOf(`ifMauAutoNegCapAdvertisedBits.${at + 1}.1`);
    if (advertise) await manager.set(oid, 'b', advertise);
  }
  await commands(board, 'advance 2', ...linesOf('first'));
  return {
    port: board.port,
    expected: stages.flatMap(({ finds }, at) => finds.map((id) => `${at + 1} ${id}`)).sort(),
    go: (seconds) => commands(board, ...linesOf('again'), `advance ${seconds}`),
  };
}

/** dot3's sums hold nothing but their parts, so these two need another device. */
async function onOtherDevice(t: TestContext): Promise<Staged> {
  const counters = [
    ...['AlignmentErrors', 'FrameTooLongs', 'InternalMacReceiveErrors', 'ExcessiveCollisions'],
    ...['CarrierSenseErrors', 'InternalMacTransmitErrors', 'SQETestErrors'],
  ].map((name) => [`dot3Stats${name}`, counter(0)]);
  const frames = ['InMulticast', 'InBroadcast', 'OutMulticast', 'OutBroadcast'].map((name) => [
    `ifHC${name}Pkts`,
    wide(0),
  ]);
  const more = Object.fromEntries([...counters, ...frames]);
  const mock = await mockFor(t, device(port(1, more), port(2, more)));
  const growth = { 'ifInErrors.1': 9, 'ifHCInUcastPkts.1': 9 };
  return {
    port: mock.port,
    expected: ['1 receive-errors', '2 transmit-errors'],
    go: async (seconds) =>
      mock.grow({
        ...growth,
        'ifOutErrors.2': 9,
        'ifHCOutUcastPkts.2': 18,
        'sysUpTime.0': seconds * 100,
      }),
  };
}

interface CopyStage {
  readonly finds: string[];
  readonly copy: () => Promise<Objects>;
  readonly first?: Objects;
  readonly growing?: string[];
}

const COPIES: Record<string, CopyStage> = {
  'troubles of a board as a whole': {
    finds: [
      'app-crashing',
      'core-restarted',
      'sets-too-often',
      'snmpv3-locked',
      'state-not-stored',
    ].map((id) => `board ${id}`),
    copy: todaysBoard,
    first: {
      'dot3AgentAppState.0': int(AppState.crashing),
      'snmpEngineBoots.0': int(2 ** 31 - 1),
      'dot3AgentStoresLeft.0': gauge(0),
    },
    growing: ['dot3AgentStateFailures.0', 'dot3AgentCoreRestarts.0'],
  },
  'troubles of an application that cannot run': {
    finds: ['board app-cannot-run'],
    copy: todaysBoard,
    first: { 'dot3AgentAppState.0': int(AppState.cannotRun) },
    growing: ['dot3AgentAppRestarts.0'],
  },
  'troubles of an application that is held back': {
    finds: ['board app-held-back'],
    copy: todaysBoard,
    first: { 'dot3AgentAppState.0': int(AppState.heldBack) },
  },
  'troubles on the way out': {
    finds: ['address-conflict', 'gateway-silent', 'lease-overdue'].map((id) => `board ${id}`),
    copy: todaysBoard,
    first: {
      'dot3NetworkAddressState.0': int(AddressState.claimed),
      'dot3NetworkDhcpState.0': int(DhcpState.overdue),
      'dot3NetworkGatewayState.0': int(GatewayState.silent),
    },
  },
  'a board with no lease': {
    finds: ['board no-lease'],
    copy: todaysBoard,
    first: { 'dot3NetworkDhcpState.0': int(DhcpState.noLease) },
  },
  'crashes under older firmware': {
    finds: ['board app-crashing'],
    copy: olderBoard,
    growing: ['dot3AgentAppRestarts.0'],
  },
  'bad symbols on a port whose frames are not counted': {
    finds: ['1 bad-cable'],
    copy: attachedBoard,
    growing: ['dot3StatsSymbolErrors.1'],
  },
};

async function onCopy(
  t: TestContext,
  { finds, copy, first, growing = [] }: CopyStage,
): Promise<Staged> {
  const mock = await mockFor(t, { ...(await copy()), ...first });
  const growth = Object.fromEntries(growing.map((name) => [name, 9]));
  return {
    port: mock.port,
    expected: finds,
    go: async (seconds) => mock.grow({ ...growth, 'sysUpTime.0': seconds * 100 }),
  };
}

export const STAGINGS = {
  'faults of the link': (t, keys = {}) => onBoard(t, LINKS, keys),
  'lost frames': (t, keys = {}) => onBoard(t, LOSSES, keys),
  'what LLDP shows': (t, keys = {}) => onBoard(t, NEIGHBOURS, { lldp: true, ...keys }),
  'errors that no finer counter explains': onOtherDevice,
  ...Object.fromEntries(
    Object.entries(COPIES).map(([name, stage]) => [name, (t) => onCopy(t, stage)]),
  ),
} satisfies Record<string, (t: TestContext, keys?: object) => Promise<Staged>>;

export const STAGED_IDS = [...LINKS, ...LOSSES, ...Object.values(COPIES)]
  .flatMap(({ finds }) => finds.map((found) => found.split(' ').at(-1)))
  .concat('receive-errors', 'transmit-errors');
