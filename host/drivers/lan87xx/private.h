/* What the parts of the LAN87xx driver share. */
#ifndef DOT3_LAN87XX_PRIVATE_H
#define DOT3_LAN87XX_PRIVATE_H

#include "../clause22.h"
#include "lan87xx.h"

enum { REG_CROSSOVER = 0x1b };
enum { CROSSOVER_MANUAL = 1 << 15, CROSSOVER_MDIX = 1 << 13 };

/* A register, or DOT3_PHY_NO_ANSWER. */
static inline int32_t lan87xx_read(dot3_lan87xx *chip, uint8_t reg) {
    /* An undriven bus reads all ones, which would pass for link, jabber and remote fault. */
    int32_t value = chip->mdio.read(chip->mdio.context, reg);
    return value < 0 || value >= UINT16_MAX ? DOT3_PHY_NO_ANSWER : value;
}

static inline void lan87xx_write(dot3_lan87xx *chip, uint8_t reg, uint16_t value) {
    chip->mdio.write(chip->mdio.context, reg, value);
}

/* control.c */
/* Writes BMCR, in the steps that the chip needs. Not for a reset, nor to end a power-down. */
void dot3_lan87xx_write_control(dot3_lan87xx *chip, uint16_t value);
/* The same, and negotiates anew if `control` negotiates. */
void dot3_lan87xx_relink(dot3_lan87xx *chip, uint16_t control);

/* diagnostics.c */
uint32_t dot3_lan87xx_run_test(dot3_port *port, uint32_t command);
/* Gives the PHY and the MAC their settings back. `answer` is what the core is then told. */
void dot3_lan87xx_end_test(dot3_lan87xx *chip, uint32_t answer);

/* supervision.c. The first three may leave the chip resetting, for polls to finish. */
void dot3_lan87xx_start(dot3_lan87xx *chip);
void dot3_lan87xx_reset(dot3_lan87xx *chip);
void dot3_lan87xx_wake(dot3_lan87xx *chip, uint16_t control);
void dot3_lan87xx_supervise(dot3_lan87xx *chip, uint32_t now_ms);

#endif
