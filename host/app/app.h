/* An application's memory, and what runs its module. Its rules are the core's, in assembly/sandbox.
 * Private to the host. */
#ifndef DOT3_APP_H
#define DOT3_APP_H

#include "../agent/agent.h"
#include "dot3_rows.h"

struct dot3_app {
    dot3_agent *agent;
    const dot3_app_engine *engine;
    const dot3_app_contents *contents;
    void *instance;
    uint8_t *memory;
    /* Set by a call that the core refused; the engine then traps. */
    const char *import_fault;
    dot3_rows tables[];
};

/* Has the core serve a DOT3_APP_IMPORT_... */
int32_t dot3_app_ask_core(dot3_app *app, uint32_t call, const uint32_t *arguments, size_t count);

static inline dot3_app_request *dot3_app_request_of(const dot3_agent *agent) {
    return (void *)(agent->memory + DOT3_ADDRESS_APP_REQUEST);
}

/* Every loop spends steps at each turn, so the core hears only of those that are not there. */
static inline int32_t dot3_app_import(dot3_app *app, uint32_t call, const uint32_t *arguments,
                                      size_t count) {
    dot3_app_request *request = dot3_app_request_of(app->agent);
    if (call != DOT3_APP_IMPORT_SPEND || arguments[0] > request->steps)
        return dot3_app_ask_core(app, call, arguments, count);
    request->steps -= arguments[0];
    return true;
}

#endif
