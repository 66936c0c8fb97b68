/* LAN87xx: the loopback and TDR tests. Each is a chain of steps, one to a poll, so that neither
 * holds up the caller. Both drop the link. */
#include <string.h>

#include "../ethernet.h"
#include "private.h"

enum { REG_TDR = 0x19 };

enum {
    TDR_START = 1 << 15,
    TDR_RESULT_MASK = 3 << 9,
    TDR_SHORT = 1 << 9,
    TDR_OPEN = 2 << 9,
    TDR_MATCHED = 3 << 9,
    TDR_DONE = 1 << 8,
    TDR_DISTANCE_MASK = 0xff,
    /* For a cable of unknown category. The distance is off by up to a tenth on a known one. */
    TDR_OPEN_MM_PER_STEP = 769,
    TDR_SHORT_MM_PER_STEP = 793,
    MM_PER_DECIMETRE = 100,
};

enum {
    MMD_SELECT_DATA = 1 << 14,
    MMD_VENDOR_DEVICE = 0x1e,
    MMD_TDR_MATCH_THRESHOLD = 0x0b,
    MMD_TDR_FAULT_THRESHOLD = 0x0c,
    TDR_MATCH_THRESHOLD = 0x0249,
    TDR_FAULT_THRESHOLD = 0x0132,
};

enum {
    /* The chip needs 500 ms. The port's clock, set once a tick, may lag by a tick at the start. */
    LINE_QUIET_MS = 500 + DOT3_TIMING_TICK_MILLISECONDS,
    LOOPBACK_SETTLE_MS = 50,
    ANSWER_TIMEOUT_MS = 500,
};

enum {
    TEST_CONTROL = BMCR_SPEED_100 | BMCR_FULL_DUPLEX,
    PROBE_BYTES = 128,
    PROBE_TYPE = 0x9000, /* the Ethernet loopback protocol */
    PROBE_PATTERN_STEP = 37,
    FRAMES_PER_STEP = 16,
    FAULT_MASK = 0xff,
};

static void go_to(dot3_lan87xx *chip, void (*step)(dot3_lan87xx *chip)) {
    chip->test.step = step;
    chip->test.step_began_ms = chip->port.now_ms;
}

static bool has_waited(const dot3_lan87xx *chip, uint32_t milliseconds) {
    return chip->port.now_ms - chip->test.step_began_ms >= milliseconds;
}

void dot3_lan87xx_end_test(dot3_lan87xx *chip, uint32_t answer) {
    dot3_lan87xx_test *test = &chip->test;
    test->step = NULL;
    test->answer = answer;
    if (chip->ready && (chip->port.capabilities & DOT3_CAPABILITY_TDR))
        lan87xx_write(chip, REG_TDR, 0);
    dot3_lan87xx_relink(chip, test->saved_control);
    chip->mac->configure(chip->mac, &chip->port.mac);
}

/* Loopback */

static void build_probe(const dot3_port *port, uint8_t probe[PROBE_BYTES]) {
    for (unsigned at = 0; at < PROBE_BYTES; at++)
        probe[at] = (uint8_t)(at * PROBE_PATTERN_STEP);
    memcpy(probe, port->address, DOT3_MAC_ADDRESS_BYTES);
    memcpy(probe + DOT3_MAC_ADDRESS_BYTES, port->address, DOT3_MAC_ADDRESS_BYTES);
    probe[ETHERNET_TYPE_OFFSET] = PROBE_TYPE >> 8;
    probe[ETHERNET_TYPE_OFFSET + 1] = PROBE_TYPE & UINT8_MAX;
}

static void await_probe(dot3_lan87xx *chip) {
    uint8_t probe[PROBE_BYTES], frame[DOT3_FRAME_MAX_BYTES];
    build_probe(&chip->port, probe);
    /* Frames from before the test may be ahead of it. */
    for (unsigned taken = 0; taken < FRAMES_PER_STEP; taken++) {
        size_t length = chip->mac->receive(chip->mac, frame);
        if (length == PROBE_BYTES && memcmp(frame, probe, PROBE_BYTES) == 0) {
            dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_PASSED);
            return;
        }
    }
    if (has_waited(chip, ANSWER_TIMEOUT_MS))
        dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_LOOPBACK_ERROR);
}

static void send_probe(dot3_lan87xx *chip) {
    if (!has_waited(chip, LOOPBACK_SETTLE_MS))
        return;
    int32_t control = lan87xx_read(chip, MII_BMCR);
    if (control == DOT3_PHY_NO_ANSWER && !has_waited(chip, ANSWER_TIMEOUT_MS))
        return;
    /* Without this check the probe could go out on the cable. */
    if (control != chip->control) {
        dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_INIT_ERROR);
        return;
    }
    uint8_t probe[PROBE_BYTES];
    build_probe(&chip->port, probe);
    chip->mac->transmit(chip->mac, probe, sizeof probe);
    go_to(chip, await_probe);
}

static void begin_loopback(dot3_lan87xx *chip) {
    static const dot3_mac_settings looped = {
        .flags = DOT3_MAC_FLAG_RECEIVE | DOT3_MAC_FLAG_TRANSMIT,
        .mode = DOT3_MODE_FULL100,
    };
    dot3_lan87xx_write_control(chip, TEST_CONTROL | BMCR_LOOPBACK);
    chip->mac->configure(chip->mac, &looped);
    go_to(chip, send_probe);
}

/* TDR */

static uint32_t tdr_answer(uint32_t fault, uint32_t millimetres) {
    uint32_t decimetres = (millimetres + MM_PER_DECIMETRE / 2) / MM_PER_DECIMETRE;
    return DOT3_TEST_STATE_PASSED | fault << DOT3_TEST_ANSWER_FAULT_SHIFT |
           decimetres << DOT3_TEST_ANSWER_DISTANCE_SHIFT;
}

static uint32_t decode_reflection(uint32_t tdr) {
    uint32_t steps = tdr & TDR_DISTANCE_MASK;
    switch (tdr & TDR_RESULT_MASK) {
    case TDR_SHORT:
        return tdr_answer(DOT3_CABLE_FAULT_SHORT, steps * TDR_SHORT_MM_PER_STEP);
    case TDR_OPEN:
        return tdr_answer(DOT3_CABLE_FAULT_OPEN, steps * TDR_OPEN_MM_PER_STEP);
    case TDR_MATCHED:
        return tdr_answer(DOT3_CABLE_FAULT_NONE, 0);
    default:
        return tdr_answer(DOT3_CABLE_FAULT_UNKNOWN, 0);
    }
}

/* Of two pairs the lower is reported: the nearest fault, then no result, then a sound pair. */
static uint32_t rank_of(uint32_t answer) {
    uint32_t fault = answer >> DOT3_TEST_ANSWER_FAULT_SHIFT & FAULT_MASK;
    if (fault == DOT3_CABLE_FAULT_NONE)
        return UINT32_MAX;
    return fault == DOT3_CABLE_FAULT_UNKNOWN ? UINT32_MAX - 1 : answer;
}

static void send_pulse(dot3_lan87xx *chip);

static void select_pair(dot3_lan87xx *chip, bool second) {
    chip->test.second_pair = second;
    lan87xx_write(chip, REG_CROSSOVER, CROSSOVER_MANUAL | (second ? CROSSOVER_MDIX : 0));
    go_to(chip, send_pulse);
}

static void await_reflection(dot3_lan87xx *chip) {
    int32_t tdr = lan87xx_read(chip, REG_TDR);
    if (tdr == DOT3_PHY_NO_ANSWER || (tdr & (TDR_START | TDR_DONE)) != TDR_DONE) {
        if (has_waited(chip, ANSWER_TIMEOUT_MS))
            dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_INIT_ERROR);
        return;
    }
    uint32_t answer = decode_reflection((uint32_t)tdr);
    if (chip->test.second_pair) {
        uint32_t first = chip->test.answer;
        dot3_lan87xx_end_test(chip, rank_of(first) <= rank_of(answer) ? first : answer);
    } else {
        chip->test.answer = answer;
        select_pair(chip, true);
    }
}

static void send_pulse(dot3_lan87xx *chip) {
    if (!has_waited(chip, LINE_QUIET_MS))
        return;
    lan87xx_read(chip, REG_TDR); /* or the test may not start */
    lan87xx_write(chip, REG_TDR, TDR_START);
    go_to(chip, await_reflection);
}

static void write_vendor_register(dot3_lan87xx *chip, uint16_t reg, uint16_t value) {
    lan87xx_write(chip, MII_MMD_CONTROL, MMD_VENDOR_DEVICE);
    lan87xx_write(chip, MII_MMD_DATA, reg);
    lan87xx_write(chip, MII_MMD_CONTROL, MMD_SELECT_DATA | MMD_VENDOR_DEVICE);
    lan87xx_write(chip, MII_MMD_DATA, value);
}

static void begin_tdr(dot3_lan87xx *chip) {
    dot3_lan87xx_write_control(chip, TEST_CONTROL);
    /* Every soft reset corrupts these. */
    write_vendor_register(chip, MMD_TDR_MATCH_THRESHOLD, TDR_MATCH_THRESHOLD);
    write_vendor_register(chip, MMD_TDR_FAULT_THRESHOLD, TDR_FAULT_THRESHOLD);
    select_pair(chip, false);
}

static void begin(dot3_lan87xx *chip, uint32_t command) {
    bool tdr = command == DOT3_TEST_COMMAND_TDR;
    bool awake = chip->ready && !(chip->control & BMCR_POWER_DOWN);
    bool able = awake && (!tdr || (chip->port.capabilities & DOT3_CAPABILITY_TDR));
    chip->test.answer = DOT3_TEST_STATE_INIT_ERROR;
    if (!able)
        return;
    chip->test.saved_control = chip->control;
    if (tdr)
        begin_tdr(chip);
    else
        begin_loopback(chip);
}

uint32_t dot3_lan87xx_run_test(dot3_port *port, uint32_t command) {
    dot3_lan87xx *chip = (dot3_lan87xx *)port;
    if (command != DOT3_TEST_COMMAND_POLL && chip->test.step)
        dot3_lan87xx_end_test(chip, DOT3_TEST_STATE_INIT_ERROR);
    if (command == DOT3_TEST_COMMAND_LOOPBACK || command == DOT3_TEST_COMMAND_TDR)
        begin(chip, command);
    return chip->test.step ? DOT3_TEST_STATE_RUNNING : chip->test.answer;
}
