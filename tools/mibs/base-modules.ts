/** The three modules that every other imports from, cut down to what compilers need of them. */
import { CONF, SMI, SMI_NODES, TC } from '../catalogue/mib-names.ts';
import { lastArc, parentOf } from '../catalogue/oid.ts';
import { conventionsOf } from './conventions.ts';
import { BANNER } from './smi.ts';

/** libsmi knows the unsigned ranges, and takes them for errors when they are written out. */
const SMI_TYPES = `Integer32 ::= INTEGER (-2147483648..2147483647)
IpAddress ::= [APPLICATION 0] IMPLICIT OCTET STRING (SIZE (4))
Counter32 ::= [APPLICATION 1] IMPLICIT INTEGER
Gauge32 ::= [APPLICATION 2] IMPLICIT INTEGER
Unsigned32 ::= [APPLICATION 2] IMPLICIT INTEGER
TimeTicks ::= [APPLICATION 3] IMPLICIT INTEGER
Opaque ::= [APPLICATION 4] IMPLICIT OCTET STRING
Counter64 ::= [APPLICATION 6] IMPLICIT INTEGER`;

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
      ...conventionsOf(TC),
    ),
    [CONF]: baseModule(
      CONF,
      2580,
      macros('OBJECT-GROUP', 'NOTIFICATION-GROUP', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES'),
    ),
  };
}
