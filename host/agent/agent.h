/* The agent's insides. Private to the host. */
#ifndef DOT3_AGENT_H
#define DOT3_AGENT_H

#include "../engines/engine.h"
#include "dot3.h"
#include "state.h"

/* What each request touches comes first, within reach of Thumb's short offsets. */
struct dot3_agent {
    uint8_t *memory; /* linear memory, aligned to 4 bytes or more */
    uint32_t memory_bytes;
    void *instance;
    uint32_t now; /* centiseconds */
    bool running; /* false between a trap and the restart */
    bool busy;    /* inside the core */
    /* Set by an import that was given a bad argument; the engine then traps. */
    const char *import_fault;
    /* Optional: readies an application before each request and each tick. */
    void (*prepare)(void *context, dot3_exchange *exchange, bool is_tick);
    void *prepare_context;
    dot3_options options; /* config_length is cut to the image's own */
    dot3_extensions extensions;
    dot3_transport transport;
    dot3_transport6 transport6;

    uint64_t now_ms;
    uint64_t next_tick_ms;
    uint32_t spare_ms; /* of now_ms, not yet in `now` */

    /* How the core last started. The next tick logs what is amiss. */
    uint32_t start_status;
    dot3_state_finding state_finding;
    bool state_unreported;

    uint32_t restarts;
    uint32_t trap_streak;
    uint64_t last_trap_ms;

    /* Optional: runs before a port's counters are read, for ports that keep them elsewhere. */
    void (*refresh_counters)(dot3_port *port);

    /* Optional: takes dot3_agent_notify's calls, on a board that has other threads. */
    bool (*forward_notify)(uint32_t notification, uint32_t row);

    /* Stands in for a missing dot3_store. */
    size_t ram_state_length;
    uint8_t ram_state[];
};

/* Logs the two texts as one line. */
void dot3_agent_log(const dot3_agent *agent, const char *event, const char *reason);

/* dot3_agent_notify, in the agent's own thread. */
bool dot3_agent_queue_notification(dot3_agent *agent, uint32_t notification, uint32_t row);

/* The core's imports, in imports.c. */
#define DOT3_DECLARE_IMPORT(module_name, name, argument_count)                                     \
    int32_t dot3_import_##name(dot3_agent *agent, const uint32_t *arguments);
DOT3_IMPORTS(DOT3_DECLARE_IMPORT)
#undef DOT3_DECLARE_IMPORT

#define DOT3_IMPORT_MAX_ARGUMENTS 5
#define DOT3_AES_BLOCK_BYTES 16

/* The length of a DOT3_AUTH_ALGORITHM_...'s hash, or 0 when it has none. */
size_t dot3_hash_bytes(uint32_t algorithm);

#endif
