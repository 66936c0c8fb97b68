/** Leads a board's cable to a TAP device, so that Linux is at its far end. */
import { Frame } from '../../sim/wire/frames.ts';
import type { TapDevice } from '../../sim/addon/tap-device.ts';
import type { EmulatedBoard } from './board.ts';
import { Pacer, SLICE_MILLISECONDS } from './pacer.ts';

/** Node cannot wait for such a device, so it is asked this often. */
const POLL_MILLISECONDS = 2;

/**
 * Frames wait in the kernel until the board has dealt with the one before: it is slower than a real
 * one, and would otherwise lose what a real one takes. Rejects when the device has gone.
 */
export function runOnTap(board: EmulatedBoard, device: TapDevice): Promise<never> {
  const pacer = new Pacer(board);
  const { port } = board.lan;
  const outgoing: Uint8Array[] = [];
  let hadLink: boolean | undefined;
  board.cable.onFrame((frame) => outgoing.push(...port.fromBoard(frame)));

  function flush(): void {
    // What left before the link fell, such as LLDP's shutdown frame, must still arrive.
    const hasLink = board.cable.link !== undefined;
    if (hasLink && !hadLink) device.setCarrier(true);
    for (const frame of outgoing.splice(0)) device.write(frame);
    if (!hasLink && hadLink !== false) device.setCarrier(false);
    hadLink = hasLink;
  }

  function exchange(): void {
    const end = performance.now() + SLICE_MILLISECONDS;
    flush();
    for (let frame = device.read(); frame; frame = device.read()) {
      // Linux leaves the padding to the MAC.
      const padded = Buffer.concat([frame], Math.max(frame.length, Frame.minBytes));
      for (const forwarded of port.toBoard(padded)) board.receive(forwarded);
      flush();
      if (performance.now() >= end) return;
    }
  }

  return new Promise((_, reject) => {
    const timer = setInterval(() => {
      try {
        exchange();
      } catch (error) {
        clearInterval(timer);
        pacer.stop();
        reject(error as Error);
      }
    }, POLL_MILLISECONDS);
    pacer.start();
  });
}
