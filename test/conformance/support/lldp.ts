/** A rig with LLDP: what its ports hear, send and know. */
import { lldpFrame, Tlv, tlvsOf } from '../../support/lldp.ts';
import { type Rig, type RigOptions, startRig } from './rig.ts';

const SHORTEST_FRAME = 60;
export const RECEIVED = [
  'FramesTotal',
  'FramesErrors',
  'FramesDiscardedTotal',
  'TLVsDiscardedTotal',
].map((name) => `lldpStatsRxPort${name}.1`);
export const [FRAMES, ERRORS, DISCARDED, TLVS_DISCARDED] = RECEIVED;

/** The simulator's partner has come and gone, so a port's next neighbour is its second. */
export async function start(lldp: object | true = true, options: RigOptions = {}): Promise<Rig> {
  const rig = await startRig({ ...options, config: { lldp, ...options.config } });
  for (const port of rig.boards[0].internals.ports.keys()) {
    await rig.command(`lldp ${port + 1} on`, 'advance 0.2', `lldp ${port + 1} off`);
  }
  rig.run(5000);
  return rig;
}

export function deliver(rig: Rig, frame: Buffer, port = 1): void {
  const bytes = Buffer.concat([frame], Math.max(frame.length, SHORTEST_FRAME));
  rig.each(({ internals }) => {
    const { cable, board } = internals.segments[port - 1];
    cable.send({ bytes });
    board.drain();
  });
}
export const hear = (rig: Rig, ...tlvs: Buffer[]) => deliver(rig, lldpFrame(...tlvs));

/** Each frame that the port sends from now on. */
export function listen(rig: Rig) {
  const sent = rig.boards.map(({ internals }) => {
    const frames: Buffer[] = [];
    internals.segments[0].cable.onFrame((frame) => frames.push(Buffer.from(frame)));
    return frames;
  });
  return () => rig.each((board) => sent[rig.boards.indexOf(board)].splice(0));
}
export const contentOf = (frame: Buffer, type: number) =>
  tlvsOf(frame).find(([its]) => its === type)?.[1];
export const lifeOf = (frame: Buffer) => contentOf(frame, Tlv.life)!.readUInt16BE();

export function column(rig: Rig, name: string): Record<string, string> {
  const rows = rig
    .walk(name)
    .map(({ oid, value }) => [oid.slice(rig.oid(name).length + 1), `${value}`]);
  return Object.fromEntries(rows);
}
export const known = (rig: Rig) => Object.values(column(rig, 'lldpRemChassisId'));
