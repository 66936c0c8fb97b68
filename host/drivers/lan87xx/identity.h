/* What tells the LAN87xx chips apart, and the counter that they share. */
#ifndef DOT3_LAN87XX_IDENTITY_H
#define DOT3_LAN87XX_IDENTITY_H

enum {
    LAN87XX_ID1 = 0x0007,
    LAN87XX_ID2_REVISION_MASK = 0x000f,
    LAN8720A_ID2 = 0xc0f0, /* the LAN8710A's too */
    LAN8740A_ID2 = 0xc110,
    LAN8742A_ID2 = 0xc130,
};

enum { LAN87XX_SYMBOL_ERRORS = 0x1a }; /* wraps, and is not cleared by reading */

#endif
