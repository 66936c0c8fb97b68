/** What the reference port is on each medium, from the clauses of IEEE 802.3 that define them. */
import { Ability, Capability, Counter, Medium } from '../../host/abi/port.ts';
import type { PortInfo } from '../agent/port.ts';
import { ABILITIES_10_100, ABILITIES_1000 } from '../wire/negotiation.ts';

export interface MediumNature {
  readonly title: string;
  readonly speeds: number;
  /** Many stations share it, so there is no link test. */
  readonly shared?: boolean;
  readonly fibre?: boolean;
  readonly signalsFaults?: boolean;
}

const { half10, full10, half100, full100 } = Ability;

const NATURES: Record<keyof typeof Medium, MediumNature> = {
  twistedPair: {
    title: '10/100/1000',
    speeds: ABILITIES_10_100 | ABILITIES_1000,
    signalsFaults: true,
  },
  aui: { title: 'AUI', speeds: half10, shared: true },
  base5: { title: '10BASE5', speeds: half10, shared: true },
  foirl: { title: 'FOIRL', speeds: half10, fibre: true },
  base2: { title: '10BASE2', speeds: half10, shared: true },
  baseFp: { title: '10BASE-FP', speeds: half10, fibre: true, shared: true },
  baseFb: { title: '10BASE-FB', speeds: half10, fibre: true, signalsFaults: true },
  baseFl: { title: '10BASE-FL', speeds: half10 | full10, fibre: true },
  broad36: { title: '10BROAD36', speeds: half10, shared: true },
  baseT4: { title: '100BASE-T4', speeds: half100, signalsFaults: true },
  baseFx: { title: '100BASE-FX', speeds: half100 | full100, fibre: true, signalsFaults: true },
};

const EVERY_COUNTER = (1n << BigInt(Counter.collisionHistogram + 1)) - 1n;
const LOW_POWER_IDLE = Object.entries(Counter)
  .filter(([name]) => name.includes('Lpi'))
  .reduce((all, [, counter]) => all | (1n << BigInt(counter)), 0n);

export function natureOf(medium: number): MediumNature {
  const names = Object.keys(Medium) as (keyof typeof Medium)[];
  const name = names.find((each) => Medium[each] === medium);
  if (name === undefined) throw new RangeError(`there is no medium ${medium}`);
  return NATURES[name];
}

function capabilitiesOn(medium: number): number {
  const { speeds, shared, fibre, signalsFaults } = natureOf(medium);
  const has: Record<keyof typeof Capability, unknown> = {
    autoneg: medium === Medium.twistedPair,
    advertise: medium === Medium.twistedPair,
    partnerAbilities: medium === Medium.twistedPair,
    jabber: speeds & half10 && medium !== Medium.aui,
    remoteFault: signalsFaults,
    standby: !shared,
    shutdown: true,
    reset: true,
    pause: speeds & (full10 | full100),
    pfc: speeds & (full10 | full100),
    extension: speeds & (full10 | full100),
    loopback: true,
    tdr: !fibre,
    promiscuous: true,
    observed: false,
  };
  const names = Object.keys(has) as (keyof typeof Capability)[];
  return names.reduce((all, name) => (has[name] ? all | Capability[name] : all), 0);
}

export function factsOn(medium: number): Omit<PortInfo, 'chip' | 'maxFrame' | 'address'> {
  const { title, speeds } = natureOf(medium);
  const isTwistedPair = medium === Medium.twistedPair;
  return {
    description: `dot3 reference port, ${title}`,
    measured: isTwistedPair ? EVERY_COUNTER : EVERY_COUNTER & ~LOW_POWER_IDLE,
    capabilities: capabilitiesOn(medium),
    abilities: isTwistedPair ? speeds | Ability.pause | Ability.asymmetricPause : speeds,
    medium,
  };
}
