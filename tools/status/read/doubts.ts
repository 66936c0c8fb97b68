/** Drops the columns that a device's own ports show to be nonsense. */
import { areDisjoint } from '../modes.ts';
import { isOurs, isUp, TICKS_PER_SECOND, type PortReading } from '../reading.ts';
import { HOUR } from '../words.ts';

/** About as long as one column takes to read. */
const SAME_MOMENT_TICKS = 5 * TICKS_PER_SECOND;
/** All ports do change together while a device starts. */
const START_TICKS = HOUR * TICKS_PER_SECOND;
const LEAST_WITNESSES = 4;

/** A link that is up between ends with no mode in common: the bits are numbered wrongly. */
function garblesAbilities(ports: readonly PortReading[]): boolean {
  return ports.filter(isUp).some(({ negotiation }) => {
    return negotiation?.enabled && areDisjoint(negotiation.advertised, negotiation.partner);
  });
}

/** Working and empty ports all changed at one moment: ifLastChange gives the time of asking. */
function garblesLastChange(ports: readonly PortReading[]): boolean {
  const stamps = ports.flatMap(({ lastChangeTicks }) => lastChangeTicks ?? []);
  if (stamps.length < LEAST_WITNESSES) return false;
  const earliest = Math.min(...stamps);
  const together = earliest > START_TICKS && Math.max(...stamps) - earliest < SAME_MOMENT_TICKS;
  const isEmpty = (port: PortReading): boolean => !isUp(port) && !port.counters.inOctets?.count;
  return together && ports.some(isUp) && ports.some(isEmpty);
}

export function believable(ports: readonly PortReading[]): readonly PortReading[] {
  if (ports.some(isOurs)) return ports;
  const noAbilities = garblesAbilities(ports) && {
    capable: undefined,
    advertised: undefined,
    partner: undefined,
  };
  const noLastChange = garblesLastChange(ports) && { lastChangeTicks: undefined };
  return ports.map((port) => ({
    ...port,
    ...noLastChange,
    negotiation: port.negotiation && { ...port.negotiation, ...noAbilities },
  }));
}
