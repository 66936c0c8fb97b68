/* The ENC28J60's commands, registers and status vectors, under the data sheet's names. */
#ifndef DOT3_ENC28J60_REGISTERS_H
#define DOT3_ENC28J60_REGISTERS_H

enum {
    COMMAND_READ = 0x00,
    COMMAND_READ_BUFFER = 0x3a,
    COMMAND_WRITE = 0x40,
    COMMAND_WRITE_BUFFER = 0x7a,
    COMMAND_SET_BITS = 0x80,
    COMMAND_CLEAR_BITS = 0xa0,
    COMMAND_RESET = 0xff,
};

/* A register's name holds its address, its bank, and whether it belongs to the MAC or MII. */
enum {
    REGISTER_ADDRESS = 0x1f,
    REGISTER_BANK_SHIFT = 5,
    BANK0 = 0 << REGISTER_BANK_SHIFT,
    BANK1 = 1 << REGISTER_BANK_SHIFT,
    BANK2 = 2 << REGISTER_BANK_SHIFT,
    BANK3 = 3 << REGISTER_BANK_SHIFT,
    MAC_OR_MII = 0x80,
};

/* A pair goes by the name of its low byte. */
enum {
    EIE = 0x1b, /* from here on, in every bank */
    EIR = 0x1c,
    ESTAT = 0x1d,
    ECON2 = 0x1e,
    ECON1 = 0x1f,

    ERDPT = BANK0 | 0x00,
    EWRPT = BANK0 | 0x02,
    ETXST = BANK0 | 0x04,
    ETXND = BANK0 | 0x06,
    ERXST = BANK0 | 0x08,
    ERXND = BANK0 | 0x0a,
    ERXRDPT = BANK0 | 0x0c,
    ERXWRPT = BANK0 | 0x0e,

    ERXFCON = BANK1 | 0x18,
    EPKTCNT = BANK1 | 0x19,

    MACON1 = MAC_OR_MII | BANK2 | 0x00,
    MACON3 = MAC_OR_MII | BANK2 | 0x02,
    MACON4 = MAC_OR_MII | BANK2 | 0x03,
    MABBIPG = MAC_OR_MII | BANK2 | 0x04,
    MAIPG = MAC_OR_MII | BANK2 | 0x06,
    MAMXFL = MAC_OR_MII | BANK2 | 0x0a,
    MICMD = MAC_OR_MII | BANK2 | 0x12,
    MIREGADR = MAC_OR_MII | BANK2 | 0x14,
    MIWR = MAC_OR_MII | BANK2 | 0x16,
    MIRD = MAC_OR_MII | BANK2 | 0x18,

    MAADR5 = MAC_OR_MII | BANK3 | 0x00,
    MAADR6 = MAC_OR_MII | BANK3 | 0x01,
    MAADR3 = MAC_OR_MII | BANK3 | 0x02,
    MAADR4 = MAC_OR_MII | BANK3 | 0x03,
    MAADR1 = MAC_OR_MII | BANK3 | 0x04,
    MAADR2 = MAC_OR_MII | BANK3 | 0x05,
    MISTAT = MAC_OR_MII | BANK3 | 0x0a,
    EREVID = BANK3 | 0x12,
};

enum { EIE_PKTIE = 1 << 6, EIE_RXERIE = 1 << 0 };
enum { EIR_TXIF = 1 << 3, EIR_TXERIF = 1 << 1, EIR_RXERIF = 1 << 0 };
enum { ESTAT_BUFER = 1 << 6, ESTAT_RXBUSY = 1 << 2, ESTAT_CLKRDY = 1 << 0 };
enum { ECON2_PKTDEC = 1 << 6 };
enum {
    ECON1_TXRST = 1 << 7,
    ECON1_RXRST = 1 << 6,
    ECON1_TXRTS = 1 << 3,
    ECON1_RXEN = 1 << 2,
    ECON1_BSEL = 3 << 0,
};
enum { ERXFCON_UCEN = 1 << 7, ERXFCON_MCEN = 1 << 1, ERXFCON_BCEN = 1 << 0 };
enum {
    MACON1_TXPAUS = 1 << 3,
    MACON1_RXPAUS = 1 << 2,
    MACON1_PASSALL = 1 << 1,
    MACON1_MARXEN = 1 << 0,
};
enum {
    MACON3_PAD_TO_60 = 1 << 5,
    MACON3_TXCRCEN = 1 << 4,
    MACON3_HFRMEN = 1 << 2,
    MACON3_FULDPX = 1 << 0,
};
enum { MABBIPG_HALF_DUPLEX = 0x12, MABBIPG_FULL_DUPLEX = 0x15, MAIPG_STANDARD = 0x0c12 };
enum { MICMD_MIIRD = 1 << 0 };
enum { MISTAT_BUSY = 1 << 0 };
enum { EREVID_B5 = 0x05, EREVID_MAX = 0x1f };

/* The PHY's registers */
enum { PHCON1 = 0x00, PHSTAT1 = 0x01, PHID1 = 0x02, PHID2 = 0x03, PHCON2 = 0x10, PHSTAT2 = 0x11 };
enum { PHCON1_PRST = 1 << 15, PHCON1_PPWRSV = 1 << 11, PHCON1_PDPXMD = 1 << 8 };
enum { PHCON2_TXDIS = 1 << 13, PHCON2_HDLDIS = 1 << 8 };
enum { PHSTAT2_RXSTAT = 1 << 12, PHSTAT2_LSTAT = 1 << 10, PHSTAT2_DPXSTAT = 1 << 9 };

/* Bits 31:16 of the receive status vector */
enum { RSV_CRC_ERROR = 1 << (20 - 16), RSV_OK = 1 << (23 - 16), RSV_DRIBBLE = 1 << (26 - 16) };

/* Bits 31:16 of the transmit status vector */
enum {
    TSV_COLLISIONS = 0xf,
    TSV_DONE = 1 << (23 - 16),
    TSV_DEFERRED = 1 << (26 - 16),
    TSV_EXCESSIVE_DEFERRAL = 1 << (27 - 16),
    TSV_EXCESSIVE_COLLISIONS = 1 << (28 - 16),
    TSV_LATE_COLLISION = 1 << (29 - 16),
};

#endif
