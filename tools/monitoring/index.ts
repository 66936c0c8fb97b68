/** The files that `dot3 monitoring` writes. */
import { stringify } from 'yaml';
import type { Credentials } from '../manager/credentials.ts';
import type { OwnObjects } from '../objects/model.ts';
import { alertRules } from './alerts.ts';
import { exporterConfig, legacyExporterConfig, prometheusConfig } from './exporter.ts';
import { dashboard } from './grafana.ts';
import { zabbixTemplate } from './zabbix.ts';

export interface Settings {
  readonly credentials: Credentials;
  /** Where dot3's own objects are. */
  readonly enterprise: string;
  readonly own?: OwnObjects;
  /** The board to scrape. Left out: the simulator. */
  readonly target?: string;
}

interface Template {
  readonly file: string;
  readonly purpose: string;
  readonly holdsCredentials?: boolean;
  build(settings: Settings): object;
}

const ALERTS_FILE = 'dot3-alerts.yml';

const TEMPLATES = {
  'snmp-exporter': {
    file: 'dot3-snmp.yml',
    purpose: 'the module for snmp_exporter 0.23 and later',
    holdsCredentials: true,
    build: ({ credentials, enterprise, own }) => exporterConfig(credentials, enterprise, own),
  },
  'snmp-exporter-legacy': {
    file: 'dot3-snmp-legacy.yml',
    purpose: 'the module for snmp_exporter up to 0.22',
    holdsCredentials: true,
    build: ({ credentials, enterprise, own }) => legacyExporterConfig(credentials, enterprise, own),
  },
  prometheus: {
    file: 'dot3-prometheus.yml',
    purpose: "Prometheus's scrape job",
    build: ({ target }) => prometheusConfig(ALERTS_FILE, target),
  },
  alerts: { file: ALERTS_FILE, purpose: "Prometheus's alert rules", build: alertRules },
  grafana: {
    file: 'dot3-grafana.json',
    purpose: "Grafana's dashboard",
    build: ({ own }) => dashboard(own),
  },
  zabbix: {
    file: 'dot3-zabbix.yaml',
    purpose: 'the template for Zabbix 6.0 and later',
    build: ({ enterprise, own }) => zabbixTemplate(enterprise, own),
  },
} satisfies Record<string, Template>;

export type TemplateName = keyof typeof TEMPLATES;
export const TEMPLATE_NAMES = Object.keys(TEMPLATES) as TemplateName[];

export function templateOf(name: TemplateName): Template {
  return TEMPLATES[name];
}

export function renderTemplate(name: TemplateName, settings: Settings): string {
  const { file, purpose, build } = templateOf(name);
  if (file.endsWith('.json')) return `${JSON.stringify(build(settings), undefined, 2)}\n`;
  // Their readers follow YAML 1.1, where a community such as "no" or "0123" needs quotes.
  const options = { compat: 'yaml-1.1', aliasDuplicateObjects: false, lineWidth: 0 } as const;
  return `# Written by dot3 monitoring: ${purpose}.\n${stringify(build(settings), options)}`;
}
