/** How the two ends of a cable agree on a mode: on twisted pair, by IEEE 802.3 clause 28. */
import { Ability, Mode } from '../../host/abi/port.ts';
import type { Link, Partner, Signalling } from './wire.ts';

export const ABILITIES_10_100 = Ability.half10 | Ability.full10 | Ability.half100 | Ability.full100;
export const ABILITIES_1000 = Ability.half1000 | Ability.full1000;

export function abilityOf(mode: number): number {
  return 1 << (mode - 1);
}

export function isFullDuplex(mode: number): boolean {
  return mode === Mode.full10 || mode === Mode.full100 || mode === Mode.full1000;
}

export function megabitsOf(mode: number): number {
  if (mode >= Mode.half1000) return 1000;
  if (mode >= Mode.half100) return 100;
  return mode === Mode.none ? 0 : 10;
}

function halfDuplexOf(mode: number): number {
  return isFullDuplex(mode) ? mode - 1 : mode;
}

function bestMode(abilities: number): number {
  let mode = Mode.full1000;
  while (mode !== Mode.none && !(abilities & abilityOf(mode))) mode--;
  return mode;
}

/** Parallel detection: the line shows the speed of a forced end, but not its duplex. */
function detectedMode(abilities: number, forcedMode: number): number {
  const half = halfDuplexOf(forcedMode);
  return abilities & (abilityOf(half) | abilityOf(half + 1)) ? half : Mode.none;
}

function linkOf(mode: number, partnerMode: number, partnerAbilities?: number): Link | undefined {
  if (mode === Mode.none || megabitsOf(mode) !== megabitsOf(partnerMode)) return undefined;
  return { mode, partnerMode, partnerAbilities };
}

/** The link that the two ends reach, as the station sees it. */
export function resolveLink(station: Signalling, partner: Partner): Link | undefined {
  if (station.kind === 'shared') return linkOf(Mode.half10, Mode.half10);
  if (station.kind === 'off' || partner.kind === 'off') return undefined;
  if (station.kind === 'fixed') {
    return linkOf(station.mode, partner.kind === 'forced' ? partner.mode : station.mode);
  }
  if (station.kind === 'forced') {
    const { mode, hidden } = station;
    if (hidden && partner.kind === 'negotiate') return undefined;
    return linkOf(
      mode,
      partner.kind === 'forced' ? partner.mode : detectedMode(partner.abilities, mode),
    );
  }
  if (partner.kind === 'forced') {
    return linkOf(detectedMode(station.abilities, partner.mode), partner.mode);
  }
  const common = bestMode(station.abilities & partner.abilities);
  return linkOf(common, common, partner.abilities);
}

/** Whether an end that offered `own` obeys the PAUSE frames of one that offered `other`. */
export function obeysPause(own: number, other: number): boolean {
  if (!(own & Ability.pause)) return false;
  return Boolean(other & Ability.pause || own & other & Ability.asymmetricPause);
}
