/** The objects of made-up switches, for the mock device. */
import { counter, gauge, int, pointer, text, ticks, wide, type Objects } from './mock-device.ts';

export const DAY_TICKS = 8_640_000;
export const UPTIME_TICKS = 100 * DAY_TICKS;

/** A sound port that has been busy for months. A name in `changes` may end in a MAU's index. */
export function port(ifIndex: number, changes: Partial<Objects> = {}): Objects {
  const columns = {
    ifDescr: text(`GigabitEthernet0/${ifIndex}`),
    ifName: text(`Gi0/${ifIndex}`),
    ifType: int(6),
    ifSpeed: gauge(100_000_000),
    ifAdminStatus: int(1),
    ifOperStatus: int(1),
    ifLastChange: ticks(5000),
    ifInOctets: counter(705_032_704),
    ifInUcastPkts: counter(10_000_000),
    ifInErrors: counter(0),
    ifOutErrors: counter(0),
    dot3StatsFCSErrors: counter(0),
    dot3StatsLateCollisions: counter(0),
    dot3StatsDuplexStatus: int(3),
    ifHCInOctets: wide(5e9),
    ifHCInUcastPkts: wide(1e7),
    ifHCOutOctets: wide(5e9),
    ifHCOutUcastPkts: wide(1e7),
    ...changes,
  };
  const present = Object.entries(columns).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    present.map(([name, value]) => [name.replace(/\.|$/, (dot) => `.${ifIndex}${dot}`), value]),
  );
}

export function device(...ports: Objects[]): Objects {
  const system = {
    'sysDescr.0': text('Made-up switch'),
    'sysObjectID.0': pointer('1.3.6.1.4.1.32473.99'),
    'sysUpTime.0': ticks(UPTIME_TICKS),
    'sysName.0': text('switch'),
  };
  return Object.assign(system, ...ports);
}

export function manyPorts(count: number, changes: Partial<Objects> = {}): Objects[] {
  return Array.from({ length: count }, (_, at) => port(at + 1, changes));
}
