/** Commands that change the state of a cable, its partner or the chip at its end. */
import { Ability, Mode } from '../../host/abi/port.ts';
import { LAST_VLAN } from '../../lib/addresses.ts';
import { UserError } from '../../lib/user-error.ts';
import { type Cable, DEFAULT_PARTNER } from '../wire/cable.ts';
import { ABILITIES_10_100, ABILITIES_1000, abilityOf } from '../wire/negotiation.ts';
import type { Segment } from '../wire/segment.ts';
import type { Partner } from '../wire/wire.ts';
import { awaitLinks, type CommandTarget, runTicks, settle } from './target.ts';
import { type Command, named, SWITCH, type Words } from './words.ts';

const MOST_METRES = 200;
const MOST_WATTS = 99.9;
const MOST_FLAPS = 1000;
/** Long enough for a driver to give a chip up, or to find it again. */
const CHIP_FAULT_TICKS = 20;
/** Outlasts the longest pause between two restarts, in host/drivers/backoff.h. */
const MOST_BACK_OFF_TICKS = 320;

const OFFERS = {
  '10half': Ability.half10,
  '10full': Ability.full10,
  '100half': Ability.half100,
  '100full': Ability.full100,
  '1000half': Ability.half1000,
  '1000full': Ability.full1000,
  pause: Ability.pause,
  'asymmetric-pause': Ability.asymmetricPause,
};

function negotiating(abilities: number): Partner {
  return { kind: 'negotiate', abilities };
}

const PARTNERS: Record<string, Partner> = {
  auto: DEFAULT_PARTNER,
  gigabit: negotiating(ABILITIES_10_100 | ABILITIES_1000 | Ability.pause),
  '10half': { kind: 'forced', mode: Mode.half10 },
  '10full': { kind: 'forced', mode: Mode.full10 },
  '100half': { kind: 'forced', mode: Mode.half100 },
  '100full': { kind: 'forced', mode: Mode.full100 },
  // 1000BASE-T cannot do without negotiation, so these offer the one mode.
  '1000half': negotiating(abilityOf(Mode.half1000)),
  '1000full': negotiating(abilityOf(Mode.full1000)),
  off: { kind: 'off' },
};

function parsePartner(words: Words): Partner {
  const partner = words.choice('partner', PARTNERS);
  if (partner !== DEFAULT_PARTNER || !words.more) return partner;
  let abilities = 0;
  while (words.more) abilities |= words.choice('ability', OFFERS);
  if (!(abilities & (ABILITIES_10_100 | ABILITIES_1000))) {
    throw new UserError('a partner must offer at least one speed, such as 100full');
  }
  return negotiating(abilities);
}

type Change = (cable: Cable, segment: Segment) => void | Promise<void>;

/** A command whose first argument is a port, and which ends once the agent has seen its change. */
function onPort(
  usage: string,
  summary: string,
  parseChange: (words: Words, target: CommandTarget) => Change,
): Command {
  return {
    usage,
    summary,
    parse(words, target) {
      const segment = words.segment(target);
      const change = parseChange(words, target);
      return async () => {
        await awaitLinks(target, [segment]);
        await change(segment.cable, segment);
        await settle(target, [segment]);
      };
    },
  };
}

export const LINK_COMMANDS: Record<string, Command> = {
  unplug: onPort('unplug P', 'pull the cable', () => (cable) => cable.setPlugged(false)),

  plug: onPort('plug P', 'put the cable back', () => (cable) => cable.setPlugged(true)),

  flap: onPort('flap P [COUNT]', 'drop the link and restore it between polls', (words, target) => {
    const count = words.more ? words.integer('count', 0, MOST_FLAPS) : 1;
    return async (cable) => {
      for (let flap = 0; flap < count; flap++) {
        cable.flap();
        await runTicks(target, 1);
      }
    };
  }),

  partner: onPort(
    `partner P auto [ABILITY...]|${Object.keys(PARTNERS).slice(1).join('|')}`,
    `change the far end; an ABILITY is one of ${Object.keys(OFFERS).join(', ')}`,
    (words) => {
      const partner = parsePartner(words);
      return (cable) => cable.setPartner(partner);
    },
  ),

  jabber: onPort('jabber P on|off|pulse', 'jam the transmitter on (10 Mb/s only)', (words) => {
    const states = words.choice('state', { on: [true], off: [false], pulse: [true, false] });
    return (cable) => states.forEach((state) => cable.setJabber(state));
  }),

  'remote-fault': onPort(
    'remote-fault P on|off|jabber|link-loss|test',
    'have the partner signal a fault; only 10BASE-FB tells the reason',
    (words) => {
      const fault = words.choice('state', { ...SWITCH, ...named('jabber', 'link-loss', 'test') });
      return (cable) => cable.setRemoteFault(fault);
    },
  ),

  'invalid-signal': onPort('invalid-signal P on|off', 'garble what the partner sends', (words) => {
    const garbled = words.choice('state', SWITCH);
    return (cable) => cable.setGarbled(garbled);
  }),

  cable: onPort('cable P ok|open|short [METRES]', 'break the cable, or mend it', (words) => {
    const kind = words.choice('condition', named('ok', 'open', 'short'));
    const metres = words.more ? words.decimal('distance', 0, MOST_METRES) : undefined;
    return (cable) => cable.setCondition(kind, metres);
  }),

  traffic: onPort('traffic P on|off', 'start or stop the background frames', (words) => {
    const flowing = words.choice('state', SWITCH);
    return (_, segment) => {
      segment.traffic = flowing;
    };
  }),

  lldp: onPort(
    'lldp P on|zeros|reversed|silent|off',
    "change the partner's LLDP: truthful, with a useless MAC/PHY TLV, mute, or shut down",
    (words) => {
      const habit = words.choice('habit', named('on', 'zeros', 'reversed', 'silent', 'off'));
      return (_, segment) => {
        segment.lldp.habit = habit;
      };
    },
  ),

  cdp: onPort(
    'cdp P on|v1|silent|off',
    "change the partner's CDP: version 2, version 1, mute, or shut down",
    (words) => {
      const habit = words.choice('habit', named('on', 'v1', 'silent', 'off'));
      return (_, segment) => {
        segment.cdp.habit = habit;
      };
    },
  ),

  advertise: onPort(
    'advertise P vlan|voice-vlan|poe NUMBER',
    'have the partner tell a VLAN, or the watts that it offers, by LLDP and CDP; 0 is none',
    (words) => {
      const facts = { vlan: 'vlan', 'voice-vlan': 'voiceVlan', poe: 'watts' } as const;
      const fact = words.choice('fact', facts);
      const value =
        fact === 'watts'
          ? words.decimal('power', 0, MOST_WATTS)
          : words.integer('VLAN', 0, LAST_VLAN);
      return (_, segment) => {
        segment.advertised[fact] = value;
      };
    },
  ),

  fault: onPort(
    'fault P absent|all-ones|wedged|corrupt-ring|ok',
    'make the chip fail, or work again',
    (words, target) => {
      const faults = named('absent', 'all-ones', 'wedged', 'corrupt-ring', 'ok');
      const fault = words.choice('fault', faults);
      return async (cable) => {
        cable.setChipFault(fault);
        await runTicks(target, CHIP_FAULT_TICKS);
        for (let tick = 0; tick < MOST_BACK_OFF_TICKS && cable.awaitsRestart; tick++) {
          await runTicks(target, 1);
        }
      };
    },
  ),

  'test-fault': onPort(
    'test-fault P no-start|corrupt|ok',
    'make loopback and TDR tests fail, or pass again',
    (words) => {
      const fault = words.choice('fault', named('no-start', 'corrupt', 'ok'));
      return (cable) => cable.extras.setTestFault?.(fault);
    },
  ),
};
