/* dot3: an SNMP agent for small Ethernet boards. This is the public interface.
 *
 * Nothing here is thread-safe or re-entrant: call one agent, and its ports, from one thread.
 * IPv4 addresses are numbers in host order: 10.0.0.1 is 0x0a000001. IPv6 addresses are bytes in
 * network order. */
#ifndef DOT3_H
#define DOT3_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "dot3_abi.h" /* generated from host/abi */

#ifdef __cplusplus
extern "C" {
#endif

/* Ports */

#define DOT3_MAC_ADDRESS_BYTES 6
#define DOT3_FRAME_MAX_BYTES 1518 /* tagged, without FCS */
#define DOT3_PHY_NO_ANSWER (-1)
#define DOT3_MEASURES(counter) (UINT64_C(1) << (counter))

typedef struct dot3_port dot3_port;

typedef struct {
    uint32_t flags; /* DOT3_MAC_FLAG_... */
    uint32_t mode;  /* DOT3_MODE_..., NONE while the link is down */
    uint32_t slow_protocol_limit;
} dot3_mac_settings;

/* What a driver supplies. Every wait in these is bounded. */
typedef struct {
    /* Runs before each tick of the core: checks the chip, recovers it, collects its counters. */
    void (*poll)(dot3_port *port, uint32_t now_ms);
    /* The PHY as clause 22 registers. Only the core reads BMSR, whose bits latch. */
    int32_t (*phy_read)(dot3_port *port, uint8_t reg);
    void (*phy_write)(dot3_port *port, uint8_t reg, uint16_t value);
    uint32_t (*phy_mode)(dot3_port *port);
    /* Applies port->mac to the chip. */
    void (*configure_mac)(dot3_port *port);
    /* Takes a DOT3_TEST_COMMAND_... NULL when the port has no test. */
    uint32_t (*test)(dot3_port *port, uint32_t command);
    /* Returns whether the frame left, having counted collisions and any error. */
    bool (*transmit)(dot3_port *port, const uint8_t *frame, size_t length);
    /* Returns the length of the next frame that the chip found good, without FCS, or 0. Counts
     * and skips bad ones. `frame` holds DOT3_FRAME_MAX_BYTES. */
    size_t (*receive)(dot3_port *port, uint8_t *frame);
} dot3_port_ops;

/* A driver's state starts with this. Its init function zeroes it and fills in the first part. */
struct dot3_port {
    const dot3_port_ops *ops;
    const char *name; /* ifName; NULL gives eth0, eth1 ... */
    const char *description;
    uint64_t measured;     /* DOT3_MEASURES(DOT3_COUNTER_...) */
    uint32_t capabilities; /* DOT3_CAPABILITY_... */
    uint32_t abilities;    /* DOT3_ABILITY_... */
    uint8_t chip;          /* DOT3_CHIP_... */
    uint8_t max_frame;     /* DOT3_MAX_FRAME_... */
    uint8_t address[DOT3_MAC_ADDRESS_BYTES];

    uint32_t counters[DOT3_PORT_LIMIT_COUNTERS]; /* only ever added to; they wrap */

    /* Kept by the host. */
    uint32_t counters_taken[DOT3_PORT_LIMIT_COUNTERS];
    dot3_mac_settings mac;
    uint32_t now_ms;
    uint32_t slow_protocol_window_ms;
    uint32_t slow_protocol_frames;

    /* The driver's again. Left at 0, they are twisted pair, and the medium's usual connector. */
    uint8_t medium;    /* DOT3_MEDIUM_... */
    uint8_t connector; /* DOT3_CONNECTOR_... */
};

/* An IP stack moves frames through these two. They apply the MAC's switches and address filter,
 * check length fields, consume MAC Control frames, and count octets and packets. */
bool dot3_port_transmit(dot3_port *port, const uint8_t *frame, size_t length);
size_t dot3_port_receive(dot3_port *port, uint8_t frame[DOT3_FRAME_MAX_BYTES]);

/* Buses */

typedef struct {
    void *context;
    void (*select)(void *context, bool selected);
    /* `out` NULL sends zeros; `in` NULL discards. */
    void (*transfer)(void *context, const uint8_t *out, uint8_t *in, size_t length);
    void (*delay_us)(void *context, uint32_t microseconds);
} dot3_spi;

/* Services of the board */

typedef struct {
    void *context;
    /* Returns the record's length (0: none yet; -1: failure), copying it only if it fits. */
    int32_t (*read)(void *context, uint8_t *record, size_t capacity);
    /* Replaces the record. After a power cut, `read` gives the old or the new one whole. */
    bool (*write)(void *context, const uint8_t *record, size_t length);
} dot3_store;

typedef struct {
    void *context;
    /* `algorithm` is a DOT3_AUTH_ALGORITHM_...; key and digest are as long as its hash. */
    bool (*hmac)(void *context, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest);
    bool (*aes128_cfb)(void *context, bool encrypt, const uint8_t *key, const uint8_t *iv,
                       uint8_t *data, size_t length);
} dot3_crypto;

typedef struct {
    void *context;
    /* Must differ from board to board and from boot to boot: it seeds the privacy salt. */
    void (*random)(void *context, uint8_t *out, size_t length);
    void (*log)(void *context, const char *line);                         /* optional */
    void (*memory_peaks)(void *context, uint32_t *heap, uint32_t *stack); /* optional */
} dot3_platform;

typedef struct {
    void *context;
    /* Sends a notification from the agent's UDP port. False: no network yet, try later. */
    bool (*send)(void *context, uint32_t address, uint16_t port, const uint8_t *data,
                 size_t length);
    uint32_t (*local_address)(void *context);
} dot3_transport;

typedef struct {
    void *context;
    bool (*send)(void *context, const uint8_t address[DOT3_IP_LIMIT_IPV6_BYTES], uint16_t port,
                 const uint8_t *data, size_t length);
} dot3_transport6;

/* Cryptography beyond dot3_crypto. Without it, what needs it fails. */
typedef struct {
    void *context;
    /* The plain hash of a DOT3_AUTH_ALGORITHM_..., for informs that discover their receiver. */
    bool (*hash)(void *context, uint32_t algorithm, const uint8_t *data, size_t length,
                 uint8_t *digest);
    bool (*aes256_cfb)(void *context, bool encrypt, const uint8_t *key, const uint8_t *iv,
                       uint8_t *data, size_t length);
} dot3_more_crypto;

/* An IP stack's state, for the IP groups and for LLDP's management addresses. */
typedef struct {
    void *context;
    /* Fills in the zeroed entry at a position, from 0, of a DOT3_IP_LIST_... False after the last.
     */
    bool (*entry)(void *context, uint32_t list, uint32_t position, dot3_ip_entry *entry);
    /* False if the stack does not keep this DOT3_IP_NUMBER_... */
    bool (*number)(void *context, uint32_t number, bool of_ipv6, uint32_t *value);
} dot3_ip_stack;

/* What keeps pushed configurations. dot3_push.h has one. */
typedef struct {
    void *context;
    /* Takes a DOT3_PUSH_COMMAND_... */
    uint32_t (*serve)(void *context, uint32_t command, uint32_t number, uint8_t *data,
                      size_t length);
} dot3_push_service;

/* Your own objects: `dot3 generate` writes one of these from the configuration. */
typedef struct {
    const uint8_t *table;
    size_t table_length;
    void *context;
    int32_t (*read)(void *context, uint32_t object, uint32_t row, uint8_t *value);
    uint32_t (*write)(void *context, uint32_t object, uint32_t row, uint32_t phase,
                      const uint8_t *value, size_t length);
} dot3_objects;

/* The agent */

typedef struct dot3_engine dot3_engine;
extern const dot3_engine dot3_engine_wasm3;
extern const dot3_engine dot3_engine_aot;

typedef struct dot3_agent dot3_agent;

/* The agent copies this struct. What it points to must outlive the agent. */
typedef struct {
    const dot3_engine *engine;
    const uint8_t *config; /* a configuration image; may be followed by other bytes */
    size_t config_length;
    dot3_port *const *ports; /* ifIndex 1, 2 ... */
    size_t port_count;
    dot3_platform platform;
    dot3_crypto crypto;                          /* all NULL: SNMPv3 users cannot authenticate */
    dot3_store store;                            /* all NULL: state lasts until dot3_agent_stop */
    const dot3_objects *objects;                 /* optional */
    uint8_t board_id[DOT3_LIMIT_BOARD_ID_BYTES]; /* dot3AgentBoardId; all zero: none */
} dot3_options;

typedef struct {
    const uint8_t *data;
    size_t length;
    uint32_t source_address;
    uint8_t arrival_port; /* the ifIndex that carried it; 0 when out of band */
    bool broadcast;
} dot3_datagram;

/* What a board can add to its options. Each part may be left zero. Fill it in by name. */
typedef struct {
    dot3_more_crypto crypto;
    dot3_ip_stack ip;
    dot3_push_service push;
} dot3_extensions;

/* Makes every allocation that the agent needs. Sets *status to a DOT3_START_STATUS_..., and
 * returns NULL when the agent cannot run. */
dot3_agent *dot3_agent_start(const dot3_options *options, uint64_t now_ms, uint32_t *status);
dot3_agent *dot3_agent_start_extended(const dot3_options *options,
                                      const dot3_extensions *extensions, uint64_t now_ms,
                                      uint32_t *status);
void dot3_agent_stop(dot3_agent *agent);
const char *dot3_status_text(uint32_t status);

/* Until this is called, notifications wait. */
void dot3_agent_set_transport(dot3_agent *agent, const dot3_transport *transport);
void dot3_agent_set_transport6(dot3_agent *agent, const dot3_transport6 *transport);

/* Call often, and before dot3_agent_receive: sets the clock and runs the tick when it is due. */
void dot3_agent_poll(dot3_agent *agent, uint64_t now_ms);

/* Returns the length of the reply, or 0 for none. *reply is valid until the agent's next call. */
size_t dot3_agent_receive(dot3_agent *agent, const dot3_datagram *request, const uint8_t **reply);

/* The same for a datagram that came over IPv6. `request->source_address` is not read. */
size_t dot3_agent_receive6(dot3_agent *agent, const dot3_datagram *request,
                           const uint8_t source[DOT3_IP_LIMIT_IPV6_BYTES], const uint8_t **reply);

/* Offers the agent a frame from dot3_port_receive. Returns whether it took it, as it does LLDP's.
 */
bool dot3_agent_take_frame(dot3_agent *agent, const dot3_port *port, const uint8_t *frame,
                           size_t length);

/* Queues one of your own notifications. `row` indexes its table objects, if it has any. */
bool dot3_agent_notify(dot3_agent *agent, uint32_t notification, uint32_t row);

/* Returns the first record of a DOT3_RECORD_KIND_... that has at least `size` bytes, or NULL if
 * there is none or the image is damaged. The image must be aligned to 4 bytes. */
const void *dot3_config_find(const uint8_t *image, size_t length, uint16_t kind, size_t size);

/* Whether a configuration is for any board, or for the one with this ID. */
bool dot3_config_suits_board(const dot3_network_record *network,
                             const uint8_t id[DOT3_LIMIT_BOARD_ID_BYTES]);

#ifdef __cplusplus
}
#endif

#endif
