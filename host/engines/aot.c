/* Runs the core as C, translated ahead of time. aot.ts writes the two generated files. */
#include <stdlib.h>

#include "aot_runtime.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#include "dot3_core_aot.inc"
#pragma GCC diagnostic pop

static void destroy(void *state) {
    core_instance *instance = state;
    free(instance->control);
    free(instance);
}

static const char *create(const dot3_engine *engine, dot3_agent *agent) {
    (void)engine;
    core_instance *instance = calloc(1, sizeof *instance + agent->memory_bytes);
    agent->instance = instance;
    if (instance)
        instance->control = calloc(1, sizeof *instance->control);
    if (!instance || !instance->control)
        return "memory allocation failed";
    instance->control->agent = agent;
    instance->memory_bytes = agent->memory_bytes;
    agent->memory = instance->memory;
    return NULL;
}

/* The core is never inlined into a function that calls setjmp, where it would optimise badly. */
OUT_OF_LINE void initialize(core_instance *instance) {
    memset(instance->memory, 0, instance->memory_bytes);
    core_initialize(instance);
}

static const char *reset(void *state) {
    core_instance *instance = state;
    if (setjmp(instance->control->on_trap))
        return instance->control->trap;
    initialize(instance);
    return NULL;
}

static const char *call(void *state, uint32_t export_index, uint32_t *result) {
    core_instance *instance = state;
    if (setjmp(instance->control->on_trap))
        return instance->control->trap;
    *result = core_exports[export_index](instance);
    return NULL;
}

const dot3_engine dot3_engine_aot = {
    .id = DOT3_ENGINE_AOT,
    .create = create,
    .reset = reset,
    .call = call,
    .destroy = destroy,
};
