export const enum Tag {
  integer = 0x02,
  octets = 0x04,
  null = 0x05,
  oid = 0x06,
  sequence = 0x30,
  ipAddress = 0x40,
  counter32 = 0x41,
  gauge32 = 0x42,
  timeTicks = 0x43,
  opaque = 0x44,
  counter64 = 0x46,
  noSuchObject = 0x80,
  noSuchInstance = 0x81,
  endOfMibView = 0x82,
  get = 0xa0,
  getNext = 0xa1,
  response = 0xa2,
  set = 0xa3,
  trapV1 = 0xa4,
  getBulk = 0xa5,
  inform = 0xa6,
  trap = 0xa7,
  report = 0xa8,
}

/** In a length's first byte: the low bits count the bytes that follow. */
export const LONG_FORM: u32 = 0x80;
/** A tag and a length in the short form. */
export const SHORT_HEADER: usize = 2;
/** A tag and a length of two bytes, which is the most that a datagram needs. */
export const LONG_HEADER: usize = 4;

/** Inside an Opaque, net-snmp's float: a tag of two bytes, a length, and four bytes of IEEE 754. */
export const FLOAT_HEADER: u32 = 0x04789f;
export const FLOAT_BYTES: u32 = 7;
