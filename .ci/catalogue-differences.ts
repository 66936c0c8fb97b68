/** Where the catalogue departs from the standards on purpose, and why. */

export const FIELDS = ['oid', 'type', 'access', 'status', 'index', 'values'] as const;
export type Row = Record<(typeof FIELDS)[number], string>;

export interface Difference {
  /** `MODULE::name`. */
  readonly name: string;
  readonly field: keyof Row | 'presence';
  readonly standard: string;
  readonly ours: string;
}

interface Accepted {
  readonly names: RegExp;
  readonly field: Difference['field'];
  /** The difference that is meant; any other in the same field still fails. */
  readonly holds: (difference: Difference) => boolean;
  readonly reason: string;
}

/** These have no rows in the table. `check-mibs.ts` holds the standard ones to their modules. */
export const OUTSIDE_THE_TABLE =
  /^(DOT3-AGENT|IEEE8023-MAU|IP|UDP|RFC1213|LLDP|LLDP-EXT-DOT3|SNMP-(FRAMEWORK|MPD|TARGET|USER-BASED-SM))-MIB::/;

function oursIs(value: string): Accepted['holds'] {
  return ({ ours }) => ours === value;
}

function isSubset({ standard, ours }: Difference): boolean {
  return ours.split(/[ ,]/).every((word) => standard.split(/[ ,]/).includes(word));
}

/** The same numbers, under labels that differ only in prefix, case and hyphens. */
function isRelabelled({ standard, ours }: Difference): boolean {
  const bare = (values: string): string =>
    values
      .toLowerCase()
      .replaceAll('-', '')
      .replace(/\bt(?=\d|aui|foirl)/g, '');
  return bare(standard) === bare(ours);
}

export const ACCEPTED: readonly Accepted[] = [
  {
    names: /^MAU-MIB::(rpMau|rpJack|broadMau)/,
    field: 'presence',
    holds: oursIs('absent'),
    reason: 'No board is a repeater or has a broadband MAU.',
  },
  {
    names: /^IF-MIB::ifStack(Status|LastChange)$/,
    field: 'presence',
    holds: oursIs('absent'),
    reason: 'Ports have no sub-layers to stack.',
  },
  {
    names: /^SNMPv2-MIB::snmpTrap(OID|Enterprise)$/,
    field: 'presence',
    holds: oursIs('absent'),
    reason: 'They exist only inside notifications, so the catalogue has them as nodes.',
  },
  {
    names: /^IF-MIB::ifRcvAddress(Status|Type)$/,
    field: 'access',
    holds: oursIs('read-only'),
    reason: 'The chips take one unicast address, so no row can be created.',
  },
  {
    names:
      /^(IF-MIB::ifType|MAU-MIB::(ifMauMediaAvailable|ifMauTypeListBits|ifJackType|ifMauAutoNeg\w+Bits))$/,
    field: 'values',
    holds: isSubset,
    reason: "Of IANA's growing lists, only what the draft's media and 1000BASE-T need.",
  },
  {
    names: /^MAU-DRAFT-MIB::/,
    field: 'values',
    holds: isRelabelled,
    reason:
      "The draft's labels start with a digit or a capital, or hold hyphens, which SMIv2 forbids.",
  },
  {
    names: /^RFC1284-MIB::dot3(Stats|Coll)?Index$/,
    field: 'values',
    holds: oursIs('range 1..2147483647'),
    reason: 'RFC 1284 gives an ifIndex no range; SMIv2 needs one for an index.',
  },
];
