/** The port of the switch at the far end of the cable, which every frame of IP has to pass. */
import type { Cable } from '../../../sim/wire/cable.ts';
import { MICROSECONDS_PER_SECOND } from '../../../sim/wire/clock.ts';
import { EtherType, Frame, isDiscovery, readWord, tagBytesOf } from '../../../sim/wire/frames.ts';
import type { Clock } from '../../../sim/wire/wire.ts';

/** A tag of this VLAN only gives a frame a priority. */
export const PRIORITY_TAG = 0;
const VLAN_ID_BITS = 0x0fff;
const PRIORITY_BITS = 0xa000;

export class SwitchPort {
  /** For how long spanning tree blocks the port each time that the link comes up. */
  blockingSeconds = 0;
  /** The tag of each frame for the board. Undefined passes all frames as they are. */
  vlan: number | undefined;
  /** Of all frames, in each direction. */
  lostShare = 0;
  repeatedShare = 0;
  random = Math.random;
  readonly #cable: Cable;
  readonly #clock: Clock;
  #linkCount: number | undefined;
  #opensAt = 0;

  constructor(cable: Cable, clock: Clock) {
    this.#cable = cable;
    this.#clock = clock;
  }

  /** Ask often, since this is also how the port learns that the link has come up. */
  get forwards(): boolean {
    const now = this.#clock.nowMicroseconds();
    if (this.#cable.linkCount !== this.#linkCount) {
      this.#linkCount = this.#cable.linkCount;
      this.#opensAt = now + this.blockingSeconds * MICROSECONDS_PER_SECOND;
    }
    return this.#cable.link !== undefined && now >= this.#opensAt;
  }

  /** The frames that the board gets for this one: none, one or two. */
  toBoard(frame: Uint8Array): Uint8Array[] {
    return isDiscovery(frame) ? [frame] : this.#forward(this.tagged(frame));
  }

  /** The frames that the network gets for this one. */
  fromBoard(frame: Uint8Array): Uint8Array[] {
    if (isDiscovery(frame)) return [frame];
    if (this.vlan === undefined) return this.#forward(frame);
    const tagBytes = tagBytesOf(frame);
    const vlan = tagBytes ? readWord(frame, Frame.headerBytes) & VLAN_ID_BITS : PRIORITY_TAG;
    if (vlan !== this.vlan) return [];
    const rest = frame.subarray(Frame.typeOffset + tagBytes);
    return this.#forward(Buffer.concat([frame.subarray(0, Frame.typeOffset), rest]));
  }

  tagged(frame: Uint8Array): Uint8Array {
    if (this.vlan === undefined) return frame;
    const tag = Buffer.alloc(Frame.tagBytes);
    const controlOffset = tag.writeUInt16BE(EtherType.vlan);
    tag.writeUInt16BE(PRIORITY_BITS | this.vlan, controlOffset);
    const { typeOffset } = Frame;
    return Buffer.concat([frame.subarray(0, typeOffset), tag, frame.subarray(typeOffset)]);
  }

  #forward(frame: Uint8Array): Uint8Array[] {
    if (!this.forwards || this.random() < this.lostShare) return [];
    return this.random() < this.repeatedShare ? [frame, frame] : [frame];
  }
}
