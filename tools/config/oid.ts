/** Checks on OIDs that a user has typed. */
import { arcsOf, resolveOid } from '../catalogue/oid.ts';

export const ENTERPRISES = '1.3.6.1.4.1';
const MAX_ARC = 0xffffffff;
const ARCS_PER_ROOT = 40;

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
