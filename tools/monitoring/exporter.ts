/** The configuration of Prometheus's snmp_exporter, and the scrape job that uses it. */
import type { Entry } from '../catalogue/index.ts';
import { resolveOid } from '../catalogue/oid.ts';
import { securityLevel, type Credentials } from '../manager/credentials.ts';
import { entryNamed } from '../manager/objects.ts';
import type { OwnObjects } from '../objects/model.ts';
import { ownExporterModule } from './own/exporter.ts';
import { isCounter, monitoredColumns, monitoredScalars, PORT_LABELS } from './selection.ts';

/** The name of the module, of its credentials and of the scrape job. */
export const JOB = 'dot3';
export const SCRAPE_INTERVAL = '1m';
const SIMULATOR = '127.0.0.1:16100';

function typeOf(entry: Entry): string {
  const { syntax } = entry.object;
  if (syntax.bits) return 'Bits';
  if (syntax.convention === 'DisplayString') return 'DisplayString';
  return isCounter(entry) ? 'counter' : 'gauge';
}

function metricOf(entry: Entry, enterprise: string): object {
  const { name, description, syntax, units } = entry.object;
  const labels = Object.entries(syntax.bits ?? syntax.enumeration ?? {});
  // Every table's first index is an ifIndex. Under one label name, rules can join them.
  const indexes = entry.group.table?.index.map((index, position) => ({
    labelname: position === 0 ? 'ifIndex' : index,
    type: 'gauge',
  }));
  const lookups = PORT_LABELS.map((label) => ({
    labels: ['ifIndex'],
    labelname: label,
    oid: entryNamed(label).oid,
    type: 'DisplayString',
  }));
  return {
    name,
    oid: resolveOid(entry.oid, enterprise),
    type: typeOf(entry),
    help: units ? `${description} In ${units}.` : description,
    ...(indexes && { indexes, lookups }),
    ...(labels.length > 0 && {
      enum_values: new Map(labels.map(([label, number]) => [number, label])),
    }),
  };
}

function moduleOf(enterprise: string, objects: OwnObjects | undefined): object {
  const own = ownExporterModule(objects);
  const columns = monitoredColumns();
  const scalars = monitoredScalars();
  // A whole table takes fewer requests than its columns do one by one.
  const roots = columns.map(({ group, oid }) =>
    group.table?.rows === 'collisions' ? oid : group.oid,
  );
  return {
    walk: [...[...new Set(roots)].map((oid) => resolveOid(oid, enterprise)), ...own.walk],
    get: [...scalars.map(({ oid }) => `${resolveOid(oid, enterprise)}.0`), ...own.get],
    metrics: [
      ...[...scalars, ...columns].map((entry) => metricOf(entry, enterprise)),
      ...own.metrics,
    ],
  };
}

function authOf(credentials: Credentials): { version: number; [key: string]: unknown } {
  if ('community' in credentials) return { version: 2, community: credentials.community };
  const { user, auth, priv } = credentials;
  // The exporter calls SHA-1 "SHA" and AES-128 "AES".
  const spell = (algorithm: string): string => algorithm.toUpperCase().replace(/(1|128)$/, '');
  return {
    version: 3,
    username: user,
    security_level: securityLevel(credentials),
    ...(auth && { auth_protocol: spell(auth.algorithm), password: auth.passphrase }),
    ...(priv && { priv_protocol: spell(priv.algorithm), priv_password: priv.passphrase }),
  };
}

/** For snmp_exporter 0.23 and later, which keeps credentials apart from modules. */
export function exporterConfig(
  credentials: Credentials,
  enterprise: string,
  own?: OwnObjects,
): object {
  return { auths: { [JOB]: authOf(credentials) }, modules: { [JOB]: moduleOf(enterprise, own) } };
}

/** For snmp_exporter up to 0.22. */
export function legacyExporterConfig(
  credentials: Credentials,
  enterprise: string,
  own?: OwnObjects,
): object {
  const { version, ...auth } = authOf(credentials);
  return { [JOB]: { version, auth, ...moduleOf(enterprise, own) } };
}

/** Older exporters ignore the `auth` parameter, so one job serves both. */
export function prometheusConfig(rulesFile: string, target = SIMULATOR): object {
  const job = {
    job_name: JOB,
    scrape_interval: SCRAPE_INTERVAL,
    metrics_path: '/snmp',
    params: { module: [JOB], auth: [JOB] },
    static_configs: [{ targets: [target] }],
    relabel_configs: [
      { source_labels: ['__address__'], target_label: '__param_target' },
      { source_labels: ['__param_target'], target_label: 'instance' },
      { target_label: '__address__', replacement: '127.0.0.1:9116' },
    ],
  };
  return { rule_files: [rulesFile], scrape_configs: [job] };
}
