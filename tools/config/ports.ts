/** The `ports` of a configuration, against the board that will run it. */
import { Medium, Mode } from '../../host/abi/port.ts';
import type { PortInfo } from '../../sim/agent/port.ts';
import { under, type Fault, type Problem } from '../input/problems.ts';
import { type Config, MEDIA } from './schema.ts';

export type PortFacts = Pick<PortInfo, 'abilities' | 'medium'>;

export const FORCED_MODES = {
  auto: Mode.none,
  '10half': Mode.half10,
  '10full': Mode.full10,
  '100half': Mode.half100,
  '100full': Mode.full100,
  '1000half': Mode.half1000,
  '1000full': Mode.full1000,
};

/** What the configuration asks of ports that the board lacks. `ports` are from ifIndex 1. */
export function portProblems(config: Config, ports: readonly PortFacts[]): Problem[] {
  return config.ports.flatMap((port, at) => under(['ports', at], portFaults(port, ports)));
}

function portFaults(
  { ifIndex, mode, medium }: Config['ports'][number],
  ports: readonly PortFacts[],
): Fault[] {
  const port = ports[ifIndex - 1];
  if (port === undefined) {
    return [['ifIndex', `this board has no port ${ifIndex}; its last is ${ports.length}`]];
  }
  if (medium && MEDIA[medium] !== (port.medium || Medium.twistedPair)) {
    const remedy = "only the simulator's reference port can change; a driver declares its own";
    return [['medium', `port ${ifIndex} of this board is not ${medium}: ${remedy}`]];
  }
  const possible = Object.entries(FORCED_MODES)
    .filter(([, number]) => number === Mode.none || port.abilities & (1 << (number - 1)))
    .map(([name]) => name);
  if (possible.includes(mode)) return [];
  const choices = possible.join(', ');
  return [['mode', `port ${ifIndex} of this board cannot do ${mode}; use one of ${choices}`]];
}
