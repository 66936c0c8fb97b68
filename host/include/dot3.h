/* dot3: an SNMP agent for small Ethernet boards. This is the public interface.
 *
 * Nothing here is thread-safe or re-entrant: call one agent, and its ports, from one thread.
 * Fill every struct in by name, and leave the members that you do not need zero: a later release
 * may add members anywhere. */
#ifndef DOT3_H
#define DOT3_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Generated from host/abi. Besides the constants, it has DOT3_VERSION, a text such as "0.2.0", and
 * its numbers DOT3_VERSION_MAJOR, DOT3_VERSION_MINOR and DOT3_VERSION_PATCH. */
#include "dot3_abi.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Ports */

#define DOT3_MAC_ADDRESS_BYTES 6
#define DOT3_FRAME_MAX_BYTES 1518 /* tagged, without FCS */
#define DOT3_PHY_NO_ANSWER (-1)
#define DOT3_MEASURES(counter) (UINT64_C(1) << (counter))

typedef struct dot3_agent dot3_agent;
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
    /* Optional: brings port->counters up to date, just before the agent reads them. */
    void (*refresh_counters)(dot3_port *port);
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
    dot3_agent *agent; /* the one that was started with this port */
    uint32_t counters_taken[DOT3_PORT_LIMIT_COUNTERS];
    dot3_mac_settings mac;
    uint32_t link_losses; /* a link can go and come back within one tick */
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

/* A region of NOR flash. Offsets count from its start. Each function returns false on failure. */
typedef struct {
    const uint8_t *bytes; /* where it can be read; aligned to 4 bytes */
    size_t length;        /* whole sectors */
    void *context;
    /* Programs DOT3_FLASH_SIZE_PAGE_BYTES from RAM. It only ever clears bits. */
    bool (*program)(void *context, uint32_t offset, const uint8_t *page);
    /* Erases DOT3_FLASH_SIZE_SECTOR_BYTES. */
    bool (*erase)(void *context, uint32_t offset);
} dot3_flash;

/* Keeps the state record: engine boots, and what managers have Set. */
typedef struct {
    void *context;
    /* Returns the record's length (0: none yet; -1: failure), copying it only if it fits. */
    int32_t (*read)(void *context, uint8_t *record, size_t capacity);
    /* Replaces the record. After a power cut, `read` gives the old or the new one whole. */
    bool (*write)(void *context, const uint8_t *record, size_t length);
    /* Optional: how many records may have been lost that were newer than the one that it reads.
     * Engine boots skips as many, so that it never repeats. */
    uint32_t (*lost_records)(void *context);
} dot3_store;

/* A store in two or more sectors of flash, which it wears evenly. It is safe against a power cut at
 * any moment, and against any one decayed bit. The budget for Sets counts on eight sectors. This
 * neither touches the flash nor allocates, and *flash must outlive the store. */
dot3_store dot3_flash_store(const dot3_flash *flash);

/* `algorithm` is a DOT3_AUTH_ALGORITHM_... Each function returns false on failure. */
typedef struct {
    void *context;
    /* Optional: runs once, as the agent starts, to make room for this configuration's keys.
     * `hash` may be called before it. */
    bool (*open)(void *context, const uint8_t *config, size_t config_length);
    bool (*hash)(void *context, uint32_t algorithm, const uint8_t *data, size_t length,
                 uint8_t *digest);
    /* The key and the digest are as long as the hash. */
    bool (*hmac)(void *context, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest);
    /* AES in CFB128 mode, in place. The key has 16 or 32 bytes. */
    bool (*aes_cfb)(void *context, bool encrypt, const uint8_t *key, size_t key_bytes,
                    const uint8_t *iv, uint8_t *data, size_t length);
} dot3_crypto;

#define DOT3_AES_BLOCK_BYTES 16

/* The length of a DOT3_AUTH_ALGORITHM_...'s hash, or 0 when it has none. */
size_t dot3_hash_bytes(uint32_t algorithm);

typedef struct {
    void *context;
    /* Must differ from board to board and from boot to boot: it seeds the privacy salt. */
    void (*random)(void *context, uint8_t *out, size_t length);
    /* The rest are optional. */
    void (*log)(void *context, const char *line);
    void (*memory_peaks)(void *context, uint32_t *heap, uint32_t *stack);
    /* Restarts the whole board. Without it the board takes no pushes. */
    void (*restart)(void *context);
    /* On a board with threads: returns once `work` has run in the agent's thread. dot3_agent_notify
     * may then be called from any thread. */
    void (*run_in_agent_thread)(void (*work)(void *argument), void *argument);
} dot3_platform;

/* The network */

typedef struct {
    bool is_ipv6;
    union {
        uint32_t ipv4;                          /* 10.0.0.1 is 0x0a000001 */
        uint8_t ipv6[DOT3_IP_LIMIT_IPV6_BYTES]; /* in network order */
    };
} dot3_address;

typedef struct {
    const uint8_t *data;
    size_t length;
    dot3_address source;
    uint8_t arrival_port; /* the ifIndex that carried it; 0 when out of band */
    bool broadcast;
} dot3_datagram;

typedef struct {
    void *context;
    /* Sends a notification from the agent's UDP port. False: no network yet, try later. */
    bool (*send)(void *context, const dot3_address *to, uint16_t port, const uint8_t *data,
                 size_t length);
    /* Optional: the board's IPv4 address, for traps of SNMPv1. */
    uint32_t (*local_address)(void *context);
    /* Optional: runs before each tick, for any work of the transport's own. */
    void (*poll)(void *context);
} dot3_transport;

/* An IP stack's state, for the IP groups and for LLDP's management addresses. */
typedef struct {
    void *context;
    /* Fills in the zeroed entry at a position, from 0, of a DOT3_IP_LIST_... False after the last.
     */
    bool (*entry)(void *context, uint32_t list, uint32_t position, dot3_ip_entry *entry);
    /* False if the stack does not keep this DOT3_IP_NUMBER_... */
    bool (*number)(void *context, uint32_t number, bool of_ipv6, uint32_t *value);
} dot3_ip_stack;

/* Your own objects */

/* In C: `dot3 generate` writes one of these from the configuration. */
typedef struct {
    const uint8_t *table;
    size_t table_length;
    void *context;
    int32_t (*read)(void *context, uint32_t object, uint32_t row, uint8_t *value);
    uint32_t (*write)(void *context, uint32_t object, uint32_t row, uint32_t phase,
                      const uint8_t *value, size_t length);
} dot3_objects;

/* What an application asks of the board. The core has checked it as host/abi/app-calls.ts says. */
typedef struct {
    uint32_t call; /* DOT3_APP_IMPORT_... */
    const uint32_t *arguments;
    const uint8_t *out;
    size_t out_length;
    uint8_t *in;
    size_t in_length;
} dot3_peripheral_call;

typedef struct dot3_app_engine dot3_app_engine;
extern const dot3_app_engine dot3_app_engine_wasm3;
extern const dot3_app_engine dot3_app_engine_aot;

typedef struct {
    const dot3_app_engine *engine; /* NULL: the board runs no application */
    /* Where `dot3 provision` puts the application. Aligned to 4 bytes; other bytes may follow. */
    const uint8_t *image;
    size_t image_length;
    uint64_t usable_pins; /* a bit for each GPIO */
    void *context;
    /* Every wait in it is bounded. Returns DOT3_APP_READING_NONE for what the board cannot do. */
    int32_t (*serve)(void *context, const dot3_peripheral_call *call);
} dot3_app_options;

/* The agent */

typedef struct dot3_engine dot3_engine;
extern const dot3_engine dot3_engine_wasm3;
extern const dot3_engine dot3_engine_aot;

/* What this firmware is and can do. dot3_add_agent and the ESP32's component define it. */
extern const dot3_firmware_record dot3_firmware;

#define DOT3_PUSH_FLASH_BYTES (DOT3_PUSH_SLOT_COUNT * DOT3_PUSH_SLOT_BYTES)

/* The agent copies this struct. What it points to must outlive the agent. */
typedef struct {
    const dot3_engine *engine;
    /* The image that `dot3 provision` wrote. It is aligned to 4 bytes, and other bytes may follow.
     */
    const uint8_t *config;
    size_t config_length;
    /* They get ifIndex 1, 2 and so on. */
    dot3_port *const *ports;
    size_t port_count;
    dot3_platform platform;

    /* The rest are optional. */

    /* Without it, no SNMPv3 user can authenticate. */
    dot3_crypto crypto;
    /* Without it, the state lasts until dot3_agent_stop. */
    dot3_store store;
    /* Without it, the IP groups have no instance. */
    dot3_ip_stack ip;
    /* They are served unless the configuration has an application that runs. */
    const dot3_objects *objects;
    dot3_app_options app;
    /* DOT3_PUSH_FLASH_BYTES of flash for two slots, and the sector that `config` lies in. With them
     * the agent takes pushes, wipes older secrets, and mends a decayed bit. It moves the
     * configuration into a slot, and then clears bits of that sector, which it never erases. */
    dot3_flash push_slots;
    dot3_flash config_sector;
    /* dot3AgentBoardId. A configuration that is tied to another ID is refused. */
    uint8_t board_id[DOT3_LIMIT_BOARD_ID_BYTES];
    /* Leave this to dot3_choose_config. */
    dot3_plan plan;
} dot3_options;

/* Decides whether the provisioned configuration or a pushed one runs, and points `config` and
 * `app.image` at it. dot3_agent_start does that by itself. Call this first, once in a boot, only if
 * you need the configuration to make your ports; only they and `objects` can be added afterwards.
 * Returns a DOT3_START_STATUS_... If that is OK, the configuration has a network record. */
uint32_t dot3_choose_config(dot3_options *options);

/* Call it if you give up after dot3_choose_config. If a push is on trial, it logs the problem and
 * restarts the board, which then goes back. */
void dot3_give_up_trial(const dot3_options *options, const char *problem);

/* Makes every allocation that the agent needs. Sets *status to a DOT3_START_STATUS_..., and
 * returns NULL when the agent cannot run. */
dot3_agent *dot3_agent_start(const dot3_options *options, uint64_t now_ms, uint32_t *status);
void dot3_agent_stop(dot3_agent *agent);
const char *dot3_status_text(uint32_t status);

/* The options as the agent runs with them: `config` is the configuration that was chosen. */
const dot3_options *dot3_agent_options(const dot3_agent *agent);

/* How often the core has crashed and been started again. */
uint32_t dot3_agent_restarts(const dot3_agent *agent);

/* Until this is called, notifications wait. */
void dot3_agent_set_transport(dot3_agent *agent, const dot3_transport *transport);

/* Call often, and before dot3_agent_receive: sets the clock and runs the tick when it is due. It
 * also restarts the board, when a push starts its trial or the trial runs out. */
void dot3_agent_poll(dot3_agent *agent, uint64_t now_ms);

/* Returns the length of the reply, or 0 for none. *reply is valid until the agent's next call. */
size_t dot3_agent_receive(dot3_agent *agent, const dot3_datagram *request, const uint8_t **reply);

/* Offers the agent a frame from dot3_port_receive. Returns whether it took it, as it does LLDP's
 * and CDP's, with or without a VLAN tag. */
bool dot3_agent_take_frame(dot3_agent *agent, const dot3_port *port, const uint8_t *frame,
                           size_t length);

/* Queues one of your own notifications. `row` indexes its table objects, if it has any. */
bool dot3_agent_notify(dot3_agent *agent, uint32_t notification, uint32_t row);

/* Returns the first record of a DOT3_RECORD_KIND_... that has at least `size` bytes, or NULL if
 * there is none or the image is damaged. The image must be aligned to 4 bytes. */
const void *dot3_config_find(const uint8_t *image, size_t length, uint16_t kind, size_t size);

/* The record of this kind in the configuration of some dot3_options, as in
 * DOT3_CONFIG_RECORD(&options, NETWORK, dot3_network_record). */
#define DOT3_CONFIG_RECORD(options, kind, type)                                                    \
    ((const type *)dot3_config_find((options)->config, (options)->config_length,                   \
                                    DOT3_RECORD_KIND_##kind, sizeof(type)))

#ifdef __cplusplus
}
#endif

#endif
