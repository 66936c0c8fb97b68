/* Joins the board's chip, lwIP and the agent. */
#include "board.h"
#include "dot3_lwip.h"
#include "dot3_rp2040.h"

#include <stdio.h>
#include <string.h>

#include "pico/time.h"
#include "pico/unique_id.h"

#define FNV_OFFSET_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)
#define LOCAL_UNICAST_OCTET 0x02

#ifdef DOT3_RUNS_APPS
#define APP_ENGINE (&DOT3_RUNS_APPS)
#define SERVE_APP dot3_board_serve_app
#else
#define APP_ENGINE NULL
#define SERVE_APP NULL
#endif

static dot3_port *port;
static dot3_lwip_port interface;
static dot3_lwip_agent binding;
static const char *problem;

static uint64_t now_ms(void) {
    return time_us_64() / 1000;
}

/* IDs from one batch differ in few bits, anywhere in the eight bytes: hash them all. */
static void derive_address(uint8_t address[DOT3_MAC_ADDRESS_BYTES]) {
    pico_unique_board_id_t board;
    pico_get_unique_board_id(&board);
    uint64_t hash = FNV_OFFSET_BASIS;
    for (size_t at = 0; at < sizeof board.id; at++)
        hash = (hash ^ board.id[at]) * FNV_PRIME;
    address[0] = LOCAL_UNICAST_OCTET;
    memcpy(address + 1, &hash, DOT3_MAC_ADDRESS_BYTES - 1);
}

static const char *open_port(const dot3_pins_record *pins, const dot3_network_record *network) {
    dot3_spi spi;
    if (!dot3_board_open_spi(&spi, pins))
        return "the configuration names a pin that the processor lacks";

    uint8_t mac[DOT3_MAC_ADDRESS_BYTES] = {0};
    if (memcmp(network->mac_address, mac, sizeof mac) == 0)
        derive_address(mac);
    else
        memcpy(mac, network->mac_address, sizeof mac);
    printf("dot3: MAC address %02x:%02x:%02x:%02x:%02x:%02x\n", mac[0], mac[1], mac[2], mac[3],
           mac[4], mac[5]);

    port = dot3_board.open_port(&spi, mac);
    if (!dot3_lwip_port_add(&interface, port))
        return "lwIP refused the interface";
    if (!dot3_lwip_port_configure(&interface, network))
        return "lwIP cannot start DHCP; see LWIP_DHCP and MEM_SIZE in lwipopts.h";
    return NULL;
}

static const char *start(dot3_options *options, const dot3_objects *objects) {
    const char *failure = dot3_board_options(options, APP_ENGINE);
    if (failure)
        return failure;
    const dot3_network_record *network = DOT3_CONFIG_RECORD(options, NETWORK, dot3_network_record);
    const dot3_pins_record *own_pins = DOT3_CONFIG_RECORD(options, PINS, dot3_pins_record);
    const dot3_pins_record *pins = own_pins ? own_pins : &dot3_board.pins;
    options->objects = objects;
    options->app.serve = SERVE_APP;
    options->app.usable_pins = dot3_board_usable_pins(pins);
    if ((failure = open_port(pins, network)) ||
        (failure = dot3_lwip_start(&binding, options, port, &interface.netif, now_ms())))
        return failure;
#if LWIP_NETIF_HOSTNAME
    netif_set_hostname(&interface.netif, dot3_lwip_host_name(options, port->address));
#endif
    printf("dot3: agent on UDP port %u; waiting for a link\n", network->udp_port);
    return NULL;
}

dot3_agent *dot3_rp2040_start(const dot3_objects *objects) {
    char board_id[2 * PICO_UNIQUE_BOARD_ID_SIZE_BYTES + 1];
    pico_get_unique_board_id_string(board_id, sizeof board_id);
    printf("dot3 firmware for %s (%s)\n", (const char *)dot3_firmware.board,
           (const char *)dot3_firmware.engine);
    printf("dot3: board ID %s\n", board_id);
    dot3_options options;
    problem = start(&options, objects);
    if (problem) {
        dot3_give_up_trial(&options, problem);
        printf("dot3: %s\n", problem);
    }
    return binding.agent;
}

const char *dot3_rp2040_problem(void) {
    return problem;
}

struct netif *dot3_rp2040_netif(void) {
    return &interface.netif;
}

bool dot3_rp2040_poll(void) {
    if (!binding.agent)
        return false;
    dot3_agent_poll(binding.agent, now_ms());
    dot3_board_log_changes(port, &interface.netif);
    return dot3_lwip_port_poll(&interface);
}
