/** LLDP-EXT-DOT3-MIB: the 802.3 TLVs for MAC/PHY status and maximum frame size. */
import { INTEGER, MAX_INTEGER, object, OCTETS, TRUTH } from '../declare.ts';
import type { Catalogue, Group, Source, Syntax, Table } from '../types.ts';
import { LLDP_EXTENSIONS, NEIGHBOUR_INDEX } from './lldp.ts';

export const LLDP_DOT3 = 'LLDP-EXT-DOT3-MIB';
const ROOT = `${LLDP_EXTENSIONS}.4623`;

const ABILITIES: Syntax = { ...OCTETS, size: [2, 2] };
const MAU_NUMBER: Syntax = { ...INTEGER, range: [0, MAX_INTEGER] };
const FRAME_SIZE: Syntax = { ...INTEGER, range: [0, 65535] };

/** One end of a link: this one, or the neighbour's. */
interface End {
  readonly stem: string;
  readonly oid: string;
  readonly whose: string;
  readonly index: readonly string[];
  readonly phyRows: Table['rows'];
  readonly frameRows: Table['rows'];
  readonly shows: Record<'supported' | 'enabled' | 'advertised' | 'mauType' | 'frame', Source>;
}

const LOCAL: End = {
  stem: 'lldpXdot3Loc',
  oid: `${ROOT}.1.2`,
  whose: "Each port's",
  index: ['lldpLocPortNum'],
  phyRows: 'port',
  frameRows: 'port',
  shows: {
    supported: { port: 'autonegSupported' },
    enabled: { port: 'autonegAdmin' }, // enabled(1) is true(1)
    advertised: { port: 'advertisedBits' },
    mauType: { port: 'mauTypeNumber' },
    frame: { port: 'maxFrameBytes' },
  },
};

const REMOTE: End = {
  stem: 'lldpXdot3Rem',
  oid: `${ROOT}.1.3`,
  whose: "Each neighbour's",
  index: NEIGHBOUR_INDEX,
  phyRows: 'neighbourPhy',
  frameRows: 'neighbourFrameSize',
  shows: {
    supported: { row: 'autonegSupported' },
    enabled: { row: 'autonegEnabled' },
    advertised: { row: 'advertised' },
    mauType: { row: 'mauType' },
    frame: { row: 'maxFrameBytes' },
  },
};

function tablesOf({ stem, oid, whose, index, phyRows, frameRows, shows }: End): Group[] {
  const phy: Group = {
    modules: [LLDP_DOT3],
    oid: `${oid}.1.1`,
    table: {
      name: `${stem}PortTable`,
      description: `${whose} MAC/PHY status.`,
      index,
      rows: phyRows,
    },
    objects: [
      object(1, `${stem}PortAutoNegSupported`, TRUTH, shows.supported, 'Whether it can negotiate.'),
      object(2, `${stem}PortAutoNegEnabled`, TRUTH, shows.enabled, 'Whether it does.'),
      object(
        3,
        `${stem}PortAutoNegAdvertisedCap`,
        ABILITIES,
        shows.advertised,
        'What it offers, as in ifMauAutoNegCapAdvertisedBits. Some devices reverse the bits.',
      ),
      object(
        4,
        `${stem}PortOperMauType`,
        MAU_NUMBER,
        shows.mauType,
        'The last arc of ifMauType, or 0.',
      ),
    ],
  };
  const frame: Group = {
    modules: [LLDP_DOT3],
    oid: `${oid}.4.1`,
    table: {
      name: `${stem}MaxFrameSizeTable`,
      description: `${whose} limit.`,
      index,
      rows: frameRows,
    },
    objects: [
      object(1, `${stem}MaxFrameSize`, FRAME_SIZE, shows.frame, 'Its longest frame, in octets.'),
    ],
  };
  return [phy, frame];
}

export const lldpDot3Catalogue: Catalogue = {
  modules: [
    {
      name: LLDP_DOT3,
      description: 'What LLDP tells of speed, duplex and frame size (IEEE 802.1AB, annex G).',
      identity: { name: 'lldpXdot3MIB', oid: ROOT },
      nodes: {
        lldpXdot3Objects: `${ROOT}.1`,
        lldpXdot3LocalData: LOCAL.oid,
        lldpXdot3RemoteData: REMOTE.oid,
      },
    },
  ],
  groups: [LOCAL, REMOTE].flatMap(tablesOf),
  notifications: [],
};
