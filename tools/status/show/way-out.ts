/** A board's way out, in words: a label and its phrases for each part. */
import type { WayOut } from '../reading.ts';
import { duration, times } from '../words.ts';

type Phrases = (string | false | undefined)[];

const WITHOUT_LEASE: Readonly<Record<string, string>> = {
  off: 'off: the address is static',
  asking: 'asking for a lease',
  noLease: 'no lease: no server has given one',
};

const GATEWAY_STATES: Readonly<Record<string, string>> = {
  answering: 'answers',
  silent: 'does not answer',
  unknown: 'is being asked',
};

function lease({ dhcp, dhcpServer, leaseSeconds, leaseSecondsLeft = 0 }: WayOut): Phrases {
  if (dhcp in WITHOUT_LEASE) return [WITHOUT_LEASE[dhcp]];
  return [
    dhcpServer ? `leased from ${dhcpServer}` : 'leased',
    leaseSeconds === undefined
      ? 'for ever'
      : `${duration(leaseSecondsLeft)} left of ${duration(leaseSeconds)}`,
    dhcp === 'overdue' && 'and no server answers now',
  ];
}

export function wayOutPhrases(network: WayOut): Record<string, Phrases> {
  const { gateway, gatewayState, conflicts, rival } = network;
  return {
    DHCP: lease(network),
    Gateway: [gateway ? `${gateway} ${GATEWAY_STATES[gatewayState]}` : 'none'],
    Address:
      conflicts > 0
        ? [`claimed by another host ${times(conflicts)}`, rival && `last by ${rival}`]
        : [],
  };
}
