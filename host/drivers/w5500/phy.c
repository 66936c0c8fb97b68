/* W5500: PHYCFGR, its PHY's only register, shown as clause 22 registers. */
#include "private.h"

enum { PHY_RESET_US = 10000 };

enum {
    BMCR_SUPPORTED = BMCR_SPEED_100 | BMCR_AUTONEG | BMCR_POWER_DOWN | BMCR_FULL_DUPLEX,
    BMSR_ABILITIES = BMSR_100_FULL | BMSR_100_HALF | BMSR_10_FULL | BMSR_10_HALF |
                     BMSR_AUTONEG_ABLE | BMSR_EXTENDED,
    /* What OPMDC_NEGOTIATE_ALL offers. The chip cannot offer a subset of our choosing. */
    ANAR_FIXED = ANAR_100_FULL | ANAR_100_HALF | ANAR_10_FULL | ANAR_10_HALF | ANAR_SELECTOR_802_3,
};

static uint8_t operating_mode(uint16_t bmcr) {
    if (bmcr & BMCR_POWER_DOWN)
        return OPMDC_POWER_DOWN;
    if (bmcr & BMCR_AUTONEG)
        return OPMDC_NEGOTIATE_ALL;
    if (bmcr & BMCR_SPEED_100)
        return (bmcr & BMCR_FULL_DUPLEX) ? OPMDC_100_FULL : OPMDC_100_HALF;
    return (bmcr & BMCR_FULL_DUPLEX) ? OPMDC_10_FULL : OPMDC_10_HALF;
}

static uint8_t configuration(const dot3_w5500 *chip) {
    return (uint8_t)(PHYCFGR_OPMD | operating_mode(chip->bmcr) << PHYCFGR_OPMDC_SHIFT);
}

/* A mode takes effect through a reset of the PHY, which is also the only way to negotiate anew. */
void dot3_w5500_apply_phy(dot3_w5500 *chip) {
    /* A command that the PHY's reset overtakes may never end. */
    spi_chip_wait wait = {.limit_us = COMMAND_WAIT_US};
    dot3_w5500_await_command(chip, &wait);
    /* Frames that are waiting cannot be taken until the PHY wakes, and are too old by then. */
    if (w5500_is_powered_down(chip))
        chip->socket_is_stale = true;
    dot3_w5500_write8(chip, BLOCK_COMMON, PHYCFGR, configuration(chip));
    spi_chip_delay_us(&chip->spi, PHY_RESET_US);
    dot3_w5500_write8(chip, BLOCK_COMMON, PHYCFGR, configuration(chip) | PHYCFGR_RUN);
    chip->link_was_down = true;
}

/* Returns PHYCFGR, or no answer. All ones is a valid value, a negotiated 100 Mb/s full-duplex link,
 * so another register has to vouch for the bus. */
static int32_t read_status(dot3_w5500 *chip) {
    if (!chip->running)
        return DOT3_PHY_NO_ANSWER;
    uint8_t status = dot3_w5500_read8(chip, BLOCK_COMMON, PHYCFGR);
    chip->running = (status & ~PHYCFGR_STATUS) == (configuration(chip) | PHYCFGR_RUN);
    if (!dot3_w5500_check_alive(chip))
        return DOT3_PHY_NO_ANSWER;
    if (!(status & PHYCFGR_LNK))
        chip->link_was_down = true;
    return status;
}

static int32_t read_bmsr(dot3_w5500 *chip) {
    int32_t status = read_status(chip);
    if (status == DOT3_PHY_NO_ANSWER)
        return status;
    int32_t bmsr = BMSR_ABILITIES;
    if (!chip->link_was_down)
        bmsr |= BMSR_LINK;
    /* The chip does not say so, but a link that was to be negotiated has been. */
    if ((status & PHYCFGR_LNK) && (chip->bmcr & BMCR_AUTONEG))
        bmsr |= BMSR_AUTONEG_COMPLETE;
    chip->link_was_down = false;
    return bmsr;
}

int32_t dot3_w5500_phy_read(dot3_port *port, uint8_t reg) {
    dot3_w5500 *chip = w5500_of(port);
    if (reg == MII_BMSR)
        return read_bmsr(chip);
    if (!dot3_w5500_check_alive(chip))
        return DOT3_PHY_NO_ANSWER;
    if (reg == MII_BMCR)
        return chip->bmcr;
    return reg == MII_ANAR ? ANAR_FIXED : 0;
}

void dot3_w5500_phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    dot3_w5500 *chip = w5500_of(port);
    if (reg != MII_BMCR)
        return;
    uint8_t old_mode = operating_mode(chip->bmcr);
    bool reset = (value & BMCR_RESET) != 0;
    chip->bmcr = reset ? BMCR_AUTONEG : value & BMCR_SUPPORTED;

    uint8_t mode = operating_mode(chip->bmcr);
    bool restart = (value & BMCR_RESTART_AUTONEG) && mode == OPMDC_NEGOTIATE_ALL;
    if ((reset || restart || mode != old_mode) && dot3_w5500_check_alive(chip))
        dot3_w5500_apply_phy(chip);
}

uint32_t dot3_w5500_phy_mode(dot3_port *port) {
    int32_t status = read_status(w5500_of(port));
    /* Speed and duplex mean nothing without a link. */
    if (status == DOT3_PHY_NO_ANSWER || !(status & PHYCFGR_LNK))
        return DOT3_MODE_NONE;
    return ethernet_mode_of(status & PHYCFGR_SPD, status & PHYCFGR_DPX);
}
