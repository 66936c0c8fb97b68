// MAC addresses, which both LLDP and the tables of addresses need.
export const MAC_BYTES: u32 = 6;

/** The nearest bridge's group, which no switch forwards. */
export const LLDP_ADDRESS = memory.data<u8>([0x01, 0x80, 0xc2, 0x00, 0x00, 0x0e]);
/** Cisco's group, which CDP shares with VTP, DTP, UDLD and PAgP. */
export const CDP_ADDRESS = memory.data<u8>([0x01, 0x00, 0x0c, 0xcc, 0xcc, 0xcc]);
