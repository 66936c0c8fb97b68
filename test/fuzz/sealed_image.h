#ifndef DOT3_FUZZ_SEALED_IMAGE_H
#define DOT3_FUZZ_SEALED_IMAGE_H

#include <string.h>

#include "agent/crc32.h"
#include "dot3.h"

/* Copies an input but for its first byte. If that byte is odd, the copy's length and checksum are
 * made right, so that the fuzzer gets past them. Returns the copy's length. */
static size_t copy_image(uint8_t *image, size_t capacity, const uint8_t *data, size_t size) {
    dot3_image_header header;
    const size_t length = size - 1 < capacity ? size - 1 : capacity;
    memcpy(image, data + 1, length);
    if (data[0] & 1 && length >= sizeof header) {
        memcpy(&header, image, sizeof header);
        header.length = (uint16_t)length;
        header.checksum = dot3_crc32(image + sizeof header, length - sizeof header);
        memcpy(image, &header, sizeof header);
    }
    return length;
}

#endif
