/** The three modules that every other imports from, cut down to what compilers need of them. */
import { lastArc, parentOf } from '../config/oid.ts';
import { CONF, SMI, SMI_NODES, TC } from './names.ts';
import { BANNER, definition } from './smi.ts';
import { textClause } from './text.ts';

/** libsmi knows the unsigned ranges, and takes them for errors when they are written out. */
const SMI_TYPES = `Integer32 ::= INTEGER (-2147483648..2147483647)
IpAddress ::= [APPLICATION 0] IMPLICIT OCTET STRING (SIZE (4))
Counter32 ::= [APPLICATION 1] IMPLICIT INTEGER
Gauge32 ::= [APPLICATION 2] IMPLICIT INTEGER
Unsigned32 ::= [APPLICATION 2] IMPLICIT INTEGER
TimeTicks ::= [APPLICATION 3] IMPLICIT INTEGER
Opaque ::= [APPLICATION 4] IMPLICIT OCTET STRING
Counter64 ::= [APPLICATION 6] IMPLICIT INTEGER`;

interface Convention {
  readonly syntax: string;
  readonly description: string;
  readonly hint?: string;
}

const CONVENTIONS: Readonly<Record<string, Convention>> = {
  DisplayString: { syntax: 'OCTET STRING (SIZE (0..255))', description: 'Text.', hint: '255a' },
  PhysAddress: { syntax: 'OCTET STRING', description: 'A hardware address.', hint: '1x:' },
  TruthValue: { syntax: 'INTEGER { true(1), false(2) }', description: 'Yes or no.' },
  TestAndIncr: {
    syntax: 'INTEGER (0..2147483647)',
    description: 'A lock. A Set must carry its present value, and adds one to it.',
  },
  TimeStamp: { syntax: 'TimeTicks', description: 'What sysUpTime read when something happened.' },
};

/** Compilers have the macros built in, and only look for their names. */
function macros(...names: string[]): string {
  return names.map((name) => `${name} MACRO ::=\nBEGIN\nEND`).join('\n\n');
}

function baseModule(name: string, rfc: number, ...parts: string[]): string {
  const heading = `${name} DEFINITIONS ::= BEGIN\n\n${BANNER}\n-- The part of RFC ${rfc} that dot3's modules use.`;
  return `${[heading, ...parts, 'END'].join('\n\n')}\n`;
}

function smiNodes(): string {
  const names = new Map(Object.entries(SMI_NODES).map(([name, oid]) => [oid, name]));
  const lines = [...names].map(
    ([oid, name]) =>
      `${name} OBJECT IDENTIFIER ::= { ${names.get(parentOf(oid)) ?? 'iso'} ${lastArc(oid)} }`,
  );
  return [...lines, 'zeroDotZero OBJECT IDENTIFIER ::= { 0 0 }'].join('\n');
}

function convention([name, { syntax, description, hint }]: [string, Convention]): string {
  return definition(`${name} ::= TEXTUAL-CONVENTION`, [
    hint && `DISPLAY-HINT "${hint}"`,
    'STATUS      current',
    textClause('DESCRIPTION', description),
    `SYNTAX      ${syntax}`,
  ]);
}

export function baseModuleFiles(): Record<string, string> {
  return {
    [SMI]: baseModule(
      SMI,
      2578,
      smiNodes(),
      macros('MODULE-IDENTITY', 'OBJECT-IDENTITY', 'OBJECT-TYPE', 'NOTIFICATION-TYPE'),
      SMI_TYPES,
    ),
    [TC]: baseModule(
      TC,
      2579,
      `IMPORTS\n    TimeTicks FROM ${SMI};`,
      macros('TEXTUAL-CONVENTION'),
      ...Object.entries(CONVENTIONS).map(convention),
    ),
    [CONF]: baseModule(
      CONF,
      2580,
      macros('OBJECT-GROUP', 'NOTIFICATION-GROUP', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES'),
    ),
  };
}
