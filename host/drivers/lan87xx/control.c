/* LAN87xx: writing its control register. */
#include "private.h"

enum { SPEED_CHANGE_US = 10000 };

static void put_control(dot3_lan87xx *chip, uint16_t *present, uint16_t value) {
    lan87xx_write(chip, MII_BMCR, value);
    /* Reads can fail for a while after the speed is forced to change. */
    if (!(value & BMCR_AUTONEG) && ((value ^ *present) & (BMCR_AUTONEG | BMCR_SPEED_100)))
        chip->mdio.delay_us(chip->mdio.context, SPEED_CHANGE_US);
    *present = value;
}

void dot3_lan87xx_write_control(dot3_lan87xx *chip, uint16_t value) {
    uint16_t present = chip->control;
    chip->control = value & (uint16_t)~BMCR_RESTART_AUTONEG;
    if (!chip->ready)
        return;
    /* Forced to a mode with auto-MDIX on, a LAN8720 gets no link to a partner that negotiates. */
    lan87xx_write(chip, REG_CROSSOVER, (value & BMCR_AUTONEG) ? 0 : CROSSOVER_MANUAL);
    if (value & BMCR_POWER_DOWN) {
        /* The chip must not negotiate while it powers down. */
        value &= (uint16_t)~(BMCR_AUTONEG | BMCR_RESTART_AUTONEG);
        if (!(present & BMCR_POWER_DOWN))
            put_control(chip, &present, value & (uint16_t)~BMCR_POWER_DOWN);
    }
    put_control(chip, &present, value);
}

void dot3_lan87xx_relink(dot3_lan87xx *chip, uint16_t control) {
    uint16_t restart = (control & BMCR_AUTONEG) ? BMCR_RESTART_AUTONEG : 0;
    dot3_lan87xx_write_control(chip, control | restart);
}
