/** The state of an IT block: a condition, whose lowest bit is shifted in from the mask below. */
import type { M33Registers } from 'rp2350js';
import { rp2350js } from '../library.ts';

const CONDITION_SHIFT = 4;
const FIXED_BITS = 0xe0;
const SHIFTED_BITS = 0x1f;
const MORE_TO_COME = 0x07;

export function isSkipped(state: M33Registers): boolean {
  const { itState } = state;
  return itState !== 0 && !rp2350js().conditionPassed(state, itState >> CONDITION_SHIFT);
}

export function advance(state: M33Registers): void {
  const { itState } = state;
  const next = (itState & FIXED_BITS) | ((itState << 1) & SHIFTED_BITS);
  state.itState = itState & MORE_TO_COME ? next : 0;
}
