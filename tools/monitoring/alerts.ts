/** Prometheus alert rules: the diagnoses of `dot3 status`, over the exporter's metrics. */
import { Threshold } from '../status/thresholds.ts';
import { JOB } from './exporter.ts';
import { CUT_FRAMES, DAMAGED_FRAMES, numberOf, RECEIVED_FRAMES } from './selection.ts';

const WINDOW = '10m';
const SAME_PORT = 'on (instance, ifIndex)';
const PORT = '{{ $labels.instance }} port {{ $labels.ifIndex }}';

/** Other jobs may collect IF-MIB under the same names. */
function series(name: string, matcher = ''): string {
  return `${name}{job="${JOB}"${matcher && `,${matcher}`}}`;
}

function is(name: string, label: string): string {
  return `${series(name)} == ${numberOf(name, label)}`;
}

function grew(name: string): string {
  return `increase(${series(name)}[${WINDOW}])`;
}

/** The growth of several counters, of which a port may lack some. */
function grewTogether(names: readonly string[]): string {
  const tagged = names.map((name) => `label_replace(${grew(name)}, "part", "${name}", "", "")`);
  return `sum without (part) (${tagged.join(' or ')})`;
}

const and = (...terms: string[]): string => `(${terms.join(`\nand ${SAME_PORT} `)})`;
const or = (...terms: string[]): string => `(${terms.join(`\nor ${SAME_PORT} `)})`;
const unless = (term: string, exception: string): string =>
  `(${term}\nunless ${SAME_PORT} ${exception})`;

function tooMany(errors: readonly string[]): string {
  const bad = grewTogether(errors);
  const share = `${bad} > ${Threshold.damagedShare} * ${grewTogether(RECEIVED_FRAMES)}`;
  return and(`${bad} >= ${Threshold.damagedFrames}`, share);
}

const UP = is('ifOperStatus', 'up');
const LATE = `${grew('dot3StatsLateCollisions')} >= ${Threshold.lateCollisions}`;
const HALF = is('dot3StatsDuplexStatus', 'halfDuplex');
const NEGOTIATES = is('ifMauAutoNegAdminStatus', 'enabled');
const BOTH_NEGOTIATE = and(NEGOTIATES, is('ifMauAutoNegRemoteSignaling', 'detected'));
const FORCED = or(is('ifMauAutoNegAdminStatus', 'disabled'), is('ifMauAutoNegSupported', 'false'));
const FORCED_FULL = and(is('dot3StatsDuplexStatus', 'fullDuplex'), FORCED);
const BAD_SYMBOLS = tooMany(['dot3StatsSymbolErrors']);

/** Each mode above the worst: its bit, its speed, and whether it is full duplex. */
const BETTER_MODES = [
  ['b10baseTFD', 10, true],
  ['b100baseTX', 100, false],
  ['b100baseTXFD', 100, true],
  ['b1000baseT', 1000, false],
  ['b1000baseTFD', 1000, true],
] as const;

function runsBelow([bit, megabits, full]: (typeof BETTER_MODES)[number]): string {
  const offers = (name: string): string => `${series(name, `${name}="${bit}"`)} == 1`;
  const slower = `${series('ifHighSpeed')} < ${megabits}`;
  const worse = full ? or(slower, and(`${series('ifHighSpeed')} == ${megabits}`, HALF)) : slower;
  return and(worse, offers('ifMauAutoNegCapabilityBits'), offers('ifMauAutoNegCapReceivedBits'));
}

function alert(
  name: string,
  severity: 'warning' | 'critical',
  summary: string,
  expr: string,
  lasting?: string,
): object {
  return {
    alert: `Dot3${name}`,
    expr,
    ...(lasting && { for: lasting }),
    labels: { severity },
    annotations: { summary },
  };
}

/** The alert takes its labels from ifOperStatus, whichever counters raised it. */
function portAlert(
  name: string,
  severity: 'warning' | 'critical',
  problem: string,
  condition: string,
  lasting?: string,
): object {
  const expr = and(series('ifOperStatus'), condition);
  return alert(name, severity, `${PORT}: ${problem}`, expr, lasting);
}

export function alertRules(): object {
  const remoteFault = is('ifMauMediaAvailable', 'remoteFault');
  const lostLink = and(
    is('ifOperStatus', 'down'),
    is('ifAdminStatus', 'up'),
    is('ifMauStatus', 'operational'),
    `${series('ifMauMediaAvailableStateExits')} > 0`,
  );
  const mismatch = or(
    unless(and(HALF, LATE), BOTH_NEGOTIATE),
    unless(and(FORCED_FULL, tooMany(CUT_FRAMES)), BAD_SYMBOLS),
  );
  const badCable = or(
    unless(tooMany(DAMAGED_FRAMES), or(FORCED_FULL, LATE)),
    BAD_SYMBOLS,
    and(HALF, LATE, BOTH_NEGOTIATE),
  );
  const jabber = or(
    is('ifMauJabberState', 'jabbering'),
    `${grew('ifMauJabberingStateEnters')} > 0`,
  );
  const flapping = `${grew('ifMauMediaAvailableStateExits')} >= ${Threshold.recentLinkLosses}`;
  const belowBest = and(UP, BOTH_NEGOTIATE, or(...BETTER_MODES.map(runsBelow)));
  const board = '{{ $labels.instance }}';
  const rules = [
    alert('Unreachable', 'critical', `${board} does not answer`, `${series('up')} == 0`, '3m'),
    alert(
      'CoreRestarted',
      'warning',
      `${board}: the agent's core restarted`,
      `${grew('dot3AgentCoreRestarts')} > 0`,
    ),
    portAlert(
      'PortFailed',
      'critical',
      'the chip does not answer',
      is('ifOperStatus', 'notPresent'),
      '2m',
    ),
    portAlert('LinkDown', 'critical', 'link down', unless(lostLink, remoteFault), '2m'),
    portAlert('RemoteFault', 'critical', 'remote fault', remoteFault, '2m'),
    portAlert('Jabber', 'critical', 'jabber', jabber),
    portAlert('LinkFlapping', 'warning', 'flapping link', flapping),
    portAlert('DuplexMismatch', 'warning', 'duplex mismatch', mismatch, '2m'),
    portAlert('BadCable', 'warning', 'bad cable', badCable, '2m'),
    portAlert('BelowBest', 'warning', 'negotiated below what both ends can do', belowBest, '5m'),
  ];
  return { groups: [{ name: JOB, rules }] };
}
