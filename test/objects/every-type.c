/* Serves every-type.json as apps/every-type.ts does. */
#include <stdio.h>
#include <string.h>

#include "dot3_objects.h"
#include "dot3_rp2040.h"

#define ZOE 0xc0000201, key, sizeof key, "zo\xc3\xab"

static const uint8_t key[] = {200, 0};
static bool notices_due;

#define PLAIN(type, name)                                                                          \
    static type name;                                                                              \
    bool dot3_get_##name(type *value) {                                                            \
        *value = name;                                                                             \
        return true;                                                                               \
    }                                                                                              \
    bool dot3_set_##name(type value) {                                                             \
        name = value;                                                                              \
        return true;                                                                               \
    }
#define LIST(type, name, first_count)                                                              \
    static type name[DOT3_LIMIT_ARCS];                                                             \
    static size_t name##_count = first_count;                                                      \
    bool dot3_get_##name(type *items, size_t *count) {                                             \
        memcpy(items, name, (*count = name##_count) * sizeof(type));                               \
        return true;                                                                               \
    }                                                                                              \
    bool dot3_set_##name(const type *items, size_t count) {                                        \
        memcpy(name, items, (name##_count = count) * sizeof(type));                                \
        return true;                                                                               \
    }

PLAIN(int32_t, warmth)
PLAIN(uint32_t, level)
PLAIN(bool, lamp_on)
PLAIN(uint32_t, peer)
PLAIN(uint64_t, faults)
PLAIN(float, ratio)
PLAIN(int32_t, turn)
LIST(uint8_t, code, 0)
LIST(uint32_t, kind, 2)

uint32_t dot3_check_warmth(int32_t value) {
    return value == 13 ? DOT3_WRITE_RESULT_WRONG_VALUE : DOT3_WRITE_RESULT_OK;
}

bool dot3_get_drops(uint64_t *value) {
    *value = UINT64_MAX;
    return true;
}

static char title[9] = "  ";

bool dot3_get_title(char *text, size_t size) {
    return snprintf(text, size, "%s", title) > 0;
}

bool dot3_set_title(const char *text) {
    return strcpy(title, text);
}

static int32_t mode;

bool dot3_get_mode(int32_t *value) {
    *value = mode;
    return true;
}

bool dot3_set_mode(int32_t value) {
    mode = value;
    if (value != DOT3_VALUE_MODE_DEFAULT)
        return value != DOT3_VALUE_MODE_REVERSE;
    notices_due = true;
    return !dot3_add_disk_row(0) && !dot3_add_guest_row(1, key, sizeof key, "") &&
           !dot3_remove_disk_row(8) && dot3_remove_disk_row(7) && dot3_add_disk_row(300);
}

bool dot3_get_disk_name(int32_t number, char *text, size_t size) {
    return snprintf(text, size, "disk %ld", (long)number) > 0;
}

static uint32_t last_quota;

bool dot3_get_disk_quota(int32_t number, uint32_t *value) {
    *value = number == INT32_MAX ? last_quota : 0;
    return true;
}

bool dot3_set_disk_quota(int32_t number, uint32_t value) {
    last_quota = value;
    return number == INT32_MAX;
}

bool dot3_get_guest_visits(uint32_t address, const uint8_t *bytes, size_t length, const char *name,
                           uint32_t *value) {
    *value = (uint32_t)((address & 0xff) + 1000 * length + 10000 * strlen(name));
    return memcmp(bytes, key, length) == 0;
}

bool dot3_get_bed_depth(uint32_t row, uint32_t *value) {
    *value = 100 * row;
    return row != 2;
}

void dot3_application_start(dot3_agent *agent) {
    (void)agent;
    dot3_add_disk_row(INT32_MAX);
    dot3_add_disk_row(7);
    dot3_add_guest_row(ZOE);
    dot3_add_guest_row(0xc0000201, key, 0, "zz");
    dot3_add_guest_row(0x0a000002, key, sizeof key, "al");
}

void dot3_application_poll(dot3_agent *agent) {
    if (notices_due && !dot3_notify_disk_full(agent, 8) && dot3_notify_disk_full(agent, 300) &&
        dot3_notify_guest_left(agent, ZOE) && dot3_notify_port_wet(agent, 1))
        dot3_remove_guest_row(ZOE);
    notices_due = false;
}
