/** The W5500's registers, under the data sheet's names. Values are big-endian. */

export const SOCKETS = 8;
export const BUFFER_KILOBYTES = 16;
export const VERSION = 0x04;

/** Socket n's blocks follow socket 0's at steps of four. */
export const Block = { common: 0, socket: 1, txBuffer: 2, rxBuffer: 3, perSocket: 4 } as const;
export const Control = { blockShift: 3, write: 0x04, fixedLength: 0x03 } as const;

export const Common = { MR: 0x00, SHAR: 0x09, PHYCFGR: 0x2e, VERSIONR: 0x39 } as const;
export const MR = { RST: 0x80, PB: 0x10 } as const;
export const PHYCFGR = {
  RST: 0x80, // active low
  OPMD: 0x40,
  OPMDC: 0x38,
  opmdcShift: 3,
  DPX: 0x04,
  SPD: 0x02,
  LNK: 0x01,
} as const;

export const Sn = {
  MR: 0x00,
  CR: 0x01,
  IR: 0x02,
  SR: 0x03,
  RXBUF_SIZE: 0x1e,
  TXBUF_SIZE: 0x1f,
  TX_FSR: 0x20,
  TX_RD: 0x22,
  TX_WR: 0x24,
  RX_RSR: 0x26,
  RX_RD: 0x28,
  RX_WR: 0x2a,
} as const;
export const SN_MR = { MFEN: 0x80, BCASTB: 0x40, MMB: 0x20, protocol: 0x0f, MACRAW: 0x04 } as const;
export const SN_CR = { OPEN: 0x01, CLOSE: 0x10, SEND: 0x20, RECV: 0x40 } as const;
export const SN_IR = { SENDOK: 0x10, RECV: 0x04 } as const;
export const SN_SR = { CLOSED: 0x00, MACRAW: 0x42 } as const;
