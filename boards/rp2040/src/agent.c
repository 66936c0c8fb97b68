/* Joins the board's chip, lwIP and the agent. */
#include "agent/agent.h"
#include "agent/config_records.h"
#include "board.h"
#include "dot3_lwip.h"
#include "dot3_rp2040.h"

#include <stdio.h>
#include <string.h>

#include "hardware/watchdog.h"
#include "pico/time.h"
#include "pico/unique_id.h"

#define FNV_OFFSET_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)
#define LOCAL_UNICAST_OCTET 0x02
/* For the log's last line to leave. */
#define RESTART_DELAY_MS 10

#ifdef DOT3_RUNS_APPS
#define APP_ENGINE (&DOT3_RUNS_APPS)
#else
#define APP_ENGINE NULL
#endif

static dot3_agent *agent;
static dot3_port *port;
static dot3_lwip_port interface;
static dot3_lwip_agent binding;
static dot3_push push;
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

static const dot3_pins_record *own_pins(const dot3_options *options) {
    return dot3_config_find(options->config, options->config_length, DOT3_RECORD_KIND_PINS,
                            sizeof(dot3_pins_record));
}

static const char *open_port(const dot3_options *options, const dot3_network_record *network) {
    const dot3_pins_record *pins = own_pins(options);
    dot3_spi spi;
    if (!dot3_board_open_spi(&spi, pins ? pins : &dot3_board.pins))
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
#if LWIP_NETIF_HOSTNAME
    /* With no serial cable, a user finds the board by this name among the router's leases. */
    static char hostname[sizeof "dot3-000000"];
    snprintf(hostname, sizeof hostname, "dot3-%02x%02x%02x", mac[3], mac[4], mac[5]);
    netif_set_hostname(&interface.netif, hostname);
#endif
    if (!dot3_lwip_port_configure(&interface, network))
        return "lwIP cannot start DHCP; see LWIP_DHCP and MEM_SIZE in lwipopts.h";
    return NULL;
}

/* Firmware with an lwIP of its own may lack these. The agent still runs, over IPv4. */
static void start_optional_protocols(const dot3_options *options, uint16_t udp_port) {
    const dot3_ipv6_record *ipv6 = dot3_config_find(options->config, options->config_length,
                                                    DOT3_RECORD_KIND_IPV6, sizeof *ipv6);
    if (ipv6 &&
        !(dot3_lwip_start_ipv6(&interface.netif, ipv6) && dot3_lwip_agent_add_ipv6(&binding)))
        puts("dot3: no IPv6: it needs LWIP_IPV6 in lwipopts.h");
    const dot3_lwip_mdns mdns = dot3_lwip_mdns_of(options, udp_port);
    if (mdns.record && !dot3_lwip_start_mdns(&interface.netif, &mdns))
        puts("dot3: no mDNS: it needs MDNS in dot3_add_agent");
}

/* Without its application the agent still runs, so that the board can be reached. */
static dot3_app *open_app(const dot3_options *options) {
    const dot3_app_record *record = dot3_config_find(options->config, options->config_length,
                                                     DOT3_RECORD_KIND_APP, sizeof *record);
    if (!record)
        return NULL;
    const char *failure = "this firmware was built without an engine for it";
    dot3_app *app = NULL;
#ifdef DOT3_RUNS_APPS
    const dot3_app_options wanted = {
        .engine = APP_ENGINE,
        .record = record,
        .image = push.app_image ? push.app_image : dot3_board_app_image(),
        .image_length = push.app_image ? push.app_image_length : DOT3_APP_IMAGE_MAX_BYTES,
        .board = dot3_board_for_app(own_pins(options)),
    };
    app = dot3_app_open(&wanted, &failure);
#endif
    if (app)
        return app;
    printf("dot3: the application cannot run: %s\n", failure);
    dot3_push_fail(&push);
    return NULL;
}

static void restart(void) {
    watchdog_reboot(0, 0, RESTART_DELAY_MS);
    for (;;)
        tight_loop_contents();
}

static dot3_push_service open_push(dot3_options *options, const dot3_objects *objects) {
    dot3_push_board board = {.objects = objects, .app_engine = APP_ENGINE, .restart = restart};
    dot3_board_open_push_flash(&board);
    return dot3_push_open(&push, &board, options, now_ms());
}

static const char *start(const dot3_objects *objects) {
    dot3_options options;
    const char *failure = dot3_board_options(&options);
    if (failure)
        return failure;
    const dot3_push_service push_service = open_push(&options, objects);
    const dot3_network_record *network = dot3_config_find(
        options.config, options.config_length, DOT3_RECORD_KIND_NETWORK, sizeof *network);
    failure = open_port(&options, network);
    if (failure)
        return failure;

    options.ports = &port;
    options.port_count = 1;
    dot3_app *app = open_app(&options);
    options.objects = app ? dot3_app_objects(app) : objects;
    uint32_t status;
    const dot3_extensions extensions = {.crypto = dot3_rp2040_more_crypto(),
                                        .ip = dot3_lwip_ip_stack(&binding),
                                        .push = push_service};
    agent = dot3_agent_start_extended(&options, &extensions, now_ms(), &status);
    if (!agent)
        return dot3_status_text(status);
    /* Only now, so that its small blocks fill the pages that malloc took for the core's memory. */
    if (dot3_config_has_users(&options))
        failure = dot3_board_open_crypto(&agent->options);
    if (!failure && !dot3_lwip_agent_bind(&binding, agent, network->udp_port))
        failure = "lwIP cannot open the agent's UDP port";
    if (failure) {
        dot3_agent_stop(agent);
        agent = NULL;
        return failure;
    }
    if (app)
        dot3_app_attach(app, agent);
    dot3_lwip_agent_map(&binding, 1, &interface.netif);
    start_optional_protocols(&options, network->udp_port);
    printf("dot3: agent on UDP port %u; waiting for a link\n", network->udp_port);
    return NULL;
}

dot3_agent *dot3_rp2040_start(const dot3_objects *objects) {
    char board_id[2 * PICO_UNIQUE_BOARD_ID_SIZE_BYTES + 1];
    pico_get_unique_board_id_string(board_id, sizeof board_id);
    printf("%s\ndot3: board ID %s\n", dot3_board_label, board_id);
    problem = start(objects);
    if (problem) {
        printf("dot3: %s\n", problem);
        dot3_push_fail(&push);
    }
    return agent;
}

const char *dot3_rp2040_problem(void) {
    return problem;
}

struct netif *dot3_rp2040_netif(void) {
    return &interface.netif;
}

bool dot3_rp2040_poll(void) {
    if (!agent)
        return false;
    const uint64_t now = now_ms();
    dot3_push_poll(&push, now);
    dot3_agent_poll(agent, now);
    dot3_board_log_changes(port, &interface.netif);
    return dot3_lwip_port_serve(&interface, agent);
}
