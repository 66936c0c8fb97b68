/** What is graphed for each port, in Grafana and in Zabbix alike. */
import {
  COUNTER_NAMES,
  frameCounters,
  sourceOf,
  type CounterName,
  type Direction,
} from '../status/reading.ts';
import { objectOf } from './selection.ts';

export interface Chart {
  readonly title: string;
  /** Each line is a counter's rate: of bits for octets, and of events for the rest. */
  readonly unit: 'bits' | 'events';
  readonly lines: readonly { readonly label: string; readonly object: string }[];
}

function chart(title: string, unit: Chart['unit'], lines: [string, CounterName][]): Chart {
  return { title, unit, lines: lines.map(([label, name]) => ({ label, object: objectOf(name) })) };
}

function troubles(direction: Direction): [string, CounterName][] {
  return COUNTER_NAMES.flatMap((name): [string, CounterName][] => {
    const [label = '', of] = sourceOf(name).trouble ?? [];
    return of === direction ? [[label, name]] : [];
  });
}

function frames(direction: Direction): [string, CounterName][] {
  const kind = (name: string): string => name.slice(direction.length).toLowerCase();
  return frameCounters(direction).map((name) => [`${kind(name)} ${direction}`, name]);
}

export function charts(): Chart[] {
  return [
    chart('Traffic', 'bits', [
      ['in', 'inOctets'],
      ['out', 'outOctets'],
    ]),
    chart('Frames', 'events', [...frames('in'), ...frames('out')]),
    chart('Receive errors', 'events', troubles('in')),
    chart('Transmit errors', 'events', troubles('out')),
    chart('Collisions', 'events', [
      ['one collision', 'singleCollisionFrames'],
      ['several collisions', 'multipleCollisionFrames'],
    ]),
  ];
}
