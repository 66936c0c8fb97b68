/* What runs the core. Private to the host. */
#ifndef DOT3_ENGINE_H
#define DOT3_ENGINE_H

#include "dot3.h"

/* A failure is a constant string that says why; NULL is success. */
struct dot3_engine {
    uint32_t id; /* DOT3_ENGINE_... */
    /* Makes every allocation. Sets agent->instance, and agent->memory to agent->memory_bytes of
     * linear memory. After a failure, `destroy` is still due if agent->instance is set. */
    const char *(*create)(const dot3_engine *engine, dot3_agent *agent);
    /* Puts memory, data and globals into their initial state, without allocating. */
    const char *(*reset)(void *instance);
    /* Runs a DOT3_EXPORT_... A failure is a trap. */
    const char *(*call)(void *instance, uint32_t export_index, uint32_t *result);
    void (*destroy)(void *instance);
    /* The .wasm file, for an engine that interprets one. */
    const uint8_t *module;
    const size_t *module_length;
};

const char *dot3_wasm3_create(const dot3_engine *engine, dot3_agent *agent);
const char *dot3_wasm3_reset(void *instance);
const char *dot3_wasm3_call(void *instance, uint32_t export_index, uint32_t *result);
void dot3_wasm3_destroy(void *instance);

/* Initialises a dot3_engine that runs a module under wasm3. */
#define DOT3_WASM3_ENGINE(bytes, length_pointer)                                                   \
    {                                                                                              \
        .id = DOT3_ENGINE_WASM3,                                                                   \
        .create = dot3_wasm3_create,                                                               \
        .reset = dot3_wasm3_reset,                                                                 \
        .call = dot3_wasm3_call,                                                                   \
        .destroy = dot3_wasm3_destroy,                                                             \
        .module = (bytes),                                                                         \
        .module_length = (length_pointer),                                                         \
    }

#endif
