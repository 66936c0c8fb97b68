/* LAN87xx: finding the chip, resetting it, watching it, and starting it again. */
#include "identity.h"
#include "private.h"

enum {
    REG_MODE_CONTROL = 0x11,
    REG_SPECIAL_MODES = 0x12,
    REG_INTERRUPT_MASK = 0x1e,
};

enum {
    MODE_CONTROL_ENERGY_DETECT = 1 << 13,
    SPECIAL_MODES_ALL_CAPABLE = 7 << 5,
    /* Two valid interrupt masks, written in turn. */
    MARKER_A = 1 << 1,
    MARKER_B = 1 << 2,
};

enum {
    /* A reset that outlasts these looks is left to the polls. */
    RESET_LOOK_US = 500,
    RESET_LOOKS = 20,
    /* Twelve times the half second that clause 22 allows. */
    RESET_LIMIT_POLLS = 6000 / DOT3_TIMING_TICK_MILLISECONDS,
    MOST_FAILED_CHECKS = 3,
};

typedef struct {
    uint16_t id2;
    uint8_t chip;
    uint32_t capabilities;
    const char *description;
} variant;

static const variant variants[] = {
    {LAN8720A_ID2, DOT3_CHIP_LAN8720A, 0, "Microchip LAN8720A or LAN8710A, 10/100"},
    {LAN8740A_ID2, DOT3_CHIP_OTHER, DOT3_CAPABILITY_TDR, "Microchip LAN8740A, 10/100"},
    {LAN8742A_ID2, DOT3_CHIP_LAN8742A, DOT3_CAPABILITY_TDR, "Microchip LAN8742A, 10/100"},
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
    if (lan87xx_read(chip, MII_PHYID1) != LAN87XX_ID1)
        return false;
    int32_t id2 = lan87xx_read(chip, MII_PHYID2) & ~LAN87XX_ID2_REVISION_MASK;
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

static void write_next_marker(dot3_lan87xx *chip) {
    chip->marker = chip->marker == MARKER_A ? MARKER_B : MARKER_A;
    lan87xx_write(chip, REG_INTERRUPT_MASK, chip->marker);
}

static bool shows_marker(dot3_lan87xx *chip) {
    return (lan87xx_read(chip, REG_INTERRUPT_MASK) & (MARKER_A | MARKER_B)) == chip->marker;
}

/* Counts new symbol errors, if the marker shows that the chip has neither gone, frozen nor reset
 * itself. Returns whether it does. The counter alone cannot tell: all ones is a valid count, and
 * a reset looks like a wrap. */
static bool check(dot3_lan87xx *chip) {
    int32_t symbol_errors = chip->mdio.read(chip->mdio.context, LAN87XX_SYMBOL_ERRORS);
    if (symbol_errors < 0 || !shows_marker(chip))
        return false;
    write_next_marker(chip);

    uint16_t growth = (uint16_t)(symbol_errors - chip->symbol_errors);
    chip->port.counters[DOT3_COUNTER_SYMBOL_ERRORS] += growth;
    chip->symbol_errors = (uint16_t)symbol_errors;
    return true;
}

/* Gives a chip that has come out of a reset our settings, and the core's. */
static void restore(dot3_lan87xx *chip, uint16_t present_control) {
    /* Asleep for want of energy on the line, the chip can miss a cable being plugged in. */
    if (!change_bits(chip, REG_MODE_CONTROL, MODE_CONTROL_ENERGY_DETECT, 0))
        return;
    chip->symbol_errors = (uint16_t)chip->mdio.read(chip->mdio.context, LAN87XX_SYMBOL_ERRORS);
    /* A frozen chip could show one marker, but not both. */
    for (unsigned turn = 0; turn < 2; turn++) {
        write_next_marker(chip);
        if (!shows_marker(chip))
            return;
    }
    chip->ready = true;
    chip->resetting = false;
    chip->failed_checks = 0;
    if (chip->restarted)
        chip->port.counters[DOT3_COUNTER_CHIP_RESETS]++;
    chip->restarted = false;

    if (chip->advertisement)
        lan87xx_write(chip, MII_ANAR, chip->advertisement);
    uint16_t wanted = chip->control;
    chip->control = present_control;
    dot3_lan87xx_relink(chip, wanted);
}

/* Returns false while the reset goes on. */
static bool look_at_reset(dot3_lan87xx *chip) {
    int32_t control = lan87xx_read(chip, MII_BMCR);
    chip->shows_reset = control != DOT3_PHY_NO_ANSWER && (control & BMCR_RESET);
    if (control == DOT3_PHY_NO_ANSWER || (control & (BMCR_RESET | BMCR_POWER_DOWN)))
        return false;
    restore(chip, (uint16_t)control);
    return true;
}

static void reset_by_writing(dot3_lan87xx *chip, uint16_t control) {
    lan87xx_write(chip, MII_BMCR, control);
    chip->ready = false;
    chip->resetting = true;
    chip->reset_polls = 0;
    for (unsigned look = 0; look < RESET_LOOKS; look++) {
        chip->mdio.delay_us(chip->mdio.context, RESET_LOOK_US);
        if (look_at_reset(chip))
            return;
    }
}

static void soft_reset(dot3_lan87xx *chip) {
    chip->ready = false;
    /* A soft reset takes its mode from this register, which the strap pins may have set wrongly. */
    if (change_bits(chip, REG_SPECIAL_MODES, 0, SPECIAL_MODES_ALL_CAPABLE))
        reset_by_writing(chip, BMCR_RESET);
}

static void forget_settings(dot3_lan87xx *chip) {
    chip->control = BMCR_AUTONEG | BMCR_SPEED_100;
    chip->advertisement = 0;
}

void dot3_lan87xx_start(dot3_lan87xx *chip) {
    forget_settings(chip);
    describe(chip, &variants[0]);
    if (identify(chip))
        soft_reset(chip);
}

void dot3_lan87xx_reset(dot3_lan87xx *chip) {
    forget_settings(chip);
    if (!chip->ready)
        return;
    check(chip); /* takes the symbol errors that the reset clears */
    soft_reset(chip);
}

/* The end of a power-down resets the chip, which must not negotiate until that is over. */
void dot3_lan87xx_wake(dot3_lan87xx *chip, uint16_t control) {
    uint16_t awake = chip->control & (uint16_t)~(BMCR_POWER_DOWN | BMCR_AUTONEG);
    chip->control = control & (uint16_t)~BMCR_RESTART_AUTONEG;
    check(chip);
    reset_by_writing(chip, awake);
}

static void watch(dot3_lan87xx *chip) {
    if (check(chip)) {
        chip->failed_checks = 0;
    } else if (++chip->failed_checks >= MOST_FAILED_CHECKS) {
        chip->ready = false;
        if (chip->test.step)
            dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_INIT_ERROR);
    }
}

static void recover(dot3_lan87xx *chip, uint32_t now_ms) {
    if (chip->resetting && chip->reset_polls < RESET_LIMIT_POLLS) {
        chip->reset_polls++;
    } else if (identify(chip) && dot3_backoff_take_turn(&chip->backoff, now_ms)) {
        chip->restarted = true;
        soft_reset(chip);
    }
}

void dot3_lan87xx_supervise(dot3_lan87xx *chip, uint32_t now_ms) {
    if (chip->ready)
        watch(chip);
    else if (chip->resetting)
        look_at_reset(chip);
    if (!chip->ready)
        recover(chip, now_ms);
}
