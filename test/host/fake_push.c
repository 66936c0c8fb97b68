#include "fake_push.h"

#include <string.h>

#include "check.h"

#define ERASED 0xff
#define SOME_BITS 0x5a
#define DIGEST_BYTES 12
#define LONG_HEADER_BYTES 4
/* Of a Response, from the tag of error-status to its value. */
#define STATUS_OFFSET 2

static fake_push *current;

static uint8_t torn(uint32_t tear, size_t at, size_t length) {
    if (tear == TEAR_SOME_BITS)
        return SOME_BITS;
    const uint32_t half = at < length / 2 ? TEAR_FIRST_HALF : TEAR_LAST_HALF;
    return tear == TEAR_ALL || tear == half ? UINT8_MAX : 0;
}

/* `page` is NULL for an erase. */
static bool change(uint8_t *region, uint32_t offset, size_t length, const uint8_t *page) {
    fake_push_flash *flash = &current->flash;
    const bool is_slots = region == flash->slots;
    CHECK(offset % length == 0 &&
          offset < (is_slots ? sizeof flash->slots : sizeof flash->provisioned));
    CHECK(is_slots || page);
    if (flash->off)
        return false;
    flash->off = flash->operations++ == flash->cut_at;
    if (is_slots && flash->worn_sectors >> offset / DOT3_FLASH_SIZE_SECTOR_BYTES & 1)
        return !flash->off;
    uint8_t *cells = region + offset;
    if (!page && !flash->off) {
        memset(cells, ERASED, length);
        return true;
    }
    for (size_t at = 0; at < length; at++) {
        CHECK(!page || (page[at] & ~cells[at]) == 0);
        const uint8_t changing = cells[at] ^ (page ? page[at] : ERASED);
        cells[at] ^= flash->off ? changing & torn(flash->tear, at, length) : changing;
    }
    return !flash->off;
}

static bool program_page(void *region, uint32_t offset, const uint8_t *page) {
    return change(region, offset, DOT3_FLASH_SIZE_PAGE_BYTES, page);
}

static bool erase_sector(void *region, uint32_t offset) {
    return change(region, offset, DOT3_FLASH_SIZE_SECTOR_BYTES, NULL);
}

static dot3_flash region_of(uint8_t *bytes, size_t length) {
    return (dot3_flash){.bytes = bytes,
                        .length = length,
                        .context = bytes,
                        .program = program_page,
                        .erase = erase_sector};
}

static void restart(void *context) {
    (void)context;
    current->restart_asked = true;
}

void fake_push_provision(fake_push *fake, const uint8_t *config, size_t length) {
    memset(fake->flash.provisioned, ERASED, sizeof fake->flash.provisioned);
    memcpy(fake->flash.provisioned, config, length);
}

void fake_push_init(fake_push *fake, const uint8_t *config, size_t length) {
    dot3_agent_stop(fake->agent);
    memset(fake, 0, sizeof *fake);
    fake_board_init(&fake->board, &dot3_engine_aot, NULL, 0);
    memset(fake->flash.slots, ERASED, sizeof fake->flash.slots);
    fake->flash.cut_at = FAKE_NO_CUT;
    fake_push_provision(fake, config, length);
}

uint32_t fake_push_boot(fake_push *fake) {
    fake_push_flash *flash = &fake->flash;
    dot3_options *options = &fake->board.options;
    current = fake;
    dot3_agent_stop(fake->agent);
    flash->off = fake->restart_asked = false;
    options->config = flash->provisioned;
    options->config_length = sizeof flash->provisioned;
    options->config_sector = region_of(flash->provisioned, sizeof flash->provisioned);
    options->push_slots = region_of(flash->slots, sizeof flash->slots);
    options->platform.restart = restart;
    options->app.engine = fake->app_engine;
    uint32_t status;
    fake->agent = fake_board_start(&fake->board, &status);
    return status;
}

void fake_push_run(fake_push *fake, uint32_t milliseconds) {
    fake_board_run(&fake->board, fake->agent, milliseconds);
}

const dot3_options *fake_push_options(const fake_push *fake) {
    return dot3_agent_options(fake->agent);
}

uint32_t fake_push_state(const fake_push *fake) {
    return fake_push_options(fake)->plan.push_state;
}

bool fake_push_runs(const fake_push *fake, const uint8_t *config, size_t length) {
    return memcmp(fake_push_options(fake)->config, config, length) == 0;
}

/* A message is written backwards. */
static uint8_t *put(uint8_t *start, const void *bytes, size_t length) {
    return memcpy(start - length, bytes, length);
}

static uint8_t *wrap(uint8_t *start, uint8_t tag, const uint8_t *end) {
    const size_t length = (size_t)(end - start);
    return put(start, (uint8_t[]){tag, 0x82, length >> 8, length & UINT8_MAX}, LONG_HEADER_BYTES);
}

#define PUT(start, text) put(start, text, sizeof text - 1)

static uint8_t *put_security(uint8_t *end, const char *user, uint8_t boots) {
    uint8_t *start = PUT(end, "\x04\x08saltsalt") - DIGEST_BYTES;
    memset(start, FAKE_DIGEST_BYTE, DIGEST_BYTES);
    uint8_t *name_end = PUT(start, "\x04\x0c");
    start = wrap(put(name_end, user, strlen(user)), 0x04, name_end);
    start = put(start, (uint8_t[]){2, 1, boots, 2, 1, 0}, 6);
    start = PUT(start, "\x04\x06"
                       "engine");
    return wrap(wrap(start, 0x30, end), 0x04, end);
}

uint32_t fake_push_set(fake_push *fake, const char *user, const uint8_t *value, size_t length) {
    static const char request_id[] = "\x02\x04"
                                     "ASKS";
    uint8_t message[DOT3_LIMIT_DATAGRAM_BYTES];
    uint8_t *const end = message + sizeof message;
    uint8_t *start = wrap(put(end, value, length), 0x04, end);
    start = PUT(start, "\x06\x0c\x2b\x06\x01\x04\x01\x81\xfd\x59\x01\x06\x06\x00");
    start = PUT(wrap(wrap(start, 0x30, end), 0x30, end), "\x02\x01\x00\x02\x01\x00");
    start = PUT(wrap(PUT(start, request_id), 0xa3, end), "\x04\x06"
                                                         "engine\x04\x00");
    start = wrap(wrap(start, 0x30, end), 0x04, end);
    start = put_security(start, user, fake->board.state[sizeof(dot3_image_header)]);
    start = PUT(start, "\x02\x01\x03\x30\x0d\x02\x01\x01\x02\x02\x05\xc0\x04\x01\x07\x02\x01\x03");
    start = wrap(start, 0x30, end);

    const uint8_t *reply;
    const dot3_datagram datagram = {.data = start, .length = (size_t)(end - start)};
    const size_t reply_length = dot3_agent_receive(fake->agent, &datagram, &reply);
    const size_t id_length = strlen(request_id);
    for (size_t at = 0; at + id_length + STATUS_OFFSET < reply_length; at++) {
        if (memcmp(reply + at, request_id, id_length) == 0)
            return reply[at + id_length + STATUS_OFFSET];
    }
    return FAKE_NO_REPLY;
}

uint32_t fake_push_step(fake_push *fake, const char *user, dot3_push_request request,
                        const uint8_t *image, size_t length) {
    uint8_t value[sizeof request + DOT3_PUSH_LIMIT_PIECE_BYTES];
    size_t piece = 0;
    if (request.step == DOT3_PUSH_STEP_PIECE && request.number < length) {
        piece = length - request.number;
        piece = piece < DOT3_PUSH_LIMIT_PIECE_BYTES ? piece : DOT3_PUSH_LIMIT_PIECE_BYTES;
        memcpy(value + sizeof request, image + request.number, piece);
    }
    memcpy(request.ticket, image + sizeof(dot3_image_header), sizeof request.ticket);
    memcpy(value, &request, sizeof request);
    return fake_push_set(fake, user, value, sizeof request + piece);
}
