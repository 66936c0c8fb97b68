// Looks into a configuration image where the host keeps it, before it is chosen to run.
import { checkStoredImage, ImageCheck, storedHeader } from '../base/image';
import { exchange, SCRATCH } from '../base/memory';
import { readRegion } from '../base/region';
import { ConfigImage, ImageHeader, NetworkRecord, RecordHead, RecordKind } from '../generated';

export class StoredConfig {
  static region: u32 = 0;
  static offset: u32 = 0;
  static length: u32 = 0;

  /** If it is whole, the other members then speak of this image. */
  static open(region: u32, offset: u32, room: u32): ImageCheck {
    const most = min(room, ConfigImage.maxBytes);
    const check = checkStoredImage(region, offset, most, ConfigImage.magic, ConfigImage.version);
    StoredConfig.region = region;
    StoredConfig.offset = offset;
    StoredConfig.length = storedHeader.length;
    return check;
  }

  /** Reads into SCRATCH the first record of a kind that has at least `size` bytes, if there is one. */
  static find(kind: u32, size: usize): bool {
    const head = RecordHead.at(SCRATCH);
    for (let at = <u32>ImageHeader.SIZE; at + size <= StoredConfig.length; at += head.length) {
      readRegion(StoredConfig.region, StoredConfig.offset + at, SCRATCH, size);
      if (head.length === 0 || head.length > StoredConfig.length - at) return false;
      if (head.kind === kind && head.length >= size) return true;
    }
    return false;
  }

  static get isForOtherBoard(): bool {
    if (!StoredConfig.find(RecordKind.network, NetworkRecord.SIZE)) return false;
    const wanted = load<u64>(NetworkRecord.at(SCRATCH).boardId);
    return wanted !== 0 && wanted !== load<u64>(exchange.boardId);
  }
}
