/* Gives the EMAC driver one frame with any status, and prints what it did. The cable of the
 * simulator cannot cause them all. Usage: receive_test STATUS LENGTH [through-idf] */
#include <string.h>

#include "check.h"
#include "esp32_emac/esp32_emac.h"
#include "ethernet.h"

enum { RECEIVE_LIST = 0x3ff6900c, DESCRIPTORS = 4, WORDS = 8, BUFFER_BYTES = 512 };
enum { STATUS, SIZE, BUFFER, NEXT, FIRST = 1 << 9, LENGTH_SHIFT = 16, LIST_AT = 0x1000 };
#define OWNED_BY_DMA (UINT32_C(1) << 31)

static uint32_t list[DESCRIPTORS][WORDS];
static uint8_t buffers[DESCRIPTORS * BUFFER_BYTES];
static size_t waiting;

static uint32_t *word_at(uint32_t address) {
    static uint32_t any_register;
    any_register = address == RECEIVE_LIST ? LIST_AT : 0;
    const size_t at = (address - LIST_AT) / sizeof(uint32_t);
    return at < DESCRIPTORS * WORDS ? &list[at / WORDS][at % WORDS] : &any_register;
}

static uint32_t read_word(void *context, uint32_t address) {
    (void)context;
    return *word_at(address);
}

static void write_word(void *context, uint32_t address, uint32_t value) {
    (void)context;
    *word_at(address) = value;
}

static void set_link(void *context, uint32_t mode) {
    (void)context, (void)mode;
}

static void copy(void *context, uint32_t address, uint8_t *out, size_t length) {
    (void)context;
    memcpy(out, buffers + address, length);
}

static size_t receive_from_idf(void *context, uint8_t *frame) {
    const size_t length = waiting;
    copy(context, 0, frame, length < DOT3_FRAME_MAX_BYTES ? length : DOT3_FRAME_MAX_BYTES);
    waiting = 0;
    return length;
}

static void lay_frame(uint32_t status, uint32_t with_fcs) {
    const uint32_t last = (with_fcs - 1) / BUFFER_BYTES;
    for (size_t at = 0; at < sizeof buffers; at++)
        buffers[at] = at < DOT3_MAC_ADDRESS_BYTES ? UINT8_MAX : (uint8_t)(at / 3);
    for (uint32_t at = 0; at < DESCRIPTORS; at++) {
        list[at][STATUS] = at > last ? OWNED_BY_DMA : 0;
        list[at][SIZE] = BUFFER_BYTES;
        list[at][BUFFER] = at * BUFFER_BYTES;
        list[at][NEXT] = LIST_AT + (at + 1) % DESCRIPTORS * sizeof list[0];
    }
    list[0][STATUS] |= FIRST;
    list[last][STATUS] |= status | with_fcs << LENGTH_SHIFT;
    waiting = with_fcs - ETHERNET_FCS_BYTES;
}

int main(int count, char **words) {
    const bool through_idf = count > 3;
    const dot3_esp32_driver driver = {
        .read = read_word, .write = write_word, .set_link = set_link, .receive = receive_from_idf};
    dot3_port port = {.mac = {.flags = DOT3_MAC_FLAG_RECEIVE, .mode = DOT3_MODE_FULL100}};
    dot3_esp32_emac emac;
    dot3_esp32_emac_init(&emac, &driver);
    if (!through_idf)
        dot3_esp32_emac_take_receive_list(&emac, copy);
    emac.mac.port = &port;
    emac.mac.configure(&emac.mac, &port.mac);
    lay_frame((uint32_t)atoi(words[1]), (uint32_t)atoi(words[2]));

    uint8_t frame[DOT3_FRAME_MAX_BYTES];
    const size_t length = emac.mac.receive(&emac.mac, frame);
    CHECK(memcmp(frame, buffers, length) == 0 && emac.mac.receive(&emac.mac, frame) == 0);
    for (size_t at = 0; at < DESCRIPTORS && !through_idf; at++)
        CHECK(list[at][STATUS] == OWNED_BY_DMA);
    printf("%zu", length);
    for (unsigned counter = 0; counter < DOT3_PORT_LIMIT_COUNTERS; counter++) {
        CHECK(port.counters[counter] == 0 || (emac.mac.measured & DOT3_MEASURES(counter)));
        CHECK(port.counters[counter] <= 1 || counter == DOT3_COUNTER_IN_OCTETS);
        if (port.counters[counter])
            printf(" %u", counter);
    }
    return EXIT_SUCCESS;
}
