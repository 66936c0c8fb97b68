/** The `lan` command, which gives the network at the far end of the cable its habits. */
import { addressBytes6, LAST_VLAN } from '../../../lib/addresses.ts';
import { choose, quote } from '../../../lib/choose.ts';
import { UserError } from '../../../lib/user-error.ts';
import { named, SWITCH, Words } from '../../../sim/commands/words.ts';
import { isPrefix, isUnicast, networkOf, parsePrefix } from '../../config/ipv4.ts';
import { isUnicast6 } from '../../config/ipv6.ts';
import { DHCP_HABITS } from './dhcp.ts';
import type { Lan } from './lan.ts';
import { ETHERNET_MTU } from './packets.ts';
import { automaticAddress } from './packets6.ts';
import { LINK_LOCAL_PREFIX } from './router6.ts';
import { PRIORITY_TAG } from './switch-port.ts';

export interface Habit {
  /** What follows its name. */
  readonly usage: string;
  readonly summary: string;
  /** Whether it also holds for a TAP device, where the switch is still the emulator's. */
  readonly isOfSwitch?: boolean;
  /** Checks the arguments and returns the action, so that a mistake changes nothing. */
  parse(words: Words, lan: Lan): () => void;
}

const MOST_BLOCKING_SECONDS = 600;
const LeaseSeconds = { least: 20, most: 2 ** 32 - 1 } as const;
const LEAST_MTU = 68;
const MOST_PING_BYTES = 8000;
const MOST_PREFIXES = 8;
const PERCENT = 100;
const Host = { gateway: 1, board: 10 } as const;
/** The board's place must lie inside the subnet. */
const SMALLEST_NETMASK = parsePrefix('0.0.0.0/28').mask;

/** A habit that only sets one value. */
function setting<Value>(
  read: (words: Words) => Value,
  set: (lan: Lan, value: Value) => void,
): Habit['parse'] {
  return (words, lan) => {
    const value = read(words);
    return () => set(lan, value);
  };
}

function readShare(words: Words): number {
  return words.decimal('percentage', 0, PERCENT) / PERCENT;
}

function readVlan(words: Words): number | undefined {
  if (words.takes('off')) return undefined;
  return words.takes('priority') ? PRIORITY_TAG : words.integer('VLAN', 1, LAST_VLAN);
}

function readSubnet(words: Words): Lan['subnet'] {
  const text = words.next('subnet');
  const prefix = isPrefix(text) && isUnicast(text.split('/')[0]!) ? parsePrefix(text) : undefined;
  if (!prefix || prefix.mask > SMALLEST_NETMASK) {
    throw new UserError(`${quote(text)} is no subnet of /28 or larger, such as 198.51.100.0/24`);
  }
  const base = networkOf(prefix);
  return { board: base + Host.board, netmask: prefix.mask, gateway: base + Host.gateway };
}

function readPrefixes(words: Words): Uint8Array[] {
  if (words.takes('off')) return [];
  const prefixes: Uint8Array[] = [];
  do {
    const text = words.next('prefix');
    const address = text.replace(/\/64$/, '');
    if (!isUnicast6(address)) {
      throw new UserError(`${quote(text)} is no prefix of IPv6, such as 2001:db8::/64`);
    }
    prefixes.push(addressBytes6(address));
  } while (words.more && prefixes.length < MOST_PREFIXES);
  return prefixes;
}

function ping(lan: Lan, bytes: number): void {
  const data = new Uint8Array(bytes);
  lan.ping(data);
  lan.router6.ping(automaticAddress(LINK_LOCAL_PREFIX, lan.boardMac), data);
}

export const HABITS: Readonly<Record<string, Habit>> = {
  stp: {
    usage: 'SECONDS',
    summary: 'from the next link-up on, the port forwards nothing for this long; 0 ends that',
    isOfSwitch: true,
    parse: setting(
      (words) => words.integer('time', 0, MOST_BLOCKING_SECONDS),
      (lan, seconds) => (lan.port.blockingSeconds = seconds),
    ),
  },
  vlan: {
    usage: 'ID|priority|off',
    summary: 'the port carries only this tagged VLAN, or sends tags of VLAN 0, or has no tags',
    isOfSwitch: true,
    parse: setting(readVlan, (lan, vlan) => {
      lan.follows.vlan = false;
      lan.port.vlan = vlan;
    }),
  },
  loss: {
    usage: 'PERCENT',
    summary: 'this share of the frames is lost, in each direction',
    isOfSwitch: true,
    parse: setting(readShare, (lan, share) => (lan.port.lostShare = share)),
  },
  repeat: {
    usage: 'PERCENT',
    summary: 'this share of the frames arrives twice',
    isOfSwitch: true,
    parse: setting(readShare, (lan, share) => (lan.port.repeatedShare = share)),
  },
  dhcp: {
    usage: DHCP_HABITS.join('|'),
    summary: 'the server answers, or not; or sends no NAK; or insists on a client identifier',
    parse: setting(
      (words) => words.choice('habit', named(...DHCP_HABITS)),
      (lan, habit) => (lan.dhcp.habit = habit),
    ),
  },
  lease: {
    usage: 'SECONDS',
    summary: 'the length of the next leases',
    parse: setting(
      (words) => words.integer('time', LeaseSeconds.least, LeaseSeconds.most),
      (lan, seconds) => (lan.dhcp.leaseSeconds = seconds),
    ),
  },
  subnet: {
    usage: 'NETWORK/LENGTH',
    summary: 'the cable now leads to this subnet, whose first address is the router',
    parse: setting(readSubnet, (lan, subnet) => {
      lan.follows.subnet = false;
      lan.subnet = subnet;
    }),
  },
  gateway: {
    usage: 'on|silent',
    summary: 'the router answers ARP, or does not',
    parse: setting(
      (words) => words.choice('state', { on: true, silent: false }),
      (lan, answers) => (lan.gatewayAnswers = answers),
    ),
  },
  claim: {
    usage: 'on|off',
    summary: "another host takes the board's address, or gives it up",
    parse: setting(
      (words) => words.choice('state', SWITCH),
      (lan, isThere) => lan.setRival(isThere),
    ),
  },
  'echo-probes': {
    usage: 'on|off',
    summary: "the router answers the board's ARP probes with the board's own MAC address",
    parse: setting(
      (words) => words.choice('state', SWITCH),
      (lan, echoes) => (lan.echoesProbes = echoes),
    ),
  },
  mtu: {
    usage: 'BYTES',
    summary: 'a longer packet of IPv4 reaches the board in fragments',
    parse: setting(
      (words) => words.integer('MTU', LEAST_MTU, ETHERNET_MTU),
      (lan, mtu) => (lan.mtu = mtu),
    ),
  },
  prefix: {
    usage: 'PREFIX...|off',
    summary: 'the router advertises these prefixes of IPv6, and deprecates those before them',
    parse: setting(readPrefixes, (lan, prefixes) => lan.router6.advertise(prefixes)),
  },
  ping: {
    usage: 'BYTES',
    summary: 'send one ping of this size over IPv4, and one over IPv6',
    parse: setting((words) => words.integer('size', 0, MOST_PING_BYTES), ping),
  },
};

/** `words` are those after `lan`. A mistake throws UserError and changes nothing. */
export function runLanCommand([name, ...rest]: readonly string[], lan: Lan): void {
  if (name === undefined) {
    throw new UserError(`the habit is missing; it is one of ${Object.keys(HABITS).join(', ')}`);
  }
  const habit = choose('habit', name, HABITS);
  const words = new Words(rest, `lan ${name} ${habit.usage}`);
  const action = habit.parse(words, lan);
  words.end();
  if (!lan.answers && !habit.isOfSwitch) {
    throw new UserError(`lan ${name} is for the built-in neighbour, which a TAP device replaces`);
  }
  action();
}
