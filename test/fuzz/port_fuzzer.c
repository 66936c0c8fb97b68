/* dot3_port_transmit and dot3_port_receive, above a driver that hands over any frame at all. */
#include "garbage_chip.h"

static void do_nothing(dot3_port *port) {
    (void)port;
}

static bool transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    REQUIRE(length >= ETHERNET_HEADER_BYTES && !ethernet_is_too_long(frame, length));
    REQUIRE((port->mac.flags & DOT3_MAC_FLAG_TRANSMIT) && port->mac.mode != DOT3_MODE_NONE);
    garbage_swallow(frame, length);
    return true;
}

static size_t receive(dot3_port *port, uint8_t *frame) {
    (void)port;
    size_t length = garbage_frame_length() % (ETHERNET_MAX_UNTAGGED_BYTES + 1);
    garbage_use_bus(length);
    garbage_frame(frame, length);
    return length;
}

static void let_time_pass(dot3_port *port) {
    port->now_ms += garbage_word();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const dot3_port_ops ops = {
        .configure_mac = do_nothing, .transmit = transmit, .receive = receive};
    static const port_call calls[] = {let_time_pass, call_configure_mac, call_transmit,
                                      call_receive};
    dot3_port port = {.ops = &ops, .measured = DOT3_MEASURED_BY_HOST};
    memcpy(port.address, fuzzed_address, sizeof port.address);
    garbage_begin(data, size);
    /* Any choice among the counters of MAC Control. */
    port.measured |= (uint64_t)garbage_byte() << DOT3_COUNTER_UNKNOWN_OPCODES;
    garbage_make_calls(&port, calls, sizeof calls / sizeof calls[0]);
    return 0;
}
