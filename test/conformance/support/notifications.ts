import { decodeMessage, type Pdu } from '../../../tools/codec/index.ts';
import type { Rig } from './rig.ts';

export const TARGET = { address: '192.0.2.10', community: 'traps' };

const NAMES = {
  '1.3.6.1.6.3.1.1.5.1': 'coldStart',
  '1.3.6.1.6.3.1.1.5.2': 'warmStart',
  '1.3.6.1.6.3.1.1.5.3': 'linkDown',
  '1.3.6.1.6.3.1.1.5.4': 'linkUp',
  '1.3.6.1.6.3.1.1.5.5': 'authenticationFailure',
  '1.3.6.1.2.1.26.0.2': 'ifMauJabberTrap',
  '1.3.6.1.4.1.32473.2.0.1': 'mauJabberTrap',
  '1.3.111.2.802.3.1.13.1.0.2': 'IEEE ifMauJabberTrap',
};

/** The name of a notification and its values, such as `linkDown 1 1 2`. */
export function summaryOf({ varbinds: [, identity, ...objects] }: Pdu): string {
  const name = NAMES[identity.value as string] ?? identity.value;
  return [name, ...objects.map(({ value }) => value)].join(' ');
}

/** The v2c notifications sent since the last call. */
export function takePdus(rig: Rig): Pdu[] {
  return rig.takeNotifications().map(({ data }) => decodeMessage(data).pdu);
}

export const takeSummaries = (rig: Rig) => takePdus(rig).map(summaryOf);
