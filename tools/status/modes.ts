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
  22: ['1000BASE-X', 'full'],
  24: ['1000BASE-LX', 'full'],
  26: ['1000BASE-SX', 'full'],
  29: ['1000BASE-T', 'half'],
  30: ['1000BASE-T', 'full'],
  35: ['10GBASE-LR', 'full'],
  36: ['10GBASE-SR', 'full'],
  54: ['10GBASE-T', 'full'],
  103: ['2.5GBASE-T', 'full'],
  104: ['5GBASE-T', 'full'],
};

export function decodeMauType(oid: string | undefined): { name?: string; duplex?: Duplex } {
  if (!oid?.startsWith(`${MAU_TYPE_ROOT}.`)) return {};
  const [name, duplex] = MAU_TYPES[Number(oid.slice(MAU_TYPE_ROOT.length + 1))] ?? [];
  return { name, duplex };
}
