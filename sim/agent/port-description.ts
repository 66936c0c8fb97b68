import type { PortInfo } from './port.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { PortDescription, PortLimit } from '../../host/abi/port.ts';

/** Encodes a PortDescription, with its texts cut to fit. */
export function describePort(info: PortInfo): Buffer {
  const { measured, capabilities, abilities, chip, maxFrame, address, medium, connector } = info;
  return encodeRecord(PortDescription, {
    ...{ measured, capabilities, abilities, chip, maxFrame, address, medium, connector },
    name: Buffer.from(info.name ?? '').subarray(0, PortLimit.nameLength),
    description: Buffer.from(info.description).subarray(0, PortLimit.descriptionLength),
  });
}
