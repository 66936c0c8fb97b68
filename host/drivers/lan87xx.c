/* LAN87xx: start-up, supervision, and the registers that the core sees. */
#include <string.h>

#include "lan87xx_private.h"

enum {
    REG_MODE_CONTROL = 0x11,
    REG_SPECIAL_MODES = 0x12,
    REG_SYMBOL_ERRORS = 0x1a,
    REG_INTERRUPT_MASK = 0x1e,
    REG_SPECIAL_STATUS = 0x1f,
};

enum {
    ID1_MICROCHIP = 0x0007,
    ID2_REVISION_MASK = 0x000f,
    MODE_CONTROL_ENERGY_DETECT = 1 << 13,
    SPECIAL_MODES_ALL_CAPABLE = 7 << 5,
    SPECIAL_STATUS_10 = 1 << 2,
    SPECIAL_STATUS_100 = 1 << 3,
    SPECIAL_STATUS_FULL = 1 << 4,
    /* Two valid interrupt masks, written in turn. */
    MARKER_A = 1 << 1,
    MARKER_B = 1 << 2,
};

enum {
    RESET_POLL_US = 500,
    RESET_POLLS = 20,
    SPEED_CHANGE_US = 10000,
    RETRY_MS = 500,
    MOST_FAILED_CHECKS = 3,
};

typedef struct {
    uint16_t id2;
    uint8_t chip;
    uint32_t capabilities;
    const char *description;
} variant;

/* The LAN8710A has the LAN8720A's identifier. */
static const variant variants[] = {
    {0xc0f0, DOT3_CHIP_LAN8720A, 0, "Microchip LAN8720A or LAN8710A, 10/100"},
    {0xc110, DOT3_CHIP_OTHER, DOT3_CAPABILITY_TDR, "Microchip LAN8740A, 10/100"},
    {0xc130, DOT3_CHIP_LAN8742A, DOT3_CAPABILITY_TDR, "Microchip LAN8742A, 10/100"},
};

static void describe(dot3_lan87xx *chip, const variant *kind) {
    chip->port.chip = kind->chip;
    chip->port.description = kind->description;
    chip->port.capabilities =
        DOT3_CAPABILITY_AUTONEG | DOT3_CAPABILITY_ADVERTISE | DOT3_CAPABILITY_PARTNER_ABILITIES |
        DOT3_CAPABILITY_JABBER | DOT3_CAPABILITY_REMOTE_FAULT | DOT3_CAPABILITY_STANDBY |
        DOT3_CAPABILITY_SHUTDOWN | DOT3_CAPABILITY_RESET | DOT3_CAPABILITY_LOOPBACK |
        kind->capabilities | chip->mac->capabilities;
}

static bool identify(dot3_lan87xx *chip) {
    if (lan87xx_read(chip, MII_PHYID1) != ID1_MICROCHIP)
        return false;
    int32_t id2 = lan87xx_read(chip, MII_PHYID2) & ~ID2_REVISION_MASK;
    for (size_t at = 0; at < sizeof variants / sizeof variants[0]; at++) {
        if (variants[at].id2 == id2) {
            describe(chip, &variants[at]);
            return true;
        }
    }
    return false;
}

static bool change_bits(dot3_lan87xx *chip, uint8_t reg, uint16_t clear, uint16_t set) {
    int32_t value = lan87xx_read(chip, reg);
    if (value == DOT3_PHY_NO_ANSWER)
        return false;
    lan87xx_write(chip, reg, (uint16_t)((value & ~clear) | set));
    return true;
}

static bool await_reset(dot3_lan87xx *chip) {
    for (unsigned poll = 0; poll < RESET_POLLS; poll++) {
        chip->mdio.delay_us(chip->mdio.context, RESET_POLL_US);
        int32_t control = lan87xx_read(chip, MII_BMCR);
        if (control != DOT3_PHY_NO_ANSWER && !(control & BMCR_RESET)) {
            chip->control = (uint16_t)control;
            return true;
        }
    }
    return false;
}

static void write_next_marker(dot3_lan87xx *chip) {
    chip->marker = chip->marker == MARKER_A ? MARKER_B : MARKER_A;
    lan87xx_write(chip, REG_INTERRUPT_MASK, chip->marker);
}

static bool shows_marker(dot3_lan87xx *chip) {
    return (lan87xx_read(chip, REG_INTERRUPT_MASK) & (MARKER_A | MARKER_B)) == chip->marker;
}

static bool reset(dot3_lan87xx *chip) {
    /* A soft reset takes its mode from this register, which the strap pins may have set wrongly. */
    if (!change_bits(chip, REG_SPECIAL_MODES, 0, SPECIAL_MODES_ALL_CAPABLE))
        return false;
    lan87xx_write(chip, MII_BMCR, BMCR_RESET);
    /* Asleep for want of energy on the line, the chip can miss a cable being plugged in. */
    if (!await_reset(chip) || !change_bits(chip, REG_MODE_CONTROL, MODE_CONTROL_ENERGY_DETECT, 0))
        return false;

    chip->symbol_errors = (uint16_t)chip->mdio.read(chip->mdio.context, REG_SYMBOL_ERRORS);
    chip->failed_checks = 0;
    /* A frozen chip could show one marker, but not both. */
    for (unsigned turn = 0; turn < 2; turn++) {
        write_next_marker(chip);
        if (!shows_marker(chip))
            return false;
    }
    return true;
}

/* Counts new symbol errors, if the marker shows that the chip has neither gone, frozen nor reset
 * itself. Returns whether it does. The counter alone cannot tell: all ones is a valid count, and
 * a reset looks like a wrap. */
static bool check(dot3_lan87xx *chip) {
    int32_t symbol_errors = chip->mdio.read(chip->mdio.context, REG_SYMBOL_ERRORS);
    if (symbol_errors < 0 || !shows_marker(chip))
        return false;
    write_next_marker(chip);

    uint16_t growth = (uint16_t)(symbol_errors - chip->symbol_errors);
    chip->port.counters[DOT3_COUNTER_SYMBOL_ERRORS] += growth;
    chip->symbol_errors = (uint16_t)symbol_errors;
    return true;
}

static void supervise(dot3_lan87xx *chip) {
    if (check(chip)) {
        chip->failed_checks = 0;
    } else if (++chip->failed_checks >= MOST_FAILED_CHECKS) {
        chip->ready = false;
        if (chip->test.step)
            dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_INIT_ERROR);
    }
}

static void recover(dot3_lan87xx *chip, uint32_t now_ms) {
    if (now_ms - chip->tried_ms < RETRY_MS)
        return;
    chip->tried_ms = now_ms;
    chip->ready = identify(chip) && reset(chip);
    if (chip->ready)
        chip->port.counters[DOT3_COUNTER_CHIP_RESETS]++;
}

static void poll(dot3_port *port, uint32_t now_ms) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    chip->mac->poll(chip->mac);
    if (chip->ready)
        supervise(chip);
    if (!chip->ready)
        recover(chip, now_ms);
    else if (chip->test.step)
        chip->test.step(chip);
}

static void put_control(dot3_lan87xx *chip, uint16_t *present, uint16_t value) {
    lan87xx_write(chip, MII_BMCR, value);
    /* Reads can fail for a while after the speed is forced to change. */
    if (!(value & BMCR_AUTONEG) && ((value ^ *present) & (BMCR_AUTONEG | BMCR_SPEED_100)))
        chip->mdio.delay_us(chip->mdio.context, SPEED_CHANGE_US);
    *present = value;
}

void dot3_lan87xx_write_control(dot3_lan87xx *chip, uint16_t value) {
    /* The chip must not negotiate while it powers down, or until it has woken. */
    const uint16_t negotiation = BMCR_AUTONEG | BMCR_RESTART_AUTONEG;
    uint16_t present = chip->control;
    if (present & BMCR_POWER_DOWN)
        present &= (uint16_t)~negotiation;

    if ((value ^ present) & BMCR_POWER_DOWN)
        put_control(chip, &present, value & (uint16_t)~(negotiation | BMCR_POWER_DOWN));
    put_control(chip, &present, value & BMCR_POWER_DOWN ? value & (uint16_t)~negotiation : value);
    chip->control = value & (uint16_t)~BMCR_RESTART_AUTONEG;
}

static int32_t phy_read(dot3_port *port, uint8_t reg) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    bool trusted = chip->ready && chip->failed_checks == 0;
    int32_t value = trusted ? lan87xx_read(chip, reg) : DOT3_PHY_NO_ANSWER;
    if (value == DOT3_PHY_NO_ANSWER)
        return value;
    if (reg == MII_BMCR && (value & BMCR_POWER_DOWN))
        return value | (chip->control & BMCR_AUTONEG);
    /* These chips do not define the partner's asymmetric pause bit. */
    return reg == MII_ANLPAR ? value & ~ANAR_ASYMMETRIC_PAUSE : value;
}

static void phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (!chip->ready)
        return;
    if (reg != MII_BMCR) {
        lan87xx_write(chip, reg, value);
    } else if (value & BMCR_RESET) {
        check(chip); /* takes the symbol errors that the reset clears */
        chip->ready = reset(chip);
    } else {
        dot3_lan87xx_write_control(chip, value);
    }
}

static uint32_t mode_of(bool fast, bool full) {
    if (fast)
        return full ? DOT3_MODE_FULL100 : DOT3_MODE_HALF100;
    return full ? DOT3_MODE_FULL10 : DOT3_MODE_HALF10;
}

static uint32_t phy_mode(dot3_port *port) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (!(chip->control & BMCR_AUTONEG))
        return mode_of(chip->control & BMCR_SPEED_100, chip->control & BMCR_FULL_DUPLEX);

    int32_t status = phy_read(port, REG_SPECIAL_STATUS);
    int32_t speed = status & (SPECIAL_STATUS_10 | SPECIAL_STATUS_100);
    if (speed != SPECIAL_STATUS_10 && speed != SPECIAL_STATUS_100)
        return DOT3_MODE_NONE;
    return mode_of(speed == SPECIAL_STATUS_100, status & SPECIAL_STATUS_FULL);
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

    describe(chip, &variants[0]);
    chip->ready = identify(chip) && reset(chip);
}
