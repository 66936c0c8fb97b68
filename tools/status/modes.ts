/** Speeds and duplexes, as IANA-MAU-MIB numbers them. */

export type Duplex = 'half' | 'full';

export interface LinkMode {
  readonly megabits: number;
  readonly duplex: Duplex;
}

export interface Abilities {
  /** From worst to best. */
  readonly modes: readonly LinkMode[];
  readonly pause: boolean;
}

const half = (megabits: number): LinkMode => ({ megabits, duplex: 'half' });
const full = (megabits: number): LinkMode => ({ megabits, duplex: 'full' });

/** The bits of IANAifMauAutoNegCapBits that stand for each mode, from worst to best. */
const ABILITY_BITS: readonly (readonly [LinkMode, readonly number[]])[] = [
  [half(10), [1]],
  [full(10), [2]],
  [half(100), [3, 4, 6]],
  [full(100), [5, 7]],
  [half(1000), [12, 14]],
  [full(1000), [13, 15, 17, 23]],
  [full(10_000), [16, 18, 19]],
  [full(25_000), [24, 25, 28]],
  [full(40_000), [20, 21, 29]],
  [full(100_000), [22, 30, 31, 32]],
];
const PAUSE_BITS = [8, 9, 10, 11];

/** Undefined when the bits name no mode, as when nothing has been received. */
export function decodeAbilities(bits: readonly number[] | undefined): Abilities | undefined {
  const hasAny = (wanted: readonly number[]): boolean => wanted.some((bit) => bits?.includes(bit));
  const modes = ABILITY_BITS.filter(([, wanted]) => hasAny(wanted)).map(([mode]) => mode);
  return modes.length > 0 ? { modes, pause: hasAny(PAUSE_BITS) } : undefined;
}

/** Negative when `left` is the worse. */
export function compareModes(left: LinkMode, right: LinkMode): number {
  return left.megabits - right.megabits || +(left.duplex === 'full') - +(right.duplex === 'full');
}

export function includesMode(abilities: Abilities | undefined, mode: LinkMode): boolean {
  return abilities?.modes.some((other) => compareModes(other, mode) === 0) ?? false;
}

export function bestSharedMode(
  one: Abilities | undefined,
  other: Abilities | undefined,
): LinkMode | undefined {
  return one?.modes.findLast((mode) => includesMode(other, mode));
}

/** Both ends named modes, and none is the same. */
export function areDisjoint(one: Abilities | undefined, other: Abilities | undefined): boolean {
  if (!one || !other) return false;
  return bestSharedMode(one, other) === undefined;
}

const MAU_TYPE_ROOT = '1.3.6.1.2.1.26.4';

/** The common MAU types, by their last arc. */
const MAU_TYPES: Readonly<Record<number, readonly [name: string, duplex?: Duplex]>> = {
  1: ['AUI'],
  2: ['10BASE5'],
  3: ['FOIRL'],
  4: ['10BASE2'],
  5: ['10BASE-T'],
  6: ['10BASE-FP'],
  7: ['10BASE-FB'],
  8: ['10BASE-FL'],
  9: ['10BROAD36'],
  10: ['10BASE-T', 'half'],
  11: ['10BASE-T', 'full'],
  12: ['10BASE-FL', 'half'],
  13: ['10BASE-FL', 'full'],
  14: ['100BASE-T4'],
  15: ['100BASE-TX', 'half'],
  16: ['100BASE-TX', 'full'],
  17: ['100BASE-FX', 'half'],
  18: ['100BASE-FX', 'full'],
  21: ['1000BASE-X', 'half'],
  22: ['1000BASE-X', 'full'],
  24: ['1000BASE-LX', 'full'],
  26: ['1000BASE-SX', 'full'],
  29: ['1000BASE-T', 'half'],
  30: ['1000BASE-T', 'full'],
  31: ['10GBASE-X', 'full'],
  32: ['10GBASE-LX4', 'full'],
  33: ['10GBASE-R', 'full'],
  34: ['10GBASE-ER', 'full'],
  35: ['10GBASE-LR', 'full'],
  36: ['10GBASE-SR', 'full'],
  41: ['10GBASE-CX4', 'full'],
  44: ['100BASE-BX10-D', 'full'],
  45: ['100BASE-BX10-U', 'full'],
  46: ['100BASE-LX10', 'full'],
  47: ['1000BASE-BX10-D', 'full'],
  48: ['1000BASE-BX10-U', 'full'],
  49: ['1000BASE-LX10', 'full'],
  54: ['10GBASE-T', 'full'],
  55: ['10GBASE-LRM', 'full'],
  71: ['40GBASE-CR4', 'full'],
  72: ['40GBASE-SR4', 'full'],
  74: ['40GBASE-LR4', 'full'],
  77: ['100GBASE-LR4', 'full'],
  88: ['25GBASE-CR', 'full'],
  93: ['25GBASE-SR', 'full'],
  98: ['100GBASE-CR4', 'full'],
  102: ['100GBASE-SR4', 'full'],
  103: ['2.5GBASE-T', 'full'],
  104: ['5GBASE-T', 'full'],
};

export function decodeMauType(oid: string | undefined): { name?: string; duplex?: Duplex } {
  if (!oid?.startsWith(`${MAU_TYPE_ROOT}.`)) return {};
  const [name, duplex] = MAU_TYPES[Number(oid.slice(MAU_TYPE_ROOT.length + 1))] ?? [];
  return { name, duplex };
}

export function nameOfMauType(arc: number | undefined): string | undefined {
  return MAU_TYPES[arc ?? 0]?.[0];
}

/** Of a MAU type's last arc, as LLDP has it. Undefined unless it tells both speed and duplex. */
export function modeOfMauType(arc: number | undefined): LinkMode | undefined {
  const [name = '', duplex] = MAU_TYPES[arc ?? 0] ?? [];
  return duplex && { megabits: parseFloat(name) * (name.includes('GBASE') ? 1000 : 1), duplex };
}

/** IEEE 802.3 names a fibre by its first letter: F, or B, E, L and S for the wavelength and reach. */
export function isFibre(mauType: string | undefined): boolean {
  return /^FOIRL|BASE-[FBELS]/.test(mauType ?? '');
}

/** No faster medium has half duplex. */
export const FASTEST_HALF_DUPLEX_MEGABITS = 1000;
/** No faster port falls back to half duplex when its partner is forced. */
export const FASTEST_FALLBACK_MEGABITS = 100;

export function hasHalfDuplex(link: { megabits?: number; mauType?: string }): boolean {
  const { megabits = 0, mauType = '' } = link;
  return megabits <= FASTEST_HALF_DUPLEX_MEGABITS && !/GBASE|X10/.test(mauType);
}
