// The header that a configuration image and a state record share.
import { host, ImageHeader } from '../generated';

export const enum ImageCheck {
  whole,
  damaged,
  tooNew,
}

function checksumOf(image: ImageHeader): u32 {
  return host.checksum(image.start + ImageHeader.SIZE, image.length - ImageHeader.SIZE);
}

export function checkImage(image: ImageHeader, bytes: u32, magic: u32, version: u32): ImageCheck {
  if (bytes < ImageHeader.SIZE || image.magic !== magic) return ImageCheck.damaged;
  if (image.version > version) return ImageCheck.tooNew;
  const fits = image.length >= ImageHeader.SIZE && image.length <= bytes;
  const whole = fits && image.version === version && image.checksum === checksumOf(image);
  return whole ? ImageCheck.whole : ImageCheck.damaged;
}

export function sealImage(image: ImageHeader, end: usize, magic: u32, version: u32): void {
  image.magic = magic;
  image.version = version;
  image.length = <u32>(end - image.start);
  image.checksum = checksumOf(image);
}
