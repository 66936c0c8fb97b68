/* Finds a board's own records in a configuration image. The core reads the rest. */
#include "config_records.h"

#include <string.h>

#include "crc32.h"

static bool is_whole(const uint8_t *image, size_t length) {
    if (!image || (uintptr_t)image % DOT3_CONFIG_IMAGE_RECORD_ALIGNMENT != 0 ||
        length < sizeof(dot3_image_header))
        return false;
    const dot3_image_header *header = (const void *)image;
    return header->magic == DOT3_CONFIG_IMAGE_MAGIC &&
           header->version == DOT3_CONFIG_IMAGE_VERSION && header->length >= sizeof *header &&
           header->length <= length && header->length <= DOT3_CONFIG_IMAGE_MAX_BYTES &&
           header->checksum == dot3_crc32(image + sizeof *header, header->length - sizeof *header);
}

static const void *find_from(const uint8_t *image, size_t at, uint16_t kind, size_t size) {
    const size_t end = ((const dot3_image_header *)(const void *)image)->length;
    while (end - at >= sizeof(dot3_record_head)) {
        const dot3_record_head *record = (const void *)(image + at);
        if (record->length < sizeof *record || record->length > end - at ||
            record->length % DOT3_CONFIG_IMAGE_RECORD_ALIGNMENT != 0)
            return NULL;
        if (record->kind == kind && record->length >= size)
            return record;
        at += record->length;
    }
    return NULL;
}

const void *dot3_config_find(const uint8_t *image, size_t length, uint16_t kind, size_t size) {
    return is_whole(image, length) ? find_from(image, sizeof(dot3_image_header), kind, size) : NULL;
}

const void *dot3_config_next(const uint8_t *image, const void *record, size_t size) {
    const dot3_record_head *head = record;
    const size_t end = (size_t)((const uint8_t *)record - image) + head->length;
    return find_from(image, end, head->kind, size);
}
