/* The functions of a dot3_engine, which are the same for both. The engine defines these first:
 *
 *   void core_initialize(core_instance *)        sets the globals, and copies the data
 *   u32 core_run(core_instance *, u32 export)    runs a DOT3_EXPORT_..., and is OUT_OF_LINE */
#ifndef DOT3_LIFECYCLE_H
#define DOT3_LIFECYCLE_H

#include <stdlib.h>

#include "instance.h"

static void destroy(void *state) {
    core_instance *instance = state;
    free(instance->control);
    free(instance);
}

#define ALLOCATION_FAILED "memory allocation failed"

static core_instance *allocate(void *owner, u32 memory_bytes) {
    core_instance *instance = calloc(1, sizeof *instance + memory_bytes);
    if (!instance || !(instance->control = calloc(1, sizeof *instance->control))) {
        free(instance);
        return NULL;
    }
    instance->control->owner = owner;
    instance->memory_bytes = memory_bytes;
    return instance;
}

static inline const char *create_core(dot3_agent *agent) {
    core_instance *instance = agent->instance = allocate(agent, agent->memory_bytes);
    if (!instance)
        return ALLOCATION_FAILED;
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
    jmp_buf on_trap;
    instance->control->on_trap = &on_trap;
    if (setjmp(on_trap)) {
        instance->control->on_trap = NULL;
        return instance->control->trap;
    }
    initialize(instance);
    instance->control->on_trap = NULL;
    return NULL;
}

DOT3_IN_RAM static const char *call(void *state, uint32_t export_index, uint32_t *result) {
    core_instance *instance = state;
    core_control *control = instance->control;
    jmp_buf on_trap, *const outer = control->on_trap;
    control->on_trap = &on_trap;
    if (setjmp(on_trap)) {
        control->on_trap = outer;
        return control->trap;
    }
    *result = core_run(instance, export_index);
    control->on_trap = outer;
    return NULL;
}

#define ENGINE(number)                                                                             \
    {.id = number, .create = create_core, .reset = reset, .call = call, .destroy = destroy}

#endif
