#include "fake_board.h"

#include <string.h>

#include "agent/crc32.h"
#include "check.h"
#include "clause22.h"

#define LOOPBACK 0x7f000001
#define NUMBER_BYTES 8
#define HASH_MULTIPLIER 31
#define ALL_10_100 0x01e1  /* in ANAR and ANLPAR, with the IEEE 802.3 selector */
#define BMSR_LINKED 0x782d /* every 10/100 ability, negotiation complete, link up */

/* Ports have no context pointer, so the trace goes to the board that was last used. */
static fake_board *current;

void fake_board_trace(fake_board *board, const void *data, size_t length) {
    board->trace = board->trace * HASH_MULTIPLIER + dot3_crc32(data, length);
}

static void poll_port(dot3_port *port, uint32_t now_ms) {
    (void)port, (void)now_ms;
}

static int32_t phy_read(dot3_port *port, uint8_t reg) {
    return ((fake_port *)port)->registers[reg];
}

static void phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    const uint16_t self_clearing = reg == MII_BMCR ? BMCR_RESET | BMCR_RESTART_AUTONEG : 0;
    ((fake_port *)port)->registers[reg] = value & ~self_clearing;
    fake_board_trace(current, (uint16_t[]){reg, value}, 2 * sizeof value);
}

static uint32_t phy_mode(dot3_port *port) {
    return ((fake_port *)port)->mode;
}

static void configure_mac(dot3_port *port) {
    fake_board_trace(current, &port->mac, sizeof port->mac);
}

static uint32_t run_test(dot3_port *port, uint32_t command) {
    return command == DOT3_TEST_COMMAND_POLL ? ((fake_port *)port)->test_answer
                                             : DOT3_TEST_STATE_RUNNING;
}

static bool transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    (void)port;
    fake_board_trace(current, frame, length);
    return true;
}

static const dot3_port_ops port_ops = {
    .transmit = transmit,
    .poll = poll_port,
    .phy_read = phy_read,
    .phy_write = phy_write,
    .phy_mode = phy_mode,
    .configure_mac = configure_mac,
    .test = run_test,
};

/* One that can do everything, one that cannot negotiate, and one in between. */
static const struct {
    uint32_t chip, capabilities, abilities, mode;
    uint64_t measured;
} kinds[FAKE_PORTS] = {
    {DOT3_CHIP_REFERENCE, 2 * DOT3_CAPABILITY_PROMISCUOUS - 1,
     2 * DOT3_ABILITY_ASYMMETRIC_PAUSE - 1, DOT3_MODE_FULL100,
     2 * DOT3_MEASURES(DOT3_COUNTER_COLLISION_HISTOGRAM) - 1},
    {DOT3_CHIP_ENC28J60, DOT3_CAPABILITY_JABBER | DOT3_CAPABILITY_LOOPBACK,
     DOT3_ABILITY_HALF10 | DOT3_ABILITY_FULL10, DOT3_MODE_HALF10,
     DOT3_MEASURES(DOT3_COUNTER_SYMBOL_ERRORS) - 1},
    {DOT3_CHIP_W5500, DOT3_CAPABILITY_AUTONEG | DOT3_CAPABILITY_SHUTDOWN,
     2 * DOT3_ABILITY_FULL100 - 1, DOT3_MODE_FULL100,
     DOT3_MEASURES(DOT3_COUNTER_ALIGNMENT_ERRORS) - 1},
};

static void init_port(fake_port *fake, size_t index) {
    *fake = (fake_port){
        .port = {.ops = &port_ops,
                 .description = "fake",
                 .measured = kinds[index].measured,
                 .capabilities = kinds[index].capabilities,
                 .abilities = kinds[index].abilities,
                 .chip = (uint8_t)kinds[index].chip,
                 .max_frame = DOT3_MAX_FRAME_BASE,
                 .address = {2, 0, 0, 0, 0, (uint8_t)index}},
        .registers = {[MII_BMSR] = BMSR_LINKED,
                      [MII_ANAR] = ALL_10_100,
                      [MII_ANLPAR] = ALL_10_100,
                      [MII_ANER] = 1},
        .mode = kinds[index].mode,
        .test_answer = DOT3_TEST_STATE_PASSED,
    };
}

static void fill_random(void *context, uint8_t *out, size_t length) {
    (void)context;
    memset(out, 1, length);
}

static void log_line(void *context, const char *line) {
    if (!strstr(line, "the core"))
        return;
    fprintf(stderr, "%s\n", line);
    ((fake_board *)context)->traps++;
}

static bool hmac(void *context, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest) {
    (void)key, (void)data, (void)length;
    memset(digest, FAKE_DIGEST_BYTE, dot3_hash_bytes(algorithm));
    return !((fake_board *)context)->crypto_fails;
}

static bool cipher(void *context, bool encrypt, const uint8_t *key, size_t key_bytes,
                   const uint8_t *iv, uint8_t *data, size_t length) {
    (void)encrypt, (void)key, (void)key_bytes, (void)data, (void)length;
    fake_board_trace(context, iv, DOT3_AES_BLOCK_BYTES);
    return !((fake_board *)context)->crypto_fails;
}

static bool hash(void *context, uint32_t algorithm, const uint8_t *data, size_t length,
                 uint8_t *digest) {
    return hmac(context, algorithm, NULL, data, length, digest);
}

/* Every list has one entry of each version. */
static bool ip_entry(void *context, uint32_t list, uint32_t position, dot3_ip_entry *entry) {
    (void)context;
    memset(entry->address, 1, sizeof entry->address);
    entry->address_bytes = position ? DOT3_IP_LIMIT_IPV6_BYTES : DOT3_IP_LIMIT_IPV4_BYTES;
    entry->prefix_length = 8;
    entry->if_index = entry->origin = entry->status = 1;
    return position < (list == DOT3_IP_LIST_ROUTES ? 1 : 2);
}

static bool ip_number(void *context, uint32_t number, bool of_ipv6, uint32_t *value) {
    (void)context;
    *value = number;
    return !of_ipv6 || number % 2;
}

static int32_t read_state(void *context, uint8_t *record, size_t capacity) {
    const fake_board *board = context;
    if (board->state_length <= capacity)
        memcpy(record, board->state, board->state_length);
    return (int32_t)board->state_length;
}

static bool write_state(void *context, const uint8_t *record, size_t length) {
    fake_board *board = context;
    if (board->store_fails)
        return false;
    memcpy(board->state, record, length);
    board->state_length = length;
    board->state_writes++;
    fake_board_trace(board, record, length);
    return true;
}

static bool send_notification(void *context, const dot3_address *address, uint16_t port,
                              const uint8_t *data, size_t length) {
    (void)address, (void)port;
    fake_board *board = context;
    fake_board_trace(board, data, length);
    if (board->on_notification)
        board->on_notification(data, length);
    return !board->network_down;
}

static int32_t read_object(void *context, uint32_t object, uint32_t row, uint8_t *value) {
    (void)object, (void)row;
    memset(value, 0, DOT3_LIMIT_VALUE_BYTES);
    value[0] = 1;
    return ((fake_board *)context)->object_length;
}

static uint32_t write_object(void *context, uint32_t object, uint32_t row, uint32_t phase,
                             const uint8_t *value, size_t length) {
    (void)object, (void)row;
    fake_board *board = context;
    CHECK(phase <= DOT3_WRITE_PHASE_COMMIT);
    fake_board_trace(board, value, length);
    return board->object_results[phase];
}

void fake_board_init(fake_board *board, const dot3_engine *engine, const uint8_t *config,
                     size_t config_length) {
    *board = (fake_board){
        .options = {.engine = engine,
                    .config = config,
                    .config_length = config_length,
                    .ports = board->port_list,
                    .port_count = FAKE_PORTS,
                    .platform = {.context = board, .random = fill_random, .log = log_line},
                    .crypto = {.context = board, .hash = hash, .hmac = hmac, .aes_cfb = cipher},
                    .ip = {.context = board, .entry = ip_entry, .number = ip_number},
                    .store = {.context = board, .read = read_state, .write = write_state}},
        .objects = {.context = board, .read = read_object, .write = write_object},
        .object_length = NUMBER_BYTES,
    };
    current = board;
    for (size_t index = 0; index < FAKE_PORTS; index++) {
        init_port(&board->ports[index], index);
        board->port_list[index] = &board->ports[index].port;
    }
}

dot3_agent *fake_board_start(fake_board *board, uint32_t *status) {
    current = board;
    dot3_agent *agent = dot3_agent_start(&board->options, board->now_ms, status);
    if (agent)
        dot3_agent_set_transport(agent,
                                 &(dot3_transport){.context = board, .send = send_notification});
    return agent;
}

void fake_board_run(fake_board *board, dot3_agent *agent, uint32_t milliseconds) {
    current = board;
    board->now_ms += milliseconds;
    dot3_agent_poll(agent, board->now_ms);
}

/* Asks for one OID with a Get, or for up to `repetitions` after it with a GetBulk. */
static size_t ask(dot3_agent *agent, const char *oid, uint8_t repetitions, const uint8_t **reply) {
    const uint8_t size = (uint8_t)strlen(oid) + (repetitions ? 0 : 1); /* a scalar ends in .0 */
    /* clang-format off */
    const uint8_t head[] = {
        0x30, 30 + size, 2, 1, 1, 4, 6, 'p', 'u', 'b', 'l', 'i', 'c',
        repetitions ? 0xa5 : 0xa0, 17 + size, 2, 1, 1, 2, 1, 0, 2, 1, repetitions,
        0x30, 6 + size, 0x30, 4 + size, 6, size,
    };
    /* clang-format on */
    uint8_t request[UINT8_MAX];
    memcpy(request, head, sizeof head);
    memcpy(request + sizeof head, oid, size);
    memcpy(request + sizeof head + size, "\x05", 2);
    const dot3_datagram datagram = {
        .data = request, .length = sizeof head + size + 2, .source = {.ipv4 = LOOPBACK}};
    return dot3_agent_receive(agent, &datagram, reply);
}

size_t fake_board_read_all(dot3_agent *agent) {
    static const char *const subtrees[] = {
        "\x28\xc4\x62",                             /* LLDP */
        "\x2b\x06\x01\x02\x01\x01",                 /* system */
        "\x2b\x06\x01\x02\x01\x02",                 /* interfaces */
        "\x2b\x06\x01\x02\x01\x0a\x07",             /* dot3 */
        "\x2b\x06\x01\x02\x01\x0a\x07\x09",         /* dot3ControlTable and dot3PauseTable */
        "\x2b\x06\x01\x02\x01\x1a",                 /* MAU-MIB */
        "\x2b\x06\x01\x02\x01\x1a\x05",             /* ifMauAutoNegTable */
        "\x2b\x06\x01\x02\x01\x1f\x01\x01\x01\x0e", /* the settings of ifXTable */
        "\x2b\x06\x01\x04",                         /* private */
        "\x2b\x06\x01\x06",                         /* snmpV2 */
    };
    size_t total = 0;
    const uint8_t *reply;
    for (size_t at = 0; at < COUNT_OF(subtrees); at++)
        total += ask(agent, subtrees[at], INT8_MAX, &reply);
    return total;
}

uint32_t fake_board_engine_boots(dot3_agent *agent) {
    static const char oid[] = "\x2b\x06\x01\x06\x03\x0a\x02\x01\x02";
    const uint8_t *reply;
    const size_t length = ask(agent, oid, 0, &reply);
    size_t at = 0;
    while (at + sizeof oid < length && memcmp(reply + at, oid, sizeof oid) != 0)
        at++;
    at += sizeof oid;
    CHECK(at < length && reply[at] == 2); /* an INTEGER ends the reply */
    uint32_t boots = 0;
    for (at += 2; at < length; at++)
        boots = boots << 8 | reply[at];
    return boots;
}
