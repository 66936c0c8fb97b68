/* IEEE 802.3 clause 22: the PHY registers that every driver shows to the core. */
#ifndef DOT3_CLAUSE22_H
#define DOT3_CLAUSE22_H

enum {
    MII_BMCR = 0,
    MII_BMSR = 1,
    MII_PHYID1 = 2,
    MII_PHYID2 = 3,
    MII_ANAR = 4,
    MII_ANLPAR = 5,
    MII_ANER = 6,
    MII_MMD_CONTROL = 13,
    MII_MMD_DATA = 14,
};

enum {
    BMCR_RESET = 1 << 15, /* clears itself */
    BMCR_LOOPBACK = 1 << 14,
    BMCR_SPEED_100 = 1 << 13,
    BMCR_AUTONEG = 1 << 12,
    BMCR_POWER_DOWN = 1 << 11,
    BMCR_ISOLATE = 1 << 10,
    BMCR_RESTART_AUTONEG = 1 << 9, /* clears itself */
    BMCR_FULL_DUPLEX = 1 << 8,
};

enum {
    BMSR_100_FULL = 1 << 14,
    BMSR_100_HALF = 1 << 13,
    BMSR_10_FULL = 1 << 12,
    BMSR_10_HALF = 1 << 11,
    BMSR_AUTONEG_COMPLETE = 1 << 5,
    BMSR_REMOTE_FAULT = 1 << 4, /* latches high */
    BMSR_AUTONEG_ABLE = 1 << 3,
    BMSR_LINK = 1 << 2,   /* latches low */
    BMSR_JABBER = 1 << 1, /* latches high */
    BMSR_EXTENDED = 1 << 0,
};

/* ANLPAR has the same layout. */
enum {
    ANAR_ACKNOWLEDGE = 1 << 14,
    ANAR_REMOTE_FAULT = 1 << 13,
    ANAR_ASYMMETRIC_PAUSE = 1 << 11,
    ANAR_PAUSE = 1 << 10,
    ANAR_100_FULL = 1 << 8,
    ANAR_100_HALF = 1 << 7,
    ANAR_10_FULL = 1 << 6,
    ANAR_10_HALF = 1 << 5,
    ANAR_SELECTOR_802_3 = 1,
};

enum {
    ANER_PARALLEL_DETECTION_FAULT = 1 << 4,
    ANER_PAGE_RECEIVED = 1 << 1,
    ANER_PARTNER_NEGOTIATES = 1 << 0,
};

#endif
