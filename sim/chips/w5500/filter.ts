/** Which frames a W5500 in MACRAW mode keeps. The others leave no trace. */
import { castOf, Frame, isAddressedTo, MacAddress } from '../../wire/frames.ts';
import type { WireFrame } from '../../wire/wire.ts';
import { SN_MR } from './registers.ts';

const IPV4_GROUPS = Uint8Array.of(0x01, 0x00, 0x5e);

export function isKept(frame: WireFrame, socketMode: number, address: Uint8Array): boolean {
  const { bytes } = frame;
  if (frame.badFcs || frame.symbolError || frame.overrun) return false;
  if (bytes.length < Frame.minBytes || bytes.length > Frame.maxBytes) return false;

  const cast = castOf(bytes);
  if (cast === 'broadcast') return !(socketMode & SN_MR.BCASTB);
  if (!(socketMode & SN_MR.MFEN)) return true;
  if (cast === 'unicast') return isAddressedTo(bytes, address);
  // Two quirks: the filter knows only IP's groups, and cannot block those of IPv6.
  if (isAddressedTo(bytes, MacAddress.ipv6Groups)) return true;
  return isAddressedTo(bytes, IPV4_GROUPS) && !(socketMode & SN_MR.MMB);
}
