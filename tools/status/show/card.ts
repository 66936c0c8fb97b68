/** One port, or the board itself, as a card for a terminal. */
import type { Finding } from '../judge/findings.ts';
import { compareModes, includesMode, type Abilities, type LinkMode } from '../modes.ts';
import { worst } from '../nagios.ts';
import {
  COUNTER_NAMES,
  ERROR_PARTS,
  sourceOf,
  type CounterName,
  type Neighbour,
} from '../reading.ts';
import type { PortReport, Report, Traffic } from '../report.ts';
import { graphRows, type Trend } from './graphs.ts';
import { fill, hang, paint, table, type Style } from './style.ts';
import { wayOutPhrases } from './way-out.ts';
import {
  bitRate,
  count,
  duration,
  modeName,
  percent,
  plural,
  rounded,
  speed,
  times,
} from '../words.ts';

const INDENT = '  ';
const LABEL_COLUMNS = 12;
const BAR_COLUMNS = 30;
const NOT_MEASURED = 'not measured';

const PAUSE_MODES: Readonly<Record<string, string>> = {
  enabledXmit: 'sends PAUSE',
  enabledRcv: 'obeys PAUSE',
  enabledXmitAndRcv: 'PAUSE both ways',
};

type Section = (port: PortReport, style: Style, trend?: Trend) => string[];

function listed(parts: readonly (string | false | undefined)[], style: Style, lead = ''): string[] {
  const shown = parts.filter((part): part is string => Boolean(part));
  const pieces = shown.map((part, position) => (position < shown.length - 1 ? `${part},` : part));
  return hang(lead, lead.length, fill(pieces, style.columns - lead.length));
}

function howChosen({ negotiation }: PortReport): string | undefined {
  if (!negotiation) return undefined;
  if (!negotiation.enabled) return 'forced';
  return negotiation.partnerNegotiates === false ? 'by parallel detection' : 'negotiated';
}

const link: Section = (port, style) => {
  const since = port.secondsSinceChange;
  const state = port.link === 'off' ? 'switched off' : port.link;
  const lasted = since === undefined ? state : `${state} for ${duration(since)}`;
  const losses = Number(port.counters.linkLosses?.total ?? 0);
  const lost = losses > 0 && `lost ${times(losses)}`;
  if (port.link !== 'up') return listed([lasted, lost], style);
  const mode = [
    port.megabits ? speed(port.megabits) : 'speed unknown',
    port.duplex ? `${port.duplex} duplex` : !port.medium && !port.virtual && 'duplex unknown',
  ];
  const pause = PAUSE_MODES[port.pause ?? ''];
  return listed([lasted, ...mode, port.mauType, howChosen(port), pause, lost], style);
};

function neighbourParts(neighbour: Neighbour): (string | undefined)[] {
  const { name, portLabel, mode, duplex, vlan, voiceVlan, poe } = neighbour;
  return [
    name,
    `port ${portLabel}`,
    duplex && `says ${mode ? modeName(mode) : `${duplex} duplex`}`,
    vlan ? `VLAN ${vlan}` : undefined,
    voiceVlan ? `voice VLAN ${voiceVlan}` : undefined,
    poe && (poe.watts ? `PoE ${rounded(poe.watts)} W` : 'PoE'),
  ];
}

const neighbours: Section = (port, style) =>
  (port.neighbours ?? []).flatMap((neighbour) => listed(neighbourParts(neighbour), style));

export function modeLabel({ megabits, duplex }: LinkMode): string {
  return `${megabits > 1000 ? `${megabits / 1000}G` : megabits}${duplex}`;
}

/** Both ends in the same columns, so that what they share stands out. */
const abilities: Section = (port, { colours }) => {
  const { negotiation, megabits, duplex } = port;
  if (!negotiation) return [];
  if (!negotiation.enabled) return [colours.dim('this end does not negotiate')];
  const { capable, advertised = capable, partner } = negotiation;
  const modes = [capable, advertised, partner]
    .flatMap((end) => end?.modes ?? [])
    .filter((mode, position, all) => all.findIndex((m) => !compareModes(m, mode)) === position)
    .sort(compareModes);

  const row = (offered: Abilities, able: Abilities | undefined): string => {
    const cells = modes.map((mode) => {
      const label = modeLabel(mode);
      const inUse = port.link === 'up' && mode.megabits === megabits && mode.duplex === duplex;
      if (includesMode(offered, mode)) return inUse ? colours.bold(`[${label}]`) : ` ${label} `;
      return includesMode(able, mode) ? colours.dim(`(${label})`) : ' '.repeat(label.length + 2);
    });
    return `${cells.join('')}${offered.pause ? ' pause' : ''}`.trimEnd();
  };
  const silent = negotiation.partnerNegotiates === false ? 'does not negotiate' : NOT_MEASURED;
  const unknown = (why: string): string => colours.dim(` ${why}`);
  return [
    `this end ${advertised ? row(advertised, capable) : unknown(NOT_MEASURED)}`,
    `partner  ${partner ? row(partner, undefined) : unknown(port.link === 'up' ? silent : 'none')}`,
  ];
};

function trafficRow(direction: string, traffic: Traffic | undefined): string[][] {
  if (!traffic) return [];
  const { frames, framesPerSecond, bitsPerSecond } = traffic;
  return [
    [
      direction,
      frames === undefined ? '' : plural(frames, 'frame'),
      framesPerSecond === undefined ? '' : `${rounded(framesPerSecond)} frames/s`,
      bitsPerSecond === undefined ? '' : bitRate(bitsPerSecond),
    ],
  ];
}

const traffic: Section = (port) =>
  table([...trafficRow('in', port.traffic.in), ...trafficRow('out', port.traffic.out)]);

const errors: Section = ({ counters, notMeasured, measuresErrors }, style) => {
  const label = (name: CounterName): string => sourceOf(name).trouble![0];
  const total = (name: CounterName): number => Number(counters[name]?.total ?? 0);
  // A sum is shown only where it holds more than its parts.
  const repeats = (name: CounterName): boolean => {
    if (name !== 'inErrors' && name !== 'outErrors') return false;
    const parts = ERROR_PARTS[name].reduce((sum, part) => sum + total(part), 0);
    return !counters[name] || (parts > 0 && total(name) <= parts);
  };
  const names = COUNTER_NAMES.filter((name) => sourceOf(name).trouble && !repeats(name));
  const rows = names.flatMap((name) => {
    const { total = '0', perSecond, share } = counters[name] ?? {};
    if (total === '0') return [];
    const rate = perSecond === undefined ? '' : `${rounded(perSecond)}/s`;
    return [[label(name), count(BigInt(total)), rate, share ? `${percent(share)} of frames` : '']];
  });
  const unmeasured = names.filter((name) => notMeasured.includes(name));
  if (!names.some((name) => counters[name])) return [style.colours.dim(NOT_MEASURED)];
  const none = unmeasured.length > 0 ? 'none of those measured' : 'none';
  return [
    ...(rows.length === 0 && measuresErrors ? [none] : table(rows)),
    ...listed(unmeasured.map(label), style, `${NOT_MEASURED}: `).map(style.colours.dim),
  ];
};

function bar(share: number): string {
  const eighths = Math.ceil(share * BAR_COLUMNS * 8);
  return '█'.repeat(eighths >> 3) + (' ▏▎▍▌▋▊▉'[eighths & 7] ?? '').trim();
}

function histogram(cells: readonly (readonly [label: string, frames: number])[]): string[] {
  const most = Math.max(...cells.map(([, frames]) => frames));
  const shown = cells.slice(0, cells.findLastIndex(([, frames]) => frames > 0) + 1);
  const labels = table(shown.map(([label, frames]) => ['', label, plural(frames, 'frame')]));
  return shown.map(([, frames], row) => `${labels[row]!.slice(2)} ${bar(frames / most)}`.trimEnd());
}

const collisions: Section = (port, { colours }) => {
  const { singleCollisionFrames: single, multipleCollisionFrames: multiple } = port.counters;
  const coarse = single && multiple && [Number(single.total), Number(multiple.total)];
  const cells = port.collisions ?? coarse;
  if (!cells?.some((frames) => frames > 0)) {
    if (port.duplex === 'full') return [];
    return [cells ? 'none' : colours.dim(NOT_MEASURED)];
  }
  const label = (cell: number): string => `${cell + 1}${!port.collisions && cell ? '+' : '×'}`;
  return histogram(cells.map((frames, cell) => [label(cell), frames]));
};

function findingLines(
  { severity, title, evidence, advice }: Finding<string>,
  style: Style,
): string[] {
  const wrapped = (lead: string, text: string): string[] =>
    hang(lead, lead.length, fill(text.split(' '), style.columns - lead.length));
  return [
    style.colours.bold(paint(style, severity, `${severity.toUpperCase()}: ${title}`)),
    ...evidence.flatMap((line) => wrapped('- ', line)),
    ...wrapped('', advice),
  ];
}

const diagnosis: Section = (port, style) => {
  const { findings, link, measuresErrors } = port;
  if (findings.length > 0) return findings.flatMap((finding) => findingLines(finding, style));
  if (link !== 'up') return [];
  if (port.totalsInDoubt) return ['totals not judged'];
  if (port.virtual) return ['no fault of its own; the ports that carry it are judged'];
  if (measuresErrors) return [paint(style, 'ok', 'no fault found')];
  return [`errors ${NOT_MEASURED}: look at the far end's counters`];
};

function heading(port: PortReport, style: Style): string {
  const { bold, dim } = style.colours;
  const { ifIndex, label, name = port.description } = port;
  const isNumbered = label === `port ${ifIndex}` || label.startsWith(`port ${ifIndex} (`);
  const titles = isNumbered ? [`Port ${ifIndex}`, name !== `${ifIndex}` && name] : [name];
  const parts = [
    ...titles.map((title) => title && bold(title)),
    port.alias && `"${port.alias}"`,
    port.description !== name && port.description,
    !isNumbered && dim(`ifIndex ${ifIndex}`),
    port.address && dim(port.address),
  ];
  return `${mark(port, style)} ${parts.filter(Boolean).join('  ')}`;
}

export function isUnused({ link, status }: PortReport): boolean {
  return link !== 'up' && status === 'ok';
}

export function mark(port: PortReport, style: Style): string {
  if (isUnused(port)) return style.colours.dim('○');
  return paint(style, port.status, port.link === 'up' ? '●' : '○');
}

const graphs: Section = (_, style, trend) => (trend ? graphRows(trend, style) : []);

const SECTIONS = {
  Link: link,
  Neighbour: neighbours,
  Abilities: abilities,
  Traffic: traffic,
  Graphs: graphs,
  Errors: errors,
  Collisions: collisions,
  Diagnosis: diagnosis,
};

function sectionLines(label: string, style: Style, lines: (inner: Style) => string[]): string[] {
  const margin = INDENT.length + LABEL_COLUMNS;
  const lead = INDENT + style.colours.cyan(label.padEnd(LABEL_COLUMNS));
  return hang(lead, margin, lines({ ...style, columns: style.columns - margin }));
}

export function card(port: PortReport, style: Style, trend?: Trend): string[] {
  const isEmpty = isUnused(port) && port.link !== 'unknown';
  const sections = Object.entries<Section>(isEmpty ? { Link: link } : SECTIONS);
  return [
    heading(port, style),
    ...sections.flatMap(([label, section]) =>
      sectionLines(label, style, (inner) => section(port, inner, trend)),
    ),
  ];
}

export function agentCard({ findings, network }: Report, style: Style): string[] {
  const state = worst(findings.map(({ severity }) => severity));
  return [
    `${paint(style, state, '●')} ${style.colours.bold('Board')}`,
    ...Object.entries(network ? wayOutPhrases(network) : {}).flatMap(([label, phrases]) =>
      sectionLines(label, style, (inner) => listed(phrases, inner)),
    ),
    ...sectionLines('Diagnosis', style, (inner) =>
      findings.flatMap((finding) => findingLines(finding, inner)),
    ),
  ];
}
