/** Small made-up modules, and what `dot3 import-mib` and a board make of them. */
import { parseConfig } from '../../../tools/config/index.ts';
import { importMib } from '../../../tools/mib-import/index.ts';
import { boardFor } from '../../support/live-board.ts';
import { Manager } from '../../support/net-snmp.ts';
import { folderWith } from '../samples.ts';

export const ACME = '1.3.6.1.4.1.32473.60';
export const COMMUNITIES = [{ name: 'public', access: 'write' }];

export const object = (name, syntax, place, access = 'read-only', more = '') =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} ACCESS ${access} STATUS mandatory ${more} ::= { ${place} }`;

export const node = (name, place) => `${name} OBJECT IDENTIFIER ::= { ${place} }`;

export const notification = (name, place, objects = []) =>
  `${name} NOTIFICATION-TYPE OBJECTS { ${objects.join(', ')} } STATUS current ::= { ${place} }`;

/** STEMTable, STEMEntry with the clause `index`, and STEMLevel as its column 2. */
export const table = (stem, place, index, entry = 1) => [
  object(`${stem}Table`, 'SEQUENCE OF Row', place, 'not-accessible'),
  object(`${stem}Entry`, 'Row', `${stem}Table ${entry}`, 'not-accessible', index),
  object(`${stem}Level`, 'INTEGER', `${stem}Entry 2`),
];

export const numbered = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));

export function moduleFile(...lines) {
  const text = [
    'ACME-MIB DEFINITIONS ::= BEGIN',
    'IMPORTS farIndex, farEntry, FarType FROM FAR-MIB ifMauIndex FROM GONE-MIB;',
    node('acme', 'enterprises 32473 60'),
    ...lines.flat(Infinity),
    'END',
  ];
  return folderWith({ 'ACME-MIB': text.join('\n') });
}

export function imported(...lines) {
  const { section, notes } = importMib(moduleFile(...lines));
  return { ...section.objects, section, notes: notes.join('\n') };
}

export async function served(t, { section }, more = {}) {
  const config = parseConfig({ ...section, communities: COMMUNITIES, ...more });
  const board = await boardFor(t, { board: 'reference', config });
  return { board, manager: new Manager(board.port) };
}
