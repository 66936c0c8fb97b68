#include "state.h"

#include <string.h>

#include "crc32.h"

/* Not a member of dot3_store, which programs fill in by position. */
__attribute__((weak)) uint32_t dot3_store_lost_records(const dot3_store *store) {
    (void)store;
    return 0;
}

/* Anything but a whole record is left for the core to refuse. */
static void skip_boots(uint8_t *record, size_t length, uint32_t count) {
    dot3_image_header header;
    uint32_t boots;
    if (length < sizeof header + sizeof boots)
        return;
    uint8_t *body = record + sizeof header;
    const size_t body_length = length - sizeof header;
    memcpy(&header, record, sizeof header);
    if (header.version > DOT3_STATE_RECORD_VERSION_WITH_OWN ||
        header.checksum != dot3_crc32(body, body_length))
        return;

    memcpy(&boots, body, sizeof boots);
    boots = boots < INT32_MAX - count ? boots + count : INT32_MAX;
    memcpy(body, &boots, sizeof boots);
    header.checksum = dot3_crc32(body, body_length);
    memcpy(record, &header, sizeof header);
}

int32_t dot3_state_read(const dot3_store *store, uint8_t *record, size_t capacity,
                        dot3_state_finding *finding) {
    const int32_t length = store->read(store->context, record, capacity);
    *finding = length == 0 ? DOT3_STATE_ABSENT : DOT3_STATE_FOUND;
    if (length <= 0 || (size_t)length > capacity)
        return length;
    const uint32_t lost = dot3_store_lost_records(store);
    if (lost > 0) {
        *finding = DOT3_STATE_DOUBTFUL;
        skip_boots(record, (size_t)length, lost);
    }
    return length;
}
