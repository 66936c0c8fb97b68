/** Writes the catalogue in AssemblyScript: its layouts, enumerations and tables. */
import { alignUp, enumeration } from '../../host/abi/layout.ts';
import { Medium } from '../../host/abi/port.ts';
import * as attributes from '../catalogue/attributes.ts';
import * as format from '../catalogue/dispatch-format.ts';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import { CATALOGUE, switchOf } from '../catalogue/index.ts';
import { encodeMedia, Form, MediumRow, MediumTrait } from '../catalogue/media.ts';
import { CHIPS, PRODUCT, PUSH_REQUEST } from '../catalogue/modules/agent.ts';
import { DOT3, DOT3_ERRORS, DOT3_TESTS, TDR_VALUE } from '../catalogue/modules/ether-like.ts';
import { IF_INDEX } from '../catalogue/modules/interfaces.ts';
import { IP_PREFIX_ORIGIN, IP_TREES, RFC_1213 } from '../catalogue/modules/ip.ts';
import { DRAFT_MAU_TYPES } from '../catalogue/modules/mau-draft.ts';
import { MAU_TYPES } from '../catalogue/modules/mau.ts';
import * as snmp from '../catalogue/modules/snmp.ts';
import { encodeOid } from '../catalogue/oid.ts';
import * as stored from '../catalogue/stored.ts';
import * as values from '../catalogue/values.ts';
import { assemblyDefinitions } from '../../codegen/abi.ts';

/** The OIDs that the core sends or recognises as values. */
const KNOWN_OIDS = {
  zeroDotZero: '0.0',
  product: PRODUCT,
  chips: CHIPS,
  dot3: DOT3,
  ifIndex: IF_INDEX,
  mauTypes: MAU_TYPES,
  draftMauTypes: DRAFT_MAU_TYPES,
  tdrTest: `${DOT3_TESTS}.1`,
  loopbackTest: `${DOT3_TESTS}.2`,
  fullDuplexLoopbackTest: '1.3.6.1.2.1.12.4.1', // RFC 1229's, to which RFC 1284 refers
  testErrors: DOT3_ERRORS,
  tdrValue: TDR_VALUE,
  upTimeInstance: `${snmp.SYS_UP_TIME}.0`,
  trapOidInstance: `${snmp.SNMP_TRAP}.1.0`,
  snmpTraps: snmp.SNMP_TRAPS,
  usmStats: snmp.USM_STATS,
  mpdStats: snmp.MPD_STATS,
  targetObjects: snmp.TARGET_OBJECTS,
  ipPrefixOrigin: IP_PREFIX_ORIGIN,
  pushRequestInstance: `${PUSH_REQUEST}.0`,
};

const ALIGNMENT = 4;
const MIB_2 = '1.3.6.1.2.1';

function counted(content: Uint8Array): number[] {
  return [content.length, ...content];
}

function data(name: string, content: Iterable<number>, alignment = 1): string {
  return `export const ${name}: usize = memory.data<u8>([${[...content].join()}], ${alignment});`;
}

/** For each module of sysORTable: its OptionalModule, its OID and its name. A module of SMIv1 has only its tree. */
function moduleList(): number[] {
  return CATALOGUE.modules.flatMap(({ name, identity }) => [
    switchOf([name]),
    ...counted(encodeOid(identity?.oid ?? (name === RFC_1213 ? MIB_2 : DOT3))),
    ...counted(Buffer.from(name)),
  ]);
}

export function assemblyCatalogue(version: string): string {
  const { PortState, AgentState } = attributes;
  const dispatch = encodeDispatch(CATALOGUE);
  const derived = {
    Notice: enumeration(CATALOGUE.notifications.map((one) => one.knownToCoreAs ?? one.name)),
    ...{ Form, MediumRow, MediumTrait },
    BuiltIn: {
      modules: CATALOGUE.modules.length,
      media: Object.keys(Medium).length,
      notifications: CATALOGUE.notifications.length,
      agentSettingsBytes: alignUp(AgentState.fields.endOfSettings.offset, ALIGNMENT),
      portSettingsBytes: alignUp(PortState.fields.endOfSettings.offset, ALIGNMENT),
    },
  };
  const oids = Object.entries(KNOWN_OIDS).map(([name, oid]) => data(name, counted(encodeOid(oid))));
  return [
    assemblyDefinitions({ ...attributes, ...format, ...values, ...stored, ...derived }),
    data('DISPATCH_TABLE', dispatch, ALIGNMENT),
    data('STORED_FIELDS', stored.encodeStoredFields(), ALIGNMENT),
    data('MEDIA', encodeMedia(), ALIGNMENT),
    data('MODULE_LIST', moduleList()),
    data('IP_TREES', [...IP_TREES.flatMap((oid) => counted(encodeOid(oid))), 0]),
    data('DEFAULT_DESCRIPTION', counted(Buffer.from(`dot3 ${version} Ethernet SNMP agent`))),
    `export namespace KnownOid {\n${oids.join('\n')}\n}\n`,
  ].join('\n');
}
