/* LAN87xx: the port's operations, and the registers that the core sees. */
#include <string.h>

#include "../ethernet.h"
#include "private.h"

enum { REG_SPECIAL_STATUS = 0x1f };
enum { SPECIAL_STATUS_10 = 1 << 2, SPECIAL_STATUS_100 = 1 << 3, SPECIAL_STATUS_FULL = 1 << 4 };

static void poll(dot3_port *port, uint32_t now_ms) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    chip->mac->poll(chip->mac);
    dot3_lan87xx_supervise(chip, now_ms);
    if (chip->ready && chip->test.step)
        chip->test.step(chip);
}

/* A chip that is in a reset for no fault of its own is present, and has no link. */
static int32_t read_status_in_reset(dot3_lan87xx *chip) {
    int32_t status = lan87xx_read(chip, MII_BMSR);
    return status == DOT3_PHY_NO_ANSWER ? status : status & ~BMSR_LINK;
}

static int32_t phy_read(dot3_port *port, uint8_t reg) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (chip->shows_reset && !chip->restarted && reg == MII_BMSR)
        return read_status_in_reset(chip);
    bool trusted = chip->ready && chip->failed_checks == 0;
    int32_t value = trusted ? lan87xx_read(chip, reg) : DOT3_PHY_NO_ANSWER;
    if (value == DOT3_PHY_NO_ANSWER)
        return value;
    if (reg == MII_BMCR && (value & BMCR_POWER_DOWN))
        return value | (chip->control & BMCR_AUTONEG);
    /* These chips do not define the partner's asymmetric pause bit. */
    return reg == MII_ANLPAR ? value & ~ANAR_ASYMMETRIC_PAUSE : value;
}

static void set_control(dot3_lan87xx *chip, uint16_t value) {
    bool wakes = (chip->control & BMCR_POWER_DOWN) && !(value & BMCR_POWER_DOWN);
    if (value & BMCR_RESET)
        dot3_lan87xx_reset(chip);
    else if (wakes && chip->ready)
        dot3_lan87xx_wake(chip, value);
    else
        dot3_lan87xx_write_control(chip, value);
}

/* BMCR and ANAR are remembered, for a chip that is not ready or is reset later. */
static void phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (reg == MII_ANAR)
        chip->advertisement = value;
    if (reg == MII_BMCR)
        set_control(chip, value);
    else if (chip->ready)
        lan87xx_write(chip, reg, value);
}

static uint32_t phy_mode(dot3_port *port) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (!(chip->control & BMCR_AUTONEG))
        return ethernet_mode_of(chip->control & BMCR_SPEED_100, chip->control & BMCR_FULL_DUPLEX);

    int32_t status = phy_read(port, REG_SPECIAL_STATUS);
    int32_t speed = status & (SPECIAL_STATUS_10 | SPECIAL_STATUS_100);
    if (speed != SPECIAL_STATUS_10 && speed != SPECIAL_STATUS_100)
        return DOT3_MODE_NONE;
    return ethernet_mode_of(speed == SPECIAL_STATUS_100, status & SPECIAL_STATUS_FULL);
}

static void configure_mac(dot3_port *port) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (!chip->test.step)
        chip->mac->configure(chip->mac, &port->mac);
}

static bool transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (chip->ready && !chip->test.step)
        return chip->mac->transmit(chip->mac, frame, length);
    port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
    return false;
}

static size_t receive(dot3_port *port, uint8_t *frame) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    return chip->test.step ? 0 : chip->mac->receive(chip->mac, frame);
}

static const dot3_port_ops ops = {
    .poll = poll,
    .phy_read = phy_read,
    .phy_write = phy_write,
    .phy_mode = phy_mode,
    .configure_mac = configure_mac,
    .test = dot3_lan87xx_run_test,
    .transmit = transmit,
    .receive = receive,
};

void dot3_lan87xx_init(dot3_lan87xx *chip, const dot3_mdio *mdio, dot3_mac *mac,
                       const uint8_t address[DOT3_MAC_ADDRESS_BYTES]) {
    memset(chip, 0, sizeof *chip);
    chip->mdio = *mdio;
    chip->mac = mac;
    chip->test.answer = DOT3_TEST_STATE_INIT_ERROR;

    dot3_port *port = mac->port = &chip->port;
    port->ops = &ops;
    port->measured = mac->measured | DOT3_MEASURES(DOT3_COUNTER_SYMBOL_ERRORS) |
                     DOT3_MEASURES(DOT3_COUNTER_CHIP_RESETS);
    port->abilities =
        DOT3_ABILITY_HALF10 | DOT3_ABILITY_FULL10 | DOT3_ABILITY_HALF100 | DOT3_ABILITY_FULL100;
    if (mac->capabilities & DOT3_CAPABILITY_PAUSE)
        port->abilities |= DOT3_ABILITY_PAUSE;
    port->max_frame = DOT3_MAX_FRAME_TAGGED;
    memcpy(port->address, address, sizeof port->address);
    dot3_lan87xx_start(chip);
}
