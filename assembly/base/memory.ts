// The core's fixed memory. Nothing is allocated once `start` has returned.
import {
  Address,
  AgentState,
  CounterDelta,
  Exchange,
  Plan,
  PortLimit,
  PortState,
} from '../generated';

export const exchange = changetype<Exchange>(<usize>Address.exchange);
export const plan = changetype<Plan>(<usize>Address.plan);
export const agent = changetype<AgentState>(memory.data(<i32>AgentState.SIZE, 8));

/** For values on their way to or from the host: a delta for every counter, or an index twice. */
export const SCRATCH = memory.data(PortLimit.counters * <i32>CounterDelta.SIZE, 8);

const ALIGNMENT: usize = 8;

/** Hands out the memory after the static data, at start. */
export class Arena {
  static next: usize = 0;
  static exhausted: bool = false;

  static open(): void {
    Arena.next = __heap_base;
    Arena.take(0);
  }

  static get room(): usize {
    return exchange.memoryBytes - Arena.next;
  }

  /** When the memory runs out it sets `exhausted`, and the result must not be written to. */
  static take(size: usize): usize {
    const start = Arena.next;
    const end = (start + size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    if (end > exchange.memoryBytes) Arena.exhausted = true;
    else Arena.next = end;
    return start;
  }
}

/** The ports' records, which lie one after another. */
export class Ports {
  static first: usize = 0;
  static end: usize = 0;

  static withIndex(ifIndex: u32): PortState {
    return PortState.at(Ports.first + (ifIndex - 1) * PortState.SIZE);
  }
}
