/* The core's imports for what a board stores: its images, its flash, and the state record. */
#include "agent.h"

#include <string.h>

#include "crc32.h"

#define READ_FAILED (-1)
#define ERASED 0xff
#define PAGE_BYTES DOT3_FLASH_SIZE_PAGE_BYTES
#define SECTOR_BYTES DOT3_FLASH_SIZE_SECTOR_BYTES

/* Only the last two have functions. */
static dot3_flash region_of(const dot3_agent *agent, uint32_t region) {
    const dot3_options *options = &agent->options;
    const dot3_objects *objects = options->objects;
    switch (region) {
    case DOT3_REGION_MEMORY:
        return (dot3_flash){.bytes = agent->memory, .length = agent->memory_bytes};
    case DOT3_REGION_CONFIG:
        return (dot3_flash){.bytes = options->config,
                            .length = options->config ? options->config_length : 0};
    case DOT3_REGION_OBJECTS:
        return objects ? (dot3_flash){.bytes = objects->table, .length = objects->table_length}
                       : (dot3_flash){0};
    case DOT3_REGION_APP:
        return (dot3_flash){.bytes = options->app.image, .length = options->app.image_length};
    case DOT3_REGION_CONFIG_SECTOR:
        return options->config_sector;
    case DOT3_REGION_SLOTS:
        return options->push_slots;
    default:
        return (dot3_flash){0};
    }
}

static bool holds(dot3_agent *agent, const dot3_flash *region, uint32_t offset, uint32_t length) {
    return dot3_is_within(region->length, offset, length) ||
           dot3_core_fault(agent, DOT3_MESSAGE_CORE_OUT_OF_BOUNDS);
}

int32_t dot3_import_read(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t offset = arguments[1], address = arguments[2], length = arguments[3];
    const dot3_flash region = region_of(agent, arguments[0]);
    uint8_t *out = dot3_core_span(agent, address, length);
    if (out && length > 0 && dot3_is_within(region.length, offset, length))
        memmove(out, region.bytes + offset, length);
    return region.length < INT32_MAX ? (int32_t)region.length : INT32_MAX;
}

int32_t dot3_import_checksum(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t offset = arguments[1], length = arguments[2];
    const dot3_flash region = region_of(agent, arguments[0]);
    if (!holds(agent, &region, offset, length) || length == 0)
        return 0;
    return (int32_t)dot3_crc32(region.bytes + offset, length);
}

/* The bytes lie in one page, whose others stay as they are. */
static bool program_in_page(const dot3_flash *flash, uint32_t offset, const uint8_t *bytes,
                            size_t length) {
    const uint32_t within = offset % PAGE_BYTES;
    uint8_t page[PAGE_BYTES];
    memcpy(page, flash->bytes + offset - within, sizeof page);
    memcpy(page + within, bytes, length);
    return flash->program(flash->context, offset - within, page) &&
           memcmp(flash->bytes + offset, bytes, length) == 0;
}

int32_t dot3_import_program(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t offset = arguments[1], address = arguments[2], length = arguments[3];
    const dot3_flash flash = region_of(agent, arguments[0]);
    const uint8_t *bytes = dot3_core_span(agent, address, length);
    if (!bytes || !holds(agent, &flash, offset, length) || !flash.program)
        return false;
    for (uint32_t done = 0, part; done < length; done += part) {
        const uint32_t room = PAGE_BYTES - (offset + done) % PAGE_BYTES;
        part = length - done < room ? length - done : room;
        if (!program_in_page(&flash, offset + done, bytes + done, part))
            return false;
    }
    return true;
}

int32_t dot3_import_erase(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t offset = arguments[1];
    const dot3_flash flash = region_of(agent, arguments[0]);
    if (!holds(agent, &flash, offset, SECTOR_BYTES) || !flash.erase ||
        !flash.erase(flash.context, offset))
        return false;
    for (size_t at = 0; at < SECTOR_BYTES; at++) {
        if (flash.bytes[offset + at] != ERASED)
            return false;
    }
    return true;
}

int32_t dot3_import_read_state(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t address = arguments[0], capacity = arguments[1];
    const dot3_store *store = &agent->options.store;
    uint8_t *out = dot3_core_span(agent, address, capacity);
    if (!out)
        return READ_FAILED;
    if (store->lost_records)
        dot3_exchange_of(agent)->lost_records = store->lost_records(store->context);
    if (store->read)
        return store->read(store->context, out, capacity);
    if (agent->ram_state_length <= capacity)
        memcpy(out, agent->ram_state, agent->ram_state_length);
    return (int32_t)agent->ram_state_length;
}

int32_t dot3_import_write_state(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t address = arguments[0], length = arguments[1];
    const dot3_store *store = &agent->options.store;
    const uint8_t *record = dot3_core_span(agent, address, length);
    if (!record || length > DOT3_LIMIT_STATE_BYTES)
        return false;
    if (store->write)
        return store->write(store->context, record, length);
    memcpy(agent->ram_state, record, length);
    agent->ram_state_length = length;
    return true;
}
