// What lies with the host: the images that a board stores, and its flash.
import { host } from '../generated';

export function regionLength(region: u32): u32 {
  return host.read(region, 0, 0, 0);
}

/** Copies nothing unless the region has all of these bytes. */
export function readRegion(region: u32, offset: u32, into: usize, length: usize): void {
  host.read(region, offset, into, length);
}
