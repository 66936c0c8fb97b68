/** The record in which firmware says what it is and can do. Tools read it, and so may a board. */
import { bytes, flags, record } from './layout.ts';

/**
 * The linker chooses the record's place, at a multiple of four bytes. It is known by its two
 * markers, which lie `length` apart. A new field goes before `endMagic`, and leaves the version as
 * it is: that changes only if an older reader would be misled.
 */
export const FirmwareFormat = {
  magic: 0x57463344, // "D3FW"
  endMagic: 0x44334657,
  version: 1,
} as const;

/** What was compiled in. `oneApp` is the application that the record names. */
export const FirmwareFeature = flags(['anyApp', 'oneApp', 'push', 'ipv6', 'mdns']);

/** Texts are ASCII, and end at a zero. */
export const FirmwareRecord = record({
  magic: 'u32',
  version: 'u16',
  length: 'u16',
  features: 'u32',
  objectsChecksum: 'u32', // CRC-32 of the dispatch table of the objects that C serves, or 0
  appCodeChecksum: 'u32', // these two as in AppContents
  appMemoryBytes: 'u32',
  board: bytes(32),
  engine: bytes(8),
  dot3Version: bytes(32),
  sdk: bytes(48), // its name and version
  lwipVersion: bytes(40),
  mbedtlsVersion: bytes(40),
  endMagic: 'u32',
});

/**
 * The objects' C is compiled apart from the record, perhaps by the user's own build. So it gives
 * the linker its checksum as the value of this symbol.
 */
export const OBJECTS_CHECKSUM_SYMBOL = 'dot3_objects_checksum';
