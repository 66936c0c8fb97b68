/** OIDs as text: dotted numbers, which may start with `enterprise`. */
import { Dispatch } from './dispatch-format.ts';
import type { Oid } from './types.ts';

export const ENTERPRISES = '1.3.6.1.4.1';
/** Reserved for documentation by RFC 5612. */
export const DEFAULT_ENTERPRISE = '1.3.6.1.4.1.32473';
const ENTERPRISE = 'enterprise';

const ARCS_PER_ROOT = 40;
const MAX_ARC = 0xffffffff;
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

/** Whether the text is an OID that BER can carry. */
export function isOid(text: string): boolean {
  if (!/^[0-2](\.(0|[1-9]\d{0,9}))+$/.test(text)) return false;
  const [root = 0, second = 0, ...rest] = arcsOf(text);
  const secondLimit = root < 2 ? ARCS_PER_ROOT - 1 : MAX_ARC - 2 * ARCS_PER_ROOT;
  return second <= secondLimit && rest.every((arc) => arc <= MAX_ARC);
}

/** Whether `inner` is `outer` or lies below it. */
export function contains(outer: string, inner: string): boolean {
  return `${inner}.`.startsWith(`${outer}.`);
}

export function parentOf(oid: string): string {
  return oid.slice(0, Math.max(0, oid.lastIndexOf('.')));
}

export function lastArc(oid: string): number {
  return Number(oid.slice(oid.lastIndexOf('.') + 1));
}

/** The number that IANA assigned, or 0 for an OID outside the enterprises. */
export function enterpriseNumber(oid: string): number {
  return contains(ENTERPRISES, oid) ? (arcsOf(oid)[arcsOf(ENTERPRISES).length] ?? 0) : 0;
}

export interface Arcs {
  readonly enterprise: string;
  readonly builtInArc?: string;
}

/** What `enterprise` stands for in the catalogue: dot3's objects are at .1 and .2 under it. */
export function builtInArc({ enterprise, builtInArc }: Arcs): string {
  return resolveOid(builtInArc ?? enterprise, enterprise);
}
