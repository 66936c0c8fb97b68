/* Plays both sides of the C generated for greenhouse.json: the user's callbacks and the agent. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "dot3_objects.h"

enum { AIR, LAMP, FAN, CROP, VALVE, DROPS, DOORS, WATERING, MOISTURE, TARGET, UNDECLARED };

static bool lamp;
static int32_t fan;
static char crop[9];
static uint8_t valve[4];
static size_t valve_length;
static uint32_t targets[4];
static uint32_t notified, notified_row;

bool dot3_get_air_temperature(int32_t *value) {
    *value = -129;
    return true;
}

bool dot3_get_lamp_on(bool *value) {
    *value = lamp;
    return true;
}

bool dot3_set_lamp_on(bool value) {
    lamp = value;
    return true;
}

bool dot3_get_fan_mode(int32_t *value) {
    *value = fan;
    return true;
}

bool dot3_set_fan_mode(int32_t value) {
    fan = value;
    return true;
}

/* Forgets the terminating zero when the name is "overlong". */
bool dot3_get_crop_name(char *text, size_t size) {
    memcpy(text, crop, size);
    if (strcmp(crop, "overlong") == 0)
        text[size - 1] = '!';
    return true;
}

bool dot3_set_crop_name(const char *text) {
    strcpy(crop, text);
    return true;
}

bool dot3_get_valve_code(uint8_t *data, size_t *length) {
    assert(*length == sizeof valve);
    memcpy(data, valve, sizeof valve);
    *length = valve_length;
    return true;
}

bool dot3_set_valve_code(const uint8_t *data, size_t length) {
    memcpy(valve, data, length);
    valve_length = length;
    return true;
}

bool dot3_get_drops_counted(uint64_t *value) {
    *value = UINT64_MAX - 1;
    return true;
}

bool dot3_get_door_openings(uint32_t *value) {
    *value = UINT32_MAX;
    return true;
}

bool dot3_get_watering_time(uint32_t *value) {
    *value = 0;
    return true;
}

bool dot3_set_watering_time(uint32_t value) {
    return value == 0;
}

bool dot3_get_bed_moisture(uint32_t row, uint32_t *value) {
    *value = row * 10;
    return row != 2;
}

bool dot3_get_bed_target(uint32_t row, uint32_t *value) {
    *value = targets[row];
    return true;
}

uint32_t dot3_check_bed_target(uint32_t row, uint32_t value) {
    return row == 1 && value == 13 ? DOT3_WRITE_RESULT_INCONSISTENT_VALUE : DOT3_WRITE_RESULT_OK;
}

bool dot3_set_bed_target(uint32_t row, uint32_t value) {
    targets[row] = value;
    return true;
}

bool dot3_agent_notify(dot3_agent *agent, uint32_t notification, uint32_t row) {
    (void)agent;
    notified = notification;
    notified_row = row;
    return true;
}

static uint8_t buffer[DOT3_LIMIT_VALUE_BYTES];

static int32_t read_bytes(uint32_t object, uint32_t row) {
    return dot3_user_objects.read(NULL, object, row, buffer);
}

static int64_t read_number(uint32_t object, uint32_t row) {
    int64_t number;
    assert(read_bytes(object, row) == sizeof number);
    memcpy(&number, buffer, sizeof number);
    return number;
}

static uint32_t commit_bytes(uint32_t object, const char *bytes, size_t length) {
    return dot3_user_objects.write(NULL, object, 0, DOT3_WRITE_PHASE_COMMIT, (const uint8_t *)bytes,
                                   length);
}

static uint32_t write_number(uint32_t object, uint32_t row, uint32_t phase, int64_t number) {
    return dot3_user_objects.write(NULL, object, row, phase, (const uint8_t *)&number,
                                   sizeof number);
}

static void numbers_keep_their_sign_and_width(void) {
    assert(read_number(AIR, 0) == -129);
    assert(read_number(DOORS, 0) == UINT32_MAX);
    assert((uint64_t)read_number(DROPS, 0) == UINT64_MAX - 1);
    assert(write_number(FAN, 0, DOT3_WRITE_PHASE_COMMIT, -1) == DOT3_WRITE_RESULT_OK);
    assert(fan == DOT3_VALUE_FAN_MODE_REVERSE);
    assert(write_number(TARGET, 3, DOT3_WRITE_PHASE_COMMIT, 4000000000) == DOT3_WRITE_RESULT_OK);
    assert(read_number(TARGET, 3) == 4000000000);
}

static void booleans_are_truth_values_and_a_test_changes_nothing(void) {
    assert(write_number(LAMP, 0, DOT3_WRITE_PHASE_TEST, 1) == DOT3_WRITE_RESULT_OK);
    assert(read_number(LAMP, 0) == 2);
    write_number(LAMP, 0, DOT3_WRITE_PHASE_COMMIT, 1);
    assert(lamp && read_number(LAMP, 0) == 1);
    write_number(LAMP, 0, DOT3_WRITE_PHASE_COMMIT, 2);
    assert(!lamp);
}

static void strings_stay_in_bounds(void) {
    assert(commit_bytes(CROP, "kale!", 4) == DOT3_WRITE_RESULT_OK);
    assert(read_bytes(CROP, 0) == 4 && memcmp(buffer, "kale", 4) == 0);
    assert(commit_bytes(CROP, "a\0b", 3) == DOT3_WRITE_RESULT_WRONG_VALUE);
    assert(commit_bytes(CROP, "artichoke", 9) == DOT3_WRITE_RESULT_WRONG_VALUE);
    assert(commit_bytes(CROP, "overlong", 8) == DOT3_WRITE_RESULT_OK && read_bytes(CROP, 0) == 8);
    assert(commit_bytes(VALVE, "a\0b", 3) == DOT3_WRITE_RESULT_OK);
    assert(read_bytes(VALVE, 0) == 3 && memcmp(buffer, "a\0b", 3) == 0);
    valve_length = 5;
    assert(read_bytes(VALVE, 0) == DOT3_OBJECT_READ_FAILED);
}

static void refusals_reach_the_agent(void) {
    assert(read_number(MOISTURE, 3) == 30);
    assert(read_bytes(MOISTURE, 2) == DOT3_OBJECT_READ_ABSENT);
    assert(read_bytes(UNDECLARED, 0) == DOT3_OBJECT_READ_FAILED);
    assert(write_number(TARGET, 1, DOT3_WRITE_PHASE_TEST, 13) ==
           DOT3_WRITE_RESULT_INCONSISTENT_VALUE);
    assert(write_number(WATERING, 0, DOT3_WRITE_PHASE_COMMIT, 1) ==
           DOT3_WRITE_RESULT_COMMIT_FAILED);
    assert(write_number(AIR, 0, DOT3_WRITE_PHASE_COMMIT, 1) == DOT3_WRITE_RESULT_COMMIT_FAILED);
}

static void notifications_carry_their_number_and_row(void) {
    assert(dot3_notify_bed_dry(NULL, 3) && notified == 1 && notified_row == 3);
    assert(dot3_notify_too_hot(NULL) && notified == 0 && notified_row == 0);
}

int main(void) {
    numbers_keep_their_sign_and_width();
    booleans_are_truth_values_and_a_test_changes_nothing();
    strings_stay_in_bounds();
    refusals_reach_the_agent();
    notifications_carry_their_number_and_row();
    for (size_t at = 0; at < dot3_user_objects.table_length; at++)
        printf("%02x", dot3_user_objects.table[at]);
    return 0;
}
