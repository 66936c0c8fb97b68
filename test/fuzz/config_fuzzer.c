/* Fuzzes both readers of the configuration image: the host's and the core's. */
#include "check.h"
#include "fake_board.h"
#include "fuzz_data.h"
#include "sealed_image.h"

#define INFORM_RETRY_MS 6000

static fake_board board;

static void find_every_kind(const uint8_t *image, size_t length) {
    for (uint16_t kind = DOT3_RECORD_KIND_NETWORK; kind <= DOT3_RECORD_KIND_PINS; kind++) {
        const dot3_record_head *record = dot3_config_find(image, length, kind, kind);
        if (record)
            CHECK(record->kind == kind && record->length >= kind &&
                  (const uint8_t *)record + record->length <= image + length);
    }
}

/* Uses each community, user and target that the seed has. */
static void exercise(dot3_agent *agent) {
    fake_board_run(&board, agent, DOT3_TIMING_TICK_MILLISECONDS);
    for (size_t at = 0; at < sizeof fuzz_requests;) {
        const uint8_t *reply;
        const dot3_datagram request = {.data = fuzz_requests + at + 1, .length = fuzz_requests[at]};
        dot3_agent_receive(agent, &request, &reply);
        at += 1 + request.length;
    }
    fake_board_read_all(agent);
    fake_board_run(&board, agent, INFORM_RETRY_MS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2)
        return 0;
    uint8_t *image = malloc(size - 1); /* no larger, so that ASan sees a read past it */
    const size_t length = copy_image(image, size - 1, data, size);
    find_every_kind(image, length);

    uint32_t status;
    fake_board_init(&board, &dot3_engine_aot, image, length);
    dot3_agent *agent = fake_board_start(&board, &status);
    if (agent)
        exercise(agent);
    else
        CHECK(status == DOT3_START_STATUS_CONFIG_DAMAGED ||
              status == DOT3_START_STATUS_CONFIG_TOO_NEW || status == DOT3_START_STATUS_BAD_PORTS ||
              status == DOT3_START_STATUS_OTHER_BOARD);
    CHECK(board.traps == 0);
    dot3_agent_stop(agent);
    free(image);
    return 0;
}
