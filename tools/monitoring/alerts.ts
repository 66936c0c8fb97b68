/** Prometheus alert rules: the findings of `dot3 status`, over the exporter's metrics. */
import type { FindingId } from '../status/judge/findings.ts';
import { rulesIn, type Rule } from './conditions.ts';
import { JOB } from './exporter.ts';
import { grewAtAll, PROMQL, series } from './promql.ts';

const BOARD = '{{ $labels.instance }}';
const PORT = `${BOARD} port {{ $labels.ifIndex }} ({{ $labels.ifName }})`;
/** A label of every series would cut its history whenever the neighbour changes, so it is looked up. */
const NEIGHBOUR_QUERY = series(
  'dot3PortNeighbour',
  'instance=%q',
  'ifIndex=%q',
  'dot3PortNeighbour!=""',
);
const NEIGHBOUR = `{{ with printf \`${NEIGHBOUR_QUERY}\` $labels.instance $labels.ifIndex | query }}, linked to {{ . | first | label "dot3PortNeighbour" }}{{ end }}`;

/** How long a finding must hold. Events that are over at once need no second look. */
const USUAL_DELAY = '2m';
const DELAYS: Partial<Record<FindingId, string>> = {
  jabber: '0m',
  flapping: '0m',
  'below-best': '5m',
};

function portAlert({ id, alert, title, advice, severity, when, staysWhile }: Rule): object {
  const { all, any } = PROMQL;
  const name = `Dot3${alert}`;
  const isFiring = series('ALERTS', `alertname="${name}"`, 'alertstate="firing"');
  return {
    alert: name,
    // The alert takes its labels from ifOperStatus, whichever counters raised it.
    expr: all(series('ifOperStatus'), staysWhile ? any(when, all(isFiring, staysWhile)) : when),
    for: DELAYS[id] ?? USUAL_DELAY,
    labels: { severity: severity ?? 'warning', finding: id },
    annotations: { summary: `${PORT}: ${title}${NEIGHBOUR}`, description: advice },
  };
}

const BOARD_ALERTS = [
  {
    alert: 'Dot3Unreachable',
    expr: `${series('up')} == 0`,
    for: '3m',
    labels: { severity: 'critical' },
    annotations: { summary: `${BOARD} does not answer` },
  },
  {
    alert: 'Dot3CoreRestarted',
    expr: grewAtAll('dot3AgentCoreRestarts'),
    labels: { severity: 'warning' },
    annotations: { summary: `${BOARD}: the agent's core restarted` },
  },
];

export function alertRules(): object {
  return { groups: [{ name: JOB, rules: [...BOARD_ALERTS, ...rulesIn(PROMQL).map(portAlert)] }] };
}
