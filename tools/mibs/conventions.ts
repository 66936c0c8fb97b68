/** The textual conventions of the standard modules, which other people's modules import too. */
import { IpAddressStatus, IpOrigin } from '../../host/abi/ip.ts';
import { Connector } from '../../host/abi/port.ts';
import { IANA_IF_TYPE, IANA_MAU, INET_ADDRESS, TC } from '../catalogue/mib-names.ts';
import { IfType } from '../catalogue/modules/interfaces.ts';
import { TYPE_LIST } from '../catalogue/modules/mau.ts';
import type { ConventionName, Labels } from '../catalogue/types.ts';
import {
  AutonegBit,
  ChassisIdSubtype,
  InetType,
  InetVersion,
  InterfaceSubtype,
  Media,
  PortIdSubtype,
  PrefixOrigin,
  RowStatus,
  SystemCapability,
} from '../catalogue/values.ts';
import { braced, definition, labels } from './smi.ts';
import { textClause } from './text.ts';

interface Convention {
  readonly syntax: string;
  readonly description: string;
  readonly hint?: string;
  readonly status?: 'deprecated' | 'obsolete';
}

const TEXT = 'OCTET STRING (SIZE (0..255))';
const IDENTIFIER = 'OCTET STRING (SIZE (1..255))';
const OID = 'OBJECT IDENTIFIER';
const NOT_NEGATIVE = 'INTEGER (0..2147483647)';
const IPV4_HINT = '1d.1d.1d.1d';
const IPV6_HINT = '2x:2x:2x:2x:2x:2x:2x:2x';
const sized = (octets: number): string => `OCTET STRING (SIZE (${octets}))`;
const oneOf = (named: Labels): string => `INTEGER ${braced(labels(named))}`;
const bitsOf = (named: Labels = {}): string => `BITS ${braced(labels(named))}`;

const BY_MODULE: Readonly<Record<string, Readonly<Record<string, Convention>>>> = {
  [TC]: {
    DisplayString: { syntax: TEXT, description: 'Text.', hint: '255a' },
    PhysAddress: { syntax: 'OCTET STRING', description: 'A hardware address.', hint: '1x:' },
    MacAddress: { syntax: 'OCTET STRING (SIZE (6))', description: 'An 802 address.', hint: '1x:' },
    TruthValue: { syntax: oneOf({ true: 1, false: 2 }), description: 'Yes or no.' },
    TestAndIncr: {
      syntax: NOT_NEGATIVE,
      description: 'A lock. A Set must carry its present value, and adds one to it.',
    },
    AutonomousType: {
      syntax: OID,
      description: 'Names a type, from a list that anyone can extend.',
    },
    InstancePointer: { syntax: OID, description: 'An instance or a row.', status: 'obsolete' },
    VariablePointer: { syntax: OID, description: 'An instance.' },
    RowPointer: { syntax: OID, description: 'A row, by its first readable column.' },
    RowStatus: { syntax: oneOf(RowStatus), description: "A row's state, or a change to it." },
    TimeStamp: { syntax: 'TimeTicks', description: 'What sysUpTime read when something happened.' },
    TimeInterval: { syntax: NOT_NEGATIVE, description: 'Hundredths of a second.' },
    DateAndTime: {
      syntax: 'OCTET STRING (SIZE (8 | 11))',
      description: 'A date and a time, and perhaps their distance from UTC.',
      hint: '2d-1d-1d,1d:1d:1d.1d,1a1d:1d',
    },
    StorageType: {
      syntax: oneOf({ other: 1, volatile: 2, nonVolatile: 3, permanent: 4, readOnly: 5 }),
      description: 'Whether a row outlives a restart, and can be changed.',
    },
    TDomain: { syntax: OID, description: 'A kind of transport.' },
    TAddress: { syntax: 'OCTET STRING (SIZE (1..255))', description: "A transport's address." },
  },
  'IF-MIB': {
    OwnerString: { syntax: TEXT, description: 'An owner.', hint: '255a', status: 'deprecated' },
    InterfaceIndex: { syntax: 'Integer32 (1..2147483647)', description: 'An ifIndex.', hint: 'd' },
    InterfaceIndexOrZero: {
      syntax: 'Integer32 (0..2147483647)',
      description: 'An ifIndex, or 0 for none.',
      hint: 'd',
    },
  },
  'MAU-MIB': {
    JackType: { syntax: oneOf(Connector), description: 'A connector.', status: 'deprecated' },
  },
  'SNMP-FRAMEWORK-MIB': {
    SnmpEngineID: { syntax: 'OCTET STRING (SIZE (5..32))', description: "An engine's identity." },
    SnmpSecurityModel: { syntax: NOT_NEGATIVE, description: 'A security model; 3 is USM.' },
    SnmpMessageProcessingModel: { syntax: NOT_NEGATIVE, description: 'A format; 3 is SNMPv3.' },
    SnmpSecurityLevel: {
      syntax: oneOf({ noAuthNoPriv: 1, authNoPriv: 2, authPriv: 3 }),
      description: 'Whether a message is signed, and whether it is encrypted.',
    },
    SnmpAdminString: { syntax: TEXT, description: 'Text in UTF-8.', hint: '255t' },
  },
  'SNMP-TARGET-MIB': {
    SnmpTagValue: { syntax: TEXT, description: 'A word that selects targets.', hint: '255t' },
    SnmpTagList: { syntax: TEXT, description: 'Such words, with space between.', hint: '255t' },
  },
  'SNMP-USER-BASED-SM-MIB': {
    KeyChange: { syntax: 'OCTET STRING', description: 'A new key, hidden by the old one.' },
  },
  'IP-MIB': {
    IpAddressOriginTC: { syntax: oneOf(IpOrigin), description: 'Where an address came from.' },
    IpAddressStatusTC: { syntax: oneOf(IpAddressStatus), description: "An address's state." },
    IpAddressPrefixOriginTC: {
      syntax: oneOf(PrefixOrigin),
      description: 'Where a prefix came from.',
    },
    Ipv6AddressIfIdentifierTC: {
      syntax: 'OCTET STRING (SIZE (0..8))',
      description: "The host's part of an IPv6 address.",
      hint: '2x:',
    },
  },
  'LLDP-MIB': {
    LldpChassisIdSubtype: { syntax: oneOf(ChassisIdSubtype), description: 'What names a device.' },
    LldpChassisId: { syntax: IDENTIFIER, description: "A device's identity." },
    LldpPortIdSubtype: { syntax: oneOf(PortIdSubtype), description: 'What names a port.' },
    LldpPortId: { syntax: IDENTIFIER, description: "A port's identity." },
    LldpManAddrIfSubtype: {
      syntax: oneOf(InterfaceSubtype),
      description: 'What numbers an interface.',
    },
    LldpManAddress: { syntax: 'OCTET STRING (SIZE (1..31))', description: 'A management address.' },
    LldpSystemCapabilitiesMap: {
      syntax: bitsOf(SystemCapability),
      description: 'Kinds of device.',
    },
    LldpPortNumber: { syntax: 'Integer32 (1..4096)', description: 'A port.', hint: 'd' },
    LldpPortList: { syntax: 'OCTET STRING (SIZE (0..512))', description: 'A bit for each port.' },
  },
  'LLDP-EXT-DOT3-MIB': {
    LldpPowerPortClass: {
      syntax: oneOf({ pClassPSE: 1, pClassPD: 2 }),
      description: 'Whether a port gives power or takes it.',
    },
    LldpLinkAggStatusMap: {
      syntax: bitsOf({ aggCapable: 0, aggEnabled: 1 }),
      description: "A port's part in an aggregate.",
    },
  },
  [INET_ADDRESS]: {
    InetAddressType: { syntax: oneOf(InetType), description: 'The form of an InetAddress.' },
    InetAddress: { syntax: TEXT, description: 'An address.' },
    InetAddressPrefixLength: {
      syntax: 'Unsigned32 (0..2040)',
      description: "The bits of an address that are its network's.",
      hint: 'd',
    },
    InetAddressIPv4: { syntax: sized(4), description: 'An IPv4 address.', hint: IPV4_HINT },
    InetAddressIPv6: { syntax: sized(16), description: 'An IPv6 address.', hint: IPV6_HINT },
    InetAddressIPv4z: { syntax: sized(8), description: 'With its zone.', hint: `${IPV4_HINT}%4d` },
    InetAddressIPv6z: { syntax: sized(20), description: 'With its zone.', hint: `${IPV6_HINT}%4d` },
    InetAddressDNS: { syntax: IDENTIFIER, description: "A host's name.", hint: '255a' },
    InetPortNumber: { syntax: 'Unsigned32 (0..65535)', description: 'Of UDP or TCP.', hint: 'd' },
    InetAutonomousSystemNumber: { syntax: 'Unsigned32', description: 'Of BGP.', hint: 'd' },
    InetZoneIndex: { syntax: 'Unsigned32', description: "An address's zone.", hint: 'd' },
    InetScopeType: {
      syntax: oneOf({
        interfaceLocal: 1,
        linkLocal: 2,
        subnetLocal: 3,
        adminLocal: 4,
        siteLocal: 5,
        organizationLocal: 8,
        global: 14,
      }),
      description: 'How far an address holds.',
    },
    InetVersion: { syntax: oneOf(InetVersion), description: 'A version of IP.' },
  },
  [IANA_IF_TYPE]: { IANAifType: { syntax: oneOf(IfType), description: 'A kind of interface.' } },
  [IANA_MAU]: {
    IANAifMauTypeListBits: { syntax: bitsOf(TYPE_LIST.bits), description: 'Types of MAU.' },
    IANAifMauMediaAvailable: { syntax: oneOf(Media), description: "A medium's state." },
    IANAifMauAutoNegCapBits: { syntax: bitsOf(AutonegBit), description: 'Abilities.' },
    IANAifJackType: { syntax: oneOf(Connector), description: 'A connector.' },
  },
};

export function homeOf(name: ConventionName): string {
  const [module] = Object.entries(BY_MODULE).find(([, named]) => name in named) ?? [];
  if (module === undefined) throw new Error(`no module defines ${name}`);
  return module;
}

export function conventionsOf(module: string): string[] {
  return Object.entries(BY_MODULE[module] ?? {}).map(([name, convention]) =>
    definition(`${name} ::= TEXTUAL-CONVENTION`, [
      convention.hint && `DISPLAY-HINT "${convention.hint}"`,
      `STATUS      ${convention.status ?? 'current'}`,
      textClause('DESCRIPTION', convention.description),
      `SYNTAX      ${convention.syntax}`,
    ]),
  );
}
