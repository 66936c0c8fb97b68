/** OIDs as the catalogue writes them. */
import { Dispatch } from './dispatch-format.ts';
import type { Oid } from './types.ts';

/** Reserved for documentation by RFC 5612. */
export const DEFAULT_ENTERPRISE = '1.3.6.1.4.1.32473';
const ENTERPRISE = 'enterprise';

const ARCS_PER_ROOT = 40;
const SEPTET = 128;

export function resolveOid(oid: Oid, enterprise = DEFAULT_ENTERPRISE): string {
  return oid.startsWith(ENTERPRISE) ? enterprise + oid.slice(ENTERPRISE.length) : oid;
}

export function arcsOf(dotted: string): number[] {
  return dotted.split('.').map(Number);
}

/** Orders dotted OIDs as SNMP does. */
export function compareOids(one: string, other: string): number {
  const left = arcsOf(one);
  const right = arcsOf(other);
  for (const [at, arc] of left.entries()) {
    const otherArc = right[at];
    if (otherArc === undefined) return 1;
    if (arc !== otherArc) return arc - otherArc;
  }
  return left.length - right.length;
}

function encodeArc(arc: number): number[] {
  const septets = [arc % SEPTET];
  for (let rest = Math.floor(arc / SEPTET); rest > 0; rest = Math.floor(rest / SEPTET)) {
    septets.unshift(SEPTET + (rest % SEPTET));
  }
  return septets;
}

/** The content octets in BER; an unresolved enterprise arc becomes the dispatch table's mark. */
export function encodeOid(oid: Oid): Uint8Array {
  const [root = 0, second = 0, ...rest] = arcsOf(oid);
  if (oid.startsWith(ENTERPRISE)) {
    return Uint8Array.from([Dispatch.enterpriseMark, ...[second, ...rest].flatMap(encodeArc)]);
  }
  return Uint8Array.from([root * ARCS_PER_ROOT + second, ...rest].flatMap(encodeArc));
}
