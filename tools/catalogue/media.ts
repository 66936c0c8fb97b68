/** What the MAU documents say of each medium, and the table in which the core finds it. */
import { bytes, encodeRecord, flags, record } from '../../host/abi/layout.ts';
import { Ability, Capability, Connector, Medium } from '../../host/abi/port.ts';
import { DraftMauType as Draft, MauType } from './values.ts';

export const MediumTrait = flags([
  'shared', // a mixing segment or an AUI: it has no link test, and no standby
  'namesFaults', // it signals why the far end has failed
  'hidesJabber', // jabber is the affair of a transceiver that we cannot see
  'draftFalseCarriersOnly',
]);

const ABILITY_COUNT = Object.keys(Ability).length;

/** The types are forms, as assembly/port/abilities.ts has them: a number for each Ability. */
export const MediumRow = record({
  mauTypes: bytes(ABILITY_COUNT),
  draftTypes: bytes(ABILITY_COUNT),
  impossibleAbilities: 'u16',
  impossibleCapabilities: 'u16',
  traits: 'u8',
  connector: 'u8',
});

export const Form = { none: 0xff } as const;

interface MediumFacts {
  /** IANA's type and the draft's, for each mode that the medium has. */
  readonly modes: Partial<Record<keyof typeof Ability, readonly [iana: number, draft?: number]>>;
  /** Where the port names none. */
  readonly connector: number;
  readonly lacks: number;
  readonly traits?: number;
}

const NEGOTIATION = Capability.autoneg | Capability.advertise | Capability.partnerAbilities;
const ALL_SIGNALLING = NEGOTIATION | Capability.remoteFault;
const SHARED = { lacks: ALL_SIGNALLING, traits: MediumTrait.shared };

const MEDIA: Record<keyof typeof Medium, MediumFacts> = {
  twistedPair: {
    modes: {
      half10: [MauType.t10BaseTHD, Draft.t10BaseT],
      full10: [MauType.t10BaseTFD, Draft.t10BaseT],
      half100: [MauType.t100BaseTXHD, Draft.t100BaseTX],
      full100: [MauType.t100BaseTXFD, Draft.t100BaseTX],
      half1000: [MauType.t1000BaseTHD],
      full1000: [MauType.t1000BaseTFD],
    },
    connector: Connector.rj45,
    lacks: 0,
  },
  aui: {
    modes: { half10: [MauType.tAUI, Draft.tAUI] },
    connector: Connector.fAUI,
    lacks: ALL_SIGNALLING | Capability.jabber,
    traits: MediumTrait.shared | MediumTrait.hidesJabber,
  },
  base5: {
    modes: { half10: [MauType.t10Base5, Draft.t10Base5] },
    connector: Connector.other,
    ...SHARED,
  },
  foirl: {
    modes: { half10: [MauType.tFoirl, Draft.tFoirl] },
    connector: Connector.other,
    lacks: ALL_SIGNALLING,
  },
  base2: {
    modes: { half10: [MauType.t10Base2, Draft.t10Base2] },
    connector: Connector.bnc,
    ...SHARED,
  },
  baseFp: {
    modes: { half10: [MauType.t10BaseFP, Draft.t10BaseFP] },
    connector: Connector.fiberST,
    ...SHARED,
  },
  baseFb: {
    modes: { half10: [MauType.t10BaseFB, Draft.t10BaseFB] },
    connector: Connector.fiberST,
    lacks: NEGOTIATION,
    traits: MediumTrait.namesFaults,
  },
  baseFl: {
    modes: {
      half10: [MauType.t10BaseFLHD, Draft.t10BaseFL],
      full10: [MauType.t10BaseFLFD, Draft.t10BaseFL],
    },
    connector: Connector.fiberST,
    lacks: ALL_SIGNALLING,
  },
  broad36: {
    modes: { half10: [MauType.t10Broad36, Draft.t10Broad36] },
    connector: Connector.other,
    ...SHARED,
  },
  baseT4: {
    modes: { half100: [MauType.t100BaseT4, Draft.t100BaseT4] },
    connector: Connector.rj45,
    lacks: NEGOTIATION | Capability.jabber,
    traits: MediumTrait.draftFalseCarriersOnly,
  },
  baseFx: {
    modes: {
      half100: [MauType.t100BaseFXHD, Draft.t100BaseFX],
      full100: [MauType.t100BaseFXFD, Draft.t100BaseFX],
    },
    connector: Connector.fiberSC,
    lacks: NEGOTIATION | Capability.jabber,
  },
};

function encodeMedium({ modes, connector, lacks, traits }: MediumFacts): Buffer {
  const abilities = Object.keys(Ability) as (keyof typeof Ability)[];
  const missing = abilities.filter((name) => Ability[name] < Ability.pause && !modes[name]);
  return encodeRecord(MediumRow, {
    mauTypes: Uint8Array.from(abilities, (name) => modes[name]?.[0] ?? Form.none),
    draftTypes: Uint8Array.from(abilities, (name) => modes[name]?.[1] ?? Form.none),
    impossibleAbilities: missing.reduce((all, name) => all | Ability[name], 0),
    impossibleCapabilities: lacks,
    traits,
    connector,
  });
}

/** A row for each Medium, in its order. */
export function encodeMedia(): Uint8Array {
  const names = Object.keys(Medium) as (keyof typeof Medium)[];
  return Buffer.concat(names.map((name) => encodeMedium(MEDIA[name])));
}
