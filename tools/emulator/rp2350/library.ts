/** rp2350js, which is loaded only once an RP2350 is emulated. Elsewhere, import only its types. */
import { createRequire } from 'node:module';
import type * as Library from 'rp2350js';

const require = createRequire(import.meta.url);

export function rp2350js(): typeof Library {
  return require('rp2350js') as typeof Library;
}
