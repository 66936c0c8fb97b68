/* A fuzzer of the C host, and the core as C. An input is a list of BER elements, each a step: a
 * datagram, a frame, or something that happens to the board. The file that includes this one names
 * the configuration, as FUZZ_CONFIG.
 *
 * With DOT3_FUZZ_REPLAY set, each input also runs under wasm3, which must do exactly the same. */
#define _GNU_SOURCE /* memmem */

#include "agent/agent.h"
#include "ber_tree.h"
#include "check.h"
#include "discovery_frame.h"
#include "fake_board.h"
#include "fuzz_data.h"

#define MOST_STEPS 32
#define SECRET_BYTES 16
#define INSIDE_ADDRESS 0x0a000001 /* the restricted community's network */
#define OUTSIDE_ADDRESS 0xc0000201
#define MOST_DECIMETRES 0x7ff

/* A constructed tag is a datagram, with these flags. */
enum { ARRIVAL_PORT_MASK = 3, FROM_OUTSIDE = 4, BROADCAST = 8, OVER_IPV6 = 0x10 };
/* With the first of these it is a frame instead: LLDP's, unless it has the second too. Its elements
 * are TLVs or CDP's fields, or else bytes as they are. */
enum { AS_FRAME = 0x40, AS_CDP = 0x10, WITH_TAG = 8 };
/* Any other tag is one of these, with its operands. */
enum { WAIT, SET_REGISTER, ADD_TO_COUNTER, SET_PORT_ANSWERS, SET_FAULTS, NOTIFY, STEP_KINDS };
enum { OPERAND_BYTES = 6 };

static fake_board board;
static const uint8_t *input;
static size_t input_size;
static bool request_is_broken;

/* The fuzzer may learn a key from comparisons and have it echoed, which is no leak. */
static void check_secret(const uint8_t *data, size_t length, const uint8_t *secret) {
    CHECK(!memmem(data, length, secret, SECRET_BYTES) ||
          memmem(input, input_size, secret, SECRET_BYTES));
}

static void check_message(const uint8_t *data, size_t length) {
    ber_element message;
    CHECK(length <= DOT3_LIMIT_DATAGRAM_BYTES && ber_read(data, length, 0, &message));
    CHECK(message.tag == BER_SEQUENCE && message.end == length);
    /* A failed Set echoes its varbinds, whatever they hold. */
    CHECK(request_is_broken || ber_is_whole(data, length));
    for (size_t at = 0; at < sizeof fuzz_secrets; at += SECRET_BYTES)
        check_secret(data, length, fuzz_secrets + at);
}

static void deliver(dot3_agent *agent, uint8_t flags, const uint8_t *data, size_t length) {
    const dot3_address source4 = {.ipv4 = flags & FROM_OUTSIDE ? OUTSIDE_ADDRESS : INSIDE_ADDRESS};
    const dot3_address source6 = {.is_ipv6 = true,
                                  .ipv6 = {0x20, 0x01, 0x0d, 0xb8, flags & FROM_OUTSIDE}};
    const dot3_datagram datagram = {
        .data = data,
        .length = length,
        .source = flags & OVER_IPV6 ? source6 : source4,
        .arrival_port = flags & ARRIVAL_PORT_MASK,
        .broadcast = flags & BROADCAST,
    };
    const uint8_t *reply;
    const size_t reply_length = dot3_agent_receive(agent, &datagram, &reply);
    if (reply_length == 0)
        return;
    CHECK(!datagram.broadcast);
    CHECK(!(flags & OVER_IPV6) || reply_length <= DOT3_LIMIT_DATAGRAM6_BYTES);
    request_is_broken = !ber_is_whole(data, length);
    check_message(reply, reply_length);
    request_is_broken = false;
    fake_board_trace(&board, reply, reply_length);
}

static void deliver_frame(dot3_agent *agent, uint8_t flags, const uint8_t *data, size_t size) {
    static uint8_t frame[DISCOVERY_FRAME_BYTES];
    size_t length = flags & AS_CDP ? write_cdp(frame, data, size) : write_lldp(frame, data, size);
    if (flags & WITH_TAG)
        length = add_tag(frame, length);
    const dot3_port *port = board.port_list[(flags & ARRIVAL_PORT_MASK) % FAKE_PORTS];
    dot3_agent_take_frame(agent, port, frame, length);
}

static void happen(dot3_agent *agent, uint8_t kind, const uint8_t operands[OPERAND_BYTES]) {
    static const uint32_t waits_ms[] = {100, 10, 1000, 5000, 61000, 151000, 86400000};
    fake_port *port = &board.ports[operands[0] % FAKE_PORTS];
    const uint8_t which = operands[1];
    uint32_t value;
    memcpy(&value, operands + 2, sizeof value);
    switch (kind % STEP_KINDS) {
    case WAIT:
        fake_board_run(&board, agent, waits_ms[operands[0] % COUNT_OF(waits_ms)]);
        break;
    case SET_REGISTER:
        port->registers[which % FAKE_REGISTERS] =
            value > INT32_MAX ? DOT3_PHY_NO_ANSWER : (uint16_t)value;
        break;
    case ADD_TO_COUNTER:
        port->port.counters[which % DOT3_PORT_LIMIT_COUNTERS] += value;
        break;
    case SET_PORT_ANSWERS:
        port->mode = which % (DOT3_MODE_FULL1000 + 1);
        port->test_answer = operands[2] % (DOT3_TEST_STATE_LOOPBACK_ERROR + 1) |
                            operands[3] % (DOT3_CABLE_FAULT_SHORT + 1)
                                << DOT3_TEST_ANSWER_FAULT_SHIFT |
                            (value >> DOT3_TEST_ANSWER_DISTANCE_SHIFT & MOST_DECIMETRES)
                                << DOT3_TEST_ANSWER_DISTANCE_SHIFT;
        break;
    case SET_FAULTS:
        board.store_fails = operands[0] & 1;
        board.network_down = operands[0] & 2;
        board.crypto_fails = operands[0] & 4;
        board.object_length = operands[0] & 8 ? -which : which;
        board.object_results[DOT3_WRITE_PHASE_TEST] = operands[2];
        board.object_results[DOT3_WRITE_PHASE_COMMIT] = operands[3];
        break;
    case NOTIFY:
        dot3_agent_notify(agent, which, value);
        break;
    }
}

static dot3_agent *start(const dot3_engine *engine) {
    uint32_t status;
    fake_board_init(&board, engine, FUZZ_CONFIG, sizeof FUZZ_CONFIG);
    board.objects.table = fuzz_objects;
    board.objects.table_length = sizeof fuzz_objects;
    board.options.objects = &board.objects;
    board.on_notification = check_message;
    dot3_agent *agent = fake_board_start(&board, &status);
    CHECK(agent && status == DOT3_START_STATUS_OK);
    for (int tick = 0; tick < 3; tick++)
        fake_board_run(&board, agent, DOT3_TIMING_TICK_MILLISECONDS);
    return agent;
}

/* A started agent is copied back for each input, which is far quicker than starting one. */
static dot3_agent *pristine_agent(void) {
    static dot3_agent *agent;
    static dot3_agent saved_agent;
    static fake_board saved_board;
    static uint8_t saved_instance[2 * DOT3_MEMORY_MAX_BYTES];
    const bool first = !agent;
    if (first)
        agent = start(&dot3_engine_aot);
    /* This engine's instance is one block that ends with linear memory. */
    const size_t size = (size_t)(agent->memory + agent->memory_bytes - (uint8_t *)agent->instance);
    if (first) {
        saved_agent = *agent;
        saved_board = board;
        memcpy(saved_instance, agent->instance, size);
    }
    *agent = saved_agent;
    board = saved_board;
    memcpy(agent->instance, saved_instance, size);
    return agent;
}

/* Whatever a request has stored, the next boot must accept. */
static void check_reboot(void) {
    uint32_t status;
    board.store_fails = false;
    dot3_agent *agent = fake_board_start(&board, &status);
    CHECK(agent && status == DOT3_START_STATUS_OK);
    dot3_agent_stop(agent);
}

static uint32_t run_steps(dot3_agent *agent) {
    const uint32_t writes_at_start = board.state_writes;
    ber_element step;
    size_t at = 0;
    for (int count = 0; count < MOST_STEPS && ber_read(input, input_size, at, &step); count++) {
        const size_t length = step.end - step.content;
        uint8_t operands[OPERAND_BYTES] = {0};
        memcpy(operands, input + step.content, length < sizeof operands ? length : sizeof operands);
        if (!(step.tag & BER_CONSTRUCTED))
            happen(agent, step.tag, operands);
        else if (step.tag & AS_FRAME)
            deliver_frame(agent, step.tag, input + step.content, length);
        else
            deliver(agent, step.tag, input + step.content, length);
        at = step.end;
    }
    fake_board_run(&board, agent, DOT3_TIMING_TICK_MILLISECONDS);
    if (board.state_writes != writes_at_start)
        check_reboot();
    CHECK(board.traps == 0);
    return board.trace;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input = data;
    input_size = size;
    const uint32_t trace = run_steps(pristine_agent());
    if (getenv("DOT3_FUZZ_REPLAY")) {
        dot3_engine wasm3 = dot3_engine_wasm3;
        wasm3.id = dot3_engine_aot.id; /* the agent serves this number */
        dot3_agent *agent = start(&wasm3);
        CHECK(run_steps(agent) == trace);
        dot3_agent_stop(agent);
    }
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    return size > capacity ? size : ber_mutate(data, size, capacity, &seed);
}

/* The steps of one input, then those of another. */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t capacity, unsigned seed) {
    (void)seed;
    if (first_size + second_size > capacity)
        return 0;
    memcpy(out, first, first_size);
    memcpy(out + first_size, second, second_size);
    return first_size + second_size;
}
