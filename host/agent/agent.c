/* Feeds the core time and datagrams, and restarts it when it traps. */
#include "agent.h"

#include <string.h>

#include "../drivers/ethernet.h"

static void count_trap(dot3_agent *agent, const char *trap) {
    bool in_streak = agent->now_ms - agent->last_trap_ms < DOT3_TRAP_STREAK_GAP_MILLISECONDS;
    agent->trap_streak = in_streak ? agent->trap_streak + 1 : 1;
    agent->last_trap_ms = agent->now_ms;
    agent->restarts++;
    agent->running = false;
    dot3_log(&agent->options.platform, DOT3_MESSAGE_CORE_TRAPPED, trap);
}

static void restart_core(dot3_agent *agent) {
    uint32_t status;
    const char *trap = dot3_begin_core(agent, DOT3_EXPORT_START, &status);
    agent->running = !trap && dot3_status_runs(status);
    if (!agent->running)
        count_trap(agent, trap ? trap : dot3_status_text(status));
}

static void recover(dot3_agent *agent, const char *trap) {
    count_trap(agent, trap);
    if (agent->trap_streak <= DOT3_TRAP_STREAK_LIMIT)
        restart_core(agent);
}

/* Calls an export that answers yes or no, or nothing. */
static bool ask_core(dot3_agent *agent, uint32_t export_index) {
    uint32_t answer;
    const char *trap = dot3_call_core(agent, export_index, &answer);
    if (trap)
        recover(agent, trap);
    return !trap && answer == 1;
}

const dot3_options *dot3_agent_options(const dot3_agent *agent) {
    return &agent->options;
}

uint32_t dot3_agent_restarts(const dot3_agent *agent) {
    return agent->restarts;
}

void dot3_agent_set_transport(dot3_agent *agent, const dot3_transport *transport) {
    agent->transport = transport ? *transport : (dot3_transport){0};
}

/* Avoids 64-bit division, which is slow on small cores. */
static void advance_clock(dot3_agent *agent, uint64_t now_ms) {
    uint64_t pending_ms = now_ms - agent->now_ms + agent->spare_ms;
    agent->now_ms = now_ms;
    if (pending_ms <= UINT32_MAX) {
        agent->now += (uint32_t)pending_ms / DOT3_MS_PER_CENTISECOND;
        agent->spare_ms = (uint32_t)pending_ms % DOT3_MS_PER_CENTISECOND;
    } else {
        agent->now += (uint32_t)(pending_ms / DOT3_MS_PER_CENTISECOND);
        agent->spare_ms = (uint32_t)(pending_ms % DOT3_MS_PER_CENTISECOND);
    }
}

static void tick(dot3_agent *agent) {
    const dot3_platform *platform = &agent->options.platform;
    const dot3_transport *transport = &agent->transport;
    dot3_poll_ports(agent);
    if (transport->poll)
        transport->poll(transport->context);
    if (!agent->running &&
        agent->now_ms - agent->last_trap_ms >= DOT3_TRAP_STREAK_PAUSE_MILLISECONDS)
        restart_core(agent);
    if (!agent->running)
        return;

    dot3_exchange *exchange = dot3_exchange_of(agent);
    if (transport->local_address)
        exchange->local_address = transport->local_address(transport->context);
    if (platform->memory_peaks)
        platform->memory_peaks(platform->context, &exchange->heap_peak_bytes,
                               &exchange->stack_peak_bytes);
    ask_core(agent, DOT3_EXPORT_TICK);
}

void dot3_agent_poll(dot3_agent *agent, uint64_t now_ms) {
    if (now_ms > agent->now_ms)
        advance_clock(agent, now_ms);
    if (agent->board_restart_ms != 0 && agent->now_ms >= agent->board_restart_ms) {
        /* So that the core can note why a trial has failed. */
        tick(agent);
        agent->options.platform.restart(agent->options.platform.context);
        return;
    }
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
    dot3_exchange *exchange = dot3_exchange_of(agent);
    exchange->request_length = (uint32_t)request->length;
    exchange->over_ipv6 = request->source.is_ipv6;
    if (request->source.is_ipv6)
        memcpy(exchange->source_address6, request->source.ipv6, sizeof request->source.ipv6);
    else
        exchange->source_address = request->source.ipv4;
    exchange->arrival_port = request->arrival_port;
    exchange->broadcast = request->broadcast;

    uint32_t result;
    const char *trap = dot3_call_core(agent, DOT3_EXPORT_RECEIVE, &result);
    if (!trap) {
        uint32_t address = result >> DOT3_REPLY_ADDRESS_SHIFT;
        uint32_t length = result & DOT3_REPLY_LENGTH_MASK;
        if (length <= DOT3_LIMIT_DATAGRAM_BYTES && address + length <= agent->memory_bytes) {
            *reply = agent->memory + address;
            return length;
        }
        trap = dot3_message_text(DOT3_MESSAGE_CORE_REPLY_OUT_OF_BOUNDS);
    }
    recover(agent, trap);
    return 0;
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
    if (!ethernet_is_discovery(frame, length) || length > DOT3_LIMIT_FRAME_BYTES ||
        !agent->running || agent->busy)
        return false;
    memcpy(agent->memory + DOT3_ADDRESS_REQUEST, frame, length);
    dot3_exchange_of(agent)->request_length = (uint32_t)length;
    dot3_exchange_of(agent)->arrival_port = if_index_of(agent, port);
    return ask_core(agent, DOT3_EXPORT_FRAME);
}

typedef struct {
    dot3_agent *agent;
    uint32_t notification, row;
    bool is_queued;
} notice;

static void queue_notice(void *argument) {
    notice *wanted = argument;
    dot3_agent *agent = wanted->agent;
    /* It is tempting to notify from an object's callback, which would corrupt the request. */
    if (!agent->running || agent->busy)
        return;
    dot3_exchange_of(agent)->notification = wanted->notification;
    dot3_exchange_of(agent)->notification_row = wanted->row;
    wanted->is_queued = ask_core(agent, DOT3_EXPORT_NOTIFY);
}

bool dot3_agent_notify(dot3_agent *agent, uint32_t notification, uint32_t row) {
    notice wanted = {.agent = agent, .notification = notification, .row = row};
    if (agent->options.platform.run_in_agent_thread)
        agent->options.platform.run_in_agent_thread(queue_notice, &wanted);
    else
        queue_notice(&wanted);
    return wanted.is_queued;
}
