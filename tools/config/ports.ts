/** The `ports` of a configuration, against the board that will run it. */
import { Mode } from '../../host/abi/port.ts';
import { under, type Fault, type Problem } from './problems.ts';
import type { Config } from './schema.ts';

export const FORCED_MODES = {
  auto: Mode.none,
  '10half': Mode.half10,
  '10full': Mode.full10,
  '100half': Mode.half100,
  '100full': Mode.full100,
  '1000half': Mode.half1000,
  '1000full': Mode.full1000,
};

/**
 * The ports and modes that the board lacks, on which the agent would refuse to start.
 * `abilities` has each port's mask of `Ability`, from ifIndex 1.
 */
export function portProblems(config: Config, abilities: readonly number[]): Problem[] {
  return config.ports.flatMap((port, at) => under(['ports', at], portFaults(port, abilities)));
}

function portFaults(
  { ifIndex, mode }: Config['ports'][number],
  abilities: readonly number[],
): Fault[] {
  const mask = abilities[ifIndex - 1];
  if (mask === undefined) {
    return [['ifIndex', `this board has no port ${ifIndex}; its last is ${abilities.length}`]];
  }
  const possible = Object.entries(FORCED_MODES)
    .filter(([, number]) => number === Mode.none || mask & (1 << (number - 1)))
    .map(([name]) => name);
  if (possible.includes(mode)) return [];
  const choices = possible.join(', ');
  return [['mode', `port ${ifIndex} of this board cannot do ${mode}; use one of ${choices}`]];
}
