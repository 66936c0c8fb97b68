/* The Pico firmware's agent, lwIP and glue, on this machine and with a port that is only registers.
 * It lives days in seconds. native-board.ts gives it its time, its link and its frames.
 *
 * Usage: board CONFIG_IMAGE START_MS. Each message on standard input or output is a letter, a
 * 16-bit length and that many bytes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "clause22.h"
#include "dot3_lwip.h"
#include "fake_board.h"
#include "lwip/init.h"
#include "lwip/timeouts.h"

enum { RUN = 'R', FRAME = 'F', LINK = 'L', LOG = 'T', ASK = 'A', TIME = 'N' };

#define STEP_MS 50
#define MOST_WAITING_FRAMES 1024

static fake_board board;
static fake_port *const port = &board.ports[0];
static dot3_lwip_port interface;
static dot3_lwip_agent binding;
static const dot3_port_ops *fake_ops;
static bool has_sent, has_flapped;

static struct {
    uint16_t length;
    uint8_t bytes[DOT3_FRAME_MAX_BYTES];
} waiting[MOST_WAITING_FRAMES];
static size_t arrived, taken;

u32_t sys_now(void) {
    return (u32_t)board.now_ms;
}

static void tell(uint8_t kind, const void *bytes, size_t length) {
    const uint8_t head[] = {kind, (uint8_t)length, (uint8_t)(length >> 8)};
    fwrite(head, 1, sizeof head, stdout);
    fwrite(bytes, 1, length, stdout);
}

static void log_line(void *context, const char *line) {
    (void)context;
    tell(LOG, line, strlen(line));
}

static bool transmit(dot3_port *unused, const uint8_t *frame, size_t length) {
    (void)unused;
    tell(FRAME, frame, length);
    has_sent = true;
    return true;
}

static size_t receive(dot3_port *unused, uint8_t *frame) {
    (void)unused;
    if (taken == arrived)
        return 0;
    const size_t at = taken++ % MOST_WAITING_FRAMES;
    memcpy(frame, waiting[at].bytes, waiting[at].length);
    return waiting[at].length;
}

/* The link's bit latches low. */
static int32_t phy_read(dot3_port *own, uint8_t reg) {
    const int32_t value = fake_ops->phy_read(own, reg);
    if (reg != MII_BMSR || !has_flapped)
        return value;
    has_flapped = false;
    return value & ~BMSR_LINK;
}

static void set_link(bool is_up) {
    port->registers[MII_BMSR] = (port->registers[MII_BMSR] & ~BMSR_LINK) | (is_up ? BMSR_LINK : 0);
    has_flapped |= !is_up;
}

/* It stops early once it has sent a frame, so that the network can answer in time. */
static void run(uint32_t milliseconds) {
    const uint64_t end_ms = board.now_ms + milliseconds;
    for (has_sent = false;; board.now_ms += STEP_MS) {
        do {
            sys_check_timeouts();
            dot3_agent_poll(binding.agent, board.now_ms);
        } while (dot3_lwip_port_poll(&interface));
        if (has_sent || board.now_ms >= end_ms)
            break;
    }
    tell(TIME, &(double){(double)board.now_ms}, sizeof(double));
    fflush(stdout);
}

/* A request that comes from beside the network, as over a serial line. */
static void ask(const uint8_t *request, size_t length) {
    const uint8_t *reply = request;
    const dot3_datagram datagram = {.data = request, .length = length, .source = {.ipv4 = 1}};
    const size_t reply_length = dot3_agent_receive(binding.agent, &datagram, &reply);
    tell(ASK, reply, reply_length);
    fflush(stdout);
}

static void start(const char *path, uint64_t now_ms) {
    static uint32_t config[DOT3_CONFIG_IMAGE_MAX_BYTES / sizeof(uint32_t)];
    static dot3_port_ops ops;
    FILE *file = fopen(path, "rb");
    CHECK(file);
    fake_board_init(&board, &dot3_engine_aot, (const uint8_t *)config,
                    fread(config, 1, sizeof config, file));
    fclose(file);
    board.now_ms = now_ms;
    board.options.platform.log = log_line;
    fake_ops = port->port.ops;
    ops = *fake_ops;
    ops.transmit = transmit;
    ops.receive = receive;
    ops.phy_read = phy_read;
    port->port.ops = &ops;
    set_link(false);

    lwip_init();
    const dot3_options *options = &board.options;
    CHECK(dot3_lwip_port_add(&interface, &port->port));
    netif_set_hostname(&interface.netif, dot3_lwip_host_name(options, port->port.address));
    CHECK(dot3_lwip_port_configure(&interface,
                                   DOT3_CONFIG_RECORD(options, NETWORK, dot3_network_record)));
    CHECK(!dot3_lwip_start(&binding, options, &port->port, &interface.netif, now_ms));
}

int main(int count, char **words) {
    CHECK(count == 3);
    start(words[1], strtoull(words[2], NULL, 10));
    for (uint8_t head[3]; fread(head, 1, sizeof head, stdin) == sizeof head;) {
        static uint32_t body[DOT3_FRAME_MAX_BYTES];
        const uint16_t length = (uint16_t)(head[1] | head[2] << 8);
        CHECK(length <= DOT3_FRAME_MAX_BYTES && fread(body, 1, length, stdin) == length);
        if (head[0] == RUN) {
            run(body[0]);
        } else if (head[0] == LINK) {
            set_link(length > 0);
        } else if (head[0] == ASK) {
            ask((const uint8_t *)body, length);
        } else {
            CHECK(head[0] == FRAME && arrived - taken < MOST_WAITING_FRAMES);
            waiting[arrived % MOST_WAITING_FRAMES].length = length;
            memcpy(waiting[arrived++ % MOST_WAITING_FRAMES].bytes, body, length);
        }
    }
    dot3_agent_stop(binding.agent);
    return 0;
}
