// Which of a neighbour's TLVs go first when they do not all fit.
import { PortState } from '../generated';
import { endOf, findTlv, isReserved, kindOf, Tlv } from './tlv';

/** From least to most. */
export const enum Worth {
  unknown,
  systemDescription,
  portDescription,
  furtherAddress,
  name,
  essential,
}

/** The TLVs from `first` to `end` are the neighbour's that come before it. */
export function worthOf(tlv: usize, first: usize, end: usize): Worth {
  const kind = kindOf(tlv);
  if (isReserved(kind) || kind === Tlv.organization) return Worth.unknown;
  if (kind === Tlv.systemDescription) return Worth.systemDescription;
  if (kind === Tlv.portDescription) return Worth.portDescription;
  if (kind === Tlv.systemName) return Worth.name;
  if (!findTlv(first, end, kind)) return Worth.essential;
  return kind === Tlv.managementAddress ? Worth.furtherAddress : Worth.unknown;
}

/** Cuts out TLVs of one worth, the later ones rather, to gain `wanted` bytes. Returns the new end. */
export function shed(port: PortState, first: usize, end: usize, worth: Worth, wanted: i32): usize {
  if (wanted <= 0) return end;
  let allowed = -wanted;
  for (let tlv = first; tlv < end; tlv = endOf(tlv)) {
    if (worthOf(tlv, first, tlv) === worth) allowed += <i32>(endOf(tlv) - tlv);
  }

  let out = first;
  for (let next = first; next < end;) {
    const tlv = next;
    next = endOf(tlv);
    const size = <i32>(next - tlv);
    if (worthOf(tlv, first, out) === worth) {
      if (size > allowed) {
        port.lldpTlvsDiscarded++;
        continue;
      }
      allowed -= size;
    }
    memory.copy(out, tlv, size);
    out += size;
  }
  return out;
}
