/** The interface side of the MAU module of IEEE 802.3.1-2013, in its own tree. */
import { COUNTER32, COUNTER64, object, oneOf } from '../declare.ts';
import type { Catalogue, Group, ManagedObject, Table } from '../types.ts';
import * as rfc from './mau.ts';

export const IEEE_MAU = 'IEEE8023-MAU-MIB';
const ROOT = '1.3.111.2.802.3.1.13';
const OBJECTS = `${ROOT}.1`;
const Placeholder = { placeholder: 1 };
const NEEDS_EEE = { needs: 'energyEfficient' } as const;

/** One of RFC 4836's tables, without its deprecated columns, and with the rest at `arcs`. */
function revised(group: Group, arcs: readonly number[], added: ManagedObject[] = []): Group {
  const table = group.table as Table;
  const current = group.objects.filter(({ status }) => status === undefined);
  const indexes = current.filter(({ name }) => table.index.includes(name));
  const columns = current.filter((column) => !indexes.includes(column));
  if (columns.length !== arcs.length) throw new Error(`${table.name} has other columns`);
  const hidden = indexes.map(({ name, arc, syntax, description }) => {
    return { name, arc, syntax, description };
  });
  return {
    modules: [IEEE_MAU],
    oid: group.oid.replace(rfc.MAU_ROOT, OBJECTS),
    table: { ...table, hiddenIndexes: [...hidden, ...(table.hiddenIndexes ?? [])] },
    objects: [...columns.map((column, at) => ({ ...column, arc: arcs[at] as number })), ...added],
  };
}

function fastRetrains(arc: number, name: string, who: string): ManagedObject {
  const description = `Fast retrains that ${who} began: none, since only 10GBASE-T has them.`;
  return object(arc, name, COUNTER32, { constant: 0 }, description, NEEDS_EEE);
}

const newColumns = [
  object(
    14,
    'ifMauPCSCodingViolations',
    COUNTER64,
    { counter: 'symbolErrors', apart: 'codingViolations' },
    'Receive errors that the PHY signalled. The chips count them as symbol errors, so at most one for each frame.',
  ),
  object(
    23,
    'ifMauEEESupportList',
    rfc.TYPE_LIST,
    { port: 'energyEfficientBits' },
    'The types in which the port has low-power idle.',
    NEEDS_EEE,
  ),
  fastRetrains(24, 'ifMauEEELDFastRetrainCount', 'this end'),
  fastRetrains(25, 'ifMauEEELPFastRetrainCount', 'the partner'),
];

const placeholder: Group = {
  modules: [IEEE_MAU],
  oid: `${OBJECTS}.3`,
  objects: [
    object(
      1,
      'dot3Placeholder',
      oneOf(Placeholder),
      { constant: Placeholder.placeholder },
      'It means nothing, but the basic group requires it.',
    ),
  ],
};

export const ieeeMauCatalogue: Catalogue = {
  modules: [
    {
      name: IEEE_MAU,
      description: 'Medium attachment units (IEEE 802.3.1-2013).',
      identity: { name: 'ieee8023mauMIB', oid: ROOT },
      nodes: {
        ieee8023snmpDot3MauMgt: OBJECTS,
        snmpDot3MauTraps: `${OBJECTS}.0`,
        dot3IfMauBasicGroup: `${OBJECTS}.2`,
        dot3PlaceholderGroup: placeholder.oid,
        dot3IfMauAutoNegGroup: `${OBJECTS}.5`,
      },
    },
  ],
  groups: [
    revised(rfc.ifMauTable, [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13], newColumns),
    revised(rfc.ifJackTable, [2]),
    placeholder,
    revised(rfc.ifMauAutoNegTable, [1, 2, 4, 5, 6, 7, 8, 9, 10]),
  ],
  notifications: [
    {
      module: IEEE_MAU,
      name: 'ifMauJabberTrap',
      knownToCoreAs: 'ieeeJabberTrap',
      oid: `${OBJECTS}.0.2`,
      description:
        'A PHY has begun to jabber. These are at least five seconds apart, and sent only if the configuration asks.',
      objects: ['ifMauJabberState'],
    },
  ],
};
