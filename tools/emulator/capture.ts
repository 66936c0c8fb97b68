/** Writes a cable's frames, in both directions, as a pcap file. */
import type { Cable } from '../../sim/wire/cable.ts';
import { MICROSECONDS_PER_MILLISECOND, MICROSECONDS_PER_SECOND } from '../../sim/wire/clock.ts';
import type { Clock } from '../../sim/wire/wire.ts';
import { encodeRecord, record } from '../../host/abi/layout.ts';

const FileHeader = record({
  magic: 'u32',
  major: 'u16',
  minor: 'u16',
  zone: 'u32',
  accuracy: 'u32',
  mostBytes: 'u32',
  linkType: 'u32',
});
const FrameHeader = record({ seconds: 'u32', microseconds: 'u32', saved: 'u32', length: 'u32' });

/** Times in microseconds, and Ethernet frames without FCS. */
const FORMAT = { magic: 0xa1b2c3d4, major: 2, minor: 4, mostBytes: 2 ** 16, linkType: 1 };

/** The times are the board's, from now on. A damaged frame is left out, as a capture card would. */
export function capture(cable: Cable, clock: Clock, write: (bytes: Uint8Array) => void): void {
  const origin = Date.now() * MICROSECONDS_PER_MILLISECOND - clock.nowMicroseconds();
  const save = (frame: Uint8Array): void => {
    const time = Math.floor(origin + clock.nowMicroseconds());
    const header = encodeRecord(FrameHeader, {
      seconds: Math.floor(time / MICROSECONDS_PER_SECOND),
      microseconds: time % MICROSECONDS_PER_SECOND,
      saved: frame.length,
      length: frame.length,
    });
    write(Buffer.concat([header, frame]));
  };
  write(encodeRecord(FileHeader, FORMAT));
  cable.onFrame(save);
  cable.onArrival(({ bytes, badFcs, symbolError }) => {
    if (!badFcs && !symbolError) save(bytes);
  });
}
