/** What a finding means on a port that has no cable, no duplex and no transceiver. */
import type { Observation } from '../history.ts';
import type { PortReading } from '../reading.ts';
import type { Policy, Verdict } from './check.ts';
import { excess } from './evidence.ts';
import type { FindingId } from './findings.ts';
import { LOSSES, type Loss } from './losses.ts';

type Cableless = NonNullable<PortReading['medium']> | 'layer';

const ADVICE: Readonly<Record<Cableless, Record<'errors' | 'link', string>>> = {
  radio: {
    errors:
      'This is a radio, on which some errors are normal. If it is slow, look for interference, a weak signal or a crowded channel.',
    link: 'This is a radio. Check its signal, its channel and the station at the far end.',
  },
  hypervisor: {
    errors:
      "This port belongs to a virtual machine. Look for a busy host, small ring buffers or a driver fault, and check the host's own ports.",
    link: 'This port belongs to a virtual machine. Check that the host connects it to its virtual switch.',
  },
  layer: {
    errors:
      'This is a VLAN, a bridge or an aggregate, which counts what its members do. Look at the ports beneath it.',
    link: 'This is a VLAN, a bridge or an aggregate. Check its members, and its settings at both ends.',
  },
};

const OF_THE_WIRE: readonly FindingId[] = [
  'remote-fault',
  'no-common-mode',
  'below-best',
  'jabber',
  'duplex-mismatch',
  'bad-cable',
  'excessive-collisions',
  'carrier-sense',
  'sqe-test',
];
const OF_THE_LINK: readonly FindingId[] = ['link-down', 'flapping'];

/** These take in what the findings of the wire would have explained. */
const ERRORS: Partial<Record<FindingId, { title: string; losses: readonly Loss[] }>> = {
  'receive-errors': {
    title: 'receive errors',
    losses: [
      { ...LOSSES.otherReceiveErrors, less: ['frameTooLongs', 'internalReceiveErrors'] },
      LOSSES.damagedFrames,
    ],
  },
  'transmit-errors': {
    title: 'transmit errors',
    losses: [{ ...LOSSES.otherTransmitErrors, less: ['internalTransmitErrors'] }],
  },
};

export function cablelessKind({ virtual, medium }: PortReading): Cableless | undefined {
  return virtual ? 'layer' : medium;
}

/** `asUsual` gives the verdict that a socket would get. */
export function judgeCableless(
  kind: Cableless,
  id: FindingId,
  seen: Observation,
  policy: Policy,
  asUsual: () => Verdict | undefined,
): Verdict | undefined {
  if (OF_THE_WIRE.includes(id)) return undefined;
  const errors = ERRORS[id];
  if (errors) {
    const mild = kind === 'radio';
    const found = errors.losses
      .map((loss) => excess(seen, { ...loss, mild }, policy))
      .find(Boolean);
    return found && { ...found, title: errors.title, advice: ADVICE[kind].errors };
  }
  const verdict = asUsual();
  if (!verdict || !OF_THE_LINK.includes(id)) return verdict;
  return { ...verdict, advice: verdict.advice ?? ADVICE[kind].link };
}
