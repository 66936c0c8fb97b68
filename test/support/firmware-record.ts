import { FirmwareFormat, FirmwareRecord } from '../../host/abi/firmware.ts';
import { encodeRecord } from '../../host/abi/layout.ts';

/** A firmware's record, for tests that compile nothing. */
export function recordWith(changes = {}) {
  return encodeRecord(FirmwareRecord, {
    ...FirmwareFormat,
    length: FirmwareRecord.size,
    board: Buffer.from('wt32-eth01'),
    engine: Buffer.from('wasm3'),
    dot3Version: Buffer.from('9.8.7'),
    ...changes,
  });
}
