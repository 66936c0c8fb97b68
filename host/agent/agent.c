/* Starts the core, feeds it time and datagrams, and restarts it when it traps.
 * sim/v8/agent.ts is its twin. */
#include "agent.h"

#include <stdlib.h>
#include <string.h>

#include "../drivers/ethernet.h"
#include "config_records.h"

#define MS_PER_CENTISECOND 10

/* Each start stores engine boots, so a core that keeps trapping must not restart at full speed. */
#define TRAP_STREAK_GAP_MS 60000
#define TRAP_STREAK_LIMIT 3
#define RESTART_PAUSE_MS 10000

static dot3_exchange *exchange_of(const dot3_agent *agent) {
    return (dot3_exchange *)(void *)(agent->memory + DOT3_ADDRESS_EXCHANGE);
}

static inline const char *call_core(dot3_agent *agent, uint32_t export_index, uint32_t *result) {
    exchange_of(agent)->now = agent->now;
    agent->busy = true;
    const char *trap = agent->options.engine->call(agent->instance, export_index, result);
    agent->busy = false;
    return trap;
}

/* Engine boots never starts anew, skips or locks without a word. */
static void report_state(dot3_agent *agent) {
    if (agent->start_status != DOT3_START_STATUS_OK)
        dot3_agent_log(agent,
                       "authenticated SNMPv3 is locked: ", dot3_status_text(agent->start_status));
    else if (agent->state_finding == DOT3_STATE_DOUBTFUL)
        dot3_agent_log(agent, "engine boots skips ahead: ",
                       "the last write of the state may have been cut short, or have decayed");
    else if (agent->state_finding == DOT3_STATE_ABSENT && dot3_config_has_users(&agent->options))
        dot3_agent_log(agent, "no stored state, so engine boots starts at 1: ",
                       "if this board has run before, give it a new engine ID");
    agent->state_unreported = false;
}

static const char *start_core(dot3_agent *agent, uint32_t *status) {
    agent->import_fault = NULL;
    const char *failure = agent->options.engine->reset(agent->instance);
    if (failure)
        return failure;
    dot3_exchange *exchange = exchange_of(agent);
    exchange->memory_bytes = agent->memory_bytes;
    exchange->port_count = (uint32_t)agent->options.port_count;
    exchange->engine = agent->options.engine->id;
    exchange->restarts = agent->restarts;
    exchange->has_ip_stack = agent->extensions.ip.entry != NULL;
    memcpy(exchange->board_id, agent->options.board_id, sizeof exchange->board_id);
    failure = call_core(agent, DOT3_EXPORT_START, status);
    agent->running = !failure && *status <= DOT3_START_STATUS_STATE_NOT_STORED;
    agent->state_unreported = agent->running;
    agent->start_status = failure ? DOT3_START_STATUS_OK : *status;
    return failure;
}

static void count_trap(dot3_agent *agent, const char *trap) {
    bool in_streak = agent->now_ms - agent->last_trap_ms < TRAP_STREAK_GAP_MS;
    agent->trap_streak = in_streak ? agent->trap_streak + 1 : 1;
    agent->last_trap_ms = agent->now_ms;
    agent->restarts++;
    agent->running = false;
    dot3_agent_log(agent, "the core trapped and restarts: ", trap);
}

static void restart_core(dot3_agent *agent) {
    uint32_t status;
    const char *trap = start_core(agent, &status);
    if (!agent->running)
        count_trap(agent, trap ? trap : dot3_status_text(status));
}

static void recover(dot3_agent *agent, const char *trap) {
    count_trap(agent, trap);
    if (agent->trap_streak <= TRAP_STREAK_LIMIT)
        restart_core(agent);
}

static void poll_ports(const dot3_agent *agent) {
    for (size_t at = 0; at < agent->options.port_count; at++) {
        dot3_port *port = agent->options.ports[at];
        port->now_ms = (uint32_t)agent->now_ms;
        port->ops->poll(port, port->now_ms);
    }
}

/* A damaged header is left for the core to report. */
static size_t image_length(const uint8_t *image, size_t available) {
    dot3_image_header header;
    if (!image)
        return 0;
    if (available > DOT3_CONFIG_IMAGE_MAX_BYTES)
        available = DOT3_CONFIG_IMAGE_MAX_BYTES;
    if (available < sizeof header)
        return available;
    memcpy(&header, image, sizeof header);
    return header.length >= sizeof header && header.length < available ? header.length : available;
}

static uint32_t at_most(uint64_t bytes, uint32_t limit) {
    return bytes < limit ? (uint32_t)bytes : limit;
}

static uint32_t linear_memory_bytes(const dot3_options *options) {
    const uint64_t ports = options->port_count;
    const uint64_t table = options->objects ? options->objects->table_length : 0;
    const uint64_t neighbours =
        at_most(DOT3_MEMORY_NEIGHBOUR_BYTES_OF_PORT * ports, DOT3_MEMORY_MOST_NEIGHBOUR_BYTES);
    const uint64_t wanted = DOT3_MEMORY_BASE_BYTES + DOT3_MEMORY_PORT_BYTES * ports +
                            options->config_length + DOT3_MEMORY_OBJECTS_FACTOR * table +
                            neighbours;
    return at_most(wanted, DOT3_MEMORY_MAX_BYTES);
}

static uint32_t boot(dot3_agent *agent) {
    const dot3_engine *engine = agent->options.engine;
    uint32_t status = DOT3_START_STATUS_NO_MEMORY;
    agent->memory_bytes = linear_memory_bytes(&agent->options);
    const char *failure = engine->create(agent);
    if (!failure) {
        poll_ports(agent);
        failure = start_core(agent, &status);
    }
    if (!failure)
        return status;
    dot3_agent_log(agent, "the core cannot start: ", failure);
    return DOT3_START_STATUS_NO_MEMORY;
}

dot3_agent *dot3_agent_start(const dot3_options *options, uint64_t now_ms, uint32_t *status) {
    return dot3_agent_start_extended(options, &(dot3_extensions){0}, now_ms, status);
}

dot3_agent *dot3_agent_start_extended(const dot3_options *options,
                                      const dot3_extensions *extensions, uint64_t now_ms,
                                      uint32_t *status) {
    if (options->port_count == 0 || options->port_count > DOT3_LIMIT_PORTS) {
        *status = DOT3_START_STATUS_BAD_PORTS;
        return NULL;
    }
    size_t ram_state_bytes = options->store.write ? 0 : DOT3_LIMIT_STATE_BYTES;
    dot3_agent *agent = calloc(1, sizeof *agent + ram_state_bytes);
    if (!agent) {
        *status = DOT3_START_STATUS_NO_MEMORY;
        return NULL;
    }
    agent->options = *options;
    agent->extensions = *extensions;
    agent->options.config_length = image_length(options->config, options->config_length);
    agent->now_ms = agent->next_tick_ms = now_ms;
    agent->now = (uint32_t)(now_ms / MS_PER_CENTISECOND);
    agent->spare_ms = (uint32_t)(now_ms % MS_PER_CENTISECOND);

    *status = boot(agent);
    if (agent->running)
        return agent;
    dot3_agent_stop(agent);
    return NULL;
}

void dot3_agent_stop(dot3_agent *agent) {
    if (agent && agent->instance)
        agent->options.engine->destroy(agent->instance);
    free(agent);
}

const char *dot3_status_text(uint32_t status) {
    static const char *const texts[] = {
        [DOT3_START_STATUS_OK] = "ok",
        [DOT3_START_STATUS_STATE_DAMAGED] = "the stored state is damaged",
        [DOT3_START_STATUS_STATE_TOO_NEW] = "the stored state is from a newer release",
        [DOT3_START_STATUS_STATE_NOT_STORED] = "the state cannot be stored",
        [DOT3_START_STATUS_CONFIG_DAMAGED] = "the configuration is missing or damaged",
        [DOT3_START_STATUS_CONFIG_TOO_NEW] = "the configuration is from a newer release",
        [DOT3_START_STATUS_OBJECTS_DAMAGED] = "the table of your own objects is damaged",
        [DOT3_START_STATUS_BAD_PORTS] = "a port lacks its configured mode, or their count is wrong",
        [DOT3_START_STATUS_NO_MEMORY] = "there is not enough memory",
    };
    return status < sizeof texts / sizeof texts[0] ? texts[status] : "unknown status";
}

void dot3_agent_set_transport(dot3_agent *agent, const dot3_transport *transport) {
    agent->transport = transport ? *transport : (dot3_transport){0};
}

void dot3_agent_set_transport6(dot3_agent *agent, const dot3_transport6 *transport) {
    agent->transport6 = transport ? *transport : (dot3_transport6){0};
}

/* Avoids 64-bit division, which is slow on small cores. */
static void advance_clock(dot3_agent *agent, uint64_t now_ms) {
    uint64_t pending_ms = now_ms - agent->now_ms + agent->spare_ms;
    agent->now_ms = now_ms;
    if (pending_ms <= UINT32_MAX) {
        agent->now += (uint32_t)pending_ms / MS_PER_CENTISECOND;
        agent->spare_ms = (uint32_t)pending_ms % MS_PER_CENTISECOND;
    } else {
        agent->now += (uint32_t)(pending_ms / MS_PER_CENTISECOND);
        agent->spare_ms = (uint32_t)(pending_ms % MS_PER_CENTISECOND);
    }
}

static void tick(dot3_agent *agent) {
    poll_ports(agent);
    if (!agent->running && agent->now_ms - agent->last_trap_ms >= RESTART_PAUSE_MS)
        restart_core(agent);
    if (!agent->running)
        return;
    if (agent->state_unreported)
        report_state(agent);

    const dot3_platform *platform = &agent->options.platform;
    const dot3_transport *transport = &agent->transport;
    dot3_exchange *exchange = exchange_of(agent);
    if (transport->local_address)
        exchange->local_address = transport->local_address(transport->context);
    if (platform->memory_peaks)
        platform->memory_peaks(platform->context, &exchange->heap_peak_bytes,
                               &exchange->stack_peak_bytes);
    if (agent->prepare)
        agent->prepare(agent->prepare_context, exchange, true);
    uint32_t ignored;
    const char *trap = agent->running ? call_core(agent, DOT3_EXPORT_TICK, &ignored) : NULL;
    if (trap)
        recover(agent, trap);
}

void dot3_agent_poll(dot3_agent *agent, uint64_t now_ms) {
    if (now_ms > agent->now_ms)
        advance_clock(agent, now_ms);
    if (agent->now_ms < agent->next_tick_ms)
        return;
    /* Ticks keep their rhythm, but missed ones are not made up. */
    agent->next_tick_ms += DOT3_TIMING_TICK_MILLISECONDS;
    if (agent->next_tick_ms <= agent->now_ms)
        agent->next_tick_ms = agent->now_ms + DOT3_TIMING_TICK_MILLISECONDS;
    tick(agent);
}

DOT3_IN_RAM size_t dot3_agent_receive(dot3_agent *agent, const dot3_datagram *request,
                                      const uint8_t **reply) {
    if (!agent->running)
        return 0;
    size_t copied = request->length;
    if (copied > DOT3_LIMIT_DATAGRAM_BYTES)
        copied = DOT3_LIMIT_DATAGRAM_BYTES;
    if (copied > 0)
        memcpy(agent->memory + DOT3_ADDRESS_REQUEST, request->data, copied);
    dot3_exchange *exchange = exchange_of(agent);
    exchange->request_length = (uint32_t)request->length;
    exchange->source_address = request->source_address;
    exchange->arrival_port = request->arrival_port;
    exchange->broadcast = request->broadcast;
    if (agent->prepare)
        agent->prepare(agent->prepare_context, exchange, false);

    uint32_t result;
    const char *trap = call_core(agent, DOT3_EXPORT_RECEIVE, &result);
    if (!trap) {
        uint32_t address = result >> DOT3_REPLY_ADDRESS_SHIFT;
        uint32_t length = result & DOT3_REPLY_LENGTH_MASK;
        if (length <= DOT3_LIMIT_DATAGRAM_BYTES && address + length <= agent->memory_bytes) {
            *reply = agent->memory + address;
            return length;
        }
        trap = "its reply is out of bounds";
    }
    recover(agent, trap);
    return 0;
}

size_t dot3_agent_receive6(dot3_agent *agent, const dot3_datagram *request,
                           const uint8_t source[DOT3_IP_LIMIT_IPV6_BYTES], const uint8_t **reply) {
    dot3_exchange *exchange = exchange_of(agent);
    memcpy(exchange->source_address6, source, sizeof exchange->source_address6);
    exchange->over_ipv6 = true;
    const size_t length = dot3_agent_receive(agent, request, reply);
    exchange->over_ipv6 = false;
    return length;
}

/* Calls an export that answers yes or no. */
static bool ask_core(dot3_agent *agent, uint32_t export_index) {
    uint32_t answer;
    const char *trap = call_core(agent, export_index, &answer);
    if (trap)
        recover(agent, trap);
    return !trap && answer == 1;
}

static uint32_t if_index_of(const dot3_agent *agent, const dot3_port *port) {
    for (uint32_t at = 0; at < agent->options.port_count; at++) {
        if (agent->options.ports[at] == port)
            return at + 1;
    }
    return 0;
}

bool dot3_agent_take_frame(dot3_agent *agent, const dot3_port *port, const uint8_t *frame,
                           size_t length) {
    if (!ethernet_is_lldp(frame, length) || length > DOT3_LIMIT_FRAME_BYTES || !agent->running ||
        agent->busy)
        return false;
    memcpy(agent->memory + DOT3_ADDRESS_REQUEST, frame, length);
    exchange_of(agent)->request_length = (uint32_t)length;
    exchange_of(agent)->arrival_port = if_index_of(agent, port);
    return ask_core(agent, DOT3_EXPORT_FRAME);
}

bool dot3_agent_queue_notification(dot3_agent *agent, uint32_t notification, uint32_t row) {
    /* It is tempting to call this from an object's callback, which would corrupt the request. */
    if (!agent->running || agent->busy)
        return false;
    exchange_of(agent)->notification = notification;
    exchange_of(agent)->notification_row = row;
    return ask_core(agent, DOT3_EXPORT_NOTIFY);
}

bool dot3_agent_notify(dot3_agent *agent, uint32_t notification, uint32_t row) {
    return agent->forward_notify ? agent->forward_notify(notification, row)
                                 : dot3_agent_queue_notification(agent, notification, row);
}
