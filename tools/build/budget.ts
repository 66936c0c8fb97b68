/** Holds the core to its size. wasm3 turns each byte of code into about three bytes of RAM. */
import { ConfigImage } from '../../host/abi/config-image.ts';
import { linearMemoryBytes } from '../../host/abi/core.ts';

const MAX_CODE_BYTES = 32 * 1024;
const MAX_MEMORY_BYTES = 24 * 1024;

const HEADER_BYTES = 8;
const CODE_SECTION = 10;
const MORE = 0x80;

export function codeSectionBytes(wasm: Uint8Array): number {
  let at = HEADER_BYTES;
  while (at < wasm.length) {
    const section = wasm[at++];
    let size = 0;
    for (let scale = 1, byte = MORE; byte >= MORE; scale *= MORE) {
      byte = wasm[at++] ?? 0;
      size += (byte % MORE) * scale;
    }
    if (section === CODE_SECTION) return size;
    at += size;
  }
  throw new Error('the core has no code section');
}

/** Returns a line with both figures, or throws it if one is over its budget. */
export function checkBudget(wasm: Uint8Array): string {
  const code = codeSectionBytes(wasm);
  const memory = linearMemoryBytes(1, ConfigImage.maxBytes);
  const line =
    `core: code ${code} of ${MAX_CODE_BYTES} bytes, linear memory ${memory} of ` +
    `${MAX_MEMORY_BYTES} bytes (one port, largest configuration)`;
  if (code > MAX_CODE_BYTES || memory > MAX_MEMORY_BYTES) throw new Error(`over budget: ${line}`);
  return line;
}
