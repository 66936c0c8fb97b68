/* The start-up that every board with one port shares. */
#include "dot3_lwip.h"

const char *dot3_lwip_start(dot3_lwip_agent *binding, const dot3_options *given, dot3_port *port,
                            struct netif *netif, uint64_t now_ms) {
    static dot3_port *ports[1];
    ports[0] = port;
    dot3_options options = *given;
    options.ports = ports;
    options.port_count = LWIP_ARRAYSIZE(ports);
    options.ip = dot3_lwip_ip_stack();
    uint32_t status;
    dot3_agent *agent = dot3_agent_start(&options, now_ms, &status);
    if (!agent)
        return dot3_status_text(status);
    const dot3_network_record *network = DOT3_CONFIG_RECORD(&options, NETWORK, dot3_network_record);
    if (!dot3_lwip_agent_bind(binding, agent, network->udp_port)) {
        dot3_agent_stop(agent);
        return "lwIP cannot open the agent's UDP port";
    }
    dot3_lwip_agent_map(binding, 1, netif);
    return NULL;
}
