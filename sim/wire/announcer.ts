/** What the link partner's LLDP and CDP have in common: what it says of itself, and when. */
import type { Cable } from './cable.ts';
import { MICROSECONDS_PER_SECOND } from './clock.ts';
import type { Clock, Link } from './wire.ts';

export const PARTNER_NAME = 'sim-switch';

/** What the partner says of its port. It changes no traffic. */
export interface Advertised {
  vlan?: number;
  voiceVlan?: number;
  watts?: number;
}

export interface PartnerPort {
  readonly cable: Cable;
  readonly clock: Clock;
  readonly number: number;
  readonly advertised: Advertised;
}

export const short = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
export const word = (value: number): number[] => [...short(value >>> 16), ...short(value)];

/** It speaks at an interval, on a new link, and when it has news. `off` says goodbye first. */
export abstract class Announcer<Speaking extends string> {
  protected readonly port: PartnerPort;
  protected abstract readonly intervalSeconds: number;
  #habit: Speaking | 'silent' | 'off' | undefined;
  /** The link's number and what was advertised, when it last spoke. */
  #spokenOn = '';
  #dueAt = 0;

  constructor(port: PartnerPort) {
    this.port = port;
  }

  get habit(): Speaking | 'silent' | 'off' | undefined {
    return this.#habit;
  }

  set habit(habit: Speaking | 'silent' | 'off') {
    const spoke = this.#speaks;
    this.#habit = habit;
    this.hurry();
    if (spoke && habit === 'off') this.sayGoodbye();
  }

  update(): void {
    const { cable, clock, advertised } = this.port;
    if (!cable.link || !this.#speaks) return;
    const now = clock.nowMicroseconds();
    const occasion = `${cable.linkCount} ${JSON.stringify(advertised)}`;
    if (now < this.#dueAt && occasion === this.#spokenOn) return;
    this.#dueAt = now + this.intervalSeconds * MICROSECONDS_PER_SECOND;
    this.#spokenOn = occasion;
    this.announce(cable.link);
  }

  protected hurry(): void {
    this.#dueAt = 0;
  }

  protected abstract announce(link: Link): void;
  protected abstract sayGoodbye(): void;

  get #speaks(): boolean {
    return this.#habit !== undefined && this.#habit !== 'silent' && this.#habit !== 'off';
  }
}
