/** The names that MIB files define beyond the catalogue's, and which a user therefore cannot. */
import { RESERVED } from './index.ts';

export const SMI = 'SNMPv2-SMI';
export const TC = 'SNMPv2-TC';
export const CONF = 'SNMPv2-CONF';
export const IANA_IF_TYPE = 'IANAifType-MIB';
export const IANA_MAU = 'IANA-MAU-MIB';
export const INET_ADDRESS = 'INET-ADDRESS-MIB';
export const REGISTRY = 'DOT3-REGISTRY-MIB';
export const CAPABILITIES = 'DOT3-CAPABILITY-MIB';

/** The top of the tree, from RFC 2578. */
export const SMI_NODES: Readonly<Record<string, string>> = {
  org: '1.3',
  dod: '1.3.6',
  internet: '1.3.6.1',
  directory: '1.3.6.1.1',
  mgmt: '1.3.6.1.2',
  'mib-2': '1.3.6.1.2.1',
  transmission: '1.3.6.1.2.1.10',
  experimental: '1.3.6.1.3',
  private: '1.3.6.1.4',
  enterprises: '1.3.6.1.4.1',
  security: '1.3.6.1.5',
  snmpV2: '1.3.6.1.6',
  snmpDomains: '1.3.6.1.6.1',
  snmpProxys: '1.3.6.1.6.2',
  snmpModules: '1.3.6.1.6.3',
};

/** Names for the steps from there to our modules. Each module defines those that it needs. */
export const PATH_NODES: Readonly<Record<string, string>> = {
  ieee: '1.3.111',
  ieeeStandards: '1.3.111.2',
  ieeeLanMan: '1.3.111.2.802',
  ieee802dot3: '1.3.111.2.802.3',
  ieee802dot3dot1mibs: '1.3.111.2.802.3.1',
  dot3Enterprise: 'enterprise',
  dot3AgentMIB: 'enterprise.1',
};

/** The same for LLDP-MIB. Unlike those, these names are free for a user's own objects. */
export const LLDP_PATH_NODES: Readonly<Record<string, string>> = {
  std: '1.0',
  iso8802: '1.0.8802',
  ieee802dot1: '1.0.8802.1',
  ieee802dot1mibs: '1.0.8802.1.1',
};

/** The groups that we define for other people's modules are registered here. */
export const REGISTRY_NODE = { name: 'dot3RegistryMIB', oid: 'enterprise.1.5' } as const;

/** A module under an enterprise keeps its own groups at this arc below its identity. */
export const CONFORMANCE_ARC = 9999;

export function isTakenModule(name: string): boolean {
  const taken = [
    SMI,
    TC,
    CONF,
    IANA_IF_TYPE,
    IANA_MAU,
    REGISTRY,
    CAPABILITIES,
    ...RESERVED.modules.map((module) => module.name),
  ];
  return taken.some((each) => each.toLowerCase() === name.toLowerCase());
}

let takenNames: Set<string> | undefined;

/** A second meaning for one of these would make net-snmp's commands pick either. */
export function isTakenName(name: string): boolean {
  takenNames ??= new Set([
    ...['iso', 'ccitt', 'zeroDotZero', REGISTRY_NODE.name],
    ...Object.keys({ ...SMI_NODES, ...PATH_NODES }),
    ...RESERVED.modules.flatMap(({ identity, nodes }) => [
      identity?.name ?? '',
      ...Object.keys(nodes),
    ]),
    ...RESERVED.groups.flatMap(({ table, objects }) =>
      [...(table ? [table] : []), ...(table?.hiddenIndexes ?? []), ...objects].map(
        (each) => each.name,
      ),
    ),
    ...RESERVED.notifications.map((notification) => notification.name),
  ]);
  return takenNames.has(name);
}

/** Whether the file of the module with this stem may define the name for its own structure. */
export function isGeneratedName(name: string, stem: string): boolean {
  return new RegExp(
    `^${stem}(MIB|Node\\d+|Conformance|Compliance|(Objects|Notifications)Group)$`,
    'i',
  ).test(name);
}

/** Starts the names that a module's file needs for itself: ACME-SENSOR-MIB gives acmeSensor. */
export function moduleStem(module: string): string {
  const words = module.replace(/-MIB$/, '').toLowerCase();
  return words.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function entryName(table: string): string {
  return table.replace(/Table$/, 'Entry');
}

export function capitalised(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}
