/* The host's part in checking a pushed image. The core checks the configuration's records.
 * sim/push-image.ts is this file's twin. */
#include "image.h"

#include "../agent/crc32.h"
#include "../app/app.h"

#define PARTS_OFFSET (sizeof(dot3_image_header) + sizeof(dot3_push_contents))

static const dot3_image_header *header_of(const uint8_t *image) {
    return (const void *)image;
}

static const dot3_push_contents *contents_of(const uint8_t *image) {
    return (const void *)(header_of(image) + 1);
}

static bool is_newer(const uint8_t *image, uint32_t magic, uint16_t version) {
    return header_of(image)->magic == magic && header_of(image)->version > version;
}

bool dot3_push_image_is_whole(const uint8_t *image) {
    const dot3_image_header *header = header_of(image);
    const size_t config_length = contents_of(image)->config_length;
    return header->magic == DOT3_PUSH_IMAGE_MAGIC && header->version == DOT3_PUSH_IMAGE_VERSION &&
           header->length <= DOT3_PUSH_IMAGE_MAX_BYTES &&
           header->length >= PARTS_OFFSET + config_length && config_length >= sizeof *header &&
           config_length % DOT3_CONFIG_IMAGE_RECORD_ALIGNMENT == 0 &&
           header->checksum == dot3_crc32(image + sizeof *header, header->length - sizeof *header);
}

dot3_push_parts dot3_push_parts_of(const uint8_t *image) {
    const dot3_push_contents *contents = contents_of(image);
    const size_t app_offset = PARTS_OFFSET + contents->config_length;
    return (dot3_push_parts){.contents = contents,
                             .config = image + PARTS_OFFSET,
                             .app = image + app_offset,
                             .app_length = header_of(image)->length - app_offset};
}

static const void *find(const dot3_push_parts *parts, uint16_t kind, size_t size) {
    return dot3_config_find(parts->config, parts->contents->config_length, kind, size);
}

static uint32_t check_config(const dot3_push *push, const dot3_push_parts *parts) {
    if (is_newer(parts->config, DOT3_CONFIG_IMAGE_MAGIC, DOT3_CONFIG_IMAGE_VERSION))
        return DOT3_PUSH_REFUSAL_TOO_NEW;
    if (parts->contents->config_length > DOT3_CONFIG_IMAGE_MAX_BYTES)
        return DOT3_PUSH_REFUSAL_TOO_LARGE;
    const dot3_network_record *network = find(parts, DOT3_RECORD_KIND_NETWORK, sizeof *network);
    if (!network || header_of(parts->config)->length != parts->contents->config_length)
        return DOT3_PUSH_REFUSAL_DAMAGED;
    return dot3_config_suits_board(network, push->board_id) ? DOT3_PUSH_REFUSAL_NONE
                                                            : DOT3_PUSH_REFUSAL_OTHER_BOARD;
}

static uint32_t check_objects(const dot3_objects *objects, const dot3_push_parts *parts) {
    const uint32_t wanted = parts->contents->objects_checksum;
    if (parts->app_length > 0)
        return DOT3_PUSH_REFUSAL_DAMAGED;
    const bool has_them = objects && dot3_crc32(objects->table, objects->table_length) == wanted;
    return wanted == 0 || has_them ? DOT3_PUSH_REFUSAL_NONE : DOT3_PUSH_REFUSAL_OBJECTS;
}

uint32_t dot3_push_check_image(const dot3_push *push, const uint8_t *image, size_t length) {
    if (length < sizeof(dot3_image_header))
        return DOT3_PUSH_REFUSAL_DAMAGED;
    if (is_newer(image, DOT3_PUSH_IMAGE_MAGIC, DOT3_PUSH_IMAGE_VERSION))
        return DOT3_PUSH_REFUSAL_TOO_NEW;
    if (header_of(image)->length != length || !dot3_push_image_is_whole(image))
        return DOT3_PUSH_REFUSAL_DAMAGED;
    const dot3_push_parts parts = dot3_push_parts_of(image);
    const uint32_t refusal = check_config(push, &parts);
    if (refusal != DOT3_PUSH_REFUSAL_NONE)
        return refusal;

    const dot3_app_options app = {
        .engine = push->board.app_engine,
        .record = find(&parts, DOT3_RECORD_KIND_APP, sizeof *app.record),
        .image = parts.app,
        .image_length = parts.app_length,
    };
    if (!app.record)
        return check_objects(push->board.objects, &parts);
    return app.engine ? dot3_app_check(&app) : DOT3_PUSH_REFUSAL_NO_APP_ENGINE;
}
