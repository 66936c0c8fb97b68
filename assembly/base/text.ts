// A text is a length byte followed by that many bytes. An OID is kept so too, as BER content.

export const EMPTY_TEXT = memory.data(1);

export function textLength(text: usize): u32 {
  return load<u8>(text);
}

export function textEnd(text: usize): usize {
  return text + 1 + textLength(text);
}

export function setText(text: usize, content: usize, length: u32): void {
  store<u8>(text, length);
  memory.copy(text + 1, content, length);
}

export function copyText(text: usize, source: usize): void {
  memory.copy(text, source, 1 + textLength(source));
}

/** Takes as long whatever the bytes are, so it is fit for secrets. */
export function sameBytes(one: usize, other: usize, length: u32): bool {
  let difference: u32 = 0;
  if (length < sizeof<u32>()) {
    while (length-- > 0) difference |= load<u8>(one + length) ^ load<u8>(other + length);
    return difference === 0;
  }
  // From the end backwards; the first word overlaps the second if it has to.
  difference = load<u32>(one) ^ load<u32>(other);
  while (length > sizeof<u32>()) {
    length -= sizeof<u32>();
    difference |= load<u32>(one + length) ^ load<u32>(other + length);
  }
  return difference === 0;
}

export function textIs(text: usize, content: usize, length: u32): bool {
  return textLength(text) === length && sameBytes(text + 1, content, length);
}

export function sameText(one: usize, other: usize): bool {
  return textIs(one, other + 1, textLength(other));
}

const ARC_SHIFT = 16;
const ADDRESS_MASK = 0xffff;

/** One word for the OID `parent.arc`, where the arc is 1 to 127. A bare address is one too. */
export function reference(parent: usize, arc: u32): u32 {
  return (<u32>parent) | (arc << ARC_SHIFT);
}

export function referredText(word: u32): usize {
  return word & ADDRESS_MASK;
}

export function referredArc(word: u32): u32 {
  return word >> ARC_SHIFT;
}
