/** What a neighbour says of its port beyond LLDP-MIB's own columns: VLANs, power, and CDP's duplex. */
import { LAST_VLAN } from '../../../lib/addresses.ts';
import { oidOf } from '../../catalogue/index.ts';
import type { Column, Reader } from '../../manager/reader.ts';
import type { Duplex } from '../modes.ts';
import type { Neighbour } from '../reading.ts';

const EXTENSIONS = '1.0.8802.1.1.2.1.5';

const RAW_TLVS = oidOf('lldpRemOrgDefInfo');

/** The columns of LLDP-EXT-DOT1-MIB, -DOT3-MIB and -MED-MIB, in which a device decodes these TLVs itself. */
const DECODED = {
  portVlan: `${EXTENSIONS}.32962.1.3.1.1.1`,
  powerPortClass: `${EXTENSIONS}.4623.1.3.2.1.1`,
  powerSupported: `${EXTENSIONS}.4623.1.3.2.1.2`,
  powerEnabled: `${EXTENSIONS}.4623.1.3.2.1.3`,
  policyVlan: `${EXTENSIONS}.4795.1.3.2.1.2`,
  policyUnknown: `${EXTENSIONS}.4795.1.3.2.1.5`,
  deciwattsAvailable: `${EXTENSIONS}.4795.1.3.6.1.1`,
};
/** These have the application after the neighbour in their index. */
const POLICY_COLUMNS = [DECODED.policyVlan, DECODED.policyUnknown];

/** An OUI and a subtype, as they stand in an index. dot3 keeps CDP's fields under Cisco's OUI. */
const Kind = {
  portVlan: '0.128.194.1',
  powerViaMdi: '0.18.15.2',
  policy: '0.18.187.2',
  medPower: '0.18.187.4',
  cdpDuplex: '0.0.12.11',
  cdpVoiceVlan: '0.0.12.14',
  cdpPower: '0.0.12.26',
};

/** Some agents put this before the OUI in an index. */
const OUI_BYTES = 3;
const VOICE = 1;
const Policy = { unknown: 0x8000, vlanShift: 1, vlanMask: 0xfff };
const Mdi = { source: 1, offered: 0b111, allocatedAt: 6, mostAvailableAt: 19 };
const MED_DEVICE_TYPE = 0xc0;
const CDP_MILLIWATTS_AT = 4;
const DECIWATTS_PER_WATT = 10;
const MILLIWATTS_PER_WATT = 1000;
/** LLDP-MED's limit. More than this stands for "unknown". */
const MOST_WATTS = 102.3;
/** TruthValue's true, and LldpPowerPortClass's source of power. */
const [TRUE, SOURCE] = [1, 1];

/** What a device serves of one neighbour. */
interface Served {
  /** By their OUI, subtype and count. */
  readonly tlvs: Column | undefined;
  /** By their columns. */
  readonly numbers: ReadonlyMap<string, number | undefined>;
}

export interface Offers extends Pick<Neighbour, 'vlan' | 'voiceVlan' | 'poe'> {
  readonly duplexByCdp?: Duplex;
}

function tlvsOf({ tlvs }: Served, kind: string): Buffer[] {
  return [...(tlvs ?? [])].flatMap(([index, value]) => {
    const itsKind = index.slice(0, index.lastIndexOf('.'));
    const isWanted = itsKind === kind || itsKind === `${OUI_BYTES}.${kind}`;
    return (isWanted && value.bytes()) || [];
  });
}

function numberAt(tlv: Buffer | undefined, offset: number, bytes: number): number | undefined {
  return tlv && tlv.length >= offset + bytes ? tlv.readUIntBE(offset, bytes) : undefined;
}

const shortAt = (tlv: Buffer | undefined, offset: number): number | undefined =>
  numberAt(tlv, offset, Uint16Array.BYTES_PER_ELEMENT);

/** 0 and the numbers above the last mean that there is none. */
const isVlan = (id: number | undefined): boolean => id !== undefined && id > 0 && id <= LAST_VLAN;

function vlanOf(served: Served): number | undefined {
  const said = tlvsOf(served, Kind.portVlan).map((tlv) => shortAt(tlv, 0));
  return [served.numbers.get(DECODED.portVlan), ...said].find(isVlan);
}

function vlanOfPolicy(policy: Buffer): number | undefined {
  const bits = shortAt(policy, 1);
  if (policy[0] !== VOICE || bits === undefined || bits & Policy.unknown) return undefined;
  return (bits >> Policy.vlanShift) & Policy.vlanMask;
}

function voiceVlanOf(served: Served): number | undefined {
  const isKnown = served.numbers.get(DECODED.policyUnknown) !== TRUE;
  return [
    isKnown ? served.numbers.get(DECODED.policyVlan) : undefined,
    ...tlvsOf(served, Kind.policy).map(vlanOfPolicy),
    ...tlvsOf(served, Kind.cdpVoiceVlan).map((tlv) => shortAt(tlv, 1)),
  ].find(isVlan);
}

/** A device that takes power sends the same TLVs, and offers nothing. */
function poeOf(served: Served): Neighbour['poe'] {
  const mdi = tlvsOf(served, Kind.powerViaMdi).find(([flags = 0]) => flags & Mdi.source);
  const med = tlvsOf(served, Kind.medPower).find(([flags = 0]) => !(flags & MED_DEVICE_TYPE));
  const [cdp] = tlvsOf(served, Kind.cdpPower);
  const deciwatts = [
    shortAt(mdi, Mdi.allocatedAt),
    shortAt(med, 1),
    served.numbers.get(DECODED.deciwattsAvailable),
    shortAt(mdi, Mdi.mostAvailableAt),
  ];
  const milliwatts = numberAt(cdp, CDP_MILLIWATTS_AT, Uint32Array.BYTES_PER_ELEMENT) ?? 0;
  const watts = [
    ...deciwatts.map((amount = 0) => amount / DECIWATTS_PER_WATT),
    milliwatts / MILLIWATTS_PER_WATT,
  ].find((amount) => amount > 0 && amount <= MOST_WATTS);
  if (watts) return { watts };

  const offersByTlv = ((mdi?.[0] ?? 0) & Mdi.offered) === Mdi.offered;
  const offersByColumns =
    served.numbers.get(DECODED.powerPortClass) === SOURCE &&
    served.numbers.get(DECODED.powerSupported) === TRUE &&
    served.numbers.get(DECODED.powerEnabled) === TRUE;
  return offersByTlv || offersByColumns ? {} : undefined;
}

function duplexOf(served: Served): Duplex | undefined {
  const isFull = tlvsOf(served, Kind.cdpDuplex)[0]?.[0];
  if (isFull === undefined) return undefined;
  return isFull ? 'full' : 'half';
}

/** For each neighbour's index. Only the columns that the device has are asked for. */
export async function offersAt(reader: Reader, indexes: readonly string[]): Promise<Offers[]> {
  const all = Object.values(DECODED);
  const [firstTlv, ...firstRows] = await reader.firstRows([RAW_TLVS, ...all]);
  const columns = all.filter((_, at) => firstRows[at]!.size > 0);
  const oidIn = (column: string, index: string): string =>
    POLICY_COLUMNS.includes(column) ? `${column}.${index}.${VOICE}` : `${column}.${index}`;
  const values = await reader.get(
    indexes.flatMap((index) => columns.map((column) => oidIn(column, index))),
  );
  const tlvRoots = indexes.map((index) => `${RAW_TLVS}.${index}`);
  const tlvs = firstTlv!.size > 0 ? await reader.walk(tlvRoots) : [];

  return indexes.map((_, row) => {
    const numbers = new Map(
      columns.map((column, at) => [column, values[row * columns.length + at]?.number()]),
    );
    const served = { tlvs: tlvs[row], numbers };
    return {
      vlan: vlanOf(served),
      voiceVlan: voiceVlanOf(served),
      poe: poeOf(served),
      duplexByCdp: duplexOf(served),
    };
  });
}
