/* The operations on a port that are more than a call of its driver. */
#ifndef DOT3_PORT_CONTROL_H
#define DOT3_PORT_CONTROL_H

#include "dot3.h"

static inline void dot3_port_configure_mac(dot3_port *port, uint32_t flags, uint32_t mode,
                                           uint32_t slow_protocol_limit) {
    if (mode == DOT3_MODE_NONE && port->mac.mode != DOT3_MODE_NONE)
        port->link_losses++;
    port->mac = (dot3_mac_settings){flags, mode, slow_protocol_limit};
    port->ops->configure_mac(port);
    /* A driver that later applies port->mac again must not initialise again. */
    port->mac.flags &= ~(uint32_t)DOT3_MAC_FLAG_INITIALIZE;
}

static inline uint32_t dot3_port_test(dot3_port *port, uint32_t command) {
    return port->ops->test ? port->ops->test(port, command) : DOT3_TEST_STATE_INIT_ERROR;
}

#endif
