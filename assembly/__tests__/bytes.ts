// Bytes in linear memory, written and read as hexadecimal.
const ROOM = 1024;
const GUARD = 16;

export const ONE = memory.data(ROOM, 8) + GUARD;
export const OTHER = memory.data(ROOM, 8) + GUARD;

/** Returns the address after the bytes. */
export function put(at: usize, hex: string): usize {
  const digits = hex.replaceAll(' ', '');
  for (let position = 0; position < digits.length; position += 2) {
    store<u8>(at++, U8.parseInt(digits.substr(position, 2), 16));
  }
  return at;
}

export function hexOf(start: usize, end: usize): string {
  const bytes = new Array<string>();
  for (let at = start; at < end; at++) bytes.push(load<u8>(at).toString(16).padStart(2, '0'));
  return bytes.join(' ');
}
